//! A hash table of the words at every few positions of the initial set.

/// The length of a seed, and the distance between two.
const SEED: usize = 24;
pub(super) const STRIDE: usize = 16;
/// Each occurrence of a word of this length holds a seed.
pub(super) const SURE: usize = SEED + STRIDE - 1;

const NONE: u32 = 0;

/// Seeds count from 1.
pub(super) struct Seeds<'a> {
    codes: &'a [u8],
    origin: usize,
    /// The leftmost seed of each bucket, and the next after each seed.
    first: Vec<u32>,
    next: Vec<u32>,
}

impl<'a> Seeds<'a> {
    /// The longest initial set whose seeds can be numbered.
    pub(super) const LARGEST: u64 = STRIDE as u64 * (u32::MAX as u64 - 1);

    /// `codes` end where the initial set does, and it starts at `origin`.
    pub(super) fn new(codes: &'a [u8], origin: usize) -> Self {
        let count = (codes.len() - origin + STRIDE).saturating_sub(SEED) / STRIDE;
        let mut seeds =
            Self { codes, origin, first: vec![NONE; count + 1], next: vec![NONE; count + 1] };
        // Hashing a batch first lets its cache misses overlap.
        let mut buckets = Vec::new();
        for start in (1..count + 1).step_by(256).rev() {
            let batch = start..(start + 256).min(count + 1);
            buckets.clear();
            buckets.extend(batch.clone().map(|seed| seeds.bucket(&codes[seeds.position(seed)..])));
            for (seed, &bucket) in batch.zip(&buckets).rev() {
                seeds.next[seed] = std::mem::replace(&mut seeds.first[bucket], seed as u32);
            }
        }
        seeds
    }

    pub(super) fn initial(&self) -> &'a [u8] {
        self.codes
    }

    fn position(&self, seed: usize) -> usize {
        self.origin + (seed - 1) * STRIDE
    }

    fn bucket(&self, word: &[u8]) -> usize {
        let Some(word) = word.first_chunk::<SEED>() else { return 0 };
        let mix = |hash: u64, part: &[u8; 8]| {
            let product = u128::from(hash ^ u64::from_le_bytes(*part)) * 0x9e37_79b9_7f4a_7c15;
            product as u64 ^ (product >> 64) as u64
        };
        let hash = word.as_chunks::<8>().0.iter().fold(0x2545_f491_4f6c_dd1d, mix);
        ((u128::from(hash) * self.first.len() as u128) >> 64) as usize
    }

    /// From left to right, every sampled position at which `word` may start, and a few others.
    pub(super) fn candidates(&self, word: &[u8]) -> impl Iterator<Item = usize> + use<'_, 'a> {
        let link = |seed: u32| (seed != NONE).then_some(seed as usize);
        let chain = std::iter::successors(link(self.first[self.bucket(word)]), move |&seed| {
            link(self.next[seed])
        });
        chain.map(|seed| self.position(seed))
    }
}
