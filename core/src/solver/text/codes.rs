//! How the text's codes lie in memory: plain, or as packed DNA.

use super::code::Code;
use super::view::View;
use crate::sequence::{Packed, Stretch, Symbol};
use crate::solver::codebook::Codebook;
use crate::solver::coordinates::{Coordinate, Position, Span};

pub(crate) enum Codes<C> {
    Plain(Vec<C>),
    /// Marks are runs, as are all other codes but those of the four bases.
    Packed(Packed),
}

impl<C: Code> Codes<C> {
    pub(crate) fn plain() -> Self {
        Self::Plain(Vec::new())
    }

    /// `bases` are the codes of A, C, G and T.
    pub(crate) fn packed(bases: [u8; 4]) -> Self {
        Self::Packed(Packed::new(bases))
    }

    pub(super) fn reserve(&mut self, count: usize) {
        match self {
            Self::Plain(codes) => codes.reserve_exact(count),
            Self::Packed(dna) => dna.reserve(count),
        }
    }

    pub(super) fn push_mark(&mut self, mark: u32) {
        match self {
            Self::Plain(codes) => codes.push(C::new(mark)),
            Self::Packed(dna) => dna.push_run(mark as u8, 1),
        }
    }

    pub(super) fn extend<S: Symbol>(&mut self, symbols: Stretch<'_, S>, codebook: &Codebook) {
        match self {
            Self::Plain(codes) => symbols.chunks(|chunk| {
                codes.extend(chunk.iter().map(|&symbol| C::new(codebook.code(symbol))));
            }),
            Self::Packed(dna) => symbols.pack_into(dna, |symbol| codebook.code(symbol) as u8),
        }
    }

    pub(crate) fn dna(&self) -> Option<&Packed> {
        match self {
            Self::Plain(_) => None,
            Self::Packed(dna) => Some(dna),
        }
    }

    #[inline]
    fn all(&self) -> View<'_, C> {
        match self {
            Self::Plain(codes) => View::Plain(codes),
            Self::Packed(dna) => View::Packed(dna.all()),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.all().len()
    }

    /// The position after the last.
    pub(crate) fn end(&self) -> Position {
        Position::new(self.len())
    }

    #[inline]
    pub(crate) fn at(&self, position: Position) -> C {
        self.all().at(position.get())
    }

    /// As [`at`](Self::at), but it may be `None` for a base, which spares a cache miss.
    #[inline]
    pub(super) fn unless_base(&self, position: Position) -> Option<C> {
        self.all().unless_base(position.get())
    }

    #[inline]
    pub(crate) fn view(&self, span: Span) -> View<'_, C> {
        self.all().slice(span.start.get()..span.end.get())
    }

    /// All from `start` on, which is nothing if that is past the end.
    pub(crate) fn starting_at(&self, start: Position) -> View<'_, C> {
        self.all().skip(start.get())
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
        match self {
            Self::Plain(codes) => codes,
            Self::Packed(_) => {
                let mut codes = Vec::new();
                self.all().append_to(&mut codes);
                *self = Self::Plain(codes);
                self.unpacked()
            }
        }
    }
}

#[cfg(test)]
impl Codes<u8> {
    /// The same packed codes, with `head` zeros after the first.
    pub(super) fn padded(&self, head: usize) -> Self {
        let dna = self.dna().unwrap();
        let mut padded = Packed::new([0, 1, 2, 3].map(|digit| dna.base(digit)));
        padded.reserve(head + dna.len());
        padded.push_run(dna.at(0), 1);
        padded.push_run(0, head);
        padded.extend_from(dna.all().slice(1..dna.len()), false, |code| code);
        Self::Packed(padded)
    }
}
