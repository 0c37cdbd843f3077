//! The best source of an open position so far, in one word.

use super::coding::WINDOW;
use super::open::OpenRun;
use crate::solver::coordinates::{Coordinate, Position};

/// A length, then a flag for a source in the initial set, then the complement of that position or
/// of an open slot. So the greatest value is the longest, and of those the leftmost.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Found(pub(super) u64);

impl Found {
    const SHIFT: u32 = 56;
    const INITIAL: u64 = 1 << 55;
    const PLACE: u64 = Self::INITIAL - 1;

    pub(super) fn in_initial(position: Position) -> Self {
        Self(Self::INITIAL | (Self::PLACE - position.get() as u64))
    }

    pub(super) fn in_slot(slot: u32) -> Self {
        Self(Self::PLACE - u64::from(slot))
    }

    pub(super) fn length(self) -> usize {
        (self.0 >> Self::SHIFT) as usize
    }

    pub(super) fn with_length(self, length: usize) -> Self {
        Self(self.0 & (Self::INITIAL | Self::PLACE) | (length as u64) << Self::SHIFT)
    }

    /// Whether the whole key is old, which leaves the length unknown.
    pub(super) fn is_full(self) -> bool {
        self.length() == WINDOW
    }

    pub(super) fn source(self, open: &[OpenRun]) -> Option<Position> {
        let place = (self.0 & Self::PLACE != 0).then_some((!self.0 & Self::PLACE) as usize)?;
        if self.0 & Self::INITIAL != 0 {
            return Some(Position::new(place));
        }
        let run = open[open.partition_point(|run| run.slot <= place) - 1];
        Some(run.span.start + (place - run.slot))
    }
}
