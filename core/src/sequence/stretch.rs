//! Consecutive symbols of a record on either strand, however they lie in memory.

use std::borrow::Cow;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Range;

use rustc_hash::FxBuildHasher;

use super::Symbol;
use super::packed::{BASES, BaseWord, IN_WORD, Packed, PackedSlice, is_base};

/// The symbols that are unpacked at a time, so that they stay in the cache.
const CHUNK: usize = 1 << 13;

#[derive(Clone, Copy)]
enum Layout<'a, S> {
    Plain(&'a [S]),
    Packed(PackedSlice<'a>),
    /// One symbol that lies in no record.
    Lone(S),
}

/// Stretches are equal, and hash alike, if they spell the same.
#[derive(Clone, Copy)]
pub(crate) struct Stretch<'a, S> {
    layout: Layout<'a, S>,
    /// If so, each symbol has a complement.
    is_reverse: bool,
}

impl<'a, S: Symbol> From<&'a [S]> for Stretch<'a, S> {
    fn from(symbols: &'a [S]) -> Self {
        Self { layout: Layout::Plain(symbols), is_reverse: false }
    }
}

impl<'a, S: Symbol> Stretch<'a, S> {
    pub(super) fn packed(slice: PackedSlice<'a>) -> Self {
        Self { layout: Layout::Packed(slice), is_reverse: false }
    }

    pub(crate) fn lone(symbol: S) -> Self {
        Self { layout: Layout::Lone(symbol), is_reverse: false }
    }

    pub(crate) fn len(self) -> usize {
        match self.layout {
            Layout::Plain(symbols) => symbols.len(),
            Layout::Packed(slice) => slice.len(),
            Layout::Lone(_) => 1,
        }
    }

    pub(crate) fn is_empty(self) -> bool {
        self.len() == 0
    }

    pub(crate) fn at(self, index: usize) -> S {
        let index = if self.is_reverse { self.len() - 1 - index } else { index };
        self.turned(match self.layout {
            Layout::Plain(symbols) => symbols[index],
            Layout::Packed(slice) => slice.at(index).into(),
            Layout::Lone(symbol) => [symbol][index],
        })
    }

    pub(crate) fn get(self, index: usize) -> Option<S> {
        (index < self.len()).then(|| self.at(index))
    }

    /// Slow on long DNA, for which there is [`chunks`](Self::chunks).
    pub(crate) fn iter(self) -> impl DoubleEndedIterator<Item = S> + ExactSizeIterator + Clone {
        (0..self.len()).map(move |index| self.at(index))
    }

    pub(crate) fn slice(self, Range { start, end }: Range<usize>) -> Self {
        let range = if self.is_reverse { self.len() - end..self.len() - start } else { start..end };
        let layout = match self.layout {
            Layout::Plain(symbols) => Layout::Plain(&symbols[range]),
            Layout::Packed(slice) => Layout::Packed(slice.slice(range)),
            Layout::Lone(symbol) if [symbol][range].is_empty() => Layout::Plain(&[]),
            lone => lone,
        };
        Self { layout, ..self }
    }

    pub(crate) fn split_at(self, index: usize) -> (Self, Self) {
        (self.slice(0..index), self.slice(index..self.len()))
    }

    /// The other strand, or the index of the first symbol that has no complement.
    pub(crate) fn reversed(self) -> Result<Self, usize> {
        match self.position(|symbol| symbol.complement().is_none()) {
            Some(index) => Err(index),
            None => Ok(Self { is_reverse: !self.is_reverse, ..self }),
        }
    }

    /// In packed DNA this reads the runs alone, if no base `is_wanted`.
    pub(crate) fn position(self, is_wanted: impl Fn(S) -> bool) -> Option<usize> {
        match self.layout {
            Layout::Plain(symbols) if !self.is_reverse => {
                symbols.iter().copied().position(is_wanted)
            }
            Layout::Packed(slice) => {
                slice.position(self.is_reverse, |symbol| is_wanted(self.turned(symbol.into())))
            }
            _ => self.iter().position(is_wanted),
        }
    }

    pub(crate) fn contains(self, symbol: S) -> bool {
        self.position(|other| other == symbol).is_some()
    }

    /// Visits the symbols that are not A, C, G or T, each with a count. One may come many times.
    pub(crate) fn others(self, mut visit: impl FnMut(S, usize)) {
        if let Layout::Packed(slice) = self.layout {
            let runs = slice.runs_on(false);
            return runs.for_each(|(range, symbol)| visit(self.turned(symbol.into()), range.len()));
        }
        let is_other = |&symbol: &S| !u8::try_from(Into::<u32>::into(symbol)).is_ok_and(is_base);
        self.chunks(|chunk| chunk.iter().copied().filter(is_other).for_each(|it| visit(it, 1)));
    }

