//! Checks that spaced words are new, and that no junction can lie in three of them.

use libsais::SuffixArrayConstruction;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::script::Word;
use crate::sequence::{Sequences, Symbol};

const START: i32 = 0;
const END: i32 = 1;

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
    check_early(forward).map_err(|(a, b)| format!("words {a} and {b} can share an early cut"))?;

    strings.iter_mut().for_each(|string| string.reverse());
    let mirror = |word: &Word, end: u64| [end - word.last, end - word.split, end - word.first];
    check_early(entries(&strings, words, mirror))
        .map_err(|(a, b)| format!("words {a} and {b} can share a late cut"))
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

/// Fails with two words of which one, read from before an early cut, agrees with the other.
fn check_early(mut words: Vec<Entry<'_>>) -> Result<(), (usize, usize)> {
    words.retain(|&(_, early, _)| early > 0);
    words.sort_unstable();
    if let Some(pair) = words.windows(2).find(|pair| pair[1].0.starts_with(pair[0].0)) {
        return Err((pair[0].2, pair[1].2));
    }

    // Most places begin like no word at all, and a look at this set spares them the search.
    let short = words.iter().map(|word| word.0.len()).min().unwrap_or(0).min(32);
    let hash =
        |letters: &[i32]| std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, letters);
    let beginnings: FxHashSet<u64> = words.iter().map(|word| hash(&word.0[..short])).collect();
    for &(letters, early, number) in &words {
        for rest in (1..early).map(|offset| &letters[offset..]) {
            if rest.len() >= short && !beginnings.contains(&hash(&rest[..short])) {
                continue;
            }
            // Only the word before can be a prefix of `rest`. Of the two after, one may be itself.
            let rank = words.partition_point(|word| word.0 < rest);
            for &(other, _, other_number) in
                words.iter().take(rank + 2).skip(rank.saturating_sub(1))
            {
                if other_number != number && (rest.starts_with(other) || other.starts_with(rest)) {
                    return Err((number, other_number));
                }
            }
        }
    }
    Ok(())
}
