//! Finds the words that agree with a stretch of text for as far as both go.

use std::cmp::Ordering;

use super::chains::SplitWord;
use crate::filter::BloomFilter;
use crate::solver::coordinates::{Coordinate, Position};
use crate::solver::text::{Code, View};

/// Packs the first letters of a word in a key, from the top bit down, so that keys sort as words
/// do. Past the end of a word stands the digit 0.
#[derive(Clone, Copy)]
pub(super) struct Packing {
    bits: u32,
    /// Of `bits`, times 2¹⁶ and rounded up. It divides numbers up to 128 exactly.
    reciprocal: u32,
    /// The letters in a key, and in 64 bits.
    width: usize,
    half: usize,
}

impl Packing {
    pub(super) fn new(bits: u32) -> Self {
        let half = (64 / bits) as usize;
        Self { bits, reciprocal: (1u32 << 16).div_ceil(bits), width: 2 * half, half }
    }

    fn key<C: Code>(self, letters: &[C]) -> u128 {
        let (high, low) = letters.split_at(self.half.min(letters.len()));
        u128::from(self.half_key(high)) << 64
            | u128::from(self.half_key(low)) << (64 - self.bits * self.half as u32)
    }

    fn half_key<C: Code>(self, letters: &[C]) -> u64 {
        let letters = &letters[..self.half.min(letters.len())];
        let digits = letters.iter().fold(0, |key, &code| self.push(key, code));
        digits.unbounded_shl(64 - self.bits * letters.len() as u32)
    }

    /// Adds a last digit to those at the bottom of `digits`.
    fn push<C: Code>(self, digits: u64, code: C) -> u64 {
        digits << self.bits | (code.get() as u64 + 1)
    }

    /// How a word compares with a stretch of text. `Equal` is agreement, and `None` means that
    /// the keys are too short to tell.
    fn compare(self, a: u128, b: u128) -> Option<Ordering> {
        let same = (((a ^ b).leading_zeros() * self.reciprocal) >> 16) as usize;
        let digit = |key: u128, n: usize| (key << (n as u32 * self.bits)) >> (128 - self.bits);
        if same >= self.width {
            return (digit(a, self.width - 1) == 0).then_some(Ordering::Equal);
        }
        let has_ended = digit(a, same) == 0 || digit(b, same) == 0;
        Some(if has_ended { Ordering::Equal } else { a.cmp(&b) })
    }
}

/// The words that have early cuts, sorted, with none a prefix of another.
pub(super) struct Dictionary<'a, C> {
    packing: Packing,
    keys: Vec<u128>,
    /// The letters and the number of each.
    words: Vec<(&'a [C], usize)>,
    /// Every word has this many letters, and `filter` holds those beginnings.
    shortest: usize,
    filter: BloomFilter,
}

impl<'a, C: Code> Dictionary<'a, C> {
    /// Marks as `dropped` the words that begin with another.
    pub(super) fn new(
        codes: &'a [C],
        packing: Packing,
        words: &[SplitWord],
        dropped: &mut [bool],
    ) -> Self {
        let shortest = words.iter().map(|word| word.span().len()).min().unwrap_or(1);
        let mut this = Self {
            packing,
            keys: Vec::with_capacity(words.len()),
            words: Vec::with_capacity(words.len()),
            shortest: shortest.min(packing.half),
            filter: BloomFilter::with_words(words.len() / 4),
        };
        let mut sorted: Vec<_> = (words.iter().enumerate())
            .filter(|(_, word)| word.split > word.first)
            .map(|(number, word)| (&codes[word.first.get()..=word.last.get()], number))
            .map(|(letters, number)| (packing.key(letters), letters, number))
            .collect();
        sorted.sort_unstable();
        for (key, letters, number) in sorted {
            let before = this.keys.last().zip(this.words.last());
            if before.is_some_and(|(&other, word)| {
                packing
                    .compare(other, key)
                    .map_or_else(|| letters.starts_with(word.0), Ordering::is_eq)
            }) {
                dropped[number] = true;
                continue;
            }
            let beginning = (key >> 64) as u64 >> this.unused_bits();
            this.filter.insert(this.filter.probe(beginning));
            this.keys.push(key);
            this.words.push((letters, number));
        }
        this
    }

