//! Long repeats whose two copies are all but equal, such as the inverted repeats of a plastome.
//!
//! Only its neighbours tell which copy a segment stands for, and the written end of a circle parts it from them.

use std::ops::Range;

use super::nearby::in_window;
use super::{LONGEST_ELEMENT, SHORTEST_BLOCK, Segment, Tiling};
use crate::blocks::align::Strands;
use crate::blocks::cover::{Cover, GrowingCover};
use crate::blocks::dna::Dna;
use crate::synteny::{INITIAL, Region, TARGET};

/// The edits for each base by which two copies may differ.
const EQUAL: f64 = 0.005;
/// Of the segments of one record that are tried.
const MOST_SEGMENTS: usize = 32;
/// A run goes on across a jump of this length, as within a tandem array.
const SLIP: i64 = 2000;
/// A copy reaches this near to the breakpoint beside it.
const NEAR: i64 = 500;

/// Moves the segments at a record's ends from a copy that another holds too, to an equal one that none holds.
/// Else one copy would be duplicated, and the other deleted.
pub(super) fn spread(tiling: &mut Tiling<'_>, claimed: &Cover, copied: &Cover) {
    let length = |segment: &Segment<'_>| segment.regions()[INITIAL].length;
    let long = tiling.segments.iter().enumerate().filter(|it| length(it.1) >= SHORTEST_BLOCK);
    let long = Vec::from_iter(long);
    let goes_on = |left: &Segment<'_>, right: &Segment<'_>| {
        left.runs_into(right, claimed) || left.skipped(right).is_some_and(|it| it.abs() <= SLIP)
    };
    let mut runs = Vec::from_iter(long.chunk_by(|a, b| goes_on(a.1, b.1)));
    if runs.len() < 2 {
        return;
    }
    // The outermost run may be only what the other genome's written end has cut off.
    runs.drain(2..runs.len().max(4) - 2);
    let ends = runs.iter().flat_map(|run| [run[0].1, run[run.len() - 1].1]);
    let mut free = Vec::from_iter(ends.flat_map(|segment| free_beside(segment, claimed)));
    free.sort_unstable();
    free.dedup();

    let is_doubled = |(_, segment): &&(usize, &Segment<'_>)| {
        2 * tiling.record.len() >= segment.strands().initial.len()
            && 10 * copied.holds(segment.regions()[INITIAL]) >= 9 * length(segment)
    };
    let (mut taken, mut moved, mut instead) = (GrowingCover::default(), Vec::new(), Vec::new());
    for &(index, segment) in runs.into_iter().flatten().filter(is_doubled).take(MOST_SEGMENTS) {
        let Some(twin) = free.iter().find_map(|&source| twin_in(source, segment)) else { continue };
        let source = twin.regions()[INITIAL];
        if 2 * taken.lacks(source) > source.length && 2 * claimed.holds(source) < source.length {
            taken.add(source);
            moved.push(index);
            instead.extend(segment.without(&twin));
            instead.push(twin);
        }
    }
    moved.into_iter().rev().for_each(|index| drop(tiling.segments.remove(index)));
    tiling.add(instead.into_iter().map(|it| (it.tally.score() as f64, it)).collect());
}

/// The stretches that no segment holds, beside the source of one. Beside one end of a record is the other,
/// since it may be a circle.
fn free_beside(segment: &Segment<'_>, claimed: &Cover) -> Vec<Region> {
    let (source, whole) = (range(segment.regions()[INITIAL]), segment.strands().initial);
    let is_near = |a: i64, b: i64| (a - b + NEAR).rem_euclid(whole.len()) <= 2 * NEAR;
    let mut free = claimed.gaps_in(whole.whole());
    free.retain(|&gap| {
        (SHORTEST_BLOCK..=LONGEST_ELEMENT).contains(&gap.length)
            && (is_near(range(gap).end, source.start) || is_near(range(gap).start, source.end))
    });
    free
}

/// It stands for all of the segment, or else takes up all of the `source`, as where a repeat has grown.
fn twin_in<'a>(source: Region, segment: &Segment<'a>) -> Option<Segment<'a>> {
    let (Strands { target, initial }, own) = (segment.strands(), range(segment.regions()[TARGET]));
    let initial = if initial.is_reverse { initial.flipped() } else { initial };
    let is_as_good = |twin: &Segment<'_>| {
        let found = range(twin.regions()[TARGET]);
        let both = own.start.max(found.start)..own.end.min(found.end);
        let divergence = |it: &Segment<'_>| it.chain.tally_in(both.clone()).divergence();
        10 * (both.end - both.start) >= 9 * (own.end - own.start).min(source.length as i64)
            && divergence(twin) <= divergence(segment) + EQUAL
    };
    let source = Some(source).filter(|it| it.record == initial.id)?;
    in_window(Strands { target, initial }, own.clone(), range(source)).into_iter().find(is_as_good)
}

fn range(region: Region) -> Range<i64> {
    region.start as i64..region.end() as i64
}

/// The two copies, if a stretch starts in one and ends in its reverse complement.
pub(crate) fn inverted_repeats(record: Dna<'_>, stretch: Region) -> Option<[Region; 2]> {
    let Range { start, end } = range(stretch);
    let (reach, least) = ((2 * NEAR).min((end - start) / 2), SHORTEST_BLOCK);
    let strands = (end <= record.len()).then_some(Strands { target: record, initial: record })?;
    let found = in_window(strands, start..start + reach, end - reach..end);
    let mut found =
        found.iter().filter(|it| it.strands().initial.is_reverse && it.tally.divergence() <= EQUAL);
    found.find_map(|segment| {
        let [right, left] = segment.regions();
        let is_outermost = range(left).start <= start + NEAR && range(right).end >= end - NEAR;
        let is_long = left.end() >= stretch.start.max(left.start) + least
            && left.end() + least <= right.start;
        (is_outermost && is_long).then_some([left, right])
    })
}
