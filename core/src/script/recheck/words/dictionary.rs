//! The words of a bound, spelled out, sorted, and filed by their beginnings.

use std::cmp::Ordering;
use std::hint::black_box;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::letters::{Head, WordLetter};
use super::sieve::{Hashes, LONGEST, Sieve};

const FETCHED: usize = 64;

/// Some letters. Their head decides most comparisons with no look at them.
#[derive(Clone, Copy)]
pub(super) struct Spelling<'a, L> {
    head: Head,
    pub(super) letters: &'a [L],
}

impl<'a, L: WordLetter> Spelling<'a, L> {
    pub(super) fn new(letters: &'a [L]) -> Self {
        Self { head: L::head(letters), letters }
    }

    pub(super) fn order(&self, other: &Spelling<'_, L>) -> Ordering {
        let [[a, b], [c, d]] = [self.head, other.head];
        (a, b).cmp(&(c, d)).then_with(|| self.letters.cmp(other.letters))
    }

    /// How many letters both start with.
    pub(super) fn shared(&self, other: &Spelling<'_, L>) -> usize {
        let [high, low] = [0, 1].map(|half| (self.head[half] ^ other.head[half]).leading_zeros());
        let bits = if high < u128::BITS { high } else { high + low };
        let shorter = self.letters.len().min(other.letters.len());
        let same = shorter.min(bits as usize / 8 / size_of::<L>());
        if same < L::IN_HEAD {
            return same;
        }
        let rest = self.letters[same..].iter().zip(&other.letters[same..]);
        same + rest.take_while(|(a, b)| a == b).count()
    }

    pub(super) fn starts_with(&self, other: &Spelling<'_, L>) -> bool {
        self.shared(other) == other.letters.len()
    }
}

#[derive(Clone, Copy)]
pub(super) struct SpelledWord<'a, L> {
    pub(super) spelling: Spelling<'a, L>,
    /// How many early cuts it has.
    pub(super) early: usize,
    /// Among the bound's words, from 1.
    pub(super) number: usize,
}

/// `places` are the first, the split and the last position of each word in `letters`.
pub(super) fn sorted<L: WordLetter>(
    letters: &[L],
    places: impl Iterator<Item = [usize; 3]>,
) -> Vec<SpelledWord<'_, L>> {
    let spell = |(number, [first, split, last]): (usize, [usize; 3])| SpelledWord {
        spelling: Spelling::new(&letters[first..=last]),
        early: split - first,
        number,
    };
    let mut words: Vec<_> = (1..).zip(places).map(spell).collect();
    words.sort_unstable_by(|a, b| a.spelling.order(&b.spelling).then(a.number.cmp(&b.number)));
    words
}

/// The same words. Sorted ones lie all over the memory, so this first reads a letter at each end of
/// the next few: those cache misses overlap, as the ones in a longer loop do not.
pub(super) fn fetched<'a, L: WordLetter + 'a>(
    words: impl Iterator<Item = &'a [L]> + Clone,
) -> impl Iterator<Item = &'a [L]> {
    let mut ahead = words.clone();
    words.enumerate().map(move |(index, word)| {
        if index % FETCHED == 0 {
            let ends = ahead.by_ref().take(FETCHED).map(|it| it[0].max(it[it.len() - 1]));
            black_box(ends.max());
        }
        word
    })
}

/// Finds sorted words by the hash of their first letters.
pub(super) struct Beginnings {
    /// A number of letters that every word has.
    pub(super) length: usize,
    ranges: FxHashMap<u64, Range<usize>>,
}

impl Beginnings {
    pub(super) fn new<'a, L: WordLetter + 'a>(
        words: impl Iterator<Item = &'a [L]> + Clone,
    ) -> Self {
        let length = words.clone().map(<[L]>::len).min().unwrap_or(1).min(LONGEST);
        let mut hashes = Hashes::default();
        let mut hash = |letters: &[L]| {
            hashes.read(&letters[..length]);
            hashes.of(0, length)
        };
        // Hashed first, so that the cache misses of the table overlap.
        let hashed: Vec<_> = fetched(words).map(&mut hash).collect();
        let mut ranges = FxHashMap::with_capacity_and_hasher(hashed.len(), Default::default());
        for (index, hash) in hashed.into_iter().enumerate() {
            ranges.entry(hash).or_insert(index..index).end = index + 1;
        }
        Self { length, ranges }
    }

    /// Of all their hashes.
    pub(super) fn sieve(&self) -> Sieve {
        let mut sieve = Sieve::new(self.ranges.len());
        self.ranges.keys().for_each(|&hash| sieve.insert(hash));
        sieve
    }

    /// The indices of all words whose beginning has this hash, and of any between those.
    pub(super) fn range(&self, hash: u64) -> Range<usize> {
        self.ranges.get(&hash).cloned().unwrap_or_default()
    }
}
