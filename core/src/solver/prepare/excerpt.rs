//! A record or a part of one, which knows how it has been turned, rotated and cut.

use std::ops::Range;

use crate::cold_sort::ColdSort;
use crate::sequence::{Symbol, reverse_complement};

/// Where in its record an excerpt lies.
#[derive(Clone, Copy, Debug)]
pub(super) struct Provenance {
    pub(super) record: u64,
    pub(super) record_length: usize,
    /// Along the record's forward strand. In a circle, the excerpt may run on past the end.
    pub(super) start: usize,
    pub(super) is_reverse: bool,
    /// Whether its record is a circle that was opened elsewhere than it is written to start.
    pub(super) is_rotated: bool,
    /// Whether its record is a circle, opened or not.
    is_circle: bool,
}

#[derive(Clone)]
pub(super) struct Excerpt<S> {
    pub(super) symbols: Vec<S>,
    pub(super) from: Provenance,
    /// Whether it is a circle that has not been opened yet.
    pub(super) is_circle: bool,
}

/// Every symbol has been found to have a complement by now, if both strands are in use.
pub(super) fn other_strand<S: Symbol>(symbols: &[S]) -> Vec<S> {
    reverse_complement(symbols).expect("the problem has been checked")
}

impl<S: Symbol> Excerpt<S> {
    pub(super) fn whole(record: u64, symbols: Vec<S>, is_circle: bool) -> Self {
        let from = Provenance {
            record,
            record_length: symbols.len(),
            start: 0,
            is_reverse: false,
            is_rotated: false,
            is_circle,
        };
        Self { symbols, from, is_circle }
    }

    /// Whether it is all of a circle, and so could be opened elsewhere.
    pub(super) fn is_whole_circle(&self) -> bool {
        self.from.is_circle && self.symbols.len() == self.from.record_length
    }

    pub(super) fn turned(&self) -> Self {
        let from = Provenance { is_reverse: !self.from.is_reverse, ..self.from };
        Self { symbols: other_strand(&self.symbols), from, ..*self }
    }

    /// Moves the first symbols of a circle to its end.
    pub(super) fn rotate(&mut self, by: usize) {
        let length = self.symbols.len();
        self.symbols.rotate_left(by);
        let forward = if self.from.is_reverse { length - by } else { by };
        self.from.start = (self.from.start + forward) % length;
        self.from.is_rotated = self.from.start > 0;
    }

    pub(super) fn part(&self, range: Range<usize>) -> Self {
        let skipped =
            if self.from.is_reverse { self.symbols.len() - range.end } else { range.start };
        let start = (self.from.start + skipped) % self.from.record_length;
        Self {
            symbols: self.symbols[range].to_vec(),
            from: Provenance { start, ..self.from },
            ..*self
        }
    }
}

/// Turns each excerpt to the strand that sorts first, and sorts them all.
pub(super) fn standardize<S: Symbol>(side: &mut [Excerpt<S>]) {
    for excerpt in side.iter_mut() {
        let other = excerpt.symbols.iter().rev().map(|symbol| symbol.complement());
        if other.lt(excerpt.symbols.iter().copied().map(Some)) {
            *excerpt = excerpt.turned();
        }
    }
    side.cold_sort_by(|a, b| a.symbols.cmp(&b.symbols));
}
