//! A hash table of the words at every few positions of the initial set.

use crate::sequence::{IN_WORD, Packed};
use crate::solver::coordinates::{Coordinate, Position, Span};

/// The length of a seed, and the distance between two.
const SEED: usize = 24;
pub(super) const STRIDE: usize = 16;
/// Each occurrence of a word of this length holds a seed.
pub(super) const SURE: usize = SEED + STRIDE - 1;

const NONE: u32 = 0;

/// Seeds count from 1.
pub(super) struct Seeds<'a> {
    dna: &'a Packed,
    origin: Position,
    /// The leftmost seed of each bucket, and the next after each seed.
    first: Vec<u32>,
    next: Vec<u32>,
}

impl<'a> Seeds<'a> {
    /// The longest initial set whose seeds can be numbered.
    pub(super) const LARGEST: u64 = STRIDE as u64 * (u32::MAX as u64 - 1);

    pub(super) fn new(dna: &'a Packed, initial: Span) -> Self {
        let count = (initial.len() + STRIDE).saturating_sub(SEED) / STRIDE;
        let mut seeds = Self {
            dna,
            origin: initial.start,
            first: vec![NONE; count + 1],
            next: vec![NONE; count + 1],
        };
        // Hashing a batch first lets its cache misses overlap.
        let mut buckets = Vec::new();
        for start in (1..count + 1).step_by(256).rev() {
            let batch = start..(start + 256).min(count + 1);
            buckets.clear();
            buckets.extend(batch.clone().map(|seed| seeds.bucket(seeds.position(seed))));
            for (seed, &bucket) in batch.zip(&buckets).rev() {
                seeds.next[seed] = std::mem::replace(&mut seeds.first[bucket], seed as u32);
            }
        }
        seeds
    }

    fn position(&self, seed: usize) -> Position {
        self.origin + (seed - 1) * STRIDE
    }

    /// It goes by the digits alone, in which a symbol that is no base passes for A.
    fn bucket(&self, start: Position) -> usize {
        let word = self.dna.word(start.get()) >> (2 * (IN_WORD - SEED));
        let product = u128::from(word ^ 0x2545_f491_4f6c_dd1d) * 0x9e37_79b9_7f4a_7c15;
        let hash = product as u64 ^ (product >> 64) as u64;
        ((u128::from(hash) * self.first.len() as u128) >> 64) as usize
    }

    /// From left to right, every sampled position that has the seed at `start`, and a few others.
    pub(super) fn candidates(&self, start: Position) -> impl Iterator<Item = Position> {
        let link = |seed: u32| (seed != NONE).then_some(seed as usize);
        let chain = std::iter::successors(link(self.first[self.bucket(start)]), move |&seed| {
            link(self.next[seed])
        });
        chain.map(|seed| self.position(seed))
    }
}
