//! Gives a piece the source that its partner junction suggests.
//!
//! Between two close breakpoints lies a piece that is short, or inside a repeat. It occurs in many
//! places, and the index has picked the leftmost. But where a junction (x → s) exists, the piece
//! after a junction that leaves at s most likely starts at x, and the piece before a junction that
//! enters at x most likely ends at s.

use rustc_hash::FxHashMap;

use crate::solver::index::Match;
use crate::solver::realize::draft::Draft;
use crate::solver::text::{Code, Text};

/// A piece that has moved can show where another belongs.
const SWEEPS: usize = 3;

/// The junctions between pieces of the initial set, by either end.
#[derive(Default)]
struct Junctions {
    enters: FxHashMap<usize, usize>,
    leaves: FxHashMap<usize, usize>,
}

impl Junctions {
    fn add(&mut self, pair: &[Match]) {
        self.enters.insert(pair[0].end(), pair[1].source);
        self.leaves.insert(pair[1].source, pair[0].end());
    }
}

pub(super) fn redirect<C: Code>(text: &Text<C>, draft: &mut Draft) {
    let mut junctions = Junctions::default();
    let are_initial = |pair: &&[Match]| pair.iter().all(|piece| piece.source < text.first_target());
    draft.pieces.windows(2).filter(are_initial).for_each(|pair| junctions.add(pair));
    for _ in 0..SWEEPS {
        if !sweep(text, draft, &mut junctions) {
            break;
        }
    }
}

/// Returns whether any piece moved.
fn sweep<C: Code>(text: &Text<C>, draft: &mut Draft, junctions: &mut Junctions) -> bool {
    let is_initial = |piece: &Match| piece.source < text.first_target();
    let mut has_moved = false;
    let (mut start, mut edits) = (0, &draft.edits[..]);
    for number in 1..draft.pieces.len() - 1 {
        let [before, piece, after] = [number - 1, number, number + 1].map(|n| draft.pieces[n]);
        start += before.length;
        while edits.first().is_some_and(|edit| edit.at < start) {
            edits = &edits[1..];
        }
        let has_edits = edits.first().is_some_and(|edit| edit.at < start + piece.length);
        if has_edits || !is_initial(&before) || !is_initial(&after) {
            continue;
        }

        // The next piece must take over whatever the new source does not have.
        let fits = |source: usize| {
            let length = text.common_prefix(piece.source, source, piece.length);
            let rest = piece.length - length;
            let is_inside = !text.is_mark(piece.source) && !text.is_mark(piece.end() - 1);
            (length > 0 && is_inside && text.common_suffix(piece.end(), after.source, rest) == rest)
                .then_some((Match { source, length }, rest))
        };
        let by_start = junctions.leaves.get(&before.end()).copied().and_then(fits);
        let by_end =
            || junctions.enters.get(&after.source)?.checked_sub(piece.length).and_then(fits);
        if let Some((new, rest)) = by_start.or_else(by_end).filter(|&(new, _)| new != piece) {
            draft.pieces[number] = new;
            draft.pieces[number + 1] =
                Match { source: after.source - rest, length: after.length + rest };
            draft.pieces[number - 1..=number + 1].windows(2).for_each(|pair| junctions.add(pair));
            has_moved = true;
        }
    }
    has_moved
}
