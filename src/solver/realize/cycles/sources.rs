//! Gives a piece the source that its partner junction suggests.
//!
//! Between two close breakpoints lies a piece that is short, or inside a repeat. It occurs in many
//! places, and the index has picked the leftmost. But where a junction (x → s) exists, the piece
//! after a junction that leaves at s most likely comes from x.

use rustc_hash::FxHashMap;

use crate::solver::index::Match;
use crate::solver::realize::draft::Draft;
use crate::solver::text::{Code, Text};

pub(super) fn redirect<C: Code>(text: &Text<C>, draft: &mut Draft) {
    let is_initial = |piece: &Match| piece.source < text.first_target();
    let junctions = draft.pieces.windows(2).filter(|pair| pair.iter().all(is_initial));
    let leaves: FxHashMap<_, _> = junctions.map(|pair| (pair[1].source, pair[0].end())).collect();

    let (mut start, mut edits) = (0, &draft.edits[..]);
    for number in 1..draft.pieces.len() - 1 {
        let [before, piece, after] = [number - 1, number, number + 1].map(|n| draft.pieces[n]);
        start += before.length;
        while edits.first().is_some_and(|edit| edit.at < start) {
            edits = &edits[1..];
        }
        if is_initial(&before)
            && is_initial(&after)
            && let Some(&source) = leaves.get(&before.end())
            && edits.first().is_none_or(|edit| edit.at >= start + piece.length)
            && !text.is_mark(piece.source)
            && !text.is_mark(piece.end() - 1)
        {
            // The next piece must take over whatever the new source does not have.
            let length = text.common_prefix(piece.source, source, piece.length);
            let rest = piece.length - length;
            if length > 0 && text.common_suffix(piece.end(), after.source, rest) == rest {
                draft.pieces[number] = Match { source, length };
                draft.pieces[number + 1] =
                    Match { source: after.source - rest, length: after.length + rest };
            }
        }
    }
}
