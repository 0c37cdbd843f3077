//! A hash table of the words at every few positions of the initial set.

use crate::solver::coordinates::{Position, Span};
use crate::solver::text::{Codes, View};

/// The length of a seed, and the distance between two.
const SEED: usize = 24;
pub(super) const STRIDE: usize = 16;
/// Each occurrence of a word of this length holds a seed.
pub(super) const SURE: usize = SEED + STRIDE - 1;

const NONE: u32 = 0;

/// Seeds count from 1.
pub(super) struct Seeds {
    origin: Position,
    /// The leftmost seed of each bucket, and the next after each seed.
    first: Vec<u32>,
    next: Vec<u32>,
}

impl Seeds {
    /// The longest initial set whose seeds can be numbered.
    pub(super) const LARGEST: u64 = STRIDE as u64 * (u32::MAX as u64 - 1);

    pub(super) fn new(codes: &Codes<u8>, initial: Span) -> Self {
        let count = (initial.len() + STRIDE).saturating_sub(SEED) / STRIDE;
        let mut seeds = Self {
            origin: initial.start,
            first: vec![NONE; count + 1],
            next: vec![NONE; count + 1],
        };
        // Hashing a batch first lets its cache misses overlap.
        let mut buckets = Vec::new();
        for start in (1..count + 1).step_by(256).rev() {
            let batch = start..(start + 256).min(count + 1);
            buckets.clear();
            let words = batch.clone().map(|seed| codes.starting_at(seeds.position(seed)));
            buckets.extend(words.map(|word| seeds.bucket(word)));
            for (seed, &bucket) in batch.zip(&buckets).rev() {
                seeds.next[seed] = std::mem::replace(&mut seeds.first[bucket], seed as u32);
            }
        }
        seeds
    }

    fn position(&self, seed: usize) -> Position {
        self.origin + (seed - 1) * STRIDE
    }

    fn bucket(&self, word: View<'_, u8>) -> usize {
        let Some(word) = word.first_array::<SEED>() else { return 0 };
        let mix = |hash: u64, part: &[u8; 8]| {
            let product = u128::from(hash ^ u64::from_le_bytes(*part)) * 0x9e37_79b9_7f4a_7c15;
            product as u64 ^ (product >> 64) as u64
        };
        let hash = word.as_chunks::<8>().0.iter().fold(0x2545_f491_4f6c_dd1d, mix);
        ((u128::from(hash) * self.first.len() as u128) >> 64) as usize
    }

    /// From left to right, every sampled position at which `word` may start, and a few others.
    pub(super) fn candidates(
        &self,
        word: View<'_, u8>,
    ) -> impl Iterator<Item = Position> + use<'_> {
        let link = |seed: u32| (seed != NONE).then_some(seed as usize);
        let chain = std::iter::successors(link(self.first[self.bucket(word)]), move |&seed| {
            link(self.next[seed])
        });
        chain.map(|seed| self.position(seed))
    }
}
