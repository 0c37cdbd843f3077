//! The paper's realization: extract each factor, append it, and extract each target at the end.

use super::builder::{Builder, Handle, Holder, Realization};
use crate::solver::coordinates::{Coordinate, Cut, StringIndex};
use crate::solver::index::Index;
use crate::solver::piece::Piece;
use crate::solver::text::{Code, Text};

/// Where an initial string holds a target, if ends are free.
pub(crate) fn free_place<C: Code>(
    text: &Text<C>,
    index: &Index<'_>,
    target: StringIndex,
) -> Option<(StringIndex, Cut)> {
    let mut copy = Some(text.letters(target)).filter(|_| text.has_free_ends())?;
    // The index gives some earlier copy, which may be in another target.
    while !text.is_initial(copy.start) {
        let piece = Some(index.longest(copy)).filter(|piece| piece.length == copy.len())?;
        copy = piece.source.to(piece.source_end());
    }
    Some(text.cut_before(copy.start))
}

/// Each of `targets` is a length and a [`free_place`]. `text` has one target, which `factors` spell:
/// the real ones that have no such place, joined.
pub(crate) fn paper<C: Code>(
    text: &Text<C>,
    factors: &[Piece],
    targets: impl Iterator<Item = (usize, Option<(StringIndex, Cut)>)>,
) -> Realization {
    let mut builder = Builder::default();
    let mut strings = Handle::initial(text);
    let joined = strings.next_id();
    for (number, factor) in factors.iter().enumerate() {
        let (string, start) = text.cut_before(factor.source);
        let word = extract(&mut builder, strings[string], start, factor.length);
        if number == 0 {
            strings.push(word);
        } else {
            let prefix = strings[joined];
            strings[joined] = builder.join(prefix, prefix.end, word, Cut::START);
        }
    }

    let mut start = Cut::START;
    let mut made = Vec::new();
    for (length, place) in targets {
        if let Some((string, cut)) = place {
            made.push(Holder { string: strings[string], head: cut.get() });
            continue;
        }
        made.push(match text.has_free_ends() {
            true => Holder { string: strings[joined], head: start.get() },
            false => extract(&mut builder, strings[joined], start, length).into(),
        });
        start += length;
    }
    builder.finish(made)
}

/// Makes a substring available, in at most two steps.
fn extract(builder: &mut Builder, mut string: Handle, start: Cut, length: usize) -> Handle {
    if start > Cut::START {
        string = builder.join(string, Cut::START, string, start);
    }
    let end = Cut::START + length;
    if end < string.end {
        string = builder.join(string, end, string, string.end);
    }
    string
}
