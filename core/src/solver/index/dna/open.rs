//! The *open* positions of the targets: those whose window lies in no long piece. They are
//! numbered in order, and such a number is a *slot*.

use std::ops::Range;

use crate::solver::coordinates::Span;

/// The join keeps a slot in 32 bits.
pub(super) const MOST_SLOTS: usize = u32::MAX as usize - 8;

/// Open positions that follow each other.
#[derive(Clone, Copy)]
pub(super) struct OpenRun {
    pub(super) span: Span,
    /// That of the first.
    pub(super) slot: usize,
}

impl OpenRun {
    pub(super) fn slots(self) -> Range<usize> {
        self.slot..self.slot + self.span.len()
    }
}
