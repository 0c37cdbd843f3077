//! Hashes of short stretches, and a set of them that spares most stretches a search.

use super::letters::WordLetter;

const BASE: u64 = 0x2d35_8dcc_aa6c_78a5;
/// The longest stretch that is hashed.
pub(super) const LONGEST: usize = 32;
const POWERS: [u64; LONGEST + 1] = {
    let (mut powers, mut length) = ([1_u64; LONGEST + 1], 1);
    while length <= LONGEST {
        powers[length] = powers[length - 1].wrapping_mul(BASE);
        length += 1;
    }
    powers
};

/// Gives the hash of any short stretch of some letters, from those of their prefixes.
#[derive(Default)]
pub(super) struct Hashes(Vec<u64>);

impl Hashes {
    pub(super) fn read<L: WordLetter>(&mut self, letters: &[L]) {
        let mut hash = 0_u64;
        self.0.clear();
        self.0.push(hash);
        self.0.extend(letters.iter().map(|&letter| {
            hash = hash.wrapping_add(letter.into() + 1).wrapping_mul(BASE);
            hash
        }));
    }

    pub(super) fn of(&self, start: usize, length: usize) -> u64 {
        self.0[start + length].wrapping_sub(self.0[start].wrapping_mul(POWERS[length]))
    }
}

/// The bits of a word that may stand for a hash. Looking them up is faster than working them out.
static PATTERNS: [u64; 1024] = {
    let (mut patterns, mut index, mut random) = ([0; 1024], 0, BASE);
    while index < 4 * patterns.len() {
        random = random.wrapping_mul(BASE).wrapping_add(1);
        patterns[index / 4] |= 1 << (random >> 58);
        index += 1;
    }
    patterns
};

/// A Bloom filter of the verifier's own. It may claim a hash that it lacks, and never denies one.
pub(super) struct Sieve(Vec<u64>);

impl Sieve {
    pub(super) fn new(hashes: usize) -> Self {
        Self(vec![0; hashes / 4 + 1])
    }

    #[inline]
    fn place(&self, hash: u64) -> (usize, u64) {
        let word = (u128::from(hash) * self.0.len() as u128) >> 64;
        (word as usize, PATTERNS[(hash >> 28) as usize % PATTERNS.len()])
    }

    pub(super) fn insert(&mut self, hash: u64) {
        let (word, bits) = self.place(hash);
        self.0[word] |= bits;
    }

    #[inline]
    pub(super) fn may_hold(&self, hash: u64) -> bool {
        let (word, bits) = self.place(hash);
        self.0[word] & bits == bits
    }

    /// Puts into `passed` the index of each hash that it may hold. With no branch on what it finds,
    /// its cache misses overlap.
    pub(super) fn sift(&self, hashes: impl ExactSizeIterator<Item = u64>, passed: &mut Vec<usize>) {
        passed.resize(hashes.len(), 0);
        let (room, mut kept) = (&mut passed[..], 0);
        for (index, hash) in hashes.enumerate() {
            room[kept] = index;
            kept += usize::from(self.may_hold(hash));
        }
        passed.truncate(kept);
    }
}
