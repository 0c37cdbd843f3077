//! Completes the long matches, and proves words new where two of them overlap by a window.
//!
//! If one match ends at e and the next starts at b, a longer one must hold the word from b − 1 to
//! e. A short such word is judged by its slot. A long one is looked up among the seeds.

use super::found::Found;
use super::seeds::{STRIDE, SURE};
use super::{BLOCK, Cover, Dna, Long, Open, Stretch, WINDOW};
use crate::solver::text::{common_prefix, common_suffix};

/// Work is counted in letters compared. This much is allowed for each target position passed, which
/// keeps the time linear in satellites, where a word has thousands of near matches.
const WORK_A_POSITION: usize = 32;
const WORK_A_CANDIDATE: usize = 128;
const FIRST_WORK: usize = 1 << 22;
/// The candidates that are compared with one word.
const MOST_CANDIDATES: usize = 1024;

enum Verdict {
    New { last: usize },
    Old { source: usize },
    Unknown,
}

struct Settler<'a> {
    cover: &'a Cover<'a>,
    /// Their starts rise, and so do their ends. With each is the last position of a new word that
    /// starts just before it, or `usize::MAX`.
    matches: Vec<(Long, usize)>,
    pending: Vec<Long>,
    allowed: usize,
    spent: usize,
}

pub(super) fn settle<'a>(cover: Cover<'a>, mut found: Vec<Found>) -> Dna<'a> {
    let text = cover.text;
    let mut settler =
        Settler { cover: &cover, matches: Vec::new(), pending: Vec::new(), allowed: 0, spent: 0 };
    let mut covering = cover.matches.iter().copied().peekable();
    let mut short: Vec<Open> = Vec::new();
    for run in &cover.open {
        while let Some(next) = covering.next_if(|next| next.start < run.start) {
            settler.offer(next);
        }
        let slots = &mut found[run.slot..][..run.end - run.start];
        count_symbols(&cover, run.start, slots);
        let mut start = run.start;
        for alike in slots.chunk_by(|a, b| a.is_full() == b.is_full()) {
            if alike[0].is_full() {
                (start..).zip(alike).for_each(|(position, &it)| settler.follow(position, it));
            } else {
                let slot = run.slot + (start - run.start);
                short.push(Open { start, end: start + alike.len(), slot });
            }
            start += alike.len();
        }
    }
    covering.for_each(|next| settler.offer(next));

    let matches = settler.matches;
    let Cover { open, seeds, matches: covering, .. } = cover;
    drop((seeds, covering));
    let mut dna = Dna {
        codes: &text.codes,
        first_target: text.first_target(),
        letters: text.places_of_codes(),
        open,
        found,
        starts: Vec::new(),
        stretches: Vec::new(),
        directory: Vec::new(),
    };
    dna.lay_out(&short, &matches);
    dna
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

impl Settler<'_> {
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
        self.allowed = FIRST_WORK + WORK_A_POSITION * (next.end - self.cover.text.first_target());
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
        let mut left = MOST_CANDIDATES;
        // Any occurrence has a seed at one of these offsets.
        for offset in 0..STRIDE {
            for candidate in seeds.candidates(&word[offset..]) {
                if left == 0 || self.spent > self.allowed {
                    return Verdict::Unknown;
                }
                let source = candidate.saturating_sub(offset).max(text.origin());
                let length = common_prefix(word, &seeds.initial()[source..]);
                (left, self.spent) = (left - 1, self.spent + WORK_A_CANDIDATE + length);
                if length == word.len() {
                    return Verdict::Old { source };
                }
            }
        }
        Verdict::New { last }
    }
}

impl Dna<'_> {
    /// Cuts the targets into stretches: the `short` runs, and between them one for each match.
    fn lay_out(&mut self, short: &[Open], matches: &[(Long, usize)]) {
        let length = self.codes.len();
        let (mut at, mut last) = (self.first_target, Long::default());
        let mut matches = matches.iter().peekable();
        for run in short.iter().chain(&[Open { start: length, end: length, slot: 0 }]) {
            while at < run.start {
                while let Some((next, _)) = matches.next_if(|(next, _)| next.start <= at) {
                    last = *next;
                }
                let next = matches.peek().filter(|(next, _)| next.start <= run.start);
                let (end, new_at) =
                    next.map_or((run.start, usize::MAX), |next| (next.0.start, next.1));
                self.starts.push(at);
                self.stretches.push(Stretch::Long {
                    back: last.start - last.source,
                    end: last.end,
                    new_at,
                });
                at = end;
            }
            self.starts.push(at);
            self.stretches.push(Stretch::Short { slot: run.slot });
            at = run.end;
        }

        // A word that holds a new one is new.
        let mut next = length;
        for (stretch, start) in self.stretches.iter_mut().zip(&self.starts).rev().skip(1) {
            match stretch {
                Stretch::Short { slot } => next = start + self.found[*slot].length(),
                Stretch::Long { new_at, .. } => {
                    next = next.min(*new_at);
                    *new_at = next;
                }
            }
        }

        let mut stretch = 0;
        let blocks = (self.first_target..length).step_by(BLOCK).map(|position| {
            while self.starts[stretch + 1] <= position {
                stretch += 1;
            }
            stretch
        });
        self.directory = blocks.collect();
    }
}
