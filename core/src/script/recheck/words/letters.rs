//! Symbols and the two marks, as one type that is no wider than it must be.

use std::hash::Hash;
use std::ops::Range;

use crate::sequence::{Stretch, Symbol};

const START: u8 = 0;
const END: u8 = 1;
/// Stands for letters that are left out, and for symbols that the type cannot hold. No word has it.
pub(super) const GAP: u8 = 2;
const FIRST_SYMBOL: u64 = 3;

/// The first letters of a word, with zeros past its end. Heads rise with their words, though not
/// strictly.
pub(super) type Head = [u128; 2];

pub(super) trait WordLetter:
    Copy + Ord + Hash + Send + Sync + From<u8> + Into<u64> + TryFrom<u64>
{
    /// How many fit in a [`Head`].
    const IN_HEAD: usize = size_of::<Head>() / size_of::<Self>();

    fn head(word: &[Self]) -> Head;

    fn holds(symbol: u32) -> bool {
        Self::of(symbol) != GAP.into()
    }

    fn of(symbol: u32) -> Self {
        Self::try_from(u64::from(symbol) + FIRST_SYMBOL).unwrap_or(GAP.into())
    }
}

impl WordLetter for u8 {
    fn head(word: &[Self]) -> Head {
        let padded = || std::array::from_fn(|at| word.get(at).copied().unwrap_or(0));
        let bytes: [u8; 32] = word.first_chunk().copied().unwrap_or_else(padded);
        std::array::from_fn(|half| u128::from_be_bytes(bytes.as_chunks().0[half]))
    }
}

impl WordLetter for u64 {
    fn head(word: &[Self]) -> Head {
        let letter = |at: usize| u128::from(word.get(at).copied().unwrap_or(0));
        [0, 2].map(|at| letter(at) << 64 | letter(at + 1))
    }
}

/// Adds the letters at some positions of a string, where its start mark is position 0. Positions past
/// its end mark have none.
pub(super) fn add_marked<L: WordLetter, S: Symbol>(
    string: Stretch<'_, S>,
    positions: Range<usize>,
    letters: &mut Vec<L>,
) {
    let mark = |at: usize, letter: u8| positions.contains(&at).then(|| L::from(letter));
    let end = positions.end.saturating_sub(1).min(string.len());
    let inside = string.slice(end.min(positions.start.max(1) - 1)..end);
    letters.extend(mark(0, START));
    inside.chunks(|chunk| letters.extend(chunk.iter().map(|&it| L::of(it.into()))));
    letters.extend(mark(string.len() + 1, END));
}
