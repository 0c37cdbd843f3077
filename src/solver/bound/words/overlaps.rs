//! Foresees short chance overlaps between words. A wrong answer here only costs a word.
//!
//! The word that splits at p and ends at q clashes with any word that starts with its last
//! q − p + 2 letters, or with a few more of them; and likewise in the mirror.

use std::ops::Range;

use crate::solver::text::Code;

/// The lengths of overlap that are watched, and how many of them across one gap.
const LENGTHS: usize = 5;
const ACROSS: usize = 4;
/// How a point may move from the place in focus, and how far that is at most.
pub(super) const MOVES: [isize; 6] = [1, -1, 2, -2, 3, -3];
const REACH: usize = 3;
/// The words of the filter for each point.
const SPARSENESS: usize = 6;
const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

/// The hashes of a stretch at the start of a word, and of one at the end.
type Stretches = [u64; 2];

#[derive(Clone, Copy)]
enum Claim {
    /// A word has these letters at that end.
    Taken,
    /// No word should.
    Barred,
}

/// A Bloom filter of short stretches of text. Both claims on one stretch share a word.
pub(super) struct Overlaps<'a, C> {
    codes: &'a [C],
    shortest: usize,
    filter: Vec<u64>,
    /// The hash of the text from `origin` up to each position near the point in focus.
    origin: usize,
    hashes: Vec<u64>,
    /// The power of `BASE` for each watched length.
    powers: [u64; LENGTHS],
}

impl<'a, C: Code> Overlaps<'a, C> {
    /// `gap` is the least distance that points should keep.
    pub(super) fn new(codes: &'a [C], gap: usize, points: usize) -> Self {
        let shortest = gap + 2;
        Self {
            codes,
            shortest,
            filter: vec![0; points * SPARSENESS + 1],
            origin: 0,
            hashes: vec![0; 2 * (shortest + LENGTHS + REACH) + 1],
            powers: std::array::from_fn(|more| BASE.wrapping_pow((shortest + more) as u32)),
        }
    }

    /// Prepares for calls about points near this one.
    pub(super) fn focus(&mut self, point: usize) {
        self.origin = point.wrapping_sub(self.hashes.len() / 2);
        let mut hash = 0u64;
        for (offset, after) in self.hashes[1..].iter_mut().enumerate() {
            let code = self.codes.get(self.origin.wrapping_add(offset));
            hash =
                hash.wrapping_mul(BASE).wrapping_add(code.map_or(0, |code| code.get() as u64 + 1));
            *after = hash;
        }
    }

    pub(super) fn add_point(&mut self, point: usize) {
        for more in 0..LENGTHS {
            self.add(self.of_point(point, more), Claim::Taken);
        }
    }

    pub(super) fn add_gap(&mut self, from: usize, to: usize) {
        for more in self.watched(from, to) {
            self.add(self.of_gap(from, to, more), Claim::Barred);
        }
    }

    /// The clashes that a point between `previous` and `next` would have with what was added.
    pub(super) fn risk(&self, previous: usize, point: usize, next: usize) -> u32 {
        let gap = |from: usize, to: usize| -> u32 {
            let overlaps = self.watched(from, to).map(|more| self.of_gap(from, to, more));
            // Overlaps that are too short to be watched are likely.
            let unwatched = self.shortest.saturating_sub(to - from + 2) as u32;
            unwatched + overlaps.map(|stretches| self.count(stretches, Claim::Taken)).sum::<u32>()
        };
        let own = (0..LENGTHS).map(|more| self.count(self.of_point(point, more), Claim::Barred));
        // The next point may yet move, so its gap weighs less.
        2 * (own.sum::<u32>() + gap(previous, point)) + gap(point, next)
    }

    /// Overlaps across a wider gap are too rare to be worth a turn in the filter.
    pub(super) fn widest_gap(gap: usize) -> usize {
        gap + 2
    }

    pub(super) fn watches(&self, from: usize, to: usize) -> bool {
        !self.watched(from, to).is_empty()
    }

    /// The overlaps across a gap, by how much longer than the shortest they are.
    fn watched(&self, from: usize, to: usize) -> Range<usize> {
        let first = (to - from + 2).saturating_sub(self.shortest);
        if from < to { first..LENGTHS.min(first + ACROSS) } else { 0..0 }
    }

    /// The hash of the stretch from `start` that is `more` longer than the shortest.
    fn hash(&self, start: usize, more: usize) -> u64 {
        let start = start.wrapping_sub(self.origin);
        let before = self.hashes[start].wrapping_mul(self.powers[more]);
        self.hashes[start + self.shortest + more].wrapping_sub(before)
    }

    fn ending_at(&self, last: usize, more: usize) -> u64 {
        self.hash((last + 1).wrapping_sub(self.shortest + more), more)
    }

    /// The start of the word from a point, and the end of the word up to it.
    fn of_point(&self, point: usize, more: usize) -> Stretches {
        [self.hash(point, more), self.ending_at(point, more)]
    }

    /// What no word may start with, and what none may end with.
    fn of_gap(&self, from: usize, to: usize, more: usize) -> Stretches {
        [self.ending_at(to, more), self.hash(from, more)]
    }

    fn bits(&self, [start, end]: Stretches, claim: Claim) -> [(usize, u64); 2] {
        [start, !end].map(|hash| {
            let mixed = (hash ^ (hash >> 29)).wrapping_mul(BASE);
            let slot = (u128::from(mixed) * self.filter.len() as u128) >> 64;
            let bit = |shift: u32| 1u64 << ((mixed >> shift) % 64);
            (slot as usize, (bit(16) | bit(22) | bit(28)).rotate_left(claim as u32))
        })
    }

    fn add(&mut self, stretches: Stretches, claim: Claim) {
        for (slot, bits) in self.bits(stretches, claim) {
            self.filter[slot] |= bits;
        }
    }

    fn count(&self, stretches: Stretches, claim: Claim) -> u32 {
        let has = |(slot, bits): (usize, u64)| u32::from(self.filter[slot] & bits == bits);
        self.bits(stretches, claim).into_iter().map(has).sum()
    }
}
