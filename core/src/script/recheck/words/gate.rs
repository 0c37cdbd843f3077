//! Finds the few positions of a long text at which one of many words may start.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::dictionary::fetched;
use super::letters::WordLetter;
use super::sieve::{LONGEST, Sieve};

const MIXER: u64 = 0x9fb2_1c65_1e98_df25;

/// It may pass a position where no word starts, and never stops one where a word does.
pub(super) struct WordGate {
    /// Holds a cheap hash of the first `window` letters of each word. Each letter shifts that by
    /// `shift` bits, so that earlier ones fall out of it.
    first: Sieve,
    window: usize,
    shift: u32,
    /// Holds the hashes of each word's starts, of all the `lengths` that it has, and once more that
    /// of the longest. Repeats often begin as a word does, and seldom go on so.
    second: Sieve,
    lengths: [usize; 4],
}

impl WordGate {
    /// Every word has `shortest` letters, which are from 1 to [`LONGEST`].
    pub(super) fn new<'a, L: WordLetter + 'a>(
        words: impl ExactSizeIterator<Item = &'a [L]> + Clone,
        shortest: usize,
    ) -> Self {
        let shift = u64::BITS.div_ceil(shortest as u32);
        let lengths = [shortest, LONGEST + 1, 2 * LONGEST, 4 * LONGEST];
        let mut gate = Self {
            first: Sieve::new(words.len()),
            window: u64::BITS.div_ceil(shift) as usize,
            shift,
            second: Sieve::new(words.clone().map(|word| 1 + starts(word, lengths).count()).sum()),
            lengths,
        };
        for word in fetched(words) {
            let rolled = word[..gate.window].iter().fold(0, |hash, &it| gate.roll(hash, it));
            gate.first.insert(rolled.wrapping_mul(MIXER));
            let hashes = starts(word, lengths).map(hash).inspect(|&it| gate.second.insert(it));
            let longest = hashes.last().expect("it has the shortest length");
            gate.second.insert(as_longest(longest));
        }
        gate
    }

    fn roll<L: WordLetter>(&self, hash: u64, letter: L) -> u64 {
        hash.unbounded_shl(self.shift).wrapping_add(letter.into())
    }

    /// Puts into `passed` those of the first `count` positions of `text` where a word may start.
    /// The shortest word fits at each.
    pub(super) fn pass<L: WordLetter>(&self, text: &[L], count: usize, passed: &mut Vec<usize>) {
        let (head, lasts) = text.split_at(self.window - 1);
        let mut rolled = head.iter().fold(0, |hash, &letter| self.roll(hash, letter));
        let hashes = lasts[..count].iter().map(|&letter| {
            rolled = self.roll(rolled, letter);
            rolled.wrapping_mul(MIXER)
        });
        self.first.sift(hashes, passed);
        passed.retain(|&start| {
            let hashes = starts(&text[start..], self.lengths).map(hash);
            let mut begun = hashes.take_while(|&hash| self.second.may_hold(hash));
            begun.any(|hash| self.second.may_hold(as_longest(hash)))
        });
    }
}

fn starts<L>(letters: &[L], lengths: [usize; 4]) -> impl Iterator<Item = &[L]> {
    lengths.into_iter().map_while(|length| letters.get(..length))
}

fn hash<L: WordLetter>(letters: &[L]) -> u64 {
    FxBuildHasher.hash_one(letters).wrapping_mul(MIXER)
}

/// Another hash, for which the sieve all but always reads the same place in memory.
fn as_longest(hash: u64) -> u64 {
    hash ^ 1 << 28
}