    /// Of 64, in the beginning of a word.
    fn unused_bits(&self) -> u32 {
        64 - self.shortest as u32 * self.packing.bits
    }

    /// Calls `suspect` with the key and the position of each early cut of a word but its first, if
    /// some word may agree with what follows.
    pub(super) fn suspects(
        &self,
        codes: &[C],
        word: SplitWord,
        mut suspect: impl FnMut(u128, Position),
    ) {
        let (packing, mask) = (self.packing, u64::MAX >> self.unused_bits());
        let key_from = |position: Position| packing.key(&codes[position.get()..=word.last.get()]);
        // From here on, what is left of the word is too short for the filter.
        let too_short = word.last + 2 - self.shortest;

        let beginning = &codes[word.first.get()..][..self.shortest];
        let mut digits = beginning.iter().fold(0, |digits, &code| packing.push(digits, code));
        for starts in (word.first + 1).to(word.split.min(too_short)).chunks(64) {
            let last_letters = &codes[starts.start.get() + self.shortest - 1..][..starts.len()];
            // With no branch on the filter, its cache misses overlap.
            let mut hits = last_letters.iter().enumerate().fold(0u64, |hits, (offset, &code)| {
                digits = packing.push(digits, code);
                hits | u64::from(self.filter.may_hold(self.filter.probe(digits & mask))) << offset
            });
            while hits != 0 {
                let position = starts.start + hits.trailing_zeros() as usize;
                suspect(key_from(position), position);
                hits &= hits - 1;
            }
        }
        if too_short < word.split {
            let mut key = key_from(too_short - 1);
            for position in too_short.up_to(word.split) {
                key <<= packing.bits;
                suspect(key, position);
            }
        }
    }

    /// The words that agree with `rest`, whose key is `key`, or `None` if finding them would take
    /// more than `effort`. Keys must come in rising order, with `rank` kept between calls.
    pub(super) fn agreeing<'e>(
        &self,
        key: u128,
        rest: impl Fn() -> &'a [C],
        rank: &mut usize,
        effort: impl FnOnce() -> &'e mut usize,
    ) -> Option<&[(&'a [C], usize)]> {
        // Words that agree are adjacent, because none is a prefix of another.
        let order = |&other: &u128| self.packing.compare(other, key);
        *rank += gallop(&self.keys[*rank..], |other| order(other) == Some(Ordering::Less));
        let count = gallop(&self.keys[*rank..], |other| order(other) != Some(Ordering::Greater));
        let words = &self.words[*rank..*rank + count];
        if count == 0 || order(&self.keys[*rank]).is_some() {
            return Some(words);
        }

        let (rest, effort) = (rest(), Some(effort()).filter(|effort| **effort > 0)?);
        let mut compare = |word: &[C]| {
            let same = View::Plain(word).common_prefix(View::Plain(rest));
            *effort = effort.saturating_sub(same);
            word.get(same).zip(rest.get(same)).map_or(Ordering::Equal, |(a, b)| a.cmp(b))
        };
        let words = &words[words.partition_point(|word| compare(word.0).is_lt())..];
        Some(&words[..gallop(words, |word| compare(word.0).is_eq())])
    }
}

/// `partition_point`, in time that goes with the logarithm of the answer.
fn gallop<T>(items: &[T], mut holds: impl FnMut(&T) -> bool) -> usize {
    let mut bound = 1;
    while items.get(bound - 1).is_some_and(&mut holds) {
        bound *= 2;
    }
    bound / 2 + items[bound / 2..items.len().min(bound - 1)].partition_point(holds)
}
