//! Reads fusions, fissions and translocations from what chromosomes share, where inversions have shuffled them too much for their
//! breakpoints to tell.
//!
//! A *cell* is what one chromosome of the parent has in common with one of the child. The events between chromosomes are
//! read from the cells. Then each cell is compared as a chromosome of its own, so that all other events lie within one.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::operations::{self, Break, Operation, backwards};
use crate::partition::Partition;
use crate::synteny::{
    Beyond, BlockEnd, Detail, EventKind, GenomeId, INITIAL, Order, Row, SIDES, TARGET,
};

/// A cell that is less than this part of both its chromosomes, and lies within one, is a transposition.
const MINOR: u64 = 10;

/// A cell's chromosome in the parent, and in the child.
type Cell = [usize; 2];

struct Linkage<'a> {
    rows: [Vec<Row>; 2],
    /// For each block, its cell.
    cells: Vec<Cell>,
    weights: BTreeMap<Cell, u64>,
    lengths: &'a [u64],
}

/// As [`operations::between`].
pub(super) fn between(orders: [&Order; 2], drafts: [bool; 2], lengths: &[u64]) -> Vec<Operation> {
    let plain = operations::between(orders, drafts, lengths);
    if drafts.contains(&true) || plain.is_empty() {
        return plain;
    }
    let linkage = Linkage::new(orders, lengths);
    let mut groups = Partition::new(linkage.rows[INITIAL].len());
    let mut firsts = BTreeMap::new();
    linkage
        .weights
        .keys()
        .for_each(|&[from, to]| _ = groups.merge(*firsts.entry(to).or_insert(from), from));
    let groups = groups.into_sets();
    let group = |cell: &Cell| groups[cell[INITIAL]];
    let tangles = plain
        .iter()
        .filter(|it| it.kind == EventKind::Complex)
        .filter_map(|it| it.ends(TARGET).next());
    let tangled = Vec::from_iter(tangles.map(|it| group(&linkage.cell(it))));
    let mut cells =
        Vec::from_iter(linkage.weights.keys().copied().filter(|it| tangled.contains(&group(it))));
    let all = cells.clone();
    cells.retain(|cell| all.iter().any(|it| it != cell && group(it) == group(cell)));
    if cells.is_empty() {
        return plain;
    }

    let minor = Vec::from_iter(cells.extract_if(.., |it| linkage.is_minor(*it)));
    let [parent, child] =
        SIDES.map(|side| Order::of_rows(lengths.len(), &linkage.apart(side, &cells, &minor)));
    let mut found = operations::between([&parent, &child], drafts, lengths);
    found.extend(linkage.between_chromosomes(cells));
    found.extend(minor.into_iter().flat_map(|it| linkage.transpositions(it, orders)));
    found
}

impl<'a> Linkage<'a> {
    fn new(orders: [&Order; 2], lengths: &'a [u64]) -> Self {
        let (rows, mut cells, mut weights) =
            (orders.map(Order::rows), vec![[0; 2]; lengths.len()], BTreeMap::new());
        for side in SIDES {
            for (index, row) in rows[side].iter().enumerate() {
                row.entries.iter().for_each(|it| cells[it.block().index()][side] = index);
            }
        }
        for block in rows[INITIAL].iter().flat_map(|it| &it.entries).map(|it| it.block().index()) {
            *weights.entry(cells[block]).or_default() += lengths[block];
        }
        Self { rows, cells, weights, lengths }
    }

    fn cell(&self, end: BlockEnd) -> Cell {
        self.cells[end.block().index()]
    }

    fn entries(&self, cell: Cell, side: GenomeId) -> &[BlockEnd] {
        &self.rows[side][cell[side]].entries
    }

