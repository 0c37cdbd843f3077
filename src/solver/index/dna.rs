//! The index for DNA, whose cost goes with the differences. `docs/algorithm.md` explains it.
//!
//! `cover` finds long matches from sampled seeds. That leaves few positions *open*: those whose
//! window lies in no match. `join` gives each of these its longest previous factor, up to the
//! length of a window, in one pass over the initial set. `settle` takes care of the longer ones.

mod choice;
mod coding;
mod cover;
mod found;
mod join;
mod layout;
mod seeds;
mod settle;
#[cfg(test)]
mod tests;

use std::ops::Range;

use rayon::prelude::*;

pub(in crate::solver) use self::choice::suits_seeds;
pub(in crate::solver) use self::cover::Cover;
use self::found::Found;
use super::Match;
use crate::solver::text::{common_prefix, common_suffix};

/// In symbols.
const WINDOW: usize = 32;
/// The positions for each entry of the directory of stretches.
const BLOCK: usize = 128;

/// The most parts that `cover` and `settle` work on at once. It is fixed, since the seams can
/// change the result, and small, since each part may follow one long match to its end.
const PARTS: usize = 16;

/// `whole` in parts of at least `least`, or in one.
fn parts(whole: Range<usize>, least: usize) -> impl IndexedParallelIterator<Item = Range<usize>> {
    split(whole.clone(), (whole.len() / least).clamp(1, PARTS))
}

fn split(whole: Range<usize>, count: usize) -> impl IndexedParallelIterator<Item = Range<usize>> {
    let bound = move |part: usize| whole.start + whole.len() * part / count;
    (0..count).into_par_iter().map(move |part| bound(part)..bound(part + 1))
}

/// An exact match of the target positions `start..end`, which it may overlap.
#[derive(Clone, Copy, Default)]
struct Long {
    start: usize,
    end: usize,
    source: usize,
}

impl Long {
    fn source_at(self, position: usize) -> usize {
        self.source + (position - self.start)
    }
}

/// A run of open positions. Those of all runs are numbered, in order, as *slots*.
#[derive(Clone, Copy)]
struct Open {
    start: usize,
    end: usize,
    slot: usize,
}

#[derive(Clone, Copy)]
enum Stretch {
    /// Each position has a slot, from this one on, with a length below that of a window.
    Short { slot: usize },
    /// All positions share one match, given by how far back it lies, and one new word's end.
    Long { back: usize, end: usize, new_at: usize },
}

pub(in crate::solver) struct Dna<'a> {
    codes: &'a [u8],
    first_target: usize,
    /// The place of each code in the initial set.
    letters: Vec<usize>,
    /// Whether the budget ran out at more than half of the long matches, as in a satellite.
    pub(in crate::solver) is_rough: bool,
    open: Vec<Open>,
    found: Vec<Found>,
    /// Where each stretch starts, and then the length of the text.
    starts: Vec<usize>,
    stretches: Vec<Stretch>,
    /// The stretch that holds the first position of each block.
    directory: Vec<usize>,
}

impl Dna<'_> {
    fn stretch_at(&self, position: usize) -> usize {
        let mut stretch = self.directory[(position - self.first_target) / BLOCK];
        while self.starts[stretch + 1] <= position {
            stretch += 1;
        }
        stretch
    }

    /// A source for a position, and a length that the match from there does not exceed.
    fn previous(&self, position: usize) -> (Option<usize>, Extent) {
        let stretch = self.stretch_at(position);
        match self.stretches[stretch] {
            Stretch::Short { slot } => {
                let found = self.found[slot + (position - self.starts[stretch])];
                (found.source(&self.open), Extent::AtMost(found.length()))
            }
            Stretch::Long { back, end, .. } => {
                ((position < end).then(|| position - back), Extent::Until(end))
            }
        }
    }

    fn letter(&self, position: usize) -> usize {
        self.letters[usize::from(self.codes[position])]
    }

    pub(super) fn source(&self, position: usize) -> usize {
        self.previous(position).0.unwrap_or_else(|| self.letter(position))
    }

    pub(super) fn longest(&self, position: usize, end: usize) -> Match {
        let letter = || Match { source: self.letter(position), length: 1 };
        let (Some(source), extent) = self.previous(position) else { return letter() };
        let length = match extent {
            Extent::Until(last) => last.min(end) - position,
            Extent::AtMost(most) => {
                let wanted = &self.codes[position..end.min(position + most)];
                common_prefix(wanted, &self.codes[source..])
            }
        };
        let period = position - source;
        if length <= period {
            return if length == 0 { letter() } else { Match { source, length } };
        }
        // The word overlaps its source, so it is periodic: go back by as many periods as there are.
        let before = common_suffix(&self.codes[..source], &self.codes[..position], length);
        let back = period + before / period * period;
        Match { source: position - back, length: length.min(back) }
    }

    pub(super) fn new_at(&self, first: usize) -> usize {
        let stretch = self.stretch_at(first);
        match self.stretches[stretch] {
            Stretch::Short { slot } => {
                first + self.found[slot + (first - self.starts[stretch])].length()
            }
            Stretch::Long { new_at, .. } => new_at,
        }
    }

    pub(super) fn old_lengths(&self, positions: Range<usize>, mut visit: impl FnMut(usize, usize)) {
        let stretches = self.stretch_at(positions.start)..;
        for stretch in stretches.take_while(|&stretch| self.starts[stretch] < positions.end) {
            if let Stretch::Short { slot } = self.stretches[stretch] {
                let (start, end) = (self.starts[stretch], self.starts[stretch + 1]);
                for position in start.max(positions.start)..end.min(positions.end) {
                    visit(position, self.found[slot + (position - start)].length());
                }
            }
        }
    }
}

enum Extent {
    /// The match is known to end here.
    Until(usize),
    /// Its letters have not been compared.
    AtMost(usize),
}
