//! How far in from its ends a chromosome has the repeats that are found at ends alone.
//!
//! Such tips are swapped, copied and lost far faster than the rest is rearranged, and so are the few
//! genes among their repeats. A genome that has no such repeats has no tips.

use crate::blocks::{Assembly, Paralogs};
use crate::synteny::Direction::{self, Left, Right};
use crate::synteny::{GenomeId, Region, SIDES};

/// A word that comes more often is a transposon's or a satellite's.
const MOST_COPIES: usize = 200;
const MOST_TWINS: usize = 4;
/// Three in four of a word's copies must lie in the outer parts of their records, which are this share.
const OUTER: i64 = 6;
/// The repeats reach as far as they have one base in this many.
const SPARSEST: i64 = 4;
/// Fewer of their words are there by chance.
const FEWEST_WORDS: usize = 4;

pub(super) struct Tips {
    /// For each side, record and end: how far its repeats reach.
    depths: [Vec<[u64; 2]>; 2],
    lengths: [Vec<u64>; 2],
    /// What nine in ten of all chromosomes' ends have at most.
    usual: u64,
}

impl Tips {
    pub(super) fn new(sides: &[Assembly<'_>; 2], paralogs: &[Paralogs; 2]) -> Self {
        let depths = SIDES.map(|side| depths(&sides[side], &paralogs[side]));
        let lengths = sides
            .each_ref()
            .map(|it| Vec::from_iter((0..it.len()).map(|index| it.record(index).len() as u64)));
        let of_side = |side: GenomeId| {
            // Short contigs would outnumber the chromosomes.
            let longest = lengths[side].iter().copied().max().unwrap_or(0);
            let long =
                depths[side].iter().zip(&lengths[side]).filter(move |it| 10 * it.1 >= longest);
            long.flat_map(|it| *it.0)
        };
        let mut all: Vec<_> = SIDES.into_iter().flat_map(of_side).collect();
        all.sort_unstable();
        let usual = all.get(all.len().saturating_sub(1) * 9 / 10).copied().unwrap_or(0);
        Self { depths, lengths, usual }
    }

    /// The end of its record in whose tip a region lies, if any. A tip is half as long again as its
    /// repeats, or as they usually are: those of one end may have been lost.
    pub(super) fn end_of(&self, side: GenomeId, region: Region) -> Option<Direction> {
        self.within(side, region, |depth| 3 * depth.max(self.usual) / 2)
    }

    /// Whether it lies among the repeats themselves.
    pub(super) fn is_in_repeats(&self, side: GenomeId, region: Region) -> bool {
        self.within(side, region, |depth| depth).is_some()
    }

    fn within(
        &self,
        side: GenomeId,
        region: Region,
        reach: impl Fn(u64) -> u64,
    ) -> Option<Direction> {
        let (index, length) = (region.record.index(), self.lengths[side][region.record.index()]);
        let [left, right] = self.depths[side][index].map(|depth| reach(depth).min(length / 3));
        let is_left = (left > 0 && region.end() <= left).then_some(Left);
        is_left.or((right > 0 && region.start + right >= length).then_some(Right))
    }
}

fn depths(genome: &Assembly<'_>, paralogs: &Paralogs) -> Vec<[u64; 2]> {
    // The record, the end and the distance from it.
    let outer = |&(record, position): &(usize, i64)| {
        let length = genome.record(record).len();
        let (end, distance) =
            if 2 * position < length { (0, position) } else { (1, length - position) };
        (OUTER * distance < length).then_some((record, end, distance))
    };
    let (mut words, mut twinned) = (Vec::new(), vec![0; genome.len()]);
    paralogs.each(genome, MOST_COPIES, |places| {
        if places.len() <= MOST_TWINS {
            places.iter().for_each(|place| twinned[place.0] += paralogs.rate as i64);
        }
        let before = words.len();
        words.extend(places.iter().filter_map(outer));
        let own = &words[before..];
        if 4 * own.len() < 3 * places.len()
            || own.iter().all(|it| (it.0, it.1) == (own[0].0, own[0].1))
        {
            words.truncate(before);
        }
    });
    words.sort_unstable();
    let mut depths = vec![[0; 2]; genome.len()];
    for own in words.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
        let (record, end, _) = own[0];
        // A record that the file has twice is a repeat from end to end.
        if 2 * twinned[record] > genome.record(record).len()
            || genome.records().is_circle(record as u64 + 1)
        {
            continue;
        }
        // The N that stand for a telomere are no part of the tip's DNA.
        let blank = if end == 0 { genome.record(record) } else { genome.record(record).flipped() }
            .first_known();
        let surplus = |&rank: &usize| {
            SPARSEST * (rank as i64 + 1) * paralogs.rate as i64 - (own[rank].2 - blank)
        };
        let last = (FEWEST_WORDS - 1..own.len()).max_by_key(surplus).filter(|it| surplus(it) > 0);
        depths[record][end] = last.map_or(0, |rank| own[rank].2 as u64 + paralogs.rate);
    }
    depths
}
