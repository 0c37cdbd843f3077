//! The two genomes with each block once: the target is taken without its new copies.

use std::collections::BTreeMap;

use crate::synteny::adjacency::{AdjacencyGraph, Telomere};
use crate::synteny::genome::Direction::{self, Left, Right};
use crate::synteny::genome::{BlockEnd, Genome, Occurrence};
use crate::synteny::ids::{GenomeId, INITIAL, RecordId, SIDES, TARGET};
use crate::synteny::region::Region;

pub(super) struct OneToOne<'a> {
    /// With the new copies.
    pub(super) whole: &'a [Genome; 2],
    pub(super) sides: [Arrangement; 2],
    pub(super) graph: AdjacencyGraph,
    /// For each block, the index of its original among all occurrences of the whole target.
    originals: Vec<usize>,
}

/// One genome with each block once, and with some of its circles opened.
pub(super) struct Arrangement {
    pub(super) genome: Genome,
    /// By the rank of a record, whether it is a circle that is not opened.
    is_closed: Vec<bool>,
    /// For each block, its occurrence.
    indices: Vec<u32>,
    /// The lengths that the first so many occurrences have in the initial genome.
    sums: Vec<u64>,
}

/// Where an end of a block lies. These sort along the genome.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub(super) occurrence: usize,
    pub(super) side: Direction,
}

impl Arrangement {
    fn new(genome: Genome, is_closed: Vec<bool>, blocks: &[Occurrence]) -> Self {
        let (mut indices, mut sums) = (vec![0; blocks.len()], vec![0]);
        for (index, occurrence) in genome.occurrences.iter().enumerate() {
            let block = occurrence.block.index();
            indices[block] = index as u32;
            sums.push(sums[index] + blocks[block].region.length);
        }
        Self { genome, is_closed, indices, sums }
    }

    /// The same, with each circle opened in the gap at the first of these ends that lies in it.
    fn opened(self, ends: &[BlockEnd], blocks: &[Occurrence]) -> Self {
        if ends.is_empty() {
            return self;
        }
        let mut openings = BTreeMap::new();
        ends.iter()
            .for_each(|&end| _ = openings.entry(self.record(end)).or_insert(self.place(end)));
        let Self { mut genome, mut is_closed, .. } = self;
        for (record, Place { occurrence, side }) in openings {
            is_closed[genome.rank(record)] = false;
            let row = genome.row(record);
            let before = occurrence + usize::from(side == Right) - row.start;
            genome.occurrences[row].rotate_left(before);
        }
        Self::new(genome, is_closed, blocks)
    }

    pub(super) fn place(&self, end: BlockEnd) -> Place {
        let occurrence = self.indices[end.block().index()] as usize;
        let is_right = end == self.genome.occurrences[occurrence].end(Right);
        Place { occurrence, side: if is_right { Right } else { Left } }
    }

    pub(super) fn record(&self, end: BlockEnd) -> RecordId {
        self.genome.occurrences[self.place(end).occurrence].region.record
    }

    /// Those in which some ends lie, in order.
    pub(super) fn records(&self, ends: impl IntoIterator<Item = BlockEnd>) -> Vec<RecordId> {
        let mut records: Vec<_> = ends.into_iter().map(|end| self.record(end)).collect();
        records.sort_unstable();
        records.dedup();
        records
    }

    /// Whether all of these ends lie in one record.
    pub(super) fn holds_together(&self, ends: &[BlockEnd]) -> bool {
        ends.iter().all(|&end| self.record(end) == self.record(ends[0]))
    }

    pub(super) fn is_closed(&self, record: RecordId) -> bool {
        self.is_closed[self.genome.rank(record)]
    }

    pub(super) fn gap(&self, end: BlockEnd) -> Region {
        let Place { occurrence, side } = self.place(end);
        self.genome.gap(occurrence, side)
    }

    /// The first and the last occurrence of the stretch that has these two ends, if there is one.
    pub(super) fn stretch(&self, left: BlockEnd, right: BlockEnd) -> Option<[usize; 2]> {
        let (record, first, last) = (self.record(left), self.place(left), self.place(right));
        let is_stretch = (first.side, last.side) == (Left, Right)
            && record == self.record(right)
            && (first < last || self.is_closed(record));
        is_stretch.then_some([first.occurrence, last.occurrence])
    }

    /// The shortest that starts at one of these few ends, and stops at another.
    pub(super) fn shortest_stretch(&self, ends: &[BlockEnd]) -> Option<Region> {
        let all = ends.iter().flat_map(|&a| ends.iter().filter_map(move |&b| self.stretch(a, b)));
        all.map(|[first, last]| self.genome.span(first, last)).min_by_key(|span| span.length)
    }

