//! One sample of a copy, and its best match in a window of the block.

use std::ops::Range;

use super::bases::{Bases, UNKNOWN, words};
use crate::sequence::Symbol;

/// The most bases in a probe. At 70% identity they have about 38 edits, and by chance about 60.
pub(super) const PROBE: usize = 128;

/// The bases that must be the same for a match to be tried with no indel.
const SEED: usize = 8;

pub(super) struct BaseProbe {
    codes: Vec<u8>,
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
        let (codes, mut seen) = (Vec::from_iter(codes), [false; 1 << 10]);
        words(codes.iter().copied(), 5).for_each(|(_, word)| seen[word as usize] = true);
        let variety = seen.iter().fold(0, |count: u8, &is_seen| count + u8::from(is_seen)).into();
        (2 * variety > codes.len()).then_some(Self { codes, variety, tolerance: 38 })
    }

    /// For a search so small that chance comes less close.
    pub(super) fn lenient(self) -> Self {
        Self { tolerance: 44, ..self }
    }

    /// A match with no indel and few substitutions, where a part of the probe has one place alone.
    /// Close relatives mostly have one, and it is found far sooner than the best.
    pub(super) fn find_plain<S: Symbol>(
        &self,
        bases: &Bases<'_, S>,
        window: Range<usize>,
    ) -> Option<ProbeMatch> {
        let codes = Vec::from_iter(bases.codes(window.clone()));
        (0..self.codes.len()).step_by(PROBE / 3).find_map(|offset| {
            let seed = self.codes[offset..].first_chunk::<SEED>()?;
            let starts = 0..(codes.len() + 1).saturating_sub(self.codes.len());
            let mut starts = starts.filter(|at| codes[at + offset..].first_chunk() == Some(seed));
            let start = starts.next().filter(|_| starts.next().is_none())?;
            let pairs = codes[start..].iter().zip(&self.codes);
            let edits = pairs.map(|(&a, &b)| u8::from(a != b || a == UNKNOWN)).sum::<u8>().into();
            (8 * edits <= self.variety).then_some(ProbeMatch { start: window.start + start, edits })
        })
    }

    /// Myers' bit-parallel edit distance, with the match free to start and end anywhere.
    pub(super) fn find<S: Symbol>(
        &self,
        bases: &Bases<'_, S>,
        window: Range<usize>,
    ) -> Option<ProbeMatch> {
        // For each code, the positions that have it.
        let (mut positions, length) = ([0_u128; 5], self.codes.len());
        (0..).zip(&self.codes).for_each(|(at, &code)| positions[usize::from(code)] |= 1 << at);
        positions[usize::from(UNKNOWN)] = 0;
        let last_row = 1u128 << (length - 1);
        // Where a column of the table of distances rises and falls from one row to the next.
        let (mut rises, mut falls) = (u128::MAX, 0u128);
        let (mut edits, mut best) = (length, (length, 0));
        for (end, code) in (window.start + 1..).zip(bases.codes(window)) {
            let same = positions[usize::from(code)];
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
            .then(|| ProbeMatch { start: end.saturating_sub(length), edits })
    }
}
