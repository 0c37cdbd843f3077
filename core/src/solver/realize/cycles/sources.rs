//! Gives a piece the source that its partner seam suggests.
//!
//! Between two close breakpoints lies a piece that is short, or inside a repeat. It occurs in many
//! places, and the index has picked the leftmost. But where a seam (x → s) exists, the piece after
//! a seam that leaves at s most likely starts at x, and the piece before a seam that enters at x
//! most likely ends at s.

use rustc_hash::FxHashMap;

use crate::solver::coordinates::{Coordinate, Position};
use crate::solver::piece::Piece;
use crate::solver::realize::plan::{PieceId, Plan, PlanOffset, SeamId};
use crate::solver::text::Code;

/// A piece that has moved can show where another belongs.
const SWEEPS: usize = 3;

/// The seams between pieces of the initial set: for either end of one, the other.
#[derive(Default)]
struct SeamEnds {
    enters_after: FxHashMap<Position, Position>,
    leaves_before: FxHashMap<Position, Position>,
}

impl SeamEnds {
    fn add(&mut self, (left, right): (Piece, Piece)) {
        self.enters_after.insert(left.source_end(), right.source);
        self.leaves_before.insert(right.source, left.source_end());
    }
}

pub(super) fn redirect<C: Code>(plan: &mut Plan<'_, C>) {
    if plan.text.has_no_repeats() {
        return;
    }
    let mut ends = SeamEnds::default();
    let seams = plan.pieces.ids().skip(1).map(|right| SeamId::after(right - 1));
    seams.filter(|&seam| plan.joins_initial(seam)).for_each(|seam| ends.add(plan.around(seam)));
    for _ in 0..SWEEPS {
        if !sweep(plan, &mut ends) {
            break;
        }
    }
}

/// Returns whether any piece moved.
fn sweep<C: Code>(plan: &mut Plan<'_, C>, ends: &mut SeamEnds) -> bool {
    let (text, mut has_moved) = (plan.text, false);
    let (mut start, mut edits) = (PlanOffset::default(), plan.edits.iter().peekable());
    for id in PieceId::new(1).up_to(plan.pieces.next_id() - 1) {
        let [before, piece, after] = [id - 1, id, id + 1].map(|id| plan.pieces[id]);
        start += before.length;
        while edits.next_if(|edit| edit.at < start).is_some() {}
        let has_edits = edits.peek().is_some_and(|edit| edit.at < start + piece.length);
        let is_inner = [id - 1, id].into_iter().all(|left| plan.takes_a_step(SeamId::after(left)));
        if has_edits
            || !is_inner
            || !text.is_initial(before.source)
            || !text.is_initial(after.source)
        {
            continue;
        }

        // The next piece must take over whatever the new source does not have.
        let from = |source: Position| {
            let length = text.common_prefix(piece.source, source, piece.length);
            let rest = piece.length - length;
            let is_inside = !text.is_mark(piece.source) && !text.is_mark(piece.source_end() - 1);
            let is_taken_over =
                || text.common_suffix(piece.source_end(), after.source, rest) == rest;
            (length > 0 && is_inside && is_taken_over()).then_some(Piece { source, length })
        };
        let by_start = ends.leaves_before.get(&before.source_end()).copied().and_then(from);
        let by_end =
            || ends.enters_after.get(&after.source)?.checked_sub(piece.length).and_then(from);
        if let Some(moved) = by_start.or_else(by_end).filter(|&moved| moved != piece) {
            let rest = piece.length - moved.length;
            let after = Piece { source: after.source - rest, length: after.length + rest };
            (plan.pieces[id], plan.pieces[id + 1]) = (moved, after);
            ends.add((before, moved));
            ends.add((moved, after));
            has_moved = true;
        }
    }
    has_moved
}