    /// Whether such a stretch has the block of an end.
    pub(super) fn holds(&self, [first, last]: [usize; 2], end: BlockEnd) -> bool {
        let at = self.place(end).occurrence;
        if first <= last {
            return (first..=last).contains(&at);
        }
        self.genome.row(self.genome.record_of(first).id).contains(&at)
            && (at >= first || at <= last)
    }

    pub(super) fn occurrences_in(
        &self,
        [first, last]: [usize; 2],
    ) -> impl Iterator<Item = &Occurrence> {
        let row = self.genome.row(self.genome.record_of(first).id);
        let parts = if first <= last {
            [first..last + 1, 0..0]
        } else {
            [first..row.end, row.start..last + 1]
        };
        parts.into_iter().flat_map(|part| &self.genome.occurrences[part])
    }

    /// Of the blocks of such a stretch.
    pub(super) fn length(&self, [first, last]: [usize; 2]) -> u64 {
        let row = self.genome.row(self.genome.record_of(first).id);
        let lap = if last < first { self.sums[row.end] - self.sums[row.start] } else { 0 };
        self.sums[last + 1] + lap - self.sums[first]
    }
}

fn graph_of(sides: &[Arrangement; 2]) -> AdjacencyGraph {
    let genomes = sides.each_ref().map(|side| &side.genome);
    AdjacencyGraph::new(genomes, |side, record| sides[side].is_closed(record.id))
}

impl<'a> OneToOne<'a> {
    pub(super) fn new(whole: &'a [Genome; 2], is_original: &[bool]) -> Self {
        let ([initial, target], blocks) = (whole, &whole[INITIAL].occurrences);
        let (mut originals, mut kept) = (vec![0; blocks.len()], Vec::new());
        for (index, occurrence) in target.occurrences.iter().enumerate() {
            if is_original[index] {
                originals[occurrence.block.index()] = index;
                kept.push(*occurrence);
            }
        }
        let sides = [initial.with(blocks.clone()), target.with(kept)].map(|genome| {
            let circles = genome.records().iter().map(|record| record.is_circle).collect();
            Arrangement::new(genome, circles, blocks)
        });
        let closed = Self { whole, graph: graph_of(&sides), sides, originals };

        let openings = SIDES.map(|side| closed.openings(side));
        if openings.iter().all(Vec::is_empty) {
            return closed;
        }
        let [from, to] = closed.sides;
        let sides = [from.opened(&openings[INITIAL], blocks), to.opened(&openings[TARGET], blocks)];
        Self { whole, graph: graph_of(&sides), sides, originals: closed.originals }
    }

    pub(super) fn is_draft(&self, side: GenomeId) -> bool {
        self.whole[side].is_draft()
    }

    /// To close or to open a circle is no event. So a circle is opened where the other side has two
    /// telomeres in its place. These are such places, the best first.
    fn openings(&self, side: GenomeId) -> Vec<BlockEnd> {
        let (own, other) = (&self.sides[side], &self.sides[side.other()]);
        if self.is_draft(side.other()) || !own.is_closed.contains(&true) {
            return Vec::new();
        }
        let mut found = Vec::new();
        for end in self.graph.ends() {
            if self.graph.partner(side.other(), end).is_some() || !own.is_closed(own.record(end)) {
                continue;
            }
            let path = self.graph.path(Telomere { side: side.other(), end });
            let (last, is_one_record) = (path.telomeres[1], other.holds_together(&path.ends));
            if last.side != side && (path.ends.len() == 2 || is_one_record) {
                let lengths = [end, last.end].map(|end| other.genome[other.record(end)].length);
                let rank = (!is_one_record, path.ends.len(), lengths);
                found.push((rank, end));
            }
        }
        found.sort_unstable();
        found.into_iter().map(|(_, end)| end).collect()
    }

    /// Whether a junction follows an occurrence of the whole target. A free join is none.
    pub(super) fn is_junction(&self, index: usize) -> bool {
        let [initial, target] = self.whole;
        let Some(right) = target.facing(index, Right) else { return false };
        match initial.partner(target.occurrences[index].end(Right)) {
            Some(partner) => partner != right,
            None => !initial.is_draft() || initial.partner(right).is_some(),
        }
    }

    /// For each junction between an end and its partner in the target, the occurrence that it follows.
    /// There are two if new copies lie between them.
    pub(super) fn junctions_at(&self, end: BlockEnd) -> impl Iterator<Item = usize> {
        let span = self.graph.partner(TARGET, end).map(|partner| {
            let is_left = self.sides[TARGET].place(end).side == Right;
            let ends = if is_left { [end, partner] } else { [partner, end] };
            let [first, last] = ends.map(|end| self.originals[end.block().index()]);
            [first, self.whole[TARGET].neighbour(last, Left).unwrap_or(first)]
        });
        span.into_iter().flatten().filter(|&index| self.is_junction(index))
    }
}
