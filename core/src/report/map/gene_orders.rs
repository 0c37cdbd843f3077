//! The events of gene orders. Their blocks are what is left when the initial set is cut at both ends
//! of every piece, so the work goes with the script, and not with the number of markers.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Map, MapStretch, block_order, one_sided};
use crate::report::events::{self, BlockOrder, Extent, Occurrence};
use crate::script::Script;

/// Copies of copies could give far more occurrences than there are pieces. Beyond this many more,
/// the shortest pieces are left out.
const MOST_EXTRA: usize = 1 << 22;

/// The places at which the initial set is cut, each as a record and a position, in order.
struct BlockBounds(Vec<(usize, u64)>);

impl BlockBounds {
    fn new(map: &Map, pieces: &[(usize, &MapStretch)]) -> Self {
        let ends = pieces.iter().flat_map(|(_, piece)| {
            let from = map.forward(piece);
            [from.start, from.end].map(|position| (piece.strand.record, position))
        });
        let mut bounds: Vec<_> = ends.collect();
        bounds.sort_unstable();
        bounds.dedup();
        Self(bounds)
    }

    /// Those at which the blocks of a piece start.
    fn within(&self, map: &Map, piece: &MapStretch) -> Range<usize> {
        let index = |position| self.0.partition_point(|&it| it < (piece.strand.record, position));
        let from = map.forward(piece);
        index(from.start)..index(from.end)
    }

    fn block(&self, index: usize) -> Extent {
        let (record, start) = self.0[index];
        Extent { record, start, length: self.0[index + 1].1 - start }
    }
}

pub(super) fn add_events(map: &mut Map, script: &Script) {
    let (orders, is_complete) = orders(map, script);
    map.events = events::read(&orders);

    let start = |target: usize, at: u64| (target, at % map.targets[target].record.length);
    let junctions: FxHashMap<_, _> =
        map.junctions.iter().map(|it| start(it.target, it.at.start)).zip(0..).collect();
    for event in &mut map.events {
        let gaps = event.junctions.iter().map(|&index| orders[1].gap(index, true));
        // Above a `min_block` of 1, the map lacks some.
        let found = gaps.filter_map(|gap| junctions.get(&start(gap.record, gap.start)).copied());
        event.junctions = found.collect();
        event.junctions.sort_unstable();
    }
    if is_complete {
        map.one_sided = one_sided::place(&orders, orders.each_ref().map(unshared));
    }
    map.orders = orders;
}

/// Also whether they hold every piece.
fn orders(map: &Map, script: &Script) -> ([BlockOrder; 2], bool) {
    let mut pieces = Vec::new();
    for (index, target) in map.targets.iter().enumerate() {
        pieces.extend(target.alignments.iter().flatten().map(|piece| (index, piece)));
    }
    pieces.sort_by_key(|(target, piece)| (*target, piece.at.start));
    let mut shortest = map.min_piece;
    let (bounds, ranges) = loop {
        let bounds = BlockBounds::new(map, &pieces);
        let ranges: Vec<_> = pieces.iter().map(|(_, piece)| bounds.within(map, piece)).collect();
        if ranges.iter().map(Range::len).sum::<usize>() <= 4 * pieces.len() + MOST_EXTRA {
            break (bounds, ranges);
        }
        shortest *= 2;
        pieces.retain(|(_, piece)| piece.length() >= shortest);
    };

    let mut is_shared = vec![false; bounds.0.len()];
    ranges.iter().for_each(|range| is_shared[range.clone()].fill(true));
    let (mut blocks, mut numbers) = (Vec::new(), Vec::new());
    for (index, &is_shared) in is_shared.iter().enumerate() {
        let block = blocks.len() as u32;
        numbers.push(block);
        if is_shared {
            let extent = bounds.block(index);
            blocks.push(Occurrence { extent, block, is_reverse: false, identity: 0 });
        }
    }
    let mut copies = Vec::new();
    for (&(record, piece), range) in pieces.iter().zip(ranges) {
        let (is_reverse, mut start) = (piece.strand.is_reverse, piece.at.start);
        for step in 0..range.len() {
            let index = if is_reverse { range.end - 1 - step } else { range.start + step };
            let extent = Extent { record, start, length: bounds.block(index).length };
            copies.push(Occurrence { extent, block: numbers[index], is_reverse, identity: 0 });
            start = extent.end();
        }
    }
    let targets = map.targets.iter().map(|target| &target.record);
    let orders =
        [block_order(script, 0, &map.sources, blocks), block_order(script, 1, targets, copies)];
    (orders, shortest == 1)
}

/// All that lies in no block. None of it is taken for a repeat.
fn unshared(order: &BlockOrder) -> Vec<(Extent, bool)> {
    let mut gaps = Vec::new();
    for (index, record) in order.records.iter().enumerate() {
        let own = record.occurrences.clone();
        if own.is_empty() {
            gaps.push(Extent { record: index, start: 0, length: record.length });
        } else if !record.is_circle {
            gaps.push(order.gap(own.start, false));
        }
        gaps.extend(own.map(|index| order.gap(index, true)));
    }
    gaps.sort_unstable();
    gaps.into_iter().filter(|gap| gap.length > 0).map(|gap| (gap, false)).collect()
}
