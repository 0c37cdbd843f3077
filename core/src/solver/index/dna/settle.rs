//! Completes the long pieces, and proves words new where two of them overlap by a window.
//!
//! If one piece ends at e and the next starts at b, a longer one must hold the word from b − 1 to
//! e. A short such word is judged by its slot. A long one is looked up among the seeds.

use std::hint::black_box;
use std::ops::Range;

use rayon::prelude::*;

use super::coding::WINDOW;
use super::cover::Cover;
use super::found::Found;
use super::parts::{fixed_count, split};
use super::seeds::{STRIDE, SURE};
use crate::solver::coordinates::{Coordinate, Position, Span};
use crate::solver::piece::PlacedPiece;

/// Work is counted in letters compared. This much is allowed for each target position passed, which
/// keeps the time linear in satellites, where a word has thousands of near copies.
const WORK_A_POSITION: usize = 32;
const WORK_A_CANDIDATE: usize = 128;
const FIRST_WORK: usize = 1 << 22;
/// About as many are compared with one word. A repeat has more copies in a larger genome.
const MOST_CANDIDATES: usize = 128;
/// In open runs.
const LEAST_PART: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct SettledPiece {
    pub(super) placed: PlacedPiece,
    /// The last position of a new word that starts just before the piece, or `Position::NEVER`.
    pub(super) new_at: Position,
}

/// What the initial set says of a word.
enum Lookup {
    New { last: Position },
    Old { source: Position },
    Unknown,
}

struct Settler<'a> {
    cover: &'a Cover<'a>,
    /// The positions for which it is allowed work.
    span: Span,
    /// Their starts rise, and so do their ends.
    pieces: Vec<SettledPiece>,
    /// Scratch space, kept to spare allocations.
    pending: Vec<PlacedPiece>,
    sources: Vec<Position>,
    allowed: usize,
    spent: usize,
    /// The words that were too much work to look up.
    given_up: usize,
}

/// The long pieces in order, and how many words were too much work to look up.
pub(super) fn settle(cover: &Cover<'_>, found: &[Found]) -> (Vec<SettledPiece>, usize) {
    let parts = split(cover.open.len(), fixed_count(cover.open.len(), LEAST_PART));
    let parts: Vec<_> = parts.map(|runs| settle_part(cover, found, runs)).collect();
    let mut whole = Settler::new(cover, cover.text.targets_start().to(cover.text.end()));
    whole.pieces.reserve_exact(parts.iter().map(|part| part.pieces.len()).sum());
    parts.into_iter().for_each(|part| whole.append(part));
    (whole.pieces, whole.given_up)
}

/// Settles the positions from the first of the open `runs` up to the next run after them.
fn settle_part<'a>(cover: &'a Cover<'a>, found: &[Found], runs: Range<usize>) -> Settler<'a> {
    let start_of = |run: usize| match run {
        0 => cover.text.targets_start(),
        _ => cover.open.get(run).map_or(cover.text.end(), |run| run.span.start),
    };
    let span = start_of(runs.start).to(start_of(runs.end));
    let first = cover.pieces.partition_point(|next| next.start < span.start);
    let mut covering = cover.pieces[first..].iter().copied().peekable();
    let mut settler = Settler::new(cover, span);
    for run in &cover.open[runs] {
        while let Some(next) = covering.next_if(|next| next.start < run.span.start) {
            settler.add(next);
        }
        let slots = run.span.positions().zip(&found[run.slots()]);
        slots.filter(|(_, slot)| slot.is_full()).for_each(|(at, &slot)| settler.follow(at, slot));
    }
    covering.take_while(|next| next.start < span.end).for_each(|next| settler.add(next));
    settler
}

impl<'a> Settler<'a> {
    fn new(cover: &'a Cover<'a>, span: Span) -> Self {
        let (pieces, pending, sources) = Default::default();
        Self { cover, span, pieces, pending, sources, allowed: 0, spent: 0, given_up: 0 }
    }

    /// Where the pieces so far end.
    fn reach(&self) -> Position {
        self.pieces.last().map_or(Position::FIRST, |last| last.placed.end)
    }

