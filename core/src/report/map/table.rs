//! The map of a script that has a block table. It counts bases, where the script counts blocks.

use rustc_hash::FxHashMap;

use super::{
    Breakend, Junction, JunctionKind, Map, MapRecord, MapStretch, MapTarget, Strand, block_order,
    one_sided, records,
};
use crate::report::events::{self, BlockEnd, BlockOrder, Extent, Occurrence};
use crate::script::{BlockTable, Script, Segment};

/// The table must be in good form.
pub(super) fn map(script: &Script, table: &BlockTable) -> Map {
    let records = [0, 1].map(|side| records::of_table(table, side));
    let extent = |side: usize, segment: Segment| Extent {
        record: records[side].partition_point(|record| record.number < segment.record),
        start: segment.start,
        length: segment.length,
    };
    let orders = [0, 1].map(|side| {
        let occurrences =
            table.rows(side).enumerate().map(|(index, (segment, symbol))| Occurrence {
                extent: extent(side, segment),
                block: symbol / 2,
                is_reverse: symbol % 2 == 1,
                identity: if side == 0 { 0 } else { table.copies[index].identity },
            });
        block_order(script, side, &records[side], occurrences.collect())
    });
    let unshared = [0, 1].map(|side| {
        table.unshared[side].iter().map(|it| (extent(side, it.segment), it.is_repeat)).collect()
    });

    let mut events = events::read(&orders);
    let mut breaks: Vec<_> = events.iter().flat_map(|it| it.junctions.iter().copied()).collect();
    breaks.sort_unstable();
    breaks.dedup();
    for junction in events.iter_mut().flat_map(|event| &mut event.junctions) {
        *junction = breaks.partition_point(|index| index < junction);
    }

    let has_circles = records.iter().flatten().any(|record| record.is_circle);
    let [sources, targets] = records;
    let targets = targets.into_iter().enumerate().map(|(index, it)| target(&orders, index, it));
    Map {
        alphabet: script.alphabet,
        steps: script.steps.len() as u64,
        targets: targets.collect(),
        junctions: junctions(&orders, &sources, &breaks),
        sources,
        events,
        one_sided: one_sided::place(&orders, unshared),
        orders,
        table: Some(table.clone()),
        min_piece: table.min_block,
        min_block: table.min_block,
        shared_markers: false,
        has_circles,
    }
}

fn target(orders: &[BlockOrder; 2], index: usize, record: MapRecord) -> MapTarget {
    let copies = &orders[1].occurrences[orders[1].records[index].occurrences.clone()];
    let parts = |copy| split(&orders[0], copy, record.length).map(move |it| (it, copy.identity));
    let mut blocks: Vec<_> = copies.iter().flat_map(parts).collect();
    blocks.sort_by_key(|block| block.0.at.start);
    let (blocks, identities) = blocks.into_iter().unzip();
    let (alignments, seams, added) = Default::default();
    MapTarget { record, alignments, blocks, identities, seams, added }
}

/// A copy in up to three, split at the written ends of its target and its source. The table has no
/// alignment, so the place on the other side is found in proportion.
fn split(initial: &BlockOrder, copy: &Occurrence, length: u64) -> impl Iterator<Item = MapStretch> {
    let block = initial.occurrences[copy.block as usize].extent;
    let wholes = [length, initial.records[block.record].length];
    let from =
        if copy.is_reverse { (2 * wholes[1] - block.end()) % wholes[1] } else { block.start };
    let (starts, lengths) = ([copy.extent.start, from], [copy.extent.length, block.length]);

    let [a, b] = [0, 1].map(|side| {
        let own = (wholes[side] - starts[side]).min(lengths[side]);
        lengths.map(|it| (u128::from(own) * u128::from(it) / u128::from(lengths[side])) as u64)
    });
    let cuts =
        [[0, 0], [0, 1].map(|it| a[it].min(b[it])), [0, 1].map(|it| a[it].max(b[it])), lengths];
    let strand = Strand { record: block.record, is_reverse: copy.is_reverse };
    (0..3).filter_map(move |part| {
        let [at, from] = [0, 1].map(|side| {
            let start = (starts[side] + cuts[part][side]) % wholes[side];
            start..start + cuts[part + 1][side] - cuts[part][side]
        });
        (!at.is_empty() && !from.is_empty()).then_some(MapStretch { strand, at, from })
    })
}

/// Those that follow these occurrences in the targets.
fn junctions(orders: &[BlockOrder; 2], sources: &[MapRecord], breaks: &[usize]) -> Vec<Junction> {
    let [initial, targets] = orders;
    let joined = |&index: &usize| {
        let next = targets.neighbour(index, true).unwrap_or(index);
        [targets.occurrences[index].end(true), targets.occurrences[next].end(false)]
    };
    let breakend = |end: BlockEnd| {
        let block = initial.occurrences[end.block()].extent;
        let last = (block.end() - 1) % sources[block.record].length;
        let position = if end.is_head() { last } else { block.start };
        Breakend::new(sources, block.record, position, end.is_head())
    };
    let mut junctions: Vec<Junction> = Vec::new();
    let mut unpaired = FxHashMap::default();
    for (number, index) in breaks.iter().enumerate() {
        let ([a, b], gap) = (joined(index), targets.gap(*index, true));
        let others = initial.partner(a).zip(initial.partner(b));
        let reciprocal: Option<usize> =
            others.and_then(|(c, d)| unpaired.remove(&[c.min(d), c.max(d)]));
        match reciprocal {
            Some(other) => junctions[other].reciprocal = Some(number),
            None => drop(unpaired.insert([a.min(b), a.max(b)], number)),
        }
        let (ends, whole) = ([a, b].map(breakend), targets.records[gap.record].length);
        junctions.push(Junction {
            kind: kind(ends, &sources[ends[0].record]),
            target: gap.record,
            at: gap.start..if gap.end() > whole { gap.end() - whole } else { gap.end() },
            between: gap.length,
            ends,
            markers: [None, None],
            added: (Vec::new(), false),
            reciprocal,
        });
    }
    junctions
}

fn kind([a, b]: [Breakend; 2], source: &MapRecord) -> JunctionKind {
    let (from, to) = if a.keeps_left { (a.position, b.position) } else { (b.position, a.position) };
    let is_forward = match source.is_circle {
        true => (to + source.length - from - 1) % source.length < source.length / 2,
        false => to > from,
    };
    match (a.record == b.record, a.keeps_left != b.keeps_left, is_forward) {
        (false, ..) => JunctionKind::Translocation,
        (_, false, _) => JunctionKind::Inversion,
        (.., true) => JunctionKind::JumpForward,
        (.., false) => JunctionKind::JumpBack,
    }
}
