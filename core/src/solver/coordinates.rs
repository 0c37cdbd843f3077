//! Numbers that say where or which, each of a type of its own so that none passes for another.
//! A length is a plain `usize`: the difference of two coordinates of one kind.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Deref, Index, IndexMut};

pub(crate) trait Coordinate: Copy + Ord + fmt::Debug {
    fn new(number: usize) -> Self;
    fn get(self) -> usize;

    /// From this one up to `end`, which is left out.
    fn up_to(self, end: Self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (self.get()..end.get()).map(Self::new)
    }

    fn checked_sub(self, length: usize) -> Option<Self> {
        self.get().checked_sub(length).map(Self::new)
    }

    /// How far this lies past `other`, or 0.
    fn past(self, other: Self) -> usize {
        self.get().saturating_sub(other.get())
    }
}

/// Declares a [`Coordinate`] that a length can be added to. It prints as its number after `$prefix`.
macro_rules! coordinate {
    ($(#[$meta:meta])* $name:ident($number:ty), $prefix:literal) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name($number);

        impl $crate::solver::coordinates::Coordinate for $name {
            #[inline]
            fn new(number: usize) -> Self {
                Self(number as $number)
            }

            #[inline]
            fn get(self) -> usize {
                self.0 as usize
            }
        }

        impl std::ops::Add<usize> for $name {
            type Output = Self;

            #[inline]
            fn add(self, length: usize) -> Self {
                Self(self.0 + length as $number)
            }
        }

        impl std::ops::AddAssign<usize> for $name {
            #[inline]
            fn add_assign(&mut self, length: usize) {
                *self = *self + length;
            }
        }

        impl std::ops::Sub<usize> for $name {
            type Output = Self;

            #[inline]
            fn sub(self, length: usize) -> Self {
                Self(self.0 - length as $number)
            }
        }

        impl std::ops::Sub for $name {
            type Output = usize;

            #[inline]
            fn sub(self, earlier: Self) -> usize {
                (self.0 - earlier.0) as usize
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(out, "{}{}", $prefix, self.0)
            }
        }
    };
}

pub(crate) use coordinate;

coordinate! {
    /// A letter or a mark of the text, counted from 0.
    Position(usize), ""
}

coordinate! {
    /// A place between the letters of one string, given by how many come before it.
    Cut(u64), ""
}

coordinate! {
    /// A string of the text, counted from 0: the initial ones, then the targets.
    StringIndex(usize), "string "
}

impl Position {
    pub(crate) const FIRST: Self = Self(0);
    /// Past every position.
    pub(crate) const NEVER: Self = Self(usize::MAX);

    pub(crate) fn to(self, end: Self) -> Span {
        Span { start: self, end }
    }

    /// The span that has both this position and `last`.
    pub(crate) fn through(self, last: Self) -> Span {
        self.to(last + 1)
    }
}

impl Cut {
    pub(crate) const START: Self = Self(0);

    /// The cut before the letter that lies `offset` past its string's start mark.
    pub(crate) fn before(offset: usize) -> Self {
        debug_assert!(offset > 0, "there is no cut before a start mark");
        Self::new(offset - 1)
    }
}

impl From<Cut> for u64 {
    fn from(cut: Cut) -> Self {
        cut.0
    }
}

/// The positions from `start` up to `end`, which is left out.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) start: Position,
    pub(crate) end: Position,
}

impl Span {
    pub(crate) fn len(self) -> usize {
        self.end - self.start
    }

    pub(crate) fn is_empty(self) -> bool {
        self.end <= self.start
    }

    pub(crate) fn contains(self, position: Position) -> bool {
        self.start <= position && position < self.end
    }

    pub(crate) fn positions(self) -> impl DoubleEndedIterator<Item = Position> + ExactSizeIterator {
        self.start.up_to(self.end)
    }

    /// The span in parts of `size`, of which the last may be shorter.
    pub(crate) fn chunks(self, size: usize) -> impl Iterator<Item = Self> {
        self.positions().step_by(size).map(move |start| start.to(self.end.min(start + size)))
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?}..{:?}", self.start, self.end)
    }
}

/// A list that only the coordinate `I` can index.
#[derive(Clone)]
pub(crate) struct IdVec<I, T>(Vec<T>, PhantomData<I>);

impl<I: Coordinate, T> IdVec<I, T> {
    /// The id that the next item will get.
    pub(crate) fn next_id(&self) -> I {
        I::new(self.0.len())
    }

    pub(crate) fn push(&mut self, item: T) -> I {
        self.0.push(item);
        I::new(self.0.len() - 1)
    }

    pub(crate) fn last_mut(&mut self) -> Option<&mut T> {
        self.0.last_mut()
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = I> + use<I, T> {
        (0..self.0.len()).map(I::new)
    }

    pub(crate) fn with_ids(&self) -> impl Iterator<Item = (I, &T)> {
        self.ids().zip(&self.0)
    }
}

impl<I, T> Default for IdVec<I, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<I, T> From<Vec<T>> for IdVec<I, T> {
    fn from(items: Vec<T>) -> Self {
        Self(items, PhantomData)
    }
}

impl<I, T> FromIterator<T> for IdVec<I, T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<I, T> Deref for IdVec<I, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<I: Coordinate, T> Index<I> for IdVec<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        &self.0[id.get()]
    }
}

impl<I: Coordinate, T> IndexMut<I> for IdVec<I, T> {
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0[id.get()]
    }
}
