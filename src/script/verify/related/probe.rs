//! One sample of a copy, and its best match in a window of the block.

use std::ops::Range;

use super::bases::{Bases, words};
use crate::sequence::Symbol;

/// The most bases in a probe. At 70% identity they have about 38 edits, and by chance about 60.
pub(super) const PROBE: usize = 128;

pub(super) struct BaseProbe {
    /// For each code, the positions that have it.
    positions: [u128; 5],
    length: usize,
    /// The number of distinct words of five bases, which is about its length unless it is repetitive.
    variety: usize,
    /// The edits that a match may have, for each hundred of `variety`.
    tolerance: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct ProbeMatch {
    /// As if the match had no indel.
    pub(super) start: usize,
    pub(super) edits: usize,
}

impl BaseProbe {
    /// There is none of bases so plain, or so many unknown, that a match would say nothing.
    pub(super) fn new(codes: impl Iterator<Item = u8>) -> Option<Self> {
        let (mut positions, mut length, mut seen) = ([0; 5], 0, [0u64; 16]);
        let codes = codes.inspect(|&code| {
            positions[usize::from(code)] |= 1 << length;
            length += 1;
        });
        words(codes, 5).for_each(|(_, word)| seen[word as usize / 64] |= 1 << (word % 64));
        positions[4] = 0;
        let variety = seen.iter().map(|bits| bits.count_ones() as usize).sum();
        (2 * variety > length).then_some(Self { positions, length, variety, tolerance: 38 })
    }

    /// For a search so small that chance comes less close.
    pub(super) fn lenient(self) -> Self {
        Self { tolerance: 44, ..self }
    }

    /// Myers' bit-parallel edit distance, with the match free to start and end anywhere.
    pub(super) fn find<S: Symbol>(
        &self,
        bases: &Bases<'_, S>,
        window: Range<usize>,
    ) -> Option<ProbeMatch> {
        let last_row = 1u128 << (self.length - 1);
        // Where a column of the table of distances rises and falls from one row to the next.
        let (mut rises, mut falls) = (u128::MAX, 0u128);
        let (mut edits, mut best) = (self.length, (self.length, 0));
        for (end, code) in (window.start + 1..).zip(bases.codes(window)) {
            let same = self.positions[usize::from(code)];
            let level = ((same & rises).wrapping_add(rises) ^ rises) | same | falls;
            let (up, down) = (falls | !(level | rises), rises & level);
            edits = edits + usize::from(up & last_row != 0) - usize::from(down & last_row != 0);
            (rises, falls) = (down << 1 | !(level | up << 1), level & up << 1);
            if edits < best.0 {
                best = (edits, end);
            }
        }
        let (edits, end) = best;
        (100 * edits <= self.tolerance * self.variety)
            .then(|| ProbeMatch { start: end.saturating_sub(self.length), edits })
    }
}