    /// How often it has a symbol that is no base.
    pub(crate) fn count_other(self, symbol: S) -> usize {
        let mut sum = 0;
        self.others(|other, count| sum += if other == symbol { count } else { 0 });
        sum
    }

    pub(crate) fn append_to(self, out: &mut Vec<S>) {
        match self.layout {
            Layout::Plain(symbols) if !self.is_reverse => out.extend_from_slice(symbols),
            Layout::Plain(symbols) => out.extend(symbols.iter().rev().map(|&it| self.turned(it))),
            Layout::Packed(slice) => {
                slice.unpack(self.is_reverse, |it| self.turned(it.into()), out)
            }
            Layout::Lone(symbol) => out.push(self.turned(symbol)),
        }
    }

    /// Adds it to packed DNA. `other` gives what to keep for each symbol that is no base.
    pub(crate) fn pack_into(self, out: &mut Packed, other: impl Fn(S) -> u8) {
        match self.layout {
            Layout::Packed(slice) => {
                out.extend_from(slice, self.is_reverse, |it| other(self.turned(it.into())));
            }
            _ => self.chunks(|chunk| out.extend(chunk, &other)),
        }
    }

    pub(crate) fn to_vec(self) -> Vec<S> {
        let mut symbols = Vec::new();
        self.append_to(&mut symbols);
        symbols
    }

    /// Its symbols, which are copied only if they do not lie in memory as they are.
    pub(crate) fn spelled(self) -> Cow<'a, [S]> {
        match self.layout {
            Layout::Plain(symbols) if !self.is_reverse => symbols.into(),
            _ => self.to_vec().into(),
        }
    }

    /// Visits its symbols in order, some thousands at a time.
    pub(crate) fn chunks(self, mut visit: impl FnMut(&[S])) {
        self.parts().for_each(|part| visit(&part.spelled()));
    }

    /// The index of the first symbol at which it differs from one that is as long.
    pub(crate) fn difference(self, other: Self) -> Option<usize> {
        self.parts().zip(other.parts()).enumerate().find_map(|(number, (own, other))| {
            let (own, other) = (own.spelled(), other.spelled());
            let same = || own.iter().zip(other.iter()).take_while(|(a, b)| a == b).count();
            (own != other).then(|| number * CHUNK + same())
        })
    }

    fn parts(self) -> impl Iterator<Item = Self> {
        (0..self.len()).step_by(CHUNK).map(move |at| self.slice(at..self.len().min(at + CHUNK)))
    }

    /// What this strand has for a symbol as it is stored.
    fn turned(self, symbol: S) -> S {
        if self.is_reverse { symbol.complement().unwrap_or(symbol) } else { symbol }
    }
}

impl Stretch<'_, u8> {
    /// The symbols from `offset` on, along this strand or the other. Past the end they are unknown.
    #[inline(always)]
    pub(crate) fn bases_on(&self, is_reverse: bool, offset: usize) -> BaseWord {
        match self.layout {
            Layout::Packed(slice) if offset < slice.len() => {
                slice.bases_on(is_reverse != self.is_reverse, offset)
            }
            _ => self.bases_one_by_one(is_reverse, offset),
        }
    }

    #[cold]
    fn bases_one_by_one(&self, is_reverse: bool, offset: usize) -> BaseWord {
        let mut word = BaseWord { digits: 0, unknown: BaseWord::from_on(0) };
        let strand = Self { is_reverse: is_reverse != self.is_reverse, ..*self };
        for (place, index) in (offset..self.len().min(offset + IN_WORD)).enumerate() {
            if let Some(digit) = BASES.iter().position(|&base| base == strand.at(index)) {
                word.digits |= (digit as u64) << (62 - 2 * place);
                word.unknown &= !(1 << (62 - 2 * place));
            }
        }
        word
    }
}

impl<S: Symbol> PartialEq for Stretch<'_, S> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.difference(*other).is_none()
    }
}

impl<S: Symbol> Eq for Stretch<'_, S> {}

impl<S: Symbol> Hash for Stretch<'_, S> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // A keyed hash of a whole genome would take a good part of a solve.
        self.chunks(|chunk| match chunk.len() {
            CHUNK => state.write_u64(FxBuildHasher.hash_one(chunk)),
            _ => chunk.hash(state),
        });
    }
}
