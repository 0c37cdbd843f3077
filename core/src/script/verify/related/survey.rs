//! Finds the trail where the walk has lost it, by seeking many probes in a whole region of the block.

use std::cmp::Reverse;
use std::ops::Range;

use super::bases::{Bases, other_strand, words};
use super::probe::{BaseProbe, PROBE, ProbeMatch};
use super::{Trail, Waypoint};
use crate::cold_sort::ColdSort;
use crate::sequence::Symbol;

/// The debt that a matching base repays if it has no rival. So a twentieth of a stretch must match.
const WORTH: usize = 20;
/// The same for a repeat. That carries a trail through a tandem array, and not from one transposon
/// to the next.
const WORTH_OF_A_REPEAT: usize = 2;
/// A match is clearly better than another if it has this many edits fewer.
const CLEARLY: usize = 12;
/// How far a match may lie from where its seeds put it.
const SLACK: usize = 24;
/// Bounds on the memory, and on the work for one probe.
const MOST_SEEDS: usize = 1 << 22;
const MOST_PLACES_OF_A_SEED: usize = 16;
const MOST_CANDIDATES: usize = 4;
const MOST_PREDECESSORS: usize = 256;
/// A block up to this long is searched whole, with no seeds.
const SHORT: usize = 512;

impl<S: Symbol> Trail<'_, S> {
    /// The matches up to `to` that a trail reaches from `from`.
    pub(super) fn survey(&self, from: &Waypoint, to: [usize; 2]) -> Vec<Waypoint> {
        let seeds = SeedTable::new(self.pair[0], from.at[0]..to[0]);
        let shorter = self.lengths[0].min(self.lengths[1]);
        let (length, step) = (PROBE.min(shorter), (self.resolution / 256).max(64));
        let step = step.min(shorter.div_ceil(16));
        let mut reached = vec![*from];
        for at in (from.at[1]..(to[1] + 1).saturating_sub(length)).step_by(step) {
            let last = reached[reached.len() - 1];
            if at - last.at[1] > self.most_debt() {
                break;
            }
            let codes: Vec<_> = self.pair[1].codes(at..at + length).collect();
            let earlier = reached.len().saturating_sub(MOST_PREDECESSORS)..reached.len();
            for (start, worth) in self.matches(&seeds, &codes, last.at[0] + at - last.at[1]) {
                let next = self.extend(&reached[earlier.clone()], [start, at], worth * step);
                reached.extend(next);
            }
        }
        reached
    }

    /// The trail to a match that leaves the least debt.
    fn extend(&self, earlier: &[Waypoint], at: [usize; 2], worth: usize) -> Option<Waypoint> {
        let trails = earlier.iter().filter_map(|from| {
            let debt = from.debt_at(at).filter(|&debt| debt <= self.most_debt())?;
            Some(Waypoint { at, debt: debt.saturating_sub(worth), earned: from.earned + worth })
        });
        trails.min_by_key(|it| (it.debt, Reverse(it.earned)))
    }

    /// Where a probe matches, and what a base of it is worth there. A match counts for nothing if
    /// another is clearly better, on either strand.
    fn matches(&self, seeds: &SeedTable, codes: &[u8], expected: usize) -> Vec<(usize, usize)> {
        let forward = self.seek(seeds, codes, expected);
        if forward.is_empty() {
            return Vec::new();
        }
        let all = forward.iter().copied().chain(self.seek(seeds, &other_strand(codes), expected));
        let mut edits: Vec<_> = all.map(|found| found.edits).collect();
        edits.sort_unstable();
        edits.retain({
            let beaten = edits[0] + CLEARLY;
            move |&it| it < beaten
        });
        let worth = if edits.len() == 1 { WORTH } else { WORTH_OF_A_REPEAT };
        let best = forward.iter().filter(|found| edits.contains(&found.edits));
        best.map(|found| (found.start, worth)).collect()
    }

    pub(super) fn seek(&self, seeds: &SeedTable, codes: &[u8], expected: usize) -> Vec<ProbeMatch> {
        let Some(probe) = BaseProbe::new(codes.iter().copied()) else { return Vec::new() };
        let (block, length) = (self.pair[0], self.lengths[0]);
        if length <= SHORT {
            return Vec::from_iter(probe.lenient().find(block, 0..length));
        }
        let mut starts = seeds.candidates(codes, expected);
        if starts.iter().all(|start| start.abs_diff(expected) > SLACK) {
            starts.push(expected);
        }
        let window = |at: usize| at.saturating_sub(SLACK)..(at + codes.len() + SLACK).min(length);
        let mut found: Vec<_> =
            starts.into_iter().filter_map(|start| probe.find(block, window(start))).collect();
        // Two windows that overlap may find one match, which is then no rival of itself.
        found.cold_sort_by_key(|it| it.edits);
        let mut distinct: Vec<ProbeMatch> = Vec::new();
        for it in found {
            if distinct.iter().all(|other| other.start.abs_diff(it.start) > SLACK) {
                distinct.push(it);
            }
        }
        distinct
    }
}

/// The words of a region of the block, in a hash table with chains.
pub(super) struct SeedTable {
    word_length: usize,
    /// For each bucket, one more than the index of its latest seed.
    heads: Vec<u32>,
    /// Each seed's word, its position in units of `step` from `start`, and the link to the one before.
    seeds: Vec<[u32; 3]>,
    start: usize,
    step: usize,
}

impl SeedTable {
    pub(super) fn new<S: Symbol>(block: &Bases<'_, S>, region: Range<usize>) -> Self {
        let step = region.len().div_ceil(MOST_SEEDS).max(1);
        let count = region.len().div_ceil(step).max(2);
        let mut table = Self {
            // Long enough that a probe has about two seeds by chance.
            word_length: (64 * count).next_power_of_two().ilog2().div_ceil(2) as usize,
            heads: vec![0; count.next_power_of_two()],
            seeds: Vec::with_capacity(count),
            start: region.start,
            step,
        };
        for (at, word) in words(block.codes(region), table.word_length) {
            if step == 1 || at % step == 0 {
                let bucket = table.bucket(word);
                table.seeds.push([word, (at / step) as u32, table.heads[bucket]]);
                table.heads[bucket] = table.seeds.len() as u32;
            }
        }
        table
    }

    fn bucket(&self, word: u32) -> usize {
        (word.wrapping_mul(0x9e37_79b1) >> (32 - self.heads.len().ilog2())) as usize
    }

    /// The starts that most seeds of a probe point to, and among equals those nearest to `expected`.
    fn candidates(&self, codes: &[u8], expected: usize) -> Vec<usize> {
        let seed = |link: u32| link.checked_sub(1).map(|index| self.seeds[index as usize]);
        let mut starts = Vec::new();
        for (offset, word) in words(codes.iter().copied(), self.word_length) {
            let chain =
                std::iter::successors(seed(self.heads[self.bucket(word)]), |it| seed(it[2]));
            let places = chain.take(MOST_PLACES_OF_A_SEED).filter(|it| it[0] == word);
            starts.extend(
                places.map(|it| (self.start + self.step * it[1] as usize).saturating_sub(offset)),
            );
        }
        starts.sort_unstable();
        let groups = starts.chunk_by(|a, b| b - a <= SLACK / 3);
        let mut groups: Vec<_> = groups.map(|it| (it.len(), it[it.len() / 2])).collect();
        groups.cold_sort_by_key(|&(votes, start)| (Reverse(votes), start.abs_diff(expected)));
        groups.into_iter().take(MOST_CANDIDATES).map(|group| group.1).collect()
    }
}
