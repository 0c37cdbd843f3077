//! The ways in which an edit can be made.
//!
//! Capitals are long stretches, small letters are those that change, and a bar is the seam just made.
//!
//! ```text
//!               steps   from          through       to
//! opposites       2     PaQ, RbS      P|bS, R|aQ    Pb|Q, Ra|S
//! neighbourly     3     PxaQ, RbyS    Px|yS         Pxy|Q, R|xyS
//! alone           2     PaQ           P|bS          Pb|Q           with any string RbS
//! ```
//!
//! A *triangle* (a → b, b → c and c → a) is two exchanges: the first two edits as opposites, which
//! leaves `RaS`, and that with the third. An exchange uses both outputs of its steps, and needs its
//! edits in different strings. So a unit that holds a large share of all edits is split, at one step a
//! cut, if that pays.

use crate::solver::coordinates::Position;
use crate::solver::realize::plan::EditId;
use crate::solver::realize::units::{UnitId, Units};

/// The two or three steps that give an edit its word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Repair {
    pub(crate) edit: EditId,
    pub(crate) partner: Partner,
    /// The unit before whose appending the steps are made.
    pub(crate) due: UnitId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Partner {
    /// Two steps copy the word from the initial set.
    None,
    /// Two steps exchange words with this edit, which is in another unit.
    Opposite(EditId),
    /// Three steps also make this later edit: each wants the letter beside the other.
    Neighbourly(EditId),
}

impl Repair {
    pub(super) fn steps(&self) -> usize {
        if matches!(self.partner, Partner::Neighbourly(_)) { 3 } else { 2 }
    }
}

/// The repairs that have been assigned so far.
pub(super) struct Repairs<'a> {
    pub(super) units: &'a Units,
    pub(super) assigned: Vec<Repair>,
    /// The edits in copies of initial strings that have no partner yet.
    pub(super) unpaired: Vec<EditId>,
}

impl Repairs<'_> {
    pub(super) fn is_in_initial_string(&self, edit: EditId) -> bool {
        self.units.list[self.units.of_edit[edit]].is_from_initial_set()
    }

    /// How far the targets must be made before the edit's string exists.
    pub(super) fn ready(&self, edit: EditId) -> Position {
        self.units.list[self.units.of_edit[edit]].ready
    }

    /// Two edits need two strings, which must both exist when the earlier unit is appended.
    pub(super) fn can_exchange(&self, a: EditId, b: EditId) -> bool {
        let [earlier, later] = [a.min(b), a.max(b)].map(|edit| self.units.of_edit[edit]);
        earlier != later && self.units.list[later].ready <= self.units.list[earlier].start
    }

    pub(super) fn exchange(&mut self, edit: EditId, other: EditId) {
        debug_assert!(self.can_exchange(edit, other), "{edit:?} and {other:?}");
        let due = self.units.of_edit[edit.min(other)];
        self.assigned.push(Repair { edit, partner: Partner::Opposite(other), due });
    }

    /// Assigns a repair that is made just before the edit's own unit is appended.
    pub(super) fn assign(&mut self, edit: EditId, partner: Partner) {
        self.assigned.push(Repair { edit, partner, due: self.units.of_edit[edit] });
    }

    /// Gives up on an opposite. Only an edit in an initial string can find another kind of partner.
    pub(super) fn leave(&mut self, edit: EditId) {
        if self.is_in_initial_string(edit) {
            self.unpaired.push(edit);
        } else {
            self.assign(edit, Partner::None);
        }
    }
}