    fn is_minor(&self, cell: Cell) -> bool {
        let is_small = |side: GenomeId| {
            let others = self.weights.iter().filter(|it| it.0[side] == cell[side]);
            others.map(|it| *it.1).max() > Some(MINOR * self.weights[&cell])
        };
        let is_outer = |side| {
            [self.entries(cell, side).first(), self.entries(cell, side).last()]
                .into_iter()
                .flatten()
                .any(|&it| self.cell(it) == cell)
        };
        SIDES.into_iter().all(is_small) && !SIDES.into_iter().all(is_outer)
    }

    /// One for each row of its blocks in the child.
    fn transpositions(&self, cell: Cell, orders: [&Order; 2]) -> Vec<Operation> {
        let runs = self
            .entries(cell, TARGET)
            .chunk_by(|&a, &b| self.cell(a) == self.cell(b))
            .filter(|it| self.cell(it[0]) == cell);
        let operation = |run: &[BlockEnd]| {
            let breaks = orders.map(|order| {
                let ends = run
                    .iter()
                    .flat_map(|&it| [it, it.other()])
                    .map(|end| [Some(end), order.beyond(end).end()]);
                ends.filter(|it| {
                    it[1].is_none_or(|next| run.iter().all(|own| own.block() != next.block()))
                })
                .collect()
            });
            Operation { stretch: run.into(), ..Operation::new(EventKind::Transposition, breaks) }
        };
        runs.map(operation).collect()
    }

    /// Where the middle of a cell lies along one of its chromosomes, in blocks.
    fn middle(&self, cell: Cell, side: GenomeId) -> usize {
        let own = Vec::from_iter(
            (0..)
                .zip(self.entries(cell, side))
                .filter(|it| self.cell(*it.1) == cell)
                .map(|it| it.0),
        );
        own[own.len() / 2]
    }

    /// A cell's blocks as the parent has them, turned to run most as the child has them.
    fn turned(&self, cell: Cell) -> Vec<BlockEnd> {
        let [parent, child] = SIDES.map(|side| {
            Vec::from_iter(
                self.entries(cell, side).iter().copied().filter(|&it| self.cell(it) == cell),
            )
        });
        let places = BTreeMap::from_iter(
            child.iter().zip(0_i128..).map(|(&it, rank)| (it.block(), (rank, it))),
        );
        let centred = |rank: i128| 2 * rank + 1 - parent.len() as i128;
        let agreement = (0..).zip(&parent).map(|(rank, entry)| {
            let (place, own) = places[&entry.block()];
            (centred(rank) * centred(place) + if own == *entry { 1 } else { -1 })
                * i128::from(self.lengths[entry.block().index()])
        });
        if agreement.sum::<i128>() < 0 { backwards(&parent) } else { parent }
    }

    /// The rows of one side, with each of the `cells` taken out as a row of its own, and without the `minor` ones.
    fn apart(&self, side: GenomeId, cells: &[Cell], minor: &[Cell]) -> Vec<Row> {
        let is_whole =
            |row: &&Row| [cells, minor].iter().all(|it| !it.contains(&self.cell(row.entries[0])));
        let row = |&cell: &Cell| {
            let is_circle = SIDES.iter().all(|&side| self.rows[side][cell[side]].ends.is_none());
            let entries =
                self.entries(cell, side).iter().copied().filter(|&it| self.cell(it) == cell);
            Row { entries: entries.collect(), ends: (!is_circle).then_some([Beyond::Telomere; 2]) }
        };
        self.rows[side].iter().filter(is_whole).cloned().chain(cells.iter().map(row)).collect()
    }

    /// The place that best parts two cells of one chromosome.
    fn parting(&self, mut pair: [Cell; 2], side: GenomeId) -> Break {
        pair.sort_by_cached_key(|&it| self.middle(it, side));
        let entries = self.entries(pair[0], side);
        let leads = entries[..entries.len() - 1].iter().scan(0, |lead, &it| {
            let length = i128::from(self.lengths[it.block().index()]);
            *lead += length
                * (i128::from(self.cell(it) == pair[0]) - i128::from(self.cell(it) == pair[1]));
            Some(*lead)
        });
        let last = leads.enumerate().min_by_key(|it| Reverse(it.1)).map_or(0, |it| it.0);
        [Some(entries[last].other()), Some(entries[last + 1])]
    }

