//! Counts new words by their fingerprints. A collision can only lower the count.

use std::hash::{BuildHasher, RandomState};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::sequence::Symbol;

const PRIME: u64 = (1 << 61) - 1;
/// No multiple of it below 2³⁰ is within 2³⁰ of a multiple of the prime, so two pairs of markers never
/// have one fingerprint.
const BASE: u64 = 0x0642_5889_0712_3c8d;
const START: u64 = 1;
const END: u64 = 2;
/// In fingerprints.
const BIN: usize = 1 << 15;
const MOST_BINS: usize = 1 << 12;

/// The distinct words of length `k` in the padded `targets` and in no padded initial string. With
/// free ends, no string is padded.
pub(super) fn count_new<S: Symbol>(
    initial: &[&[S]],
    targets: &[&[S]],
    k: u64,
    free_ends: bool,
) -> u128 {
    // Equal fingerprints share a bin, and a bin's set fits the cache.
    let size = |strings: &[&[S]]| strings.iter().map(|string| string.len()).sum::<usize>();
    let count = ((size(initial) + size(targets)) / BIN).next_power_of_two().min(MOST_BINS);
    let binned = |strings: &[&[S]]| {
        let room = size(strings) / count * 9 / 8;
        let mut bins: Vec<_> = (0..count).map(|_| Vec::with_capacity(room)).collect();
        for string in strings {
            fingerprints(string, k, !free_ends, |it| bins[it as usize & (count - 1)].push(it));
        }
        bins
    };
    // An odd factor keeps fingerprints apart, and no input can be made to collide under a random one.
    let key = RandomState::new().hash_one(0) | 1;
    let (old, wanted) = rayon::join(|| binned(initial), || binned(targets));
    let new =
        old.into_par_iter().zip(wanted).map_init(FxHashSet::default, |seen, (old, wanted)| {
            seen.clear();
            seen.shrink_to(4 * BIN);
            let mut is_first = |print: &u64| seen.insert(print.wrapping_mul(key));
            old.iter().for_each(|print| _ = is_first(print));
            wanted.into_iter().filter(is_first).count() as u128
        });
    if free_ends {
        return new.sum();
    }
    // A short target fits in a window in several ways, and each is a new word of its own.
    let whole = targets.iter().map(|target| u128::from(k.saturating_sub(target.len() as u64 + 1)));
    new.sum::<u128>() + whole.sum::<u128>()
}

/// Adds each window that lacks one of the marks, with its padding cut down to one mark. Unless the
/// string `is_padded`, only those that lack both.
fn fingerprints<S: Symbol>(string: &[S], k: u64, is_padded: bool, mut add: impl FnMut(u64)) {
    let value = |symbol: &S| u64::from(Into::<u32>::into(*symbol)) + 3;
    let width = usize::try_from(k).unwrap_or(usize::MAX);

    // Windows that end at each letter: they grow from the start mark, and then slide.
    let (mut print, mut weight) = (START, BASE);
    let (growing, sliding) = string.split_at(string.len().min(width - 1));
    for symbol in growing {
        weight = multiply(weight, BASE);
        print = reduce(folded_product(print, BASE) + value(symbol));
        if is_padded {
            add(print);
        }
    }
    let mut leaving = START;
    for (entering, next) in sliding.iter().zip(string) {
        let change = value(entering) + PRIME - multiply(leaving, weight);
        (print, leaving) = (reduce(folded_product(print, BASE) + change), value(next));
        add(print);
    }
    if !is_padded {
        return;
    }

    // Windows that end in the padding.
    let (mut print, mut weight) = (END, 1);
    for symbol in string.iter().rev().take(width - 1) {
        weight = multiply(weight, BASE);
        print = reduce(print + multiply(value(symbol), weight));
        add(print);
    }
}

fn multiply(a: u64, b: u64) -> u64 {
    reduce(folded_product(a, b))
}

/// A number below 2⁶² with the remainder of the product.
fn folded_product(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    (product >> 61) as u64 + (product as u64 & PRIME)
}

/// The remainder by the prime, which is one less than a power of two.
fn reduce(number: u64) -> u64 {
    let folded = (number >> 61) + (number & PRIME);
    folded.min(folded.wrapping_sub(PRIME))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_substitution_makes_k_new_words() {
        for k in 2..5 {
            assert_eq!(count_new(&[b"abcdefg"], &[b"abcXefg"], k, false), k.into());
        }
    }

    #[test]
    fn the_ends_of_a_string_count_as_letters() {
        // With ^ and $ for the marks, these are ^b and c$.
        assert_eq!(count_new(&[b"abcd"], &[b"bc"], 2, false), 2);
    }

    #[test]
    fn a_word_counts_once() {
        assert_eq!(count_new(&[b"ab"], &[b"ababab", b"abab"], 2, false), 1);
    }

    #[test]
    fn with_free_ends_a_word_lies_wholly_inside_its_target() {
        let counts =
            [2, 3, 4, 5, u64::MAX].map(|k| count_new(&[b"abcd"], &[b"bc", b"bcab"], k, true));
        assert_eq!(counts, [1, 2, 1, 0, 0]);
    }

    #[test]
    fn the_pairs_of_a_large_alphabet_do_not_collide() {
        let pairs: Vec<_> = (0..400u32).flat_map(|a| (0..400).map(move |b| [a, b])).collect();
        let mut prints = Vec::new();
        for [a, b] in &pairs {
            prints.push((multiply(u64::from(*a), BASE) + u64::from(*b)) % PRIME);
        }
        prints.sort_unstable();
        prints.dedup();
        assert_eq!(prints.len(), pairs.len());
    }
}
