//! Checks that spaced words are new, and that no seam can lie in three of them.

mod newness;

use std::hash::BuildHasher;
use std::ops::Range;

pub(crate) use newness::RECHECK_BATCH;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::script::Word;
use crate::sequence::Symbol;

const START: i32 = 0;
const END: i32 = 1;
/// Stands for letters that are left out. No word has it.
const GAP: i32 = 2;
/// The letters that may agree with other words, for each letter of a word, which keeps the check
/// near-linear. The solver's own limit lets through less than half of this.
const EFFORT: usize = 512;

/// A word's letters, the number of its early cuts, and its number among the words.
type SpelledWord<'a> = (&'a [i32], usize, usize);

/// Numbers symbols densely, as the suffix sort wants them.
struct Numbering<S>(FxHashMap<S, i32>);

impl<S: Symbol> Numbering<S> {
    /// The codes at some positions of a string, where its start mark is position 0.
    fn marked(&mut self, string: &[S], positions: Range<usize>) -> impl Iterator<Item = i32> {
        positions.map(move |position| match position.checked_sub(1).map(|at| string.get(at)) {
            None => START,
            Some(None) => END,
            Some(Some(&symbol)) => {
                let next = GAP + 1 + self.0.len() as i32;
                *self.0.entry(symbol).or_insert(next)
            }
        })
    }
}

pub(super) fn check<S: Symbol>(
    initial: &[&[S]],
    targets: &[&[S]],
    free_ends: bool,
    words: &[Word],
) -> Result<(), String> {
    // With free ends a target has no marks.
    let marks = u64::from(!free_ends);
    let is_inside = |word: &Word| {
        let target = word.record.checked_sub(1).and_then(|index| targets.get(index as usize));
        let length = target.map_or(0, |symbols| symbols.len() as u64);
        length > 0 && [1 - marks, word.first, word.split, word.last, length + marks].is_sorted()
    };
    if let Some(outside) = words.iter().position(|word| !is_inside(word)) {
        return Err(format!("word {} does not lie in a target", outside + 1));
    }

    let mut numbering = Numbering(FxHashMap::default());
    let (mut letters, places) = excerpt(targets, &mut numbering, words);
    let forward = spelled(&letters, places.iter().copied());
    newness::check(initial, &mut numbering, &forward)?;
    check_early(forward, "an early")?;

    letters.reverse();
    let mirror =
        |&[first, split, last]: &[usize; 3]| [last, split, first].map(|at| letters.len() - 1 - at);
    check_early(spelled(&letters, places.iter().map(mirror)), "a late")
}

/// The letters that lie in words, once each, and the three positions of each word among them.
fn excerpt<S: Symbol>(
    targets: &[&[S]],
    numbering: &mut Numbering<S>,
    words: &[Word],
) -> (Vec<i32>, Vec<[usize; 3]>) {
    let mut order: Vec<_> = (0..words.len()).collect();
    order.sort_by_key(|&number| (words[number].record, words[number].first));
    let (mut letters, mut places) = (Vec::new(), vec![[0; 3]; words.len()]);
    for numbers in order.chunk_by(|&a, &b| words[a].record == words[b].record) {
        let string = targets[words[numbers[0]].record as usize - 1];
        // The end of `letters` has the positions just before this one.
        let mut copied = 0;
        for &number in numbers {
            let Word { first, split, last, .. } = words[number];
            let place = [first, split, last].map(|at| at as usize);
            letters.extend(numbering.marked(string, copied.max(place[0])..place[2] + 1));
            copied = copied.max(place[2] + 1);
            places[number] = place.map(|at| letters.len() - (copied - at));
        }
    }
    (letters, places)
}

/// The words, sorted.
fn spelled(letters: &[i32], places: impl Iterator<Item = [usize; 3]>) -> Vec<SpelledWord<'_>> {
    let spell = |(number, [first, split, last]): (usize, [usize; 3])| {
        (&letters[first..=last], split - first, number)
    };
    let mut spelled: Vec<_> = (1..).zip(places).map(spell).collect();
    spelled.sort_unstable();
    spelled
}

/// A number of letters that every word has.
fn beginning(words: &[SpelledWord<'_>]) -> usize {
    words.iter().map(|word| word.0.len()).min().unwrap_or(1).min(32)
}

fn hash(letters: &[i32]) -> u64 {
    FxBuildHasher.hash_one(letters)
}

/// Fails if one word, read from before an early cut, agrees with another. `kind` is what such a cut
/// is called in the message.
fn check_early(mut words: Vec<SpelledWord<'_>>, kind: &str) -> Result<(), String> {
    let clash = |a: usize, b: usize| Err(format!("words {a} and {b} can share {kind} cut"));
    words.retain(|&(_, early, _)| early > 0);
    if let Some(pair) = words.windows(2).find(|pair| pair[1].0.starts_with(pair[0].0)) {
        return clash(pair[0].2, pair[1].2);
    }

    // Most places begin like no word at all, and a look at this set spares them the search.
    let short = beginning(&words);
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Each word is its first position, its split and its last, in a target with one substitution.
    fn check_words(words: &[[u64; 3]]) -> Result<(), String> {
        let word = |&[first, split, last]: &[u64; 3]| Word { record: 1, first, split, last };
        let words: Vec<_> = words.iter().map(word).collect();
        check(&[b"abcde", b"X"], &[b"abXde"], false, &words)
    }

    #[test]
    fn a_substitution_has_three_spaced_words() {
        // They are bX, bXd and Xd. The cut on each side of X is early in one and late in another.
        assert_eq!(check_words(&[[2, 2, 3], [2, 3, 4], [3, 4, 4]]), Ok(()));
    }

    #[test]
    fn a_cut_may_be_early_in_one_word_and_late_in_one() {
        let error = |words| check_words(words).unwrap_err();
        assert_eq!(error(&[[2, 3, 3], [2, 3, 4]]), "words 1 and 2 can share an early cut");
        assert_eq!(error(&[[3, 3, 4], [2, 3, 4]]), "words 1 and 2 can share a late cut");
    }

    #[test]
    fn a_word_must_be_new_and_lie_in_its_target() {
        let error = |words| check_words(words).unwrap_err();
        assert_eq!(error(&[[2, 2, 3], [4, 4, 5]]), "word 2 is in an initial string");
        assert_eq!(error(&[[4, 5, 7]]), "word 1 does not lie in a target");
    }

    #[test]
    fn with_free_ends_a_word_has_no_mark() {
        for [first, last] in [[0, 1], [2, 3]] {
            let word = [Word { record: 1, first, split: last, last }];
            let check = |free_ends| check(&[b"abcd"], &[b"bc"], free_ends, &word);
            assert_eq!(check(false), Ok(()));
            assert_eq!(check(true).unwrap_err(), "word 1 does not lie in a target");
        }
    }
}
