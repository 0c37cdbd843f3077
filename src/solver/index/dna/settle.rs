//! Completes the long matches, and proves words new where two of them overlap by a window.
//!
//! If one match ends at e and the next starts at b, a longer one must hold the word from b − 1 to
//! e. A short such word is judged by its slot. A long one is looked up among the seeds.

use std::hint::black_box;
use std::ops::Range;

use rayon::prelude::*;

use super::found::Found;
use super::seeds::{STRIDE, SURE};
use super::{Cover, Dna, Long, Open, WINDOW, parts};
use crate::solver::text::{common_prefix, common_suffix};

/// Work is counted in letters compared. This much is allowed for each target position passed, which
/// keeps the time linear in satellites, where a word has thousands of near matches.
const WORK_A_POSITION: usize = 32;
const WORK_A_CANDIDATE: usize = 128;
const FIRST_WORK: usize = 1 << 22;
/// About as many are compared with one word. A repeat has more copies in a larger genome.
const MOST_CANDIDATES: usize = 128;
/// In open runs.
const LEAST_PART: usize = 16;

enum Verdict {
    New { last: usize },
    Old { source: usize },
    Unknown,
}

struct Settler<'a> {
    cover: &'a Cover<'a>,
    /// The positions for which it is allowed work.
    positions: Range<usize>,
    /// Their starts rise, and so do their ends. With each is the last position of a new word that
    /// starts just before it, or `usize::MAX`.
    matches: Vec<(Long, usize)>,
    pending: Vec<Long>,
    sources: Vec<usize>,
    allowed: usize,
    spent: usize,
    /// The words that were too much work to look up.
    given_up: usize,
}

pub(super) fn settle<'a>(cover: Cover<'a>, mut found: Vec<Found>) -> Dna<'a> {
    let text = cover.text;
    let mut short: Vec<Open> = Vec::new();
    for run in &cover.open {
        let slots = &mut found[run.slot..][..run.end - run.start];
        count_symbols(&cover, run.start, slots);
        let mut start = run.start;
        for alike in slots.chunk_by(|a, b| a.is_full() == b.is_full()) {
            if !alike[0].is_full() {
                let slot = run.slot + (start - run.start);
                short.push(Open { start, end: start + alike.len(), slot });
            }
            start += alike.len();
        }
    }

    let parts = parts(0..cover.open.len(), LEAST_PART);
    let parts: Vec<_> = parts.map(|runs| settle_part(&cover, &found, runs)).collect();
    let mut settler = Settler::new(&cover, text.first_target()..text.codes.len());
    settler.matches.reserve_exact(parts.iter().map(|part| part.matches.len()).sum());
    parts.into_iter().for_each(|part| settler.append(part));
    let Settler { matches, given_up, .. } = settler;

    let Cover { open, seeds, matches: covering, .. } = cover;
    drop((seeds, covering));
    let mut dna = Dna {
        codes: &text.codes,
        first_target: text.first_target(),
        letters: text.places_of_codes(),
        is_rough: 2 * given_up > matches.len(),
        open,
        found,
        starts: Vec::new(),
        stretches: Vec::new(),
        directory: Vec::new(),
    };
    dna.lay_out(&short, &matches);
    dna
}

/// Settles the positions from the first of the open `runs` up to the next run after them.
fn settle_part<'a>(cover: &'a Cover<'a>, found: &[Found], runs: Range<usize>) -> Settler<'a> {
    let start_of = |run: usize| match run {
        0 => cover.text.first_target(),
        _ => cover.open.get(run).map_or(cover.text.codes.len(), |run| run.start),
    };
    let (start, end) = (start_of(runs.start), start_of(runs.end));
    let first = cover.matches.partition_point(|next| next.start < start);
    let mut covering = cover.matches[first..].iter().copied().peekable();
    let mut settler = Settler::new(cover, start..end);
    for run in &cover.open[runs] {
        while let Some(next) = covering.next_if(|next| next.start < run.start) {
            settler.offer(next);
        }
        let slots = (run.start..run.end).zip(&found[run.slot..]);
        slots.filter(|(_, slot)| slot.is_full()).for_each(|(at, &slot)| settler.follow(at, slot));
    }
    covering.take_while(|next| next.start < end).for_each(|next| settler.offer(next));
    settler
}

/// Turns lengths in bits into lengths in symbols, which differ only near a symbol that is no base.
fn count_symbols(cover: &Cover<'_>, start: usize, slots: &mut [Found]) {
    let codes = &cover.text.codes;
    for (start, slots) in (start..).step_by(256).zip(slots.chunks_mut(256)) {
        if !cover.coding.are_bases(&codes[start..codes.len().min(start + slots.len() + WINDOW)]) {
            for (position, slot) in (start..).zip(slots).filter(|(_, slot)| !slot.is_full()) {
                *slot =
                    slot.with_length(cover.coding.symbols_in(&codes[position..], slot.length()));
            }
        }
    }
}

