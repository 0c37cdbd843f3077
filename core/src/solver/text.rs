//! All strings in one array of codes: `^a1$^a2$…^t1$^t2$`.
//!
//! The marks `^` and `$` are letters like any other. A piece that takes in a mark lies at the
//! same end of its source, which is what spares a trimming step.

mod code;
mod codes;
mod view;

use std::fmt::{self, Write};
use std::ops::Deref;

pub(crate) use code::Code;
pub(crate) use codes::Codes;
pub(crate) use view::View;

use super::codebook::{Codebook, END, FIRST_LETTER, START};
use super::coordinates::{Coordinate, Cut, IdVec, Position, Span, StringIndex};
use crate::sequence::{Stretch, Symbol};

/// Of the positions that share a flag for whether any of them is a mark.
const PAGE: usize = 1 << 10;

/// [`Codes`], with the borders of their strings.
pub(crate) struct Text<C> {
    codes: Codes<C>,
    /// Where each string's `^` stands, and then the end of the text.
    starts: IdVec<StringIndex, Position>,
    /// For each page. It is small enough to stay in the cache, where the codes are not.
    has_marks: Vec<bool>,
    first_target: StringIndex,
    origin: Position,
    has_free_ends: bool,
    /// The symbol of each code.
    symbols: Vec<u32>,
}

impl<C> Deref for Text<C> {
    type Target = Codes<C>;

    fn deref(&self) -> &Codes<C> {
        &self.codes
    }
}

