//! Which available string holds each unit, while the steps are being written.

use rustc_hash::FxHashMap;

use super::builder::{Handle, Holder};
use super::plan::{PieceId, Plan};
use super::units::{UnitId, Units};
use crate::solver::coordinates::{IdVec, StringIndex};
use crate::solver::text::Code;

pub(crate) struct UnitStrings<'a, C> {
    pub(super) plan: &'a Plan<'a, C>,
    pub(super) units: &'a Units,
    /// The initial strings, the finished targets, and what there is of the next.
    pub(super) whole: IdVec<StringIndex, Holder>,
    /// The strings that cycles made, by their first piece.
    pub(super) joined: FxHashMap<PieceId, Handle>,
    /// The strings of the units that are edited and not yet appended.
    pub(super) edited: FxHashMap<UnitId, Handle>,
}

impl<C: Code> UnitStrings<'_, C> {
    /// The string of a unit, and how far past that string's `^` the unit starts.
    pub(super) fn locate(&self, id: UnitId) -> (Handle, usize) {
        let unit = self.units.list[id];
        let (source, offset) = self.plan.text.offset(self.plan.pieces[unit.piece].source);
        let made = self.edited.get(&id).or_else(|| self.joined.get(&unit.piece));
        let Holder { string, head } = self.whole[source];
        (made.copied().unwrap_or(string), head + offset + unit.skipped)
    }
}
