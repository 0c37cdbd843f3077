//! Checks that words are in no initial string.
//!
//! A word can stand only where its first letters do. Only those stretches are kept, and each word
//! is looked up in their suffix array, so that whole human genomes can be checked.

use libsais::SuffixArrayConstruction;
use rustc_hash::FxHashMap;

use super::{GAP, Numbering, SpelledWord, beginning, hash};
use crate::sequence::Symbol;

/// Once this many letters are kept, they are searched and let go.
pub(crate) const RECHECK_BATCH: usize = 1 << 28;

/// `words` are sorted.
pub(super) fn check<S: Symbol>(
    initial: &[&[S]],
    numbering: &mut Numbering<S>,
    words: &[SpelledWord<'_>],
) -> Result<(), String> {
    let short = beginning(words);
    let mut longest: FxHashMap<u64, usize> = FxHashMap::default();
    for (letters, ..) in words {
        let length = longest.entry(hash(&letters[..short])).or_default();
        *length = letters.len().max(*length);
    }

    let mut kept = Vec::new();
    for string in initial {
        let marked: Vec<_> = numbering.marked(string, 0..string.len() + 2).collect();
        let mut copied = 0;
        for (start, window) in marked.windows(short).enumerate() {
            let Some(length) = longest.get(&hash(window)) else { continue };
            if start > copied {
                kept.push(GAP);
                copied = start;
            }
            let end = (start + length).clamp(copied, marked.len());
            kept.extend(&marked[copied..end]);
            copied = end;
        }
        kept.push(GAP);
        if kept.len() >= RECHECK_BATCH {
            search(std::mem::take(&mut kept), words)?;
        }
    }
    search(kept, words)
}

fn search(mut old: Vec<i32>, words: &[SpelledWord<'_>]) -> Result<(), String> {
    old.push(GAP);
    let sorting = SuffixArrayConstruction::for_text_mut(&mut old).in_owned_buffer::<i32>();
    let sorted = sorting.single_threaded().run();
    let suffixes =
        sorted.map_err(|error| format!("cannot sort the initial set: {error}"))?.into_vec();
    let is_old = |letters: &[i32]| {
        let rank = suffixes.partition_point(|&suffix| &old[suffix as usize..] < letters);
        suffixes.get(rank).is_some_and(|&suffix| old[suffix as usize..].starts_with(letters))
    };
    match words.iter().filter(|word| is_old(word.0)).map(|word| word.2).min() {
        Some(number) => Err(format!("word {number} is in an initial string")),
        None => Ok(()),
    }
}