    /// The end of a cell's chromosome on one side that faces another cell, with which it shares one on the other side.
    fn facing(&self, [cell, other]: [Cell; 2], side: GenomeId) -> Break {
        let entries =
            Vec::from_iter(self.entries(cell, side).iter().filter(|&&it| self.cell(it) == cell));
        let is_alike = self.turned(cell)[0]
            == *self
                .entries(cell, INITIAL)
                .iter()
                .find(|&&it| self.cell(it) == cell)
                .unwrap_or(entries[0]);
        let is_first = self.middle(cell, side.other()) < self.middle(other, side.other());
        if is_first == is_alike {
            [Some(entries[entries.len() - 1].other()), None]
        } else {
            [None, Some(*entries[0])]
        }
    }

    fn between_chromosomes(&self, mut cells: Vec<Cell>) -> Vec<Operation> {
        cells.sort_by_key(|it| Reverse(self.weights[it]));
        let mut found = Vec::new();
        // Two chromosomes that both give to the same two have exchanged arms.
        let exchange = |cells: &[Cell]| {
            let pairs = cells.iter().flat_map(|&a| cells.iter().map(move |&b| [a, b]));
            let mut pairs =
                pairs.filter(|[a, b]| a[INITIAL] != b[INITIAL] && a[TARGET] != b[TARGET]);
            pairs.find_map(|[a, b]| {
                Some([[a, b], [[a[0], b[1]], [b[0], a[1]]]])
                    .filter(|it| it[1].iter().all(|it| cells.contains(it)))
            })
        };
        while let Some([[a, b], arms @ [of_a, of_b]]) = exchange(&cells) {
            let breaks = [[[a, of_a], [b, of_b]], [[a, of_b], [b, of_a]]];
            let breaks = SIDES.map(|side| breaks[side].map(|it| self.parting(it, side)).into());
            found.push(Operation {
                arms: Some(arms.map(|it| self.weights[&it])),
                ..Operation::new(EventKind::Translocation, breaks)
            });
            cells.retain(|it| !arms.contains(it));
        }
        // A chromosome of the parent lives on in its largest cell. One of the child grows from the largest of those, or else of all.
        let main = |cell: Cell| {
            cells.iter().copied().find(|it| it[INITIAL] == cell[INITIAL]).unwrap_or(cell)
        };
        for &cell in &cells {
            let own = cells.iter().copied().filter(|it| it[TARGET] == cell[TARGET]);
            let (source, founder) =
                (main(cell), own.min_by_key(|&it| main(it) != it).unwrap_or(cell));
            let (ends, cut) = (
                |pair: [Cell; 2], side| {
                    vec![self.facing(pair, side), self.facing([pair[1], pair[0]], side)]
                },
                |pair, side| self.parting(pair, side),
            );
            found.push(match (cell == source, cell == founder) {
                (true, true) => continue,
                (true, false) => Operation::new(
                    EventKind::Fusion,
                    [ends([founder, cell], INITIAL), vec![cut([founder, cell], TARGET)]],
                ),
                (false, true) => Operation::new(
                    EventKind::Fission,
                    [vec![cut([source, cell], INITIAL)], ends([source, cell], TARGET)],
                ),
                (false, false) => {
                    let breaks = [
                        vec![cut([source, cell], INITIAL), self.facing([founder, cell], INITIAL)],
                        vec![cut([founder, cell], TARGET), self.facing([source, cell], TARGET)],
                    ];
                    Operation {
                        detail: Some(Detail::OneWay),
                        stretch: self.turned(cell),
                        ..Operation::new(EventKind::Translocation, breaks)
                    }
                }
            });
        }
        found
    }
}
