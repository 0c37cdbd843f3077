//! Foresees short chance overlaps between words. A wrong answer here only costs a word.
//!
//! A word's last early cut lies just before the point p at which it splits. Any other word that
//! starts with the letters from p − 1 to the word's end q has that cut early too, so the two clash:
//!
//! ```text
//! this word    . . . x|p . . q
//! another            x|p . . q . . . .
//! ```
//!
//! That overlap has q − p + 2 letters. One that starts a little earlier is longer, and so rarer.
//! Late cuts clash likewise, read backwards. Hashes are worked out around one point at a time, the
//! point *in focus*.

use std::ops::Range;

use crate::filter::{BloomFilter, Probe};
use crate::solver::coordinates::{Coordinate, Position};
use crate::solver::text::{Code, Codes};

/// How many lengths of overlap are watched, from the shortest that a gap allows.
const LENGTHS: usize = 5;
/// How many of those are watched for any one gap between two points.
const ACROSS: usize = 4;
/// How a point may move from the place in focus, and how far that is at most.
pub(super) const MOVES: [isize; 6] = [1, -1, 2, -2, 3, -3];
const REACH: usize = 3;
/// The words of the filter for each point.
const SPARSENESS: usize = 6;
const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

/// The hashes of a stretch at the start of a word, and of one at the end.
type EndHashes = [u64; 2];

#[derive(Clone, Copy)]
enum EndUse {
    /// A word has these letters at that end.
    Taken,
    /// No word should.
    Barred,
}

/// Overlaps across a wider gap are too rare to be worth a turn in the filter.
pub(super) fn widest_watched_gap(least_gap: usize) -> usize {
    least_gap + 2
}

/// The short stretches of text that words have at their ends, and those that none should have.
pub(super) struct Overlaps<'a, C> {
    codes: &'a Codes<C>,
    shortest: usize,
    filter: BloomFilter,
    /// The hash of the text from `origin` up to each position near the point in focus. Near
    /// the start of the text, `origin` wraps round below 0.
    origin: usize,
    hashes: Vec<u64>,
    /// Scratch space for the codes there.
    near: Vec<C>,
    /// The power of `BASE` for each watched length.
    powers: [u64; LENGTHS],
}

impl<'a, C: Code> Overlaps<'a, C> {
    /// `gap` is the least distance that points should keep.
    pub(super) fn new(codes: &'a Codes<C>, gap: usize, points: usize) -> Self {
        let shortest = gap + 2;
        Self {
            codes,
            shortest,
            filter: BloomFilter::with_words(points * SPARSENESS),
            origin: 0,
            hashes: vec![0; 2 * (shortest + LENGTHS + REACH) + 1],
            near: Vec::new(),
            powers: std::array::from_fn(|more| BASE.wrapping_pow((shortest + more) as u32)),
        }
    }

    /// Prepares for calls about points near this one.
    pub(super) fn focus(&mut self, point: Position) {
        self.origin = point.get().wrapping_sub(self.hashes.len() / 2);
        // Before the text's start and past its end stand zeros.
        let before = (self.hashes.len() / 2).saturating_sub(point.get());
        let start = Position::new(self.origin.wrapping_add(before));
        self.near.clear();
        self.near.resize(before, C::new(0));
        self.codes.starting_at(start).take(self.hashes.len() - before).append_to(&mut self.near);
        self.near.resize(self.hashes.len(), C::new(0));
        let mut hash = 0u64;
        for (after, code) in self.hashes[1..].iter_mut().zip(&self.near) {
            hash = hash.wrapping_mul(BASE).wrapping_add(code.get() as u64 + 1);
            *after = hash;
        }
    }

    pub(super) fn add_point(&mut self, point: Position) {
        for more in 0..LENGTHS {
            self.add(self.of_point(point, more), EndUse::Taken);
        }
    }

    pub(super) fn add_gap(&mut self, from: Position, to: Position) {
        for more in self.watched(from, to) {
            self.add(self.of_gap(from, to, more), EndUse::Barred);
        }
    }

    /// The clashes that a point between `previous` and `next` would have with what was added.
    pub(super) fn risk(&self, previous: Position, point: Position, next: Position) -> u32 {
        let gap = |from: Position, to: Position| -> u32 {
            let overlaps = self.watched(from, to).map(|more| self.of_gap(from, to, more));
            // Overlaps that are too short to be watched are likely.
            let unwatched = self.shortest.saturating_sub(to - from + 2) as u32;
            unwatched + overlaps.map(|hashes| self.count(hashes, EndUse::Taken)).sum::<u32>()
        };
        let own = (0..LENGTHS).map(|more| self.count(self.of_point(point, more), EndUse::Barred));
        // The next point may yet move, so its gap weighs less.
        2 * (own.sum::<u32>() + gap(previous, point)) + gap(point, next)
    }

    pub(super) fn watches(&self, from: Position, to: Position) -> bool {
        !self.watched(from, to).is_empty()
    }

    /// The overlaps across a gap, by how much longer than the shortest they are.
    fn watched(&self, from: Position, to: Position) -> Range<usize> {
        let first = (to - from + 2).saturating_sub(self.shortest);
        if from < to { first..LENGTHS.min(first + ACROSS) } else { 0..0 }
    }

    /// The hash of the stretch from `start` that is `more` longer than the shortest.
    #[inline(always)]
    fn hash(&self, start: usize, more: usize) -> u64 {
        let start = start.wrapping_sub(self.origin);
        let before = self.hashes[start].wrapping_mul(self.powers[more]);
        self.hashes[start + self.shortest + more].wrapping_sub(before)
    }

    #[inline(always)]
    fn ending_at(&self, last: Position, more: usize) -> u64 {
        self.hash((last.get() + 1).wrapping_sub(self.shortest + more), more)
    }

    /// The start of the word from a point, and the end of the word up to it.
    #[inline(always)]
    fn of_point(&self, point: Position, more: usize) -> EndHashes {
        [self.hash(point.get(), more), self.ending_at(point, more)]
    }

    /// What no word may start with, and what none may end with.
    #[inline(always)]
    fn of_gap(&self, from: Position, to: Position, more: usize) -> EndHashes {
        [self.ending_at(to, more), self.hash(from.get(), more)]
    }

    #[inline(always)]
    fn probes(&self, [start, end]: EndHashes, usage: EndUse) -> [Probe; 2] {
        let [start, end] = [self.filter.probe(start), self.filter.probe(!end)];
        match usage {
            EndUse::Taken => [start, end],
            EndUse::Barred => [start.twin(), end.twin()],
        }
    }

    fn add(&mut self, hashes: EndHashes, usage: EndUse) {
        self.probes(hashes, usage).into_iter().for_each(|probe| self.filter.insert(probe));
    }

    // Inlined, the cache misses of one risk overlap.
    #[inline(always)]
    fn count(&self, hashes: EndHashes, usage: EndUse) -> u32 {
        let [start, end] = self.probes(hashes, usage);
        u32::from(self.filter.may_hold(start)) + u32::from(self.filter.may_hold(end))
    }
}
