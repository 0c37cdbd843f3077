//! What the text has before each target position: matches for the script, new words for the bound.

mod dna;
mod suffixes;

use std::ops::Range;

pub(super) use dna::{Cover, Dna, suits_seeds};
pub(super) use suffixes::{Sortable, Suffixes};

/// A word that also starts at an earlier position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Match {
    pub(super) length: usize,
    pub(super) source: usize,
}

impl Match {
    /// Where the earlier occurrence ends.
    pub(super) fn end(self) -> usize {
        self.source + self.length
    }
}

/// The suffix array's answers are exact. Those for DNA may fall short in heavy repeats, but each
/// match is a real one, and each word that is called new is new.
pub(super) enum Index<'a> {
    Suffixes(Suffixes),
    Dna(Box<Dna<'a>>),
}

impl Index<'_> {
    /// Where the longest previous factor at a target position occurs. It may overlap itself.
    pub(super) fn source(&self, position: usize) -> usize {
        match self {
            Self::Suffixes(index) => index.previous(position).source,
            Self::Dna(index) => index.source(position),
        }
    }

    /// The longest word in `position..end` that occurs wholly before `position`. It is not empty.
    pub(super) fn longest(&self, position: usize, end: usize) -> Match {
        match self {
            Self::Suffixes(index) => index.longest(position, end),
            Self::Dna(index) => index.longest(position, end),
        }
    }

    /// The last position of a short word from `first` that is in no initial string. The word may
    /// run on into later strings, and past the end of the text.
    pub(super) fn new_at(&self, first: usize) -> usize {
        match self {
            Self::Suffixes(index) => first + index.previous(first).length,
            Self::Dna(index) => index.new_at(first),
        }
    }

    /// Visits target positions in order, each with a length that no previous factor there exceeds.
    /// Positions where that is long may be left out.
    pub(super) fn old_lengths(&self, positions: Range<usize>, mut visit: impl FnMut(usize, usize)) {
        match self {
            Self::Suffixes(index) => positions.for_each(|at| visit(at, index.previous(at).length)),
            Self::Dna(index) => index.old_lengths(positions, visit),
        }
    }
}
