//! Finds the words that agree with a stretch of text for as far as both go.

use std::cmp::Ordering;

use super::Span;
use crate::solver::text::{Code, common_prefix};

/// Packs the first letters of a word in a key, from the top bit down, so that keys sort as words
/// do. Past the end of a word stands the digit 0.
#[derive(Clone, Copy)]
pub(super) struct Packing {
    bits: u32,
    width: usize,
}

impl Packing {
    pub(super) fn new(bits: u32) -> Self {
        Self { bits, width: (128 / bits) as usize }
    }

    fn key<C: Code>(self, letters: &[C]) -> u128 {
        (0..self.width).fold(0, |key, n| self.push(key, letters.get(n)))
    }

    /// Drops the first digit of `key`, and adds a last one.
    fn push<C: Code>(self, key: u128, letter: Option<&C>) -> u128 {
        let digit = letter.map_or(0, |code| code.get() as u128 + 1);
        key << self.bits | digit << (128 - self.bits * self.width as u32)
    }

    /// How a word compares with a stretch of text. `Equal` is agreement, and `None` means that
    /// the keys are too short to tell.
    fn compare(self, a: u128, b: u128) -> Option<Ordering> {
        let same = ((a ^ b).leading_zeros() / self.bits) as usize;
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
    /// Every word has this many letters, and `filter` is a Bloom filter of those beginnings.
    shortest: usize,
    filter: Vec<u64>,
}

impl<'a, C: Code> Dictionary<'a, C> {
    /// Marks as `dropped` the words that begin with another.
    pub(super) fn new(
        codes: &'a [C],
        packing: Packing,
        words: &[Span],
        dropped: &mut [bool],
    ) -> Self {
        let shortest = words.iter().map(|word| word.last + 1 - word.first).min().unwrap_or(1);
        let mut this = Self {
            packing,
            keys: Vec::new(),
            words: Vec::new(),
            shortest: shortest.min(packing.width / 2),
            filter: vec![0; words.len() / 4 + 1],
        };
        let mut sorted: Vec<_> = (words.iter().enumerate())
            .filter(|(_, word)| word.split > word.first)
            .map(|(number, word)| (&codes[word.first..=word.last], number))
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
            let (slot, bits) = this.filter_bits(key);
            this.filter[slot] |= bits;
            this.keys.push(key);
            this.words.push((letters, number));
        }
        this
    }

    fn filter_bits(&self, key: u128) -> (usize, u64) {
        let beginning = (key >> 64) as u64 >> (64 - self.shortest as u32 * self.packing.bits);
        let hash = (beginning ^ (beginning >> 31)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let slot = (u128::from(hash) * self.filter.len() as u128) >> 64;
        let bit = |shift: u32| 1 << ((hash >> shift) % 64);
        (slot as usize, bit(18) | bit(24) | bit(30))
    }

    /// Calls `suspect` with the key and the offset of each of `letters[1..]` to
    /// `letters[early - 1..]` that some word may agree with.
    pub(super) fn suspects(
        &self,
        letters: &[C],
        early: usize,
        mut suspect: impl FnMut(u128, usize),
    ) {
        let mut key = self.packing.key(letters);
        for offset in 1..early {
            key = self.packing.push(key, letters.get(offset + self.packing.width - 1));
            let (slot, bits) = self.filter_bits(key);
            if letters.len() - offset < self.shortest || self.filter[slot] & bits == bits {
                suspect(key, offset);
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
            let same = common_prefix(word, rest);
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
