//! The index for DNA, whose cost goes with the differences.
//!
//! The 32 symbols from a position are its *window*, and those packed in 64 bits its *key*. A position
//! whose window lies in no long piece is *open*: about 32 before each difference, and all of new DNA.
//!
//! 1. `cover` extends `seeds` both ways into long pieces. After a substitution it tries the same source
//!    again.
//! 2. `join` gives each open position its longest previous factor, up to the length of a window, in
//!    one pass over the initial set. Earlier open positions count as sources too.
//! 3. `settle` takes care of the longer ones, at breaks that lie in repeats.
//!
//! The index is *rough* if `settle` gave up at more than half of the long pieces, as in a periodic
//! string, where exact pieces give a much tighter interval. Threads work on spans that the input alone
//! fixes, so their number changes nothing.

mod choice;
mod coding;
mod cover;
mod found;
mod join;
mod open;
mod parts;
mod regions;
mod seeds;
mod settle;
#[cfg(test)]
mod tests;

pub(crate) use self::choice::suits_seeds;
use self::coding::WINDOW;
pub(crate) use self::cover::Cover;
use self::found::Found;
use self::open::OpenRun;
use self::regions::{Region, Regions};
use crate::solver::coordinates::{Coordinate, Position, Span};
use crate::solver::piece::Piece;
use crate::solver::text::{Code, Text};

pub(crate) struct DnaIndex<'a> {
    text: &'a Text<u8>,
    /// Where each code first stands in the initial set.
    letters: Vec<Position>,
    open: Vec<OpenRun>,
    /// For each slot.
    found: Vec<Found>,
    regions: Regions,
    is_rough: bool,
}

/// How far a source agrees with a target.
enum Agreement {
    /// It is known to stop here.
    Until(Position),
    /// The letters have not been compared.
    AtMost(usize),
}

impl<'a> DnaIndex<'a> {
    pub(crate) fn new(cover: Cover<'a>) -> Self {
        let mut found = join::join(&cover, join::rounds(&cover));
        for run in &cover.open {
            count_symbols(&cover, run.span, &mut found[run.slots()]);
        }
        let (pieces, given_up) = settle::settle(&cover, &found);
        let Cover { text, open, seeds, pieces: covering, .. } = cover;
        drop((seeds, covering));

        let targets = text.targets_start().to(text.end());
        let regions = Regions::new(targets, &short_runs(&open, &found), &found, &pieces);
        let is_rough = 2 * given_up > pieces.len();
        Self { text, letters: text.first_positions(), open, found, regions, is_rough }
    }

    /// Whether the budget ran out at more than half of the long pieces, as in a satellite.
    pub(crate) fn is_rough(&self) -> bool {
        self.is_rough
    }

    pub(super) fn source(&self, position: Position) -> Position {
        self.previous(position).0.unwrap_or_else(|| self.letter(position).source)
    }

    pub(super) fn longest(&self, wanted: Span) -> Piece {
        let (text, start) = (self.text, wanted.start);
        let (Some(source), agreement) = self.previous(start) else { return self.letter(start) };
        let length = match agreement {
            Agreement::Until(end) => end.min(wanted.end) - start,
            Agreement::AtMost(most) => text.common_prefix(start, source, most.min(wanted.len())),
        };
        let period = start - source;
        if length <= period {
            return if length == 0 { self.letter(start) } else { Piece { source, length } };
        }
        // The word overlaps its source, so it is periodic: go back by as many periods as there are.
        let back = period + text.common_suffix(source, start, length) / period * period;
        Piece { source: start - back, length: length.min(back) }
    }

    pub(super) fn new_at(&self, first: Position) -> Position {
        match self.regions.at(first) {
            (Region::Short { slot }, offset) => first + self.found[slot + offset].length(),
            (Region::Long { new_at, .. }, _) => new_at,
        }
    }

    pub(super) fn old_lengths(&self, span: Span, mut visit: impl FnMut(Position, usize)) {
        for (region, whole) in self.regions.meeting(span) {
            if let Region::Short { slot } = region {
                for position in whole.start.max(span.start).up_to(whole.end.min(span.end)) {
                    visit(position, self.found[slot + (position - whole.start)].length());
                }
            }
        }
    }

    fn previous(&self, position: Position) -> (Option<Position>, Agreement) {
        match self.regions.at(position) {
            (Region::Short { slot }, offset) => {
                let found = self.found[slot + offset];
                (found.source(&self.open), Agreement::AtMost(found.length()))
            }
            (Region::Long { back, end, .. }, _) => {
                ((position < end).then(|| position - back), Agreement::Until(end))
            }
        }
    }

    /// The one letter at a position, from the initial set.
    fn letter(&self, position: Position) -> Piece {
        Piece { source: self.letters[self.text.at(position).get()], length: 1 }
    }
}

/// Turns lengths in bits into lengths in symbols, which differ only near a symbol that is no base.
fn count_symbols(Cover { text, coding, .. }: &Cover<'_>, run: Span, slots: &mut [Found]) {
    let mut codes = Vec::new();
    for (chunk, slots) in run.chunks(256).zip(slots.chunks_mut(256)) {
        let reach = text.starting_at(chunk.start).take(chunk.len() + WINDOW);
        if !reach.has_only_bases() {
            codes.clear();
            reach.append_to(&mut codes);
            for (offset, slot) in slots.iter_mut().enumerate().filter(|(_, it)| !it.is_full()) {
                *slot = slot.with_length(coding.symbols_in(&codes[offset..], slot.length()));
            }
        }
    }
}

/// The open positions whose previous factor is shorter than a window.
fn short_runs(open: &[OpenRun], found: &[Found]) -> Vec<OpenRun> {
    let mut short = Vec::new();
    for run in open {
        let (mut start, mut slot) = (run.span.start, run.slot);
        for alike in found[run.slots()].chunk_by(|a, b| a.is_full() == b.is_full()) {
            if !alike[0].is_full() {
                short.push(OpenRun { span: start.to(start + alike.len()), slot });
            }
            (start, slot) = (start + alike.len(), slot + alike.len());
        }
    }
    short
}
