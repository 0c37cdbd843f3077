//! Drops words until no junction can be early in two of them, or late in two.

use super::Span;
use super::dictionary::{Dictionary, Packing};
use crate::solver::text::{Code, Text};

/// The letters that may be compared for each letter of a word. A word in a long tandem repeat
/// can need more, and is dropped.
const EFFORT: usize = 64;
const MOST_RIVALS: usize = 16;
const BATCH: usize = 1 << 19;

pub(super) fn weed<C: Code>(text: &Text<C>, mut words: Vec<Span>) -> Vec<Span> {
    let bits = text.alphabet_size().ilog2() + 1;
    weed_early(&text.codes, bits, &mut words);

    // Late cuts are the early cuts of the mirror image.
    let mirrored: Vec<C> = text.codes[text.first_target()..].iter().rev().copied().collect();
    let mirror = |words: &mut Vec<Span>| {
        let flip = |position: usize| text.codes.len() - 1 - position;
        for word in words {
            *word =
                Span { first: flip(word.last), split: flip(word.split), last: flip(word.first) };
        }
    };
    mirror(&mut words);
    weed_early(&mirrored, bits, &mut words);
    mirror(&mut words);
    words
}

/// Two words clash if one, read from before one of its early cuts, agrees with the other for as
/// far as both go. Drops a word of each clash.
fn weed_early<C: Code>(codes: &[C], bits: u32, words: &mut Vec<Span>) {
    let mut dropped = vec![false; words.len()];
    let dictionary = Dictionary::new(codes, Packing::new(bits), words, &mut dropped);
    let mut effort: Vec<_> = words.iter().map(|w| EFFORT * (w.last - w.first) + 1024).collect();
    let mut clashes = Vec::new();
    let mut queries = Vec::new();
    for (number, word) in words.iter().enumerate() {
        let letters = &codes[word.first..=word.last];
        dictionary.suspects(letters, word.split - word.first, |key, offset| {
            queries.push((key, number, word.first + offset));
        });
        if queries.len() < BATCH && number + 1 < words.len() {
            continue;
        }
        // In order, the searches stay in the cache.
        queries.sort_unstable_by_key(|query| query.0);
        let mut rank = 0;
        for (key, number, position) in queries.drain(..) {
            let rest = || &codes[position..=words[number].last];
            let rivals = dictionary.agreeing(key, rest, &mut rank, || &mut effort[number]);
            match rivals.filter(|rivals| rivals.len() <= MOST_RIVALS) {
                Some(rivals) => clashes.extend(rivals.iter().map(|rival| [number, rival.1])),
                None => dropped[number] = true,
            }
        }
    }

    // Of two words, the one in more clashes goes. Words that have no choice decide first.
    clashes.retain(|&[a, b]| a != b && !dropped[a] && !dropped[b]);
    let mut degree = vec![0u32; words.len()];
    clashes.iter().flatten().for_each(|&word| degree[word] += 1);
    clashes.iter_mut().for_each(|pair| pair.sort_by_key(|&word| (degree[word], word)));
    clashes.sort_unstable_by_key(|pair| pair.map(|word| (degree[word], word)));
    for [kept, other] in clashes {
        dropped[other] |= !dropped[kept];
    }
    let mut dropped = dropped.into_iter();
    words.retain(|_| dropped.next() == Some(false));
}
