//! Names the events between a node and its parent. They are told in blocks, since an ancestor has no positions.

use rustc_hash::FxHashMap;

use crate::synteny::Direction::{Left, Right};
use crate::synteny::{
    BlockEnd, BlockId, Change, Comparison, Detail, Event, EventKind, Genome, GenomeId, INITIAL,
    Occurrence, Order, Record, RecordId, Region, Row, SIDES, TARGET,
};

/// The ends on the two sides of a breakpoint. A record's end has one.
pub(super) type Break = [Option<BlockEnd>; 2];

/// An event on one branch.
pub(super) struct Operation {
    pub(super) kind: EventKind,
    pub(super) detail: Option<Detail>,
    pub(super) is_inverted: bool,
    /// The ends by which the parent enters the blocks that were turned or moved.
    pub(super) stretch: Vec<BlockEnd>,
    /// In the parent, and in the child.
    pub(super) breaks: [Vec<Break>; 2],
    /// For a translocation, what each of the parent's breaks gives.
    pub(super) arms: Option<[u64; 2]>,
    /// The index of the operation within whose stretch it lies.
    pub(super) within: Option<usize>,
    pub(super) otherwise: Vec<Reading>,
    pub(super) steps: Vec<Reading>,
}

/// A [`Change`], in blocks.
pub(super) struct Reading {
    pub(super) kind: EventKind,
    pub(super) is_inverted: bool,
    pub(super) stretches: Vec<Vec<BlockEnd>>,
    pub(super) breaks: Vec<Break>,
}

impl Operation {
    pub(super) fn new(kind: EventKind, breaks: [Vec<Break>; 2]) -> Self {
        let (stretch, otherwise, steps) = Default::default();
        Self {
            kind,
            detail: None,
            is_inverted: false,
            stretch,
            breaks,
            arms: None,
            within: None,
            otherwise,
            steps,
        }
    }

    /// In the parent or in the child.
    pub(super) fn ends(&self, side: GenomeId) -> impl Iterator<Item = BlockEnd> {
        self.breaks[side].iter().flatten().flatten().copied()
    }
}

/// Both genomes in *strips*: the rows of blocks that they have alike.
struct Strips {
    strips: Vec<Vec<BlockEnd>>,
    genomes: [Genome; 2],
}

impl Strips {
    fn new([parent, child]: [&Order; 2], drafts: [bool; 2], lengths: &[u64]) -> Self {
        let is_broken = |end: BlockEnd| parent.beyond(end) != child.beyond(end);
        let (mut rows, mut strips) =
            ([parent, child].map(Order::rows), Vec::<Vec<BlockEnd>>::new());
        for Row { entries, .. } in &mut rows[INITIAL] {
            let first = entries
                .iter()
                .position(|&it| is_broken(it))
                .filter(|_| parent.beyond(entries[0]).end().is_some());
            entries.rotate_left(first.unwrap_or(0));
            strips.extend(entries.chunk_by(|_, &next| !is_broken(next)).map(Vec::from));
        }
        // For each end by which a strip is entered: the strip, and whether that is backwards.
        let outer = strips.iter().enumerate().flat_map(|(index, it)| {
            [(it[0], (index, false)), (it[it.len() - 1].other(), (index, true))]
        });
        let outer = FxHashMap::from_iter(outer);
        let genomes = SIDES.map(|side| {
            let (mut records, mut occurrences) = (Vec::new(), Vec::new());
            for (index, row) in rows[side].iter().enumerate() {
                let mut region = Region::of(RecordId::at(index), 0..0);
                for &(strip, is_reverse) in row.entries.iter().filter_map(|it| outer.get(it)) {
                    let length = strips[strip].iter().map(|it| lengths[it.block().index()]).sum();
                    region = Region { start: region.end(), length, ..region };
                    occurrences.push(Occurrence::new(BlockId::at(strip), region, is_reverse, 0));
                }
                records.push(Record::new(
                    region.record,
                    String::new(),
                    region.end(),
                    row.ends.is_none(),
                    String::new(),
                ));
            }
            Genome::new(records, occurrences, drafts[side])
        });
        Self { strips, genomes }
    }

    fn end(&self, of_strip: BlockEnd) -> BlockEnd {
        let strip = &self.strips[of_strip.block().index()];
        if of_strip.faces() == Left { strip[0] } else { strip[strip.len() - 1].other() }
    }

    fn at(&self, genome: &Genome, gap: Region) -> Break {
        let Some(before) = genome.before(gap.record, gap.start) else {
            return [
                None,
                Some(self.end(genome.occurrences()[genome.row(gap.record).start].end(Left))),
            ];
        };
        [Some(genome.occurrences()[before].end(Right)), genome.facing(before, Right)]
            .map(|it| Some(self.end(it?)))
    }

    fn stretch(&self, genome: &Genome, region: Region) -> Vec<BlockEnd> {
        let (mut entries, mut rest) = (Vec::new(), region.length);
        let mut next = genome.before(region.record, region.start + 1);
        while let Some(index) = next.filter(|_| rest > 0) {
            let occurrence = genome.occurrences()[index];
            let strip = &self.strips[occurrence.block.index()];
            entries.extend(if occurrence.is_reverse { backwards(strip) } else { strip.clone() });
            (next, rest) =
                (genome.neighbour(index, Right), rest.saturating_sub(occurrence.region.length));
        }
        entries
    }

    fn reading(&self, change: &Change) -> Reading {
        let parent = &self.genomes[INITIAL];
        let stretches = change.pieces.iter().map(|piece| {
            let entries = self.stretch(parent, piece.region);
            if piece.is_reverse { backwards(&entries) } else { entries }
        });
        let breaks = change.places.iter().map(|&it| self.at(parent, it)).collect();
        Reading {
            kind: change.kind,
            is_inverted: change.is_inverted,
            stretches: stretches.collect(),
            breaks,
        }
    }
}

pub(super) fn backwards(entries: &[BlockEnd]) -> Vec<BlockEnd> {
    entries.iter().rev().map(|it| it.other()).collect()
}

/// The `orders` of a parent and its child have the same blocks, which have these `lengths`.
pub(super) fn between(orders: [&Order; 2], drafts: [bool; 2], lengths: &[u64]) -> Vec<Operation> {
    if orders[INITIAL] == orders[TARGET] {
        return Vec::new();
    }
    let strips = Strips::new(orders, drafts, lengths);
    let comparison = Comparison::of_dna(strips.genomes.clone(), 0, [&[], &[]]);
    let ranks = FxHashMap::from_iter(comparison.events().iter().map(|it| it.id).zip(0..));
    let operation = |event: &Event| {
        let breaks = SIDES.map(|side| {
            event
                .site(side)
                .breakpoints
                .iter()
                .map(|&it| strips.at(&strips.genomes[side], it))
                .collect()
        });
        let mut stretches = SIDES.into_iter().filter_map(|side| {
            Some(strips.stretch(&strips.genomes[side], event.site(side).stretch?))
        });
        Operation {
            detail: event.detail,
            is_inverted: event.is_inverted,
            stretch: stretches.next().unwrap_or_default(),
            arms: event.arms,
            within: event.parent.map(|it| ranks[&it]),
            otherwise: event.otherwise.iter().map(|it| strips.reading(it)).collect(),
            steps: event.steps.iter().map(|it| strips.reading(it)).collect(),
            ..Operation::new(event.kind, breaks)
        }
    };
    comparison.events().iter().map(operation).collect()
}