    /// Adds the pieces of the next part. A new word is new anywhere, but is shortest where the piece
    /// before is the one that it was found with.
    fn append(&mut self, part: Self) {
        self.given_up += part.given_up;
        let mut reach = Position::FIRST;
        for next in part.pieces {
            let starts_later = |last: &SettledPiece| last.placed.start < next.placed.start;
            if self.reach() == reach && self.pieces.last().is_none_or(starts_later) {
                self.pieces.push(next);
            } else {
                self.add(next.placed);
            }
            reach = next.placed.end;
        }
    }

    /// Takes in the source of an open position whose whole key is old.
    fn follow(&mut self, position: Position, found: Found) {
        if position + WINDOW > self.reach()
            && let Some(source) = found.source(&self.cover.open)
            && let next = self.cover.piece(position, source)
            && next.length() > 0
        {
            self.add(next);
        }
    }

    /// Takes in a piece if it reaches further than the others, and any longer ones that it leads to.
    fn add(&mut self, next: PlacedPiece) {
        if next.end <= self.reach() {
            return;
        }
        let passed = next.end.min(self.span.end) - self.span.start;
        self.allowed = FIRST_WORK + WORK_A_POSITION * passed;
        self.put_pending(next);
        while let Some(next) = self.pending.pop() {
            if next.end > self.reach() {
                self.settle_or_put_off(next);
            }
        }
    }

    /// Looks up the word from just before `next` to just past the pieces so far. If the initial set
    /// has it, that is a better piece, and `next` waits until it is settled.
    fn settle_or_put_off(&mut self, next: PlacedPiece) {
        while self.pieces.pop_if(|last| last.placed.start >= next.start).is_some() {}
        let first = next.start - 1;
        let new_at = match self.look_up(first, self.reach()) {
            Lookup::New { last } => last,
            Lookup::Unknown => Position::NEVER,
            Lookup::Old { source } => {
                let better = self.cover.piece(first, source);
                self.spent += better.length();
                self.pending.push(next);
                return self.put_pending(better);
            }
        };
        self.pieces.push(SettledPiece { placed: next, new_at });
    }

    /// Lengthens a piece to the left first, for as far as the allowed work goes.
    fn put_pending(&mut self, piece: PlacedPiece) {
        let text = self.cover.text;
        let most = WINDOW + self.allowed.saturating_sub(self.spent);
        let side = if text.is_initial(piece.source) { text.origin() } else { text.targets_start() };
        let own = text.view(text.targets_start().to(piece.start));
        let before = own.common_suffix(text.view(side.to(piece.source)), most);
        self.spent += before;
        self.pending.push(piece.extended_left(before));
    }

    /// Whether the initial set has the word from `first` to `last`, or one a little longer.
    fn look_up(&mut self, first: Position, last: Position) -> Lookup {
        let Cover { text, seeds, .. } = self.cover;
        if last < first || last >= text.end() {
            return Lookup::Unknown;
        }
        let overlap = text.view(first.through(last));
        let is_judged_by_its_slot = overlap.len() <= WINDOW && overlap.has_only_bases();
        let last = last.max(first + SURE - 1);
        if is_judged_by_its_slot || last >= text.end() {
            return Lookup::Unknown;
        }
        let word = text.view(first.through(last));
        // Any occurrence has a seed at one of these offsets. Taking a candidate from each in turn
        // lets their cache misses overlap.
        let mut chains: [_; STRIDE] = std::array::from_fn(|offset| {
            let starts = seeds.candidates(first + offset).map(move |at| at.checked_sub(offset));
            starts.map(|start| start.unwrap_or_default().max(text.origin()))
        });
        let mut tried = 0;
        while tried < MOST_CANDIDATES && self.spent <= self.allowed {
            self.sources.clear();
            self.sources.extend(chains.iter_mut().filter_map(Iterator::next));
            if self.sources.is_empty() {
                return Lookup::New { last };
            }
            // Only fetches each source into the cache.
            black_box(self.sources.iter().fold(0, |all, &source| all ^ text.at(source)));
            for &source in &self.sources {
                let length = word.common_prefix(text.view(source.to(text.targets_start())));
                self.spent += WORK_A_CANDIDATE + length;
                if length == word.len() {
                    return Lookup::Old { source };
                }
            }
            tried += self.sources.len();
        }
        self.given_up += 1;
        Lookup::Unknown
    }
}
