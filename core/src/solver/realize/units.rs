//! Groups a plan's pieces into units.
//!
//! A unit is a stretch of a target that lies in one string before it is appended: a piece, or the
//! pieces that cycles have joined. It has that string to itself, and is edited there.

use super::plan::{Edit, EditId, PieceId, Plan, PlanOffset, SeamId};
use crate::solver::coordinates::{IdVec, Position, coordinate};
use crate::solver::text::Code;

coordinate! {
    /// A unit, in the order in which they are appended.
    UnitId(usize), "unit "
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Unit {
    /// The first piece of its string, and how far past that piece's start the unit starts.
    pub(super) piece: PieceId,
    pub(super) skipped: usize,
    /// Where it starts in the plan, and in the text.
    pub(super) at: PlanOffset,
    pub(super) start: Position,
    /// Its source is available once the targets are made up to here.
    pub(super) ready: Position,
}

impl Unit {
    pub(super) fn is_from_initial_set(&self) -> bool {
        self.ready == Position::FIRST
    }
}

#[derive(Default)]
pub(crate) struct Units {
    pub(super) list: IdVec<UnitId, Unit>,
    /// Never falls from one edit to the next.
    pub(super) of_edit: IdVec<EditId, UnitId>,
}

/// Where the target goes on after `start` and a stretch of the plan, once an edit in that is made.
fn moved<C>(start: Position, edit: &Edit, plan: &Plan<'_, C>) -> Position {
    start + plan.words[edit.to].len() - plan.words[edit.from].len()
}

impl Units {
    pub(super) fn new<C: Code>(plan: &Plan<'_, C>) -> Self {
        let (text, in_cycle) = (plan.text, plan.in_cycle());
        let mut units = Self::default();
        let mut edits = plan.edits.iter().peekable();
        let (mut at, mut start) = (PlanOffset::default(), text.targets_start());
        let mut is_joined = false;
        for (id, piece) in plan.pieces.with_ids() {
            if !is_joined {
                let is_initial = text.is_initial(piece.source);
                let ready = if is_initial { Position::FIRST } else { piece.source_end() };
                debug_assert!(ready <= start, "{id:?} is wanted before its source is made");
                units.list.push(Unit { piece: id, skipped: 0, at, start, ready });
            }
            is_joined = in_cycle[SeamId::after(id)];
            at += piece.length;
            start += piece.length;
            while let Some(edit) = edits.next_if(|edit| edit.at < at) {
                start = moved(start, edit, plan);
                units.of_edit.push(units.list.next_id() - 1);
            }
        }
        debug_assert_eq!(start, text.end(), "the units must add up to the targets");
        units
    }

    /// The same units, cut at one step a cut so that none has more than `most` edits.
    pub(super) fn split<C>(&self, plan: &Plan<'_, C>, most: usize) -> Self {
        let mut split = Self::default();
        let mut edits = plan.edits.iter().zip(self.of_edit.iter()).peekable();
        for (id, &unit) in self.list.with_ids() {
            let mut part = split.list.push(unit);
            let (mut count, mut at, mut start) = (0, unit.at, unit.start);
            while let Some((edit, _)) = edits.next_if(|&(_, &of)| of == id) {
                (at, start) = (edit.at, start + (edit.at - at));
                if count > 0 && count % most == 0 {
                    let skipped = unit.skipped + (at - unit.at);
                    part = split.list.push(Unit { skipped, at, start, ..unit });
                }
                count += 1;
                start = moved(start, edit, plan);
                split.of_edit.push(part);
            }
        }
        split
    }
}
