//! Covers the targets with long matches. What this misses costs time later, and nothing else.

use std::ops::Range;

use rayon::prelude::*;

use super::coding::Coding;
use super::seeds::{STRIDE, Seeds};
use super::settle::settle;
use super::{Dna, Long, Open, WINDOW, join, parts};
use crate::solver::Workload;
use crate::solver::text::{Text, common_prefix, common_suffix};

/// How far past a mismatch the same source is tried.
const SAME_SOURCE: usize = 48;
/// The copies of a repeat that are compared.
const COPIES: usize = 4;
/// The seeds that are tried grow sparser in new DNA, down to one in this many.
const WIDEST_STEP: usize = 63;
/// In positions.
const LEAST_PART: usize = 1 << 10;

/// The first stage of the index, which tells how much the rest will take.
pub(in crate::solver) struct Cover<'a> {
    pub(super) text: &'a Text<u8>,
    pub(super) coding: Coding,
    pub(super) seeds: Seeds<'a>,
    /// Their starts rise, and so do their ends.
    pub(super) matches: Vec<Long>,
    pub(super) open: Vec<Open>,
}

impl<'a> Cover<'a> {
    /// `bases` are the codes of A, C, G and T. There is no cover if its numbers would not fit.
    pub(in crate::solver) fn new(text: &'a Text<u8>, bases: &[u8]) -> Option<Self> {
        let first_target = text.first_target();
        if (first_target - text.origin()) as u64 > Seeds::LARGEST {
            return None;
        }
        let seeds = Seeds::new(&text.codes[..first_target], text.origin());
        let (matches, open, coding) = (Vec::new(), Vec::new(), Coding::new(bases));
        let mut cover = Self { text, coding, seeds, matches, open };

        let parts = parts(first_target..text.codes.len(), LEAST_PART);
        let parts: Vec<_> = parts.map(|part| cover.matches_in(part)).collect();
        cover.matches.reserve_exact(parts.iter().map(Vec::len).sum());
        let mut closed = first_target;
        for next in parts.into_iter().flatten() {
            if cover.matches.last().is_none_or(|last| last.end < next.end) {
                cover.add_open(closed, next.start);
                cover.matches.push(next);
                closed = next.end + 1 - WINDOW;
            }
        }
        cover.add_open(closed, text.codes.len());
        (cover.open_positions() <= join::MOST_SLOTS).then_some(cover)
    }

    pub(super) fn open_positions(&self) -> usize {
        self.open.last().map_or(0, |last| last.slot + (last.end - last.start))
    }

    pub(in crate::solver) fn stage(&self) -> Workload {
        Workload::Differences {
            open: self.open_positions() as u64,
            pieces: self.matches.len() as u64,
        }
    }

    pub(in crate::solver) fn finish(self) -> Dna<'a> {
        let found = join::join(&self, join::rounds(&self));
        settle(self, found)
    }

    fn add_open(&mut self, start: usize, end: usize) {
        let slot = self.open_positions();
        self.open.extend((start < end).then_some(Open { start, end, slot }));
    }

    /// Matches that start in `part`.
    fn matches_in(&self, part: Range<usize>) -> Vec<Long> {
        let (codes, mut matches) = (&self.text.codes, Vec::new());
        let mut last = Long { start: part.start, end: part.start, source: self.text.origin() };
        let mut closed = part.start;
        while let Some(next) = self.same_source(last).or_else(|| self.seeded(last.end..part.end))
            && let most = next.start - closed
            && let before = common_suffix(&codes[..next.start], &codes[..next.source], most)
            && next.start - before < part.end
        {
            last = Long { start: next.start - before, source: next.source - before, ..next };
            matches.push(last);
            closed = last.end + 1 - WINDOW;
        }
        matches
    }

    /// The match from `start`, if it fills a window. One from the initial set stays in it.
    fn extended(&self, start: usize, source: usize) -> Option<Long> {
        let codes = &self.text.codes;
        let sources = if source < self.text.first_target() { self.seeds.initial() } else { codes };
        let length = common_prefix(codes.get(start..)?, &sources[source..]);
        (length >= WINDOW).then_some(Long { start, end: start + length, source })
    }

    /// Goes on past substitutions.
    fn same_source(&self, last: Long) -> Option<Long> {
        let codes = &self.text.codes;
        let mut start = last.end;
        while start < codes.len().min(last.end + SAME_SOURCE) {
            let source = last.source_at(start);
            if source >= self.text.first_target() {
                return None;
            }
            let length = common_prefix(&codes[start..], &self.seeds.initial()[source..]);
            if length >= WINDOW {
                return Some(Long { start, end: start + length, source });
            }
            start += length + 1;
        }
        None
    }

    fn seeded(&self, Range { mut start, end }: Range<usize>) -> Option<Long> {
        let codes = &self.text.codes[..self.text.codes.len().min(end + 2 * WINDOW)];
        for misses in 0.. {
            let word = codes.get(start..).filter(|word| word.len() >= WINDOW)?;
            // A run of one letter is its own source.
            let sources = self.seeds.candidates(word).take(COPIES).chain([start - 1]);
            let matches = sources.filter_map(|source| self.extended(start, source));
            if let Some(longest) = matches.reduce(|a, b| if b.end > a.end { b } else { a }) {
                return Some(longest);
            }
            // An odd step meets a sampled position once in every stride.
            start += (misses / (2 * STRIDE) * 2 + 1).min(WIDEST_STEP);
        }
        None
    }
}
