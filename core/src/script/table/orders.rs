//! Both genomes, spelled in blocks.

use rustc_hash::FxHashSet;

use super::{BlockTable, Segment};
use crate::sequence::Sequences;

impl BlockTable {
    /// The block orders of both sides. Block n is the symbol 2(n - 1), and one more if reversed.
    ///
    /// Records keep their numbers, so one without a block is empty. This takes memory for every
    /// number up to the last: call it only on a table that is known to fit its input.
    pub(crate) fn orders(&self) -> [Sequences<u32>; 2] {
        [0, 1].map(|side| {
            let mut rows = self.rows(side).peekable();
            let mut orders = Sequences::new();
            for record in &self.records[side] {
                while orders.len() as u64 + 1 < record.number {
                    orders.push("", &[]);
                }
                let next = || rows.next_if(|(segment, _)| segment.record == record.number);
                let row: Vec<_> = std::iter::from_fn(next).map(|(_, symbol)| symbol).collect();
                if record.is_circle {
                    orders.push_circle(&record.name, &row);
                } else {
                    orders.push(&record.name, &row);
                }
            }
            orders
        })
    }

    /// The initial records from whose last block a target goes on into their first.
    pub(crate) fn wrapped_records(&self) -> FxHashSet<u64> {
        let record = |block: u32| {
            self.blocks.get((block as usize).checked_sub(1)?).map(|it| it.segment.record)
        };
        let neighbours = (self.copies.array_windows())
            .filter(|[a, b]| (a.segment.record, a.reverse) == (b.segment.record, b.reverse));
        let wrapped = neighbours.filter_map(|[a, b]| {
            let [last, first] = if a.reverse { [b.block, a.block] } else { [a.block, b.block] };
            let is_in = |block: u32| record(block) == record(last);
            record(last).filter(|_| is_in(first) && !is_in(last + 1) && !is_in(first - 1))
        });
        wrapped.collect()
    }

    /// The share of each side's bases that lie in a block or a copy of one.
    pub(crate) fn covered(&self) -> [f64; 2] {
        [0, 1].map(|side| {
            let all: f64 = self.records[side].iter().map(|record| record.length as f64).sum();
            let held = self.rows(side).fold(0.0, |sum, (segment, _)| sum + segment.length as f64);
            held / all.max(1.0)
        })
    }

    /// The blocks of the initial set or the copies in the targets, each with its symbol.
    pub(crate) fn rows(&self, side: usize) -> impl Iterator<Item = (Segment, u32)> {
        let (blocks, copies) =
            if side == 0 { (&self.blocks[..], &[][..]) } else { (&[][..], &self.copies[..]) };
        let blocks = (0..).zip(blocks).map(|(index, block)| (block.segment, 2 * index));
        let copies =
            copies.iter().map(|it| (it.segment, 2 * (it.block - 1) + u32::from(it.reverse)));
        blocks.chain(copies)
    }
}
