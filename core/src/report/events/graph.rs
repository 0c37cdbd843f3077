//! The adjacency graph: each end of a block has a *partner* on each side, or is a telomere there.
//! It takes the targets without their new copies, so each side has each block once.

use super::Extent;
use super::order::{BlockEnd, BlockOrder};

pub(super) struct AdjacencyGraph<'a> {
    /// With the new copies.
    pub(super) whole: &'a [BlockOrder; 2],
    pub(super) sides: [Arrangement; 2],
    /// For each block, the index of its original among all occurrences in the targets.
    originals: Vec<usize>,
}

/// One side of the graph.
pub(super) struct Arrangement {
    pub(super) order: BlockOrder,
    /// For each record, whether it is a circle that is not opened.
    pub(super) is_closed: Vec<bool>,
    /// For each block, its occurrence.
    places: Vec<usize>,
    /// The lengths that the first so many occurrences have in the initial set.
    sums: Vec<u64>,
}

impl Arrangement {
    fn new(order: BlockOrder) -> Self {
        let is_closed = order.records.iter().map(|record| record.is_circle).collect();
        Self { order, is_closed, places: Vec::new(), sums: Vec::new() }
    }

    fn index(&mut self, initial: &BlockOrder) {
        self.places = vec![0; initial.occurrences.len()];
        self.sums = vec![0];
        for (index, occurrence) in self.order.occurrences.iter().enumerate() {
            let block = occurrence.block as usize;
            self.places[block] = index;
            self.sums.push(self.sums[index] + initial.occurrences[block].extent.length);
        }
    }

    /// The occurrence of an end's block, and whether the end is on its right. These sort along the
    /// genome.
    pub(super) fn place(&self, end: BlockEnd) -> (usize, bool) {
        let index = self.places[end.block()];
        (index, end == self.order.occurrences[index].end(true))
    }

    pub(super) fn record(&self, end: BlockEnd) -> usize {
        self.order.occurrences[self.places[end.block()]].extent.record
    }

    pub(super) fn partner(&self, end: BlockEnd) -> Option<BlockEnd> {
        let (index, is_right) = self.place(end);
        let next = self.order.neighbour(index, is_right)?;
        let wraps = if is_right { next <= index } else { next >= index };
        (!wraps || self.is_closed[self.record(end)])
            .then(|| self.order.occurrences[next].end(!is_right))
    }

    pub(super) fn gap(&self, end: BlockEnd) -> Extent {
        let (index, is_right) = self.place(end);
        self.order.gap(index, is_right)
    }

    /// The length of the blocks from one occurrence rightwards to another of the same record.
    pub(super) fn length(&self, first: usize, last: usize) -> u64 {
        let record = &self.order.record_of(first).occurrences;
        let lap = if last < first { self.sums[record.end] - self.sums[record.start] } else { 0 };
        self.sums[last + 1] + lap - self.sums[first]
    }

    /// Opens a circle in the gap at an end, unless it is open. It must then be indexed again.
    fn open(&mut self, end: BlockEnd) {
        let (record, (index, is_right)) = (self.record(end), self.place(end));
        if std::mem::take(&mut self.is_closed[record]) {
            let range = self.order.records[record].occurrences.clone();
            let before = index + usize::from(is_right) - range.start;
            self.order.occurrences[range].rotate_left(before);
        }
    }
}

impl<'a> AdjacencyGraph<'a> {
    pub(super) fn new(whole: &'a [BlockOrder; 2], is_original: &[bool]) -> Self {
        let [initial, targets] = whole;
        let (mut originals, mut kept) = (vec![0; initial.occurrences.len()], Vec::new());
        for (index, occurrence) in targets.occurrences.iter().enumerate() {
            if is_original[index] {
                originals[occurrence.block as usize] = index;
                kept.push(*occurrence);
            }
        }
        let reduced = BlockOrder::new(targets.records.clone(), kept, targets.is_draft);
        let sides = [initial.clone(), reduced].map(Arrangement::new);
        let mut graph = Self { whole, sides, originals };
        graph.sides.iter_mut().for_each(|side| side.index(initial));
        let openings = [0, 1].map(|side| graph.openings(side));
        for (side, ends) in graph.sides.iter_mut().zip(openings).filter(|it| !it.1.is_empty()) {
            ends.into_iter().for_each(|end| side.open(end));
            side.index(initial);
        }
        graph
    }

    /// The ends from a telomere of one side to the next telomere, and the side that has that one.
    pub(super) fn path(&self, mut side: usize, telomere: BlockEnd) -> (Vec<BlockEnd>, usize) {
        let mut ends = vec![telomere];
        loop {
            side = 1 - side;
            match self.sides[side].partner(ends[ends.len() - 1]) {
                Some(end) => ends.push(end),
                None => return (ends, side),
            }
        }
    }

    /// To close or to open a circle is no event. So a circle is opened where the other side has two
    /// telomeres in its place. These are such places, the best first.
    fn openings(&self, side: usize) -> Vec<BlockEnd> {
        let (own, other) = (&self.sides[side], &self.sides[1 - side]);
        if other.order.is_draft || !own.is_closed.contains(&true) {
            return Vec::new();
        }
        let mut found = Vec::new();
        for end in BlockEnd::all(self.originals.len()) {
            if !own.is_closed[own.record(end)] || other.partner(end).is_some() {
                continue;
            }
            let (ends, last_side) = self.path(1 - side, end);
            let last = ends[ends.len() - 1];
            let is_one_record = ends.iter().all(|&it| other.record(it) == other.record(end));
            if last_side != side && (ends.len() == 2 || is_one_record) {
                let length = |end| other.order.records[other.record(end)].length;
                found.push((!is_one_record, ends.len(), length(end), length(last), end));
            }
        }
        found.sort_unstable();
        found.into_iter().map(|it| it.4).collect()
    }

    /// Whether a junction follows an occurrence in the targets. A free join is none.
    pub(super) fn is_junction(&self, index: usize) -> bool {
        let [initial, targets] = self.whole;
        let Some(next) = targets.neighbour(index, true) else { return false };
        let [left, right] = [index, next].map(|index| &targets.occurrences[index]);
        let is_tip = |end| initial.partner(end).is_none();
        let is_free = initial.is_draft && is_tip(left.end(true)) && is_tip(right.end(false));
        !is_free && !initial.keeps(left, right)
    }

    /// Those between an end and its partner in the targets. New copies may lie between the two.
    pub(super) fn junctions(&self, end: BlockEnd) -> impl Iterator<Item = usize> {
        let span = self.sides[1].partner(end).map(|partner| {
            let ends = if self.sides[1].place(end).1 { [end, partner] } else { [partner, end] };
            let [first, last] = ends.map(|end| self.originals[end.block()]);
            [first, self.whole[1].neighbour(last, false).unwrap_or(first)]
        });
        span.into_iter().flatten().filter(|&index| self.is_junction(index))
    }
}
