//! How the text's codes lie in memory. All other code reads them through a [`View`], so packing
//! them more tightly would change this file alone.

use std::fmt::Debug;
use std::hash::Hash;

use crate::solver::coordinates::{Coordinate, Position, Span};

/// A letter or a mark of the text: a byte, or an `i32` where there are more than 256 kinds.
pub(crate) trait Code: Copy + Ord + Hash + Debug + Send + Sync {
    fn new(code: u32) -> Self;
    fn get(self) -> usize;
}

impl Code for u8 {
    fn new(code: u32) -> Self {
        code as u8
    }

    fn get(self) -> usize {
        self.into()
    }
}

impl Code for i32 {
    fn new(code: u32) -> Self {
        code as i32
    }

    fn get(self) -> usize {
        self as usize
    }
}

pub(crate) struct Codes<C>(Vec<C>);

impl<C: Code> Codes<C> {
    pub(crate) fn with_capacity(capacity: usize) -> Self {
        Self(Vec::with_capacity(capacity))
    }

    pub(crate) fn extend(&mut self, codes: impl IntoIterator<Item = C>) {
        self.0.extend(codes);
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// The position after the last.
    pub(crate) fn end(&self) -> Position {
        Position::new(self.0.len())
    }

    pub(crate) fn at(&self, position: Position) -> C {
        self.0[position.get()]
    }

    pub(crate) fn get(&self, position: Position) -> Option<C> {
        self.0.get(position.get()).copied()
    }

    pub(crate) fn view(&self, span: Span) -> View<'_, C> {
        View(&self.0[span.start.get()..span.end.get()])
    }

    /// All from `start` on, which is nothing if that is past the end.
    pub(crate) fn starting_at(&self, start: Position) -> View<'_, C> {
        View(&self.0).skip(start.get())
    }

    /// How many codes agree from `a` and from `b` on, up to `most`.
    pub(crate) fn common_prefix(&self, a: Position, b: Position, most: usize) -> usize {
        self.view(a.to(a + most)).common_prefix(self.starting_at(b))
    }

    /// How many codes agree before `a` and before `b`, up to `most`.
    pub(crate) fn common_suffix(&self, a: Position, b: Position, most: usize) -> usize {
        let before = |end: Position| self.view(Position::FIRST.to(end));
        before(a).common_suffix(before(b), most)
    }

    /// For libsais, which sorts a plain array.
    pub(crate) fn unpacked(&mut self) -> &mut [C] {
        &mut self.0
    }
}

#[cfg(test)]
impl Codes<u8> {
    /// The same with `head` zeros after the first code. Unread, they take no memory.
    pub(super) fn padded(&self, head: usize) -> Self {
        let mut codes = vec![0; head + self.0.len()];
        codes[0] = self.0[0];
        codes[head + 1..].copy_from_slice(&self.0[1..]);
        Self(codes)
    }
}

/// Consecutive codes. Views are equal, and sort, as the words that they spell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct View<'a, C>(&'a [C]);

impl<'a, C: Code> View<'a, C> {
    pub(crate) fn len(self) -> usize {
        self.0.len()
    }

    pub(crate) fn get(self, offset: usize) -> Option<C> {
        self.0.get(offset).copied()
    }

    pub(crate) fn iter(
        self,
    ) -> impl DoubleEndedIterator<Item = C> + ExactSizeIterator + use<'a, C> {
        self.0.iter().copied()
    }

    /// The first `count` codes, or as many as there are.
    pub(crate) fn take(self, count: usize) -> Self {
        Self(&self.0[..count.min(self.0.len())])
    }

    /// What is left after [`take`](Self::take).
    pub(crate) fn skip(self, count: usize) -> Self {
        Self(self.0.get(count..).unwrap_or_default())
    }

    pub(crate) fn first_array<const N: usize>(self) -> Option<[C; N]> {
        self.0.first_chunk().copied()
    }

    pub(crate) fn starts_with(self, other: Self) -> bool {
        self.0.starts_with(other.0)
    }

    pub(crate) fn common_prefix(self, other: Self) -> usize {
        let (a, b) = (self.0, other.0);
        // Whole blocks first, which the compiler compares at once.
        let blocks = a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0);
        let done = 16 * blocks.take_while(|(a, b)| a == b).count();
        done + a[done..].iter().zip(&b[done..]).take_while(|(a, b)| a == b).count()
    }

    /// Up to `most`.
    pub(crate) fn common_suffix(self, other: Self, most: usize) -> usize {
        let most = most.min(self.len()).min(other.len());
        let (a, b) = (&self.0[self.len() - most..], &other.0[other.len() - most..]);
        let blocks = a.as_rchunks::<16>().1.iter().rev().zip(b.as_rchunks::<16>().1.iter().rev());
        let done = 16 * blocks.take_while(|(a, b)| a == b).count();
        let rest = a[..most - done].iter().rev().zip(b[..most - done].iter().rev());
        done + rest.take_while(|(a, b)| a == b).count()
    }
}
