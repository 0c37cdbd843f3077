//! Checks that spaced words are new, and that no seam can lie in three of them.

mod clashes;
mod dictionary;
mod gate;
mod letters;
mod newness;
mod sieve;

use self::dictionary::sorted;
use self::letters::{WordLetter, add_marked};
pub(crate) use self::newness::long_word_bytes;
use crate::script::Word;
use crate::sequence::{Stretch, Symbol};

pub(super) fn check<S: Symbol>(
    initial: &[Stretch<'_, S>],
    targets: &[Stretch<'_, S>],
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
    let is_too_high = |symbol: S| !u8::holds(symbol.into());
    match targets.iter().all(|string| string.position(is_too_high).is_none()) {
        true => check_as::<u8, S>(initial, targets, words),
        false => check_as::<u64, S>(initial, targets, words),
    }
}

/// `L` holds every symbol of the targets.
fn check_as<L: WordLetter, S: Symbol>(
    initial: &[Stretch<'_, S>],
    targets: &[Stretch<'_, S>],
    words: &[Word],
) -> Result<(), String> {
    let (letters, places) = excerpt::<L, S>(targets, words);
    let forward = || {
        let words = sorted(&letters, places.iter().copied());
        newness::check(initial, &words)?;
        clashes::check_early(words, "an early")
    };
    // Late cuts are the early cuts of the mirror image.
    let backward = || {
        let mirrored: Vec<_> = letters.iter().rev().copied().collect();
        let mirror = |&[first, split, last]: &[usize; 3]| {
            [last, split, first].map(|at| letters.len() - 1 - at)
        };
        clashes::check_early(sorted(&mirrored, places.iter().map(mirror)), "a late")
    };
    let (forward, backward) = rayon::join(forward, backward);
    forward.and(backward)
}

/// The letters that lie in words, once each, and the three positions of each word among them.
fn excerpt<L: WordLetter, S: Symbol>(
    targets: &[Stretch<'_, S>],
    words: &[Word],
) -> (Vec<L>, Vec<[usize; 3]>) {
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
            add_marked(string, copied.max(place[0])..place[2] + 1, &mut letters);
            copied = copied.max(place[2] + 1);
            places[number] = place.map(|at| letters.len() - (copied - at));
        }
    }
    (letters, places)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn check<S: Symbol>(
        initial: &[&[S]],
        targets: &[&[S]],
        free_ends: bool,
        words: &[Word],
    ) -> Result<(), String> {
        let sets = [initial, targets].map(|set| Vec::from_iter(set.iter().map(|&it| it.into())));
        super::check(&sets[0], &sets[1], free_ends, words)
    }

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

    /// Whether the whole of `word`, as a target, is refused as old.
    fn is_old<S: Symbol>(initial: &[&[S]], word: &[S]) -> bool {
        let last = word.len() as u64;
        let words = [Word { record: 1, first: 1, split: 1, last }];
        check(initial, &[word], false, &words).is_err_and(|it| it.contains("initial string"))
    }

    #[test]
    fn a_word_of_any_length_is_found_at_any_place_and_only_whole() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let string: Vec<u8> = (0..140_000).map(|_| b"ACGT"[rng.random_range(0..4)]).collect();
        for length in [20, 32, 33, 255, 256, 257, 70_000] {
            for start in [0, 65_400, 65_534, 65_535, 65_536, string.len() - length] {
                let mut word = string[start..start + length].to_vec();
                assert!(is_old(&[b"GG", &string], &word), "{length} at {start}");
                let (head, tail) = string.split_at(start + length - 1);
                assert!(!is_old(&[head, tail], &word), "{length} across {start}");
                word[length - 1] = b'N';
                assert!(!is_old(&[&string], &word), "{length} at {start}");
            }
        }
    }

    #[test]
    fn symbols_of_any_size_stay_distinct() {
        for high in [252, 253, 256 + 7, u32::MAX] {
            assert!(is_old(&[&[1, 7, high, 2]], &[7, high]));
            assert!(!is_old(&[&[1, 7, high - 1, high]], &[7, high]));
            assert!(!is_old(&[&[1, high, 2]], &[1, 7]));
        }
        assert!(is_old(&[&[u32::MAX; 400]], &[u32::MAX; 300]));
        assert!(!is_old(&[&[u32::MAX; 299]], &[u32::MAX; 300]));
    }

    #[test]
    fn an_old_word_is_found_beside_longer_ones_that_start_with_it() {
        let word = |first, last| Word { record: 1, first, split: first, last };
        let words = [word(1, 3), word(4, 5), word(4, 6)];
        let checked = check(&[b"zzabz"], &[b"abcabd"], false, &words);
        assert_eq!(checked.unwrap_err(), "word 2 is in an initial string");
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
