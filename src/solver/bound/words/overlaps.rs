//! Foresees short chance overlaps between words. A wrong answer here only costs a word.
//!
//! The word that splits at p and ends at q clashes with any word that starts with its last
//! q − p + 2 letters, or with a few more of them; and likewise in the mirror.

use crate::solver::text::Code;

/// The lengths of overlap that are watched.
const LENGTHS: usize = 7;

#[derive(Clone, Copy)]
enum Role {
    /// A word starts with these letters.
    Start,
    /// A word ends with them.
    End,
    /// No word should start with them.
    NoStart,
    /// No word should end with them.
    NoEnd,
}

/// A Bloom filter of short stretches of text in their roles.
pub(super) struct Overlaps<'a, C> {
    codes: &'a [C],
    shortest: usize,
    filter: Vec<u64>,
}

/// The hashes of the stretches of each watched length, on one side of a point.
type Hashes = [u64; LENGTHS];

impl<'a, C: Code> Overlaps<'a, C> {
    pub(super) fn new(codes: &'a [C], gap: usize, points: usize) -> Self {
        Self { codes, shortest: gap.max(1), filter: vec![0; 8 * points] }
    }

    pub(super) fn add_point(&mut self, point: usize) {
        self.add(Role::Start, &self.after(point));
        self.add(Role::End, &self.before(point));
    }

    pub(super) fn add_gap(&mut self, from: usize, to: usize) {
        if let Some(first) = self.first_overlap(from, to) {
            self.add(Role::NoStart, &self.before(to)[first..]);
            self.add(Role::NoEnd, &self.after(from)[first..]);
        }
    }

    /// The clashes that a point between `previous` and `next` would have with what was added.
    pub(super) fn risk(&self, previous: usize, point: usize, next: usize) -> u32 {
        let gap = |from: usize, to: usize| {
            self.first_overlap(from, to).map_or(0, |first| {
                self.count(Role::Start, &self.before(to)[first..])
                    + self.count(Role::End, &self.after(from)[first..])
            })
        };
        let own = self.count(Role::NoStart, &self.after(point))
            + self.count(Role::NoEnd, &self.before(point));
        // The next point may yet move, so its gap weighs less.
        2 * (own + gap(previous, point)) + gap(point, next)
    }

    /// The index of the shortest overlap across a gap, if that is watched.
    fn first_overlap(&self, from: usize, to: usize) -> Option<usize> {
        let first = (to - from + 2).saturating_sub(self.shortest);
        (from < to && first < LENGTHS).then_some(first)
    }

    /// A stretch hashes as a polynomial, so it has one hash from whichever side it is read.
    fn after(&self, point: usize) -> Hashes {
        let mut hash = 0u64;
        self.hashes(self.codes[point..].iter().map(|code| {
            hash = hash.wrapping_mul(BASE).wrapping_add(code.get() as u64 + 1);
            hash
        }))
    }

    fn before(&self, point: usize) -> Hashes {
        let (mut hash, mut weight) = (0u64, 1u64);
        self.hashes(self.codes[..=point].iter().rev().map(|code| {
            hash = hash.wrapping_add(weight.wrapping_mul(code.get() as u64 + 1));
            weight = weight.wrapping_mul(BASE);
            hash
        }))
    }

    fn hashes(&self, growing: impl Iterator<Item = u64>) -> Hashes {
        let mut watched = growing.skip(self.shortest - 1);
        std::array::from_fn(|_| watched.next().unwrap_or(0))
    }

    fn bits(&self, role: Role, hash: u64) -> (usize, u64) {
        let mixed = (hash ^ (hash >> 29) ^ (role as u64) << 40).wrapping_mul(BASE);
        let slot = (u128::from(mixed) * self.filter.len() as u128) >> 64;
        let bit = |shift: u32| 1 << ((mixed >> shift) % 64);
        (slot as usize, bit(16) | bit(22) | bit(28))
    }

    fn add(&mut self, role: Role, hashes: &[u64]) {
        for &hash in hashes {
            let (slot, bits) = self.bits(role, hash);
            self.filter[slot] |= bits;
        }
    }

    fn count(&self, role: Role, hashes: &[u64]) -> u32 {
        let places = hashes.iter().map(|&hash| self.bits(role, hash));
        places.map(|(slot, bits)| u32::from(self.filter[slot] & bits == bits)).sum()
    }
}

const BASE: u64 = 0x9e37_79b9_7f4a_7c15;
