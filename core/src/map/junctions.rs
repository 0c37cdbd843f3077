//! The junctions between large blocks, and which of them are reciprocal.

use std::collections::BTreeSet;

use super::frame::Frame;
use crate::cold_sort::ColdSort;
use crate::synteny::Direction::{self, Left, Right};
use crate::synteny::{Breakend, Genome, INITIAL, Junction, JunctionId, JunctionKind, Link, TARGET};

/// Many targets may share a junction.
const MOST_RIVALS: usize = 64;

pub(super) struct JunctionFinder<'a> {
    genomes: &'a [Genome; 2],
    min_block: u64,
    found: Vec<Junction>,
}

impl<'a> JunctionFinder<'a> {
    pub(super) fn new(genomes: &'a [Genome; 2], min_block: u64) -> Self {
        Self { genomes, min_block, found: Vec::new() }
    }

    /// Takes the pieces of each block of one frame. So the written end of a circle makes no junction,
    /// and nor does a free join between two frames.
    pub(super) fn search(&mut self, frame: &Frame<'_>, blocks: &[Vec<Link>]) {
        let blocks: Vec<_> = blocks.iter().map(|pieces| Link::spanning(pieces)).collect();
        for &[a, b] in blocks.array_windows() {
            let is_free = frame.has_free_joins
                && self.joins_tips([a, b])
                && b.target.start - a.target.end() < self.min_block;
            if !is_free {
                self.add(frame, [a, b]);
            }
        }
        // A circle may have been opened at a rearrangement, which then has no seam. To close it
        // between two ends of linear records is none: that is free, and may be a free join.
        if let (true, Some(&last), Some(&(mut first))) =
            (frame.is_circle(), blocks.last(), blocks.first())
            && !self.joins_tips([last, first])
        {
            first.target.start += frame.part.length;
            self.add(frame, [last, first]);
        }
    }

    /// Whether the first block ends near the end of a linear record, and the second starts near one.
    fn joins_tips(&self, [a, b]: [Link; 2]) -> bool {
        let is_tip = |block: Link, side: Direction| {
            let source = &self.genomes[INITIAL][block.initial.record];
            let beyond = match block.source_side(side) {
                Left => block.initial.start,
                Right => source.length - block.initial.end(),
            };
            !source.is_circle && beyond < self.min_block
        };
        is_tip(a, Right) && is_tip(b, Left)
    }

    /// Adds the junction between two neighbouring blocks, if there is one.
    fn add(&mut self, frame: &Frame<'_>, [a, b]: [Link; 2]) {
        let initial = &self.genomes[INITIAL];
        let ends = [(a, Right), (b, Left)].map(|(block, side)| {
            Breakend::new(initial, frame.shifted(block).initial, block.source_side(side))
        });
        let gap = frame.gap(a.target.end()..b.target.start);
        let kind =
            JunctionKind::between(ends, &initial[ends[0].record], gap.length, self.min_block);
        let is_replaced = || self.genomes[TARGET].markers_in(gap).count() as u64 >= self.min_block;
        if let Some(kind) = kind.or_else(|| is_replaced().then_some(JunctionKind::Replacement)) {
            self.found.push(Junction {
                kind,
                gap,
                ends,
                reciprocal: None,
                inserted: String::new(),
            });
        }
    }

    /// In the order of the targets.
    pub(super) fn finish(mut self) -> Vec<Junction> {
        self.found.cold_sort_by_key(|junction| (junction.gap.record, junction.gap.start));
        pair(&Breaks(&self.genomes[INITIAL]), &mut self.found, self.min_block - 1);
        self.found
    }
}

/// Where breaks lie in the initial set.
struct Breaks<'a>(&'a Genome);

impl Breaks<'_> {
    fn lap(&self, end: Breakend) -> Option<u64> {
        Some(&self.0[end.record]).filter(|record| record.is_circle).map(|record| record.length)
    }

    /// On a circle it is counted from one lap earlier, which leaves room for a lap on either side.
    fn cut(&self, end: Breakend) -> u64 {
        end.cut() + self.lap(end).unwrap_or(0)
    }

    /// Its cut, and on a circle the same place a lap before and after.
    fn laps(&self, end: Breakend) -> impl Iterator<Item = u64> + use<> {
        let cut = self.cut(end);
        self.lap(end).map(|lap| [cut - lap, cut + lap]).into_iter().flatten().chain([cut])
    }

    /// How far apart the two are, if they are the two sides of one break.
    fn across(&self, end: Breakend, other: Breakend) -> Option<u64> {
        let faces = end.record == other.record && end.keeps_left != other.keeps_left;
        self.laps(end).map(|cut| cut.abs_diff(self.cut(other))).min().filter(|_| faces)
    }
}

/// Each junction takes the closest free one whose two breaks lie `within` this of its own.
fn pair(breaks: &Breaks<'_>, junctions: &mut [Junction], within: u64) {
    let keys = |index: usize, junction: &Junction| {
        junction.ends.map(|end| (end.record, end.keeps_left, breaks.cut(end), index))
    };
    let mut free = BTreeSet::new();
    for index in 0..junctions.len() {
        if matches!(junctions[index].kind, JunctionKind::Insertion | JunctionKind::Replacement) {
            continue;
        }
        let [a, b] = junctions[index].ends;
        let bound = |cut: u64| (a.record, !a.keeps_left, cut, 0);
        let near = (breaks.laps(a))
            .flat_map(|cut| free.range(bound(cut.saturating_sub(within))..bound(cut + within + 1)));
        let distances = near.take(MOST_RIVALS).filter_map(|&(.., other): &(_, _, _, usize)| {
            let [c, d] = junctions[other].ends;
            let farther = |(c, d)| Some(breaks.across(a, c)?.max(breaks.across(b, d)?));
            Some(([(c, d), (d, c)].into_iter().filter_map(farther).min()?, other))
        });
        match distances.min().filter(|&(distance, _)| distance <= within) {
            Some((_, other)) => {
                for key in keys(other, &junctions[other]) {
                    free.remove(&key);
                }
                junctions[other].reciprocal = Some(JunctionId::at(index));
                junctions[index].reciprocal = Some(JunctionId::at(other));
            }
            None => free.extend(keys(index, &junctions[index])),
        }
    }
}
