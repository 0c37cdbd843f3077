//! Makes segments of seeds, and spares the work for those that would only give the same again.

use super::Segment;
use crate::blocks::align::{Point, Strands};

/// What a segment must score: as much as 40 equal bases, or 100 at 80% identity.
const LEAST_SCORE: i64 = 80;
/// A seed this near to the diagonal of a segment belongs to it.
const SAME_DIAGONAL: i64 = 24;
/// Of the segments that hold one place of the target. In a satellite there would be no end to them.
const MOST_RIVALS: usize = 4;

/// `seeds` are in the order of their target record. Those in vain use up `patience`.
pub(super) fn grow<'a>(
    seeds: impl IntoIterator<Item = (Strands<'a>, Point)>,
    mut patience: usize,
) -> Vec<Segment<'a>> {
    let (mut found, mut open) = (Vec::new(), Vec::<Segment<'a>>::new());
    for (strands, seed) in seeds {
        found.extend(open.extract_if(.., |it| it.last().target < seed.target));
        let is_known = |it: &Segment<'_>| {
            it.strands().initial.is(strands.initial)
                && (it.chain.initial_of(seed.target) - seed.initial).abs() <= SAME_DIAGONAL
        };
        if open.len() >= MOST_RIVALS || open.iter().any(is_known) || !strands.looks_alike(seed) {
            continue;
        }
        let segment = Segment::around(strands, seed);
        patience -= usize::from(!is_real(&segment));
        open.push(segment);
        if patience == 0 {
            break;
        }
    }
    found.append(&mut open);
    found.retain(is_real);
    found
}

pub(super) fn is_real(segment: &Segment<'_>) -> bool {
    segment.tally.score() >= LEAST_SCORE
}
