//! Checks that words are in no initial string, in one pass over those.
//!
//! A word can stand only where its beginning does, and is compared there. That could take quadratic
//! time for long words in a repeat. So only their first letters are compared, and the few stretches
//! that have those are sorted into a suffix array.

use std::collections::BTreeSet;
use std::ops::Range;

use libsais::SuffixArrayConstruction;
use rayon::prelude::*;

use super::dictionary::{Beginnings, SpelledWord, Spelling};
use super::gate::WordGate;
use super::letters::{GAP, WordLetter, add_marked};
use super::sieve::Hashes;
use crate::script::Word;
use crate::sequence::{Stretch, Symbol};

/// The most letters that are compared at one position.
const COMPARED: usize = 256;
/// In positions: what one thread takes at a time, and what it sifts at a time.
const PART: usize = 1 << 16;
const BLOCK: usize = 1 << 11;
/// Once this many letters are kept for long words, they are searched and let go.
const MOST_KEPT: usize = 1 << 28;

/// The first letters of a word.
struct Stem<'a, L> {
    spelling: Spelling<'a, L>,
    number: usize,
    /// Of the longest word that starts so, if all that do are longer than the stem.
    longer: Option<usize>,
}

struct Stems<'a, L> {
    /// Sorted, and none is a prefix of another.
    all: Vec<Stem<'a, L>>,
    beginnings: Beginnings,
    gate: WordGate,
}

/// `words` are sorted.
pub(super) fn check<L: WordLetter, S: Symbol>(
    initial: &[Stretch<'_, S>],
    words: &[SpelledWord<'_, L>],
) -> Result<(), String> {
    let stems = Stems::new(words);
    let parts = initial
        .iter()
        .flat_map(|&string| (0..string.len() + 2).step_by(PART).map(move |start| (string, start)));
    let parts: Vec<_> = parts.collect();
    let found: Vec<_> = (parts.par_iter())
        .map_init(Default::default, |scratch, &(string, start)| stems.scan(string, start, scratch))
        .collect();

    let (mut kept, mut copied) = (Vec::new(), 0);
    for ((string, start), stretches) in parts.into_iter().zip(found) {
        if start == 0 {
            copied = 0;
            if kept.len() >= MOST_KEPT {
                search(std::mem::take(&mut kept), words)?;
            }
        }
        for Range { start, end } in stretches? {
            kept.extend((start > copied || copied == 0).then_some(L::from(GAP)));
            add_marked(string, start.max(copied)..end, &mut kept);
            copied = copied.max(end);
        }
    }
    search(kept, words)
}

/// About the most memory that long words add to a check against `initial` symbols.
pub(crate) fn long_word_bytes(words: &[Word], initial: u64) -> u64 {
    let longest = words.iter().map(|word| word.last.saturating_sub(word.first)).max().unwrap_or(0);
    let letters = initial.saturating_add(longest).min(MOST_KEPT as u64);
    if longest < COMPARED as u64 { 0 } else { 16 * letters }
}

fn old(number: usize) -> String {
    format!("word {number} is in an initial string")
}

impl<'a, L: WordLetter> Stems<'a, L> {
    fn new(words: &[SpelledWord<'a, L>]) -> Self {
        let mut all: Vec<Stem<'a, L>> = Vec::with_capacity(words.len());
        for &SpelledWord { mut spelling, number, .. } in words {
            let length = spelling.letters.len();
            match all.last_mut().filter(|last| spelling.starts_with(&last.spelling)) {
                // If the stem is a whole word, then that is old wherever this one is.
                Some(last) => last.longer = last.longer.map(|it| it.max(length)),
                None => {
                    spelling.letters = &spelling.letters[..length.min(COMPARED)];
                    all.push(Stem {
                        spelling,
                        number,
                        longer: (length > COMPARED).then_some(length),
                    });
                }
            }
        }
        let letters = || all.iter().map(|stem| stem.spelling.letters);
        let beginnings = Beginnings::new(letters());
        Self { gate: WordGate::new(letters(), beginnings.length), beginnings, all }
    }

    /// The stretches that start in one part of a string and may hold a long word, in order. Fails if
    /// a short one starts there.
    fn scan<S: Symbol>(
        &self,
        string: Stretch<'_, S>,
        first: usize,
        (letters, hashes, passed): &mut (Vec<L>, Hashes, Vec<usize>),
    ) -> Result<Vec<Range<usize>>, String> {
        let beginning = self.beginnings.length;
        letters.clear();
        add_marked(string, first..first + PART + COMPARED, letters);
        let starts = PART.min((letters.len() + 1).saturating_sub(beginning));
        let mut stretches: Vec<Range<usize>> = Vec::new();
        for block in (0..starts).step_by(BLOCK) {
            self.gate.pass(&letters[block..], BLOCK.min(starts - block), passed);
            for &n in passed.iter() {
                hashes.read(&letters[block + n..][..beginning]);
                let Some(stem) = self.find(hashes.of(0, beginning), &letters[block + n..]) else {
                    continue;
                };
                let start = first + block + n;
                let end = start + stem.longer.ok_or_else(|| old(stem.number))?;
                match stretches.last_mut().filter(|last| start <= last.end) {
                    Some(last) => last.end = last.end.max(end),
                    None => stretches.push(start..end),
                }
            }
        }
        Ok(stretches)
    }

    /// The stem that `text` starts with. `hash` is that of its beginning.
    fn find(&self, hash: u64, text: &[L]) -> Option<&Stem<'a, L>> {
        let (text, alike) = (Spelling::new(text), &self.all[self.beginnings.range(hash)]);
        let before = &alike[..alike.partition_point(|stem| stem.spelling.order(&text).is_le())];
        before.last().filter(|stem| text.starts_with(&stem.spelling))
    }
}

/// Fails if `kept` has one of the long words.
fn search<L: WordLetter>(kept: Vec<L>, words: &[SpelledWord<'_, L>]) -> Result<(), String> {
    if kept.is_empty() {
        return Ok(());
    }
    // The sort wants small numbers, and the search below wants them in the letters' order.
    let mut letters = BTreeSet::new();
    letters.extend(kept.iter().copied());
    let alphabet = Vec::from_iter(letters);
    let rank = |letter: &L| alphabet.partition_point(|other| other < letter) as i32;
    let mut ranks: Vec<_> = kept.iter().map(rank).collect();
    let sorting = SuffixArrayConstruction::for_text_mut(&mut ranks).in_owned_buffer::<i32>();
    let sorted = sorting.single_threaded().run();
    let suffixes =
        sorted.map_err(|error| format!("cannot sort the initial set: {error}"))?.into_vec();
    let is_old = |word: &&SpelledWord<'_, L>| {
        let rank =
            suffixes.partition_point(|&suffix| &kept[suffix as usize..] < word.spelling.letters);
        suffixes
            .get(rank)
            .is_some_and(|&suffix| kept[suffix as usize..].starts_with(word.spelling.letters))
    };
    let long = words.iter().filter(|word| word.spelling.letters.len() > COMPARED);
    long.filter(is_old).map(|word| old(word.number)).next().map_or(Ok(()), Err)
}
