//! Drops words until no seam can be early in two of them, or late in two.

use super::chains::SplitWord;
use super::dictionary::{Dictionary, Packing};
use crate::parallel::beside;
use crate::sequence::IN_WORD;
use crate::solver::coordinates::{Coordinate, Position};
use crate::solver::text::{Code, Text};

/// The letters that may be compared for each letter of a word. A word in a long tandem repeat
/// can need more, and is dropped.
const EFFORT: usize = 64;
const MOST_RIVALS: usize = 16;
/// In words.
const WORTH_A_THREAD: usize = 1 << 11;
/// The cuts that are searched for at a time: one for each word, within these limits.
const BATCH: [usize; 2] = [1 << 15, 1 << 19];

/// What one kind of cut says of the words, by their numbers.
struct Clashes {
    dropped: Vec<bool>,
    /// One of each pair must go.
    pairs: Vec<[usize; 2]>,
}

/// `words` are in order.
pub(super) fn drop_clashing<C: Code>(text: &Text<C>, mut words: Vec<SplitWord>) -> Vec<SplitWord> {
    let packing = Packing::new(text.alphabet_size().ilog2() + 1);
    let (letters, moved) = excerpt(text, &words);
    let early = || early_clashes(&letters, packing, &moved);
    // Late cuts are the early cuts of the mirror image.
    let late = || {
        let flip = |position: Position| Position::new(letters.len() - 1 - position.get());
        let mirror = |&SplitWord { first, split, last }: &SplitWord| SplitWord {
            first: flip(last),
            split: flip(split),
            last: flip(first),
        };
        let mirrored: Vec<_> = moved.iter().rev().map(mirror).collect();
        early_clashes(&Vec::from_iter(letters.iter().rev().copied()), packing, &mirrored)
    };
    let (Clashes { mut dropped, mut pairs }, late) =
        beside(words.len() > WORTH_A_THREAD, early, late);
    dropped.iter_mut().zip(late.dropped.iter().rev()).for_each(|(early, late)| *early |= late);
    pairs.extend(late.pairs.into_iter().map(|pair| pair.map(|word| words.len() - 1 - word)));

    // Of two words, the one in more clashes goes. Words that have no choice decide first.
    pairs.retain(|&[a, b]| a != b && !dropped[a] && !dropped[b]);
    let mut degree = vec![0u32; words.len()];
    pairs.iter().flatten().for_each(|&word| degree[word] += 1);
    pairs.iter_mut().for_each(|pair| pair.sort_by_key(|&word| (degree[word], word)));
    pairs.sort_unstable_by_key(|pair| pair.map(|word| (degree[word], word)));
    for [kept, other] in pairs {
        dropped[other] |= !dropped[kept];
    }
    let mut dropped = dropped.into_iter();
    words.retain(|_| dropped.next() == Some(false));
    words
}

/// The letters that lie in words, and the words with their positions among those.
fn excerpt<C: Code>(text: &Text<C>, words: &[SplitWord]) -> (Vec<C>, Vec<SplitWord>) {
    // The end of `letters` has the positions just before `copied`.
    let mut copied = Position::FIRST;
    let added = words.array_windows().map(|[a, b]| (b.last + 1).past((a.last + 1).max(b.first)));
    let size = words.first().map_or(0, |word| word.span().len()) + added.sum::<usize>();
    let mut letters = Vec::with_capacity(size + IN_WORD);
    let moved = words.iter().map(|&SplitWord { first, split, last }| {
        let start = copied.max(first);
        copied = copied.max(last + 1);
        text.view(start.to(copied)).append_to(&mut letters);
        let moved = |position: Position| Position::new(letters.len() - (copied - position));
        SplitWord { first: moved(first), split: moved(split), last: moved(last) }
    });
    let moved = moved.collect();
    (letters, moved)
}

/// Two words clash if one, read from before one of its early cuts, agrees with the other for as
/// far as both go.
fn early_clashes<C: Code>(codes: &[C], packing: Packing, words: &[SplitWord]) -> Clashes {
    let mut dropped = vec![false; words.len()];
    let dictionary = Dictionary::new(codes, packing, words, &mut dropped);
    let mut effort: Vec<_> = words.iter().map(|w| EFFORT * (w.last - w.first) + 1024).collect();
    let mut clashes = Vec::new();
    let batch = words.len().clamp(BATCH[0], BATCH[1]);
    let mut queries: Vec<(u128, usize, Position)> =
        Vec::with_capacity(words.len().min(batch) * 9 / 8);
    for (number, &word) in words.iter().enumerate() {
        dictionary.suspects(codes, word, |key, position| queries.push((key, number, position)));
        if queries.len() < batch && number + 1 < words.len() {
            continue;
        }
        // In order, the searches stay in the cache.
        queries.sort_unstable_by_key(|query| query.0);
        let mut rank = 0;
        for (key, number, position) in queries.drain(..) {
            let rest = || &codes[position.get()..=words[number].last.get()];
            let rivals = dictionary.agreeing(key, rest, &mut rank, || &mut effort[number]);
            match rivals.filter(|rivals| rivals.len() <= MOST_RIVALS) {
                Some(rivals) => clashes.extend(rivals.iter().map(|rival| [number, rival.1])),
                None => dropped[number] = true,
            }
        }
    }

    Clashes { dropped, pairs: clashes }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::samples::indexed;

    /// Each word is its first position in the target, where `^` is 0, and its early and late cuts.
    fn kept(target: &str, words: &[[usize; 3]]) -> usize {
        let (text, _) = indexed(&["abcdefgh"], &[target]);
        let words = words.iter().map(|&[first, early, late]| {
            let first = text.targets_start() + first;
            SplitWord { first, split: first + early, last: first + early + late }
        });
        drop_clashing(&text, words.collect()).len()
    }

    #[test]
    fn words_that_one_seam_could_be_early_in_lose_one() {
        // `hgf` and `gfe` both have the cut `g|f`. It may be early in one and late in the other.
        assert_eq!(kept("hgfe", &[[1, 1, 1], [2, 1, 1]]), 2);
        assert_eq!(kept("hgfe", &[[1, 2, 0], [2, 1, 1]]), 1);
    }

    #[test]
    fn equal_words_in_different_places_are_not_both_kept() {
        assert_eq!(kept("hgfahgf", &[[1, 1, 1], [4, 1, 1]]), 2);
        assert!(kept("hgfahgf", &[[1, 1, 1], [5, 1, 1]]) < 2);
    }
}
