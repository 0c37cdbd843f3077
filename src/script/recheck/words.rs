//! Checks that spaced words are new, and that no junction can lie in three of them.

use libsais::SuffixArrayConstruction;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::script::Word;
use crate::sequence::{Sequences, Symbol};

const START: i32 = 0;
const END: i32 = 1;
/// The letters that may agree with other words, for each letter of a word, which keeps the check
/// near-linear. The solver's own limit lets through less than half of this.
const EFFORT: usize = 512;

/// A word's letters, the number of its early cuts, and its number among the words.
type Entry<'a> = (&'a [i32], usize, usize);

pub(super) fn check<S: Symbol>(
    initial: &[&[S]],
    targets: &Sequences<S>,
    words: &[Word],
) -> Result<(), String> {
    let mut codes = FxHashMap::default();
    let mut marked = |string: &[S]| -> Vec<i32> {
        let letters = string.iter().map(|&symbol| {
            let next = codes.len() as i32 + 2;
            *codes.entry(symbol).or_insert(next)
        });
        std::iter::once(START).chain(letters).chain([END]).collect()
    };
    let old: Vec<_> = initial.iter().flat_map(|string| marked(string)).collect();
    let mut strings: Vec<_> = targets.iter().map(|(_, symbols)| marked(symbols)).collect();

    let is_inside = |word: &Word| {
        let length = targets.numbered(word.record).map_or(0, |(_, symbols)| symbols.len() as u64);
        length > 0 && [word.first, word.split, word.last, length + 1].is_sorted()
    };
    if let Some(outside) = words.iter().position(|word| !is_inside(word)) {
        return Err(format!("word {} does not lie in a target", outside + 1));
    }

    let forward = entries(&strings, words, |word, _| [word.first, word.split, word.last]);
    check_new(old, &forward)?;
    check_early(forward, "an early")?;

    strings.iter_mut().for_each(|string| string.reverse());
    let mirror = |word: &Word, end: u64| [end - word.last, end - word.split, end - word.first];
    check_early(entries(&strings, words, mirror), "a late")
}

/// `place` gives a word's three positions, from the word and its string's last position.
fn entries<'a>(
    strings: &'a [Vec<i32>],
    words: &[Word],
    place: impl Fn(&Word, u64) -> [u64; 3],
) -> Vec<Entry<'a>> {
    let entry = |(number, word): (usize, &Word)| {
        let string = &strings[word.record as usize - 1];
        let [first, split, last] = place(word, string.len() as u64 - 1).map(|at| at as usize);
        (&string[first..=last], split - first, number)
    };
    (1..).zip(words).map(entry).collect()
}

fn check_new(mut old: Vec<i32>, words: &[Entry<'_>]) -> Result<(), String> {
    let sorting = SuffixArrayConstruction::for_text_mut(&mut old).in_owned_buffer::<i32>();
    let sorted = sorting.single_threaded().run();
    let suffixes =
        sorted.map_err(|error| format!("cannot sort the initial set: {error}"))?.into_vec();
    for &(letters, _, number) in words {
        let rank = suffixes.partition_point(|&suffix| &old[suffix as usize..] < letters);
        if suffixes.get(rank).is_some_and(|&suffix| old[suffix as usize..].starts_with(letters)) {
            return Err(format!("word {number} is in an initial string"));
        }
    }
    Ok(())
}

/// Fails if one word, read from before an early cut, agrees with another. `kind` is what such a cut
/// is called in the message.
fn check_early(mut words: Vec<Entry<'_>>, kind: &str) -> Result<(), String> {
    let clash = |a: usize, b: usize| Err(format!("words {a} and {b} can share {kind} cut"));
    words.retain(|&(_, early, _)| early > 0);
    words.sort_unstable();
    if let Some(pair) = words.windows(2).find(|pair| pair[1].0.starts_with(pair[0].0)) {
        return clash(pair[0].2, pair[1].2);
    }

    // Most places begin like no word at all, and a look at this set spares them the search.
    let short = words.iter().map(|word| word.0.len()).min().unwrap_or(0).min(32);
    let hash =
        |letters: &[i32]| std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, letters);
    let beginnings: FxHashSet<u64> = words.iter().map(|word| hash(&word.0[..short])).collect();
    for &(letters, early, number) in &words {
        let mut effort = EFFORT * (letters.len() + 8);
        for rest in (1..early).map(|offset| &letters[offset..]) {
            if rest.len() >= short && !beginnings.contains(&hash(&rest[..short])) {
                continue;
            }
            // Only the word before can be a prefix of `rest`. Of the two after, one may be itself.
            let rank = words.partition_point(|word| word.0 < rest);
            let mut most = 0;
            for &(other, _, other_number) in
                words.iter().take(rank + 2).skip(rank.saturating_sub(1))
            {
                let same = rest.iter().zip(other).take_while(|(a, b)| a == b).count();
                if other_number != number && same == rest.len().min(other.len()) {
                    return clash(number, other_number);
                }
                most = most.max(same);
            }
            let too_long = || format!("word {number} is too repetitive to be checked");
            effort = effort.checked_sub(most).ok_or_else(too_long)?;
        }
    }
    Ok(())
}
