//! Some breakpoints on their own: the records that have them, cut there into *strips*.
//!
//! Strip s has the nodes 2s and 2s + 1, for its left and right ends in the initial genome. All other events
//! are left out, so a record's end that none of the breakpoints touches stays an end.

use rustc_hash::{FxHashMap, FxHashSet};

use super::one_to_one::OneToOne;
use crate::synteny::genome::BlockEnd;
use crate::synteny::genome::Direction::{Left, Right};
use crate::synteny::ids::{INITIAL, SIDES, TARGET};
use crate::synteny::reading::{Layout, Piece};
use crate::synteny::region::Region;

/// For each node, the one that it is joined to.
pub(super) type Joins = Vec<Option<usize>>;

pub(super) struct Strips<'a> {
    pub(super) pair: &'a OneToOne<'a>,
    /// Of each, in the order of the initial genome: its first occurrence there, and its last.
    pub(super) spans: Vec<[usize; 2]>,
    /// For each node.
    pub(super) ends: Vec<BlockEnd>,
    /// In the initial genome, and in the target.
    pub(super) joins: [Joins; 2],
}

/// A record of the target, as the node at which it enters each of its strips.
pub(super) struct Row {
    pub(super) nodes: Vec<usize>,
    pub(super) is_circle: bool,
}

impl<'a> Strips<'a> {
    /// `broken` has the partners of its ends on both sides.
    pub(super) fn new(pair: &'a OneToOne<'a>, broken: &[BlockEnd]) -> Self {
        let initial = &pair.sides[INITIAL];
        let mut places: Vec<_> = broken.iter().map(|&end| initial.place(end)).collect();
        places.sort_unstable();
        let record = |index: usize| initial.genome.occurrences[index].region.record;
        let mut spans = Vec::new();
        for own in places.chunk_by(|a, b| record(a.occurrence) == record(b.occurrence)) {
            let row = initial.genome.row(record(own[0].occurrence));
            let firsts = own.iter().filter(|it| it.side == Left).map(|it| it.occurrence);
            let mut firsts: Vec<_> = firsts.collect();
            if !initial.is_closed(record(row.start)) && firsts.first() != Some(&row.start) {
                firsts.insert(0, row.start);
            }
            let before = |index: usize| if index == row.start { row.end - 1 } else { index - 1 };
            let nexts = firsts.iter().cycle().skip(1);
            spans.extend(firsts.iter().zip(nexts).map(|(&first, &next)| [first, before(next)]));
        }

        let at = |index: usize| &initial.genome.occurrences[index];
        let ends: Vec<_> =
            spans.iter().flat_map(|&[a, b]| [at(a).end(Left), at(b).end(Right)]).collect();
        let nodes: FxHashMap<_, _> = ends.iter().copied().zip(0..).collect();
        let is_broken = FxHashSet::from_iter(broken);
        let joins = SIDES.map(|side| {
            let partner = |end| {
                nodes.get(&pair.graph.partner(side, *is_broken.get(end)?.to_owned())?).copied()
            };
            ends.iter().map(partner).collect()
        });
        Self { pair, spans, ends, joins }
    }

    pub(super) fn region(&self, strip: usize) -> Region {
        let [first, last] = self.spans[strip];
        self.pair.sides[INITIAL].genome.span(first, last)
    }

    /// The strip that is entered at a node.
    pub(super) fn piece(&self, node: usize) -> Piece {
        Piece { region: self.region(node / 2), is_reverse: node % 2 == 1 }
    }

    /// The records that the breakpoints make, each read in the target's direction where it starts.
    pub(super) fn rows(&self) -> Vec<Row> {
        let (joins, mut is_seen, mut rows) =
            (&self.joins[TARGET], vec![false; self.spans.len()], Vec::new());
        let telomeres = (0..joins.len()).filter(|&node| joins[node].is_none());
        for start in telomeres.chain(0..joins.len()) {
            if is_seen[start / 2] {
                continue;
            }
            let mut row =
                Row { nodes: walk(joins, start).collect(), is_circle: joins[start].is_some() };
            row.nodes.iter().for_each(|node| is_seen[node / 2] = true);
            let inner = row.nodes[row.nodes.len().min(2) - 1];
            if self.pair.sides[TARGET].place(self.ends[inner]).side == Right {
                row.turn();
            }
            rows.push(row);
        }
        rows
    }

    pub(super) fn layout(&self, row: &Row) -> Layout {
        let inner = row.nodes[row.nodes.len().min(2) - 1];
        Layout {
            record: self.pair.sides[TARGET].record(self.ends[inner]),
            pieces: row.nodes.iter().map(|&node| self.piece(node)).collect(),
        }
    }
}

impl Row {
    pub(super) fn turn(&mut self) {
        self.nodes.reverse();
        self.nodes.iter_mut().for_each(|node| *node ^= 1);
    }
}

/// The nodes at which strips are entered, from `start` to the record's end or once round it.
pub(super) fn walk(joins: &Joins, start: usize) -> impl Iterator<Item = usize> + Clone {
    std::iter::successors(Some(start), move |&node| joins[node ^ 1].filter(|&next| next != start))
}