impl<C: Code> Text<C> {
    /// Each string is given as parts to join, and the first `initial` are the initial set. `codes` are
    /// empty, and `codebook` has every symbol.
    pub(crate) fn new<S: Symbol>(
        mut codes: Codes<C>,
        codebook: &Codebook,
        strings: &[&[Stretch<'_, S>]],
        initial: usize,
        has_free_ends: bool,
    ) -> Self {
        let letters: usize = strings.iter().copied().flatten().map(|part| part.len()).sum();
        codes.reserve(letters + 2 * strings.len());
        let mut starts = vec![Position::FIRST];
        for &parts in strings {
            codes.push_mark(START);
            parts.iter().for_each(|&part| codes.extend(part, codebook));
            codes.push_mark(END);
            starts.push(codes.end());
        }
        Self {
            codes,
            has_marks: pages_with_marks(&starts),
            starts: starts.into(),
            first_target: StringIndex::new(initial),
            origin: Position::FIRST,
            has_free_ends,
            symbols: codebook.symbols().to_vec(),
        }
    }

    pub(crate) fn codes_mut(&mut self) -> &mut Codes<C> {
        &mut self.codes
    }

    /// The first position that the index for DNA reads. It is 0, except where a test reaches
    /// large positions without the memory for them.
    pub(crate) fn origin(&self) -> Position {
        self.origin
    }

    /// The number of distinct codes, the marks included.
    pub(crate) fn alphabet_size(&self) -> usize {
        self.symbols.len()
    }

    pub(crate) fn initial(&self) -> impl ExactSizeIterator<Item = StringIndex> + use<C> {
        (0..self.first_target.get()).map(StringIndex::new)
    }

    pub(crate) fn targets(&self) -> impl ExactSizeIterator<Item = StringIndex> + use<C> {
        (self.first_target.get()..self.starts.len() - 1).map(StringIndex::new)
    }

    /// The position of the first target's `^`.
    pub(crate) fn targets_start(&self) -> Position {
        self.starts[self.first_target]
    }

    pub(crate) fn is_initial(&self, position: Position) -> bool {
        position < self.targets_start()
    }

    /// The positions of a string, with its marks.
    pub(crate) fn marked(&self, string: StringIndex) -> Span {
        self.starts[string].to(self.starts[string + 1])
    }

    /// The positions of a string, without its marks.
    pub(crate) fn letters(&self, string: StringIndex) -> Span {
        (self.starts[string] + 1).to(self.starts[string + 1] - 1)
    }

    /// Whether a target need only lie within a string.
    pub(crate) fn has_free_ends(&self) -> bool {
        self.has_free_ends
    }

    /// What a script must spell of a target: its marks too, unless ends are free.
    pub(crate) fn wanted(&self, target: StringIndex) -> Span {
        if self.has_free_ends { self.letters(target) } else { self.marked(target) }
    }

    /// How many targets come before this one.
    pub(crate) fn target_number(&self, target: StringIndex) -> usize {
        target - self.first_target
    }

    /// The string that holds `position`.
    pub(crate) fn string_at(&self, position: Position) -> StringIndex {
        StringIndex::new(self.starts.partition_point(|&start| start <= position) - 1)
    }

    /// The string that holds `position`, and how far past its `^` that lies.
    pub(crate) fn offset(&self, position: Position) -> (StringIndex, usize) {
        let string = self.string_at(position);
        (string, position - self.starts[string])
    }

    /// The string that holds `position`, and the cut before it, or after it if it is the `^`.
    pub(crate) fn cut_before(&self, position: Position) -> (StringIndex, Cut) {
        let (string, offset) = self.offset(position);
        (string, Cut::before(offset.max(1)))
    }

    pub(crate) fn is_start(&self, position: Position) -> bool {
        self.near_mark(position) == Some(C::new(START))
    }

    pub(crate) fn is_end(&self, position: Position) -> bool {
        self.near_mark(position) == Some(C::new(END))
    }

    pub(crate) fn is_mark(&self, position: Position) -> bool {
        self.near_mark(position).is_some_and(|code| code < C::new(FIRST_LETTER))
    }

    /// The code at a position, or `None` if it is plain that this is no mark.
    fn near_mark(&self, position: Position) -> Option<C> {
        self.has_marks[position.get() / PAGE].then(|| self.unless_base(position))?
    }

    /// Whether the initial set has each of its symbols once, so that a piece of it has one source.
    pub(crate) fn has_no_repeats(&self) -> bool {
        let letters: usize = self.initial().map(|string| self.letters(string).len()).sum();
        letters + FIRST_LETTER as usize == self.alphabet_size()
    }

    /// The first position of each code.
    pub(crate) fn first_positions(&self) -> Vec<Position> {
        let mut found = vec![self.letters(StringIndex::new(0)).end, Position::FIRST];
        let mut rest = self.origin;
        // Letters are numbered as they first appear.
        while found.len() < self.alphabet_size()
            && let Some(offset) = self.starting_at(rest).position(|code| code.get() >= found.len())
        {
            rest += offset;
            found.resize(self.at(rest).get() + 1, rest);
        }
        found
    }

    /// The symbols of a span, for people. One that is no printable character shows as `<number>`.
    pub(crate) fn spell(&self, span: Span) -> impl fmt::Display {
        fmt::from_fn(move |out| {
            self.view(span).iter().map(|code| self.symbols[code.get()]).try_for_each(|symbol| {
                match char::from_u32(symbol).filter(char::is_ascii_graphic) {
                    Some(letter) => out.write_char(letter),
                    None => write!(out, "<{symbol}>"),
                }
            })
        })
    }
}

/// A mark stands at each of the `starts`, and just before it.
fn pages_with_marks(starts: &[Position]) -> Vec<bool> {
    let mut pages = vec![false; starts.last().map_or(0, |end| end.get() / PAGE + 1)];
    let marks = starts.iter().flat_map(|start| [start.get().saturating_sub(1), start.get()]);
    marks.for_each(|position| pages[position / PAGE] = true);
    pages
}

/// A line for each string, with its positions.
impl<C: Code> fmt::Debug for Text<C> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.initial().chain(self.targets()).map(|string| self.marked(string)).try_for_each(
            |span| {
                let side = if self.is_initial(span.start) { "initial" } else { "target" };
                writeln!(out, "{side:8}{:8}{}", format!("{span:?}"), self.spell(span))
            },
        )
    }
}

#[cfg(test)]
impl Text<u8> {
    /// The same with `head` unread codes at the start of the first string.
    pub(crate) fn padded(self, head: usize) -> Self {
        let moved = |&start: &Position| if start == Position::FIRST { start } else { start + head };
        let starts: Vec<_> = self.starts.iter().map(moved).collect();
        Self {
            codes: self.codes.padded(head),
            has_marks: pages_with_marks(&starts),
            starts: starts.into(),
            origin: Position::new(head + 1),
            ..self
        }
    }
}