impl<'a> Settler<'a> {
    fn new(cover: &'a Cover<'a>, positions: Range<usize>) -> Self {
        let (matches, pending, sources) = Default::default();
        Self { cover, positions, matches, pending, sources, allowed: 0, spent: 0, given_up: 0 }
    }

    /// Adds the matches of the next part. A verdict holds anywhere, but is best where the match
    /// before is the one that it was made with.
    fn append(&mut self, part: Self) {
        self.given_up += part.given_up;
        let mut reach = 0;
        for (next, new_at) in part.matches {
            if self.reach() == reach && self.matches.last().is_none_or(|it| it.0.start < next.start)
            {
                self.matches.push((next, new_at));
            } else {
                self.offer(next);
            }
            reach = next.end;
        }
    }

    fn reach(&self) -> usize {
        self.matches.last().map_or(0, |(last, _)| last.end)
    }

    /// Takes in the source of an open position whose whole key is old.
    fn follow(&mut self, position: usize, found: Found) {
        if position + WINDOW > self.reach()
            && let Some(source) = found.source(&self.cover.open)
        {
            let end = position + self.common_prefix(position, source);
            if end > position {
                self.offer(Long { start: position, end, source });
            }
        }
    }

    fn common_prefix(&self, position: usize, source: usize) -> usize {
        let (codes, initial) = (&self.cover.text.codes, self.cover.seeds.initial());
        let sources = if source < initial.len() { initial } else { codes };
        common_prefix(&codes[position..], &sources[source..])
    }

    /// Lengthens a match to the left, for as far as the allowed work goes.
    fn widened(&mut self, found: Long) -> Long {
        let text = self.cover.text;
        let most = WINDOW + self.allowed.saturating_sub(self.spent);
        let own = &text.codes[text.first_target()..found.start];
        let first =
            if found.source < text.first_target() { text.origin() } else { text.first_target() };
        let before = common_suffix(own, &text.codes[first..found.source], most);
        self.spent += before;
        Long { start: found.start - before, source: found.source - before, ..found }
    }

    fn offer(&mut self, next: Long) {
        if next.end <= self.reach() {
            return;
        }
        let passed = next.end.min(self.positions.end) - self.positions.start;
        self.allowed = FIRST_WORK + WORK_A_POSITION * passed;
        let next = self.widened(next);
        self.pending.push(next);
        while let Some(next) = self.pending.pop() {
            if next.end <= self.reach() {
                continue;
            }
            while self.matches.pop_if(|(last, _)| last.start >= next.start).is_some() {}
            let (first, last) = (next.start - 1, self.reach());
            match self.look_up(first, last) {
                Verdict::New { last } => self.matches.push((next, last)),
                Verdict::Unknown => self.matches.push((next, usize::MAX)),
                Verdict::Old { source } => {
                    let length = self.common_prefix(first, source);
                    self.spent += length;
                    let better = self.widened(Long { start: first, end: first + length, source });
                    self.pending.extend([next, better]);
                }
            }
        }
    }

    /// Whether the initial set has the word from `first` to `last`, or one a little longer.
    fn look_up(&mut self, first: usize, last: usize) -> Verdict {
        let (text, seeds) = (self.cover.text, &self.cover.seeds);
        let overlap = text.codes.get(first..=last).unwrap_or_default();
        // A word that fits a key is judged by its slot.
        if overlap.len() <= WINDOW && self.cover.coding.are_bases(overlap) {
            return Verdict::Unknown;
        }
        let last = last.max(first + SURE - 1);
        let Some(word) = text.codes.get(first..=last) else { return Verdict::Unknown };
        // Any occurrence has a seed at one of these offsets. Taking a candidate from each in turn
        // lets their cache misses overlap.
        let mut chains: [_; STRIDE] = std::array::from_fn(|offset| {
            let sources = seeds.candidates(&word[offset..]);
            sources.map(move |seed| seed.saturating_sub(offset).max(text.origin()))
        });
        let mut tried = 0;
        while tried < MOST_CANDIDATES && self.spent <= self.allowed {
            self.sources.clear();
            self.sources.extend(chains.iter_mut().filter_map(Iterator::next));
            if self.sources.is_empty() {
                return Verdict::New { last };
            }
            // Only fetches each source into the cache.
            black_box(self.sources.iter().fold(0, |all, &source| all ^ text.codes[source]));
            for &source in &self.sources {
                let length = common_prefix(word, &seeds.initial()[source..]);
                self.spent += WORK_A_CANDIDATE + length;
                if length == word.len() {
                    return Verdict::Old { source };
                }
            }
            tried += self.sources.len();
        }
        self.given_up += 1;
        Verdict::Unknown
    }
}
