//! Reads the text's codes, however they lie in memory.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use super::code::Code;
use crate::sequence::PackedSlice;

/// Consecutive codes. Views of one text are equal, and sort, as the words that they spell.
#[derive(Clone, Copy)]
pub(crate) enum View<'a, C> {
    Plain(&'a [C]),
    Packed(PackedSlice<'a>),
}

impl<'a, C: Code> View<'a, C> {
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Plain(codes) => codes.len(),
            Self::Packed(dna) => dna.len(),
        }
    }

    #[inline]
    pub(super) fn at(self, offset: usize) -> C {
        match self {
            Self::Plain(codes) => codes[offset],
            Self::Packed(dna) => dna.at(offset).into(),
        }
    }

    pub(crate) fn get(self, offset: usize) -> Option<C> {
        (offset < self.len()).then(|| self.at(offset))
    }

    pub(crate) fn iter(
        self,
    ) -> impl DoubleEndedIterator<Item = C> + ExactSizeIterator + use<'a, C> {
        (0..self.len()).map(move |offset| self.at(offset))
    }

    pub(crate) fn append_to(self, out: &mut Vec<C>) {
        match self {
            Self::Plain(codes) => out.extend_from_slice(codes),
            Self::Packed(dna) => dna.unpack(false, C::from, out),
        }
    }

    pub(super) fn slice(self, range: Range<usize>) -> Self {
        match self {
            Self::Plain(codes) => Self::Plain(&codes[range]),
            Self::Packed(dna) => Self::Packed(dna.slice(range)),
        }
    }

    /// The first `count` codes, or as many as there are.
    pub(crate) fn take(self, count: usize) -> Self {
        self.slice(0..count.min(self.len()))
    }

    /// What is left after [`take`](Self::take).
    pub(crate) fn skip(self, count: usize) -> Self {
        self.slice(count.min(self.len())..self.len())
    }

    /// The code at `offset`, or `None` if it is plain without a look that it is a base.
    #[inline]
    pub(super) fn unless_base(self, offset: usize) -> Option<C> {
        match self {
            Self::Plain(codes) => Some(codes[offset]),
            Self::Packed(dna) => dna.other_at(offset).map(C::from),
        }
    }

    pub(super) fn position(self, is_wanted: impl Fn(C) -> bool) -> Option<usize> {
        match self {
            Self::Plain(codes) => codes.iter().copied().position(is_wanted),
            Self::Packed(dna) => dna.position(false, |code| is_wanted(code.into())),
        }
    }

    /// Whether it is packed, and has only A, C, G and T.
    pub(crate) fn has_only_bases(self) -> bool {
        matches!(self, Self::Packed(dna) if dna.has_only_bases())
    }

    pub(crate) fn common_prefix(self, other: Self) -> usize {
        let (a, b) = match (self, other) {
            (Self::Plain(a), Self::Plain(b)) => (a, b),
            (Self::Packed(a), Self::Packed(b)) => return a.common_prefix(b),
            _ => unreachable!("the views are of one text"),
        };
        // Whole blocks first, which the compiler compares at once.
        let blocks = a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0);
        let done = 16 * blocks.take_while(|(a, b)| a == b).count();
        done + a[done..].iter().zip(&b[done..]).take_while(|(a, b)| a == b).count()
    }

    /// Up to `most`.
    pub(crate) fn common_suffix(self, other: Self, most: usize) -> usize {
        let most = most.min(self.len()).min(other.len());
        let (a, b) = match (self.skip(self.len() - most), other.skip(other.len() - most)) {
            (Self::Plain(a), Self::Plain(b)) => (a, b),
            (Self::Packed(a), Self::Packed(b)) => return a.common_suffix(b),
            _ => unreachable!("the views are of one text"),
        };
        let blocks = a.as_rchunks::<16>().1.iter().rev().zip(b.as_rchunks::<16>().1.iter().rev());
        let done = 16 * blocks.take_while(|(a, b)| a == b).count();
        let rest = a[..most - done].iter().rev().zip(b[..most - done].iter().rev());
        done + rest.take_while(|(a, b)| a == b).count()
    }
}

impl<C: Code> Ord for View<'_, C> {
    fn cmp(&self, other: &Self) -> Ordering {
        let same = self.common_prefix(*other);
        self.get(same).cmp(&other.get(same))
    }
}

impl<C: Code> PartialOrd for View<'_, C> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<C: Code> PartialEq for View<'_, C> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.common_prefix(*other) == self.len()
    }
}

impl<C: Code> Eq for View<'_, C> {}

impl<C: Code> Hash for View<'_, C> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.iter().for_each(|code| code.hash(state));
    }
}

impl<C: Code> fmt::Debug for View<'_, C> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.iter()).finish()
    }
}
