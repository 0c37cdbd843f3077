//! What the text has before each target position: pieces for the script, new words for the bound.

mod dna;
mod suffixes;

pub(super) use dna::{Cover, DnaIndex, suits_seeds};
pub(super) use suffixes::Sortable;

use self::suffixes::SuffixIndex;
use super::SolveError;
use super::coordinates::{Position, Span};
use super::piece::Piece;
use super::text::Text;

/// The suffix array's answers are exact. Those for DNA may fall short in heavy repeats, but each
/// piece is a true copy, and each word that is called new is new.
pub(crate) enum Index<'a> {
    Suffixes(SuffixIndex),
    Dna(Box<DnaIndex<'a>>),
}

impl Index<'_> {
    /// libsais borrows an integer text as scratch space, and puts it back as it was.
    pub(crate) fn by_suffixes<C: Sortable>(text: &mut Text<C>) -> Result<Self, SolveError> {
        SuffixIndex::new(text).map(Self::Suffixes)
    }

    /// Where the longest previous factor at a target position occurs. It may overlap itself.
    pub(crate) fn source(&self, position: Position) -> Position {
        match self {
            Self::Suffixes(index) => index.previous(position).source,
            Self::Dna(index) => index.source(position),
        }
    }

    /// The longest start of `wanted` that occurs wholly before it.
    pub(crate) fn longest(&self, wanted: Span) -> Piece {
        let piece = match self {
            Self::Suffixes(index) => index.longest(wanted),
            Self::Dna(index) => index.longest(wanted),
        };
        debug_assert!((1..=wanted.len()).contains(&piece.length), "{piece:?} for {wanted:?}");
        debug_assert!(piece.source_end() <= wanted.start, "{piece:?} overlaps {wanted:?}");
        piece
    }

    /// The last position of a short word from `first` that is in no initial string. The word may
    /// run on into later strings, and past the end of the text.
    pub(crate) fn new_at(&self, first: Position) -> Position {
        match self {
            Self::Suffixes(index) => first + index.previous(first).length,
            Self::Dna(index) => index.new_at(first),
        }
    }

    /// Visits target positions in order, each with a length that no previous factor there exceeds.
    /// Positions where that is long may be left out.
    pub(crate) fn old_lengths(&self, span: Span, mut visit: impl FnMut(Position, usize)) {
        match self {
            Self::Suffixes(index) => {
                span.positions().for_each(|at| visit(at, index.previous(at).length));
            }
            Self::Dna(index) => index.old_lengths(span, visit),
        }
    }
}
