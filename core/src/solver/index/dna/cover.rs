//! Covers the targets with long pieces. What this misses costs time later, and nothing else.

use rayon::prelude::*;

use super::coding::{Coding, WINDOW};
use super::open::{MOST_SLOTS, OpenRun};
use super::parts::{fixed_count, split_span};
use super::seeds::{STRIDE, Seeds};
use crate::solver::Workload;
use crate::solver::coordinates::{Position, Span};
use crate::solver::piece::PlacedPiece;
use crate::solver::text::Text;

/// How far past a mismatch the same source is tried.
const SAME_SOURCE: usize = 48;
/// The copies of a repeat that are compared.
const COPIES: usize = 4;
/// The seeds that are tried grow sparser in new DNA, down to one in this many.
const WIDEST_STEP: usize = 63;
/// In positions.
const LEAST_PART: usize = 1 << 10;

/// The first stage of the index, which tells how much the rest will take.
pub(crate) struct Cover<'a> {
    pub(super) text: &'a Text<u8>,
    pub(super) coding: Coding<'a>,
    pub(super) seeds: Seeds<'a>,
    /// Each fills a window, and may overlap its source. Their starts rise, and so do their ends.
    pub(super) pieces: Vec<PlacedPiece>,
    pub(super) open: Vec<OpenRun>,
}

/// The first position whose window does not lie in `piece`, of those from its start on.
fn first_open_after(piece: PlacedPiece) -> Position {
    piece.end + 1 - WINDOW
}

impl<'a> Cover<'a> {
    /// There is no cover if the text is not packed, or if its numbers would not fit.
    pub(crate) fn new(text: &'a Text<u8>) -> Option<Self> {
        let initial = text.origin().to(text.targets_start());
        let targets = initial.end.to(text.end());
        if initial.len() as u64 > Seeds::LARGEST {
            return None;
        }
        let (seeds, coding) = (Seeds::new(text.dna()?, initial), Coding::new(text.dna()?));
        let mut cover = Self { text, coding, seeds, pieces: Vec::new(), open: Vec::new() };

        let parts = split_span(targets, fixed_count(targets.len(), LEAST_PART));
        let parts: Vec<_> = parts.map(|part| cover.pieces_in(part)).collect();
        cover.pieces.reserve_exact(parts.iter().map(Vec::len).sum());
        let mut closed = targets.start;
        for next in parts.into_iter().flatten() {
            if cover.pieces.last().is_none_or(|last| last.end < next.end) {
                cover.add_open(closed.to(next.start));
                cover.pieces.push(next);
                closed = first_open_after(next);
            }
        }
        cover.add_open(closed.to(targets.end));
        (cover.open_positions() <= MOST_SLOTS).then_some(cover)
    }

    pub(super) fn open_positions(&self) -> usize {
        self.open.last().map_or(0, |last| last.slots().end)
    }

    pub(crate) fn workload(&self) -> Workload {
        let (open, pieces) = (self.open_positions() as u64, self.pieces.len() as u64);
        Workload::Differences { open, pieces }
    }

    /// The piece at `start` from `source`, as far as they agree. One from the initial set stays in it.
    pub(super) fn piece(&self, start: Position, source: Position) -> PlacedPiece {
        let text = self.text;
        let limit = if text.is_initial(source) { text.targets_start() } else { text.end() };
        let length = text.starting_at(start).common_prefix(text.view(source.to(limit)));
        PlacedPiece { start, end: start + length, source }
    }

    fn add_open(&mut self, span: Span) {
        let slot = self.open_positions();
        self.open.extend((!span.is_empty()).then_some(OpenRun { span, slot }));
    }

    /// Long pieces that start in `part`.
    fn pieces_in(&self, part: Span) -> Vec<PlacedPiece> {
        let mut pieces = Vec::new();
        let mut last =
            PlacedPiece { start: part.start, end: part.start, source: self.text.origin() };
        let mut closed = part.start;
        while let Some(next) = self.same_source(last).or_else(|| self.seeded(last.end, part.end)) {
            let before = self.text.common_suffix(next.start, next.source, next.start - closed);
            last = next.extended_left(before);
            if last.start >= part.end {
                break;
            }
            pieces.push(last);
            closed = first_open_after(last);
        }
        pieces
    }

    /// Goes on past substitutions.
    fn same_source(&self, last: PlacedPiece) -> Option<PlacedPiece> {
        let mut start = last.end;
        while start < self.text.end().min(last.end + SAME_SOURCE)
            && self.text.is_initial(last.source_at(start))
        {
            let next = self.piece(start, last.source_at(start));
            if next.length() >= WINDOW {
                return Some(next);
            }
            start = next.end + 1;
        }
        None
    }

    /// The first long piece that a seed leads to, from `start` to a little past `end`.
    fn seeded(&self, mut start: Position, end: Position) -> Option<PlacedPiece> {
        let end = self.text.end().min(end + 2 * WINDOW);
        let mut misses = 0;
        while start + WINDOW <= end {
            // A run of one letter is its own source.
            let seeds = self.seeds.candidates(start);
            let sources = seeds.take(COPIES).chain([start - 1]);
            let pieces = sources.map(|source| self.piece(start, source));
            let long = pieces.filter(|piece| piece.length() >= WINDOW);
            if let Some(longest) = long.reduce(|a, b| if b.end > a.end { b } else { a }) {
                return Some(longest);
            }
            // An odd step meets a sampled position once in every stride.
            start += (misses / (2 * STRIDE) * 2 + 1).min(WIDEST_STEP);
            misses += 1;
        }
        None
    }
}
