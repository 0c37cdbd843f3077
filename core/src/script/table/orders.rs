//! The two genomes of a block table.

use rustc_hash::FxHashSet;

use super::{BlockTable, TableBlock};
use crate::sequence::Sequences;
use crate::synteny::{BlockId, Comparison, Genome, GenomeId, INITIAL, Occurrence, RecordId, SIDES};

impl BlockTable {
    /// The table must be in good form. `drafts` says which sides are.
    pub(crate) fn genomes(&self, drafts: [bool; 2]) -> [Genome; 2] {
        SIDES.map(|side| {
            Genome::new(self.records[side].clone(), self.occurrences(side).collect(), drafts[side])
        })
    }

    /// The strings that the script is about. They take memory for every record's number up to the last,
    /// so the table must be known to fit its input.
    pub(crate) fn orders(&self) -> [Sequences<u32>; 2] {
        let [initial, targets] = self.genomes([false; 2]);
        [initial.strings(&[]), targets.strings(&self.breaks)]
    }

    pub(crate) fn comparison(&self, drafts: [bool; 2]) -> Comparison {
        let unshared = self.unshared.each_ref().map(Vec::as_slice);
        let mut comparison = Comparison::of_dna(self.genomes(drafts), self.min_block, unshared);
        comparison.learn_bases(|record, position| self.base(record, position));
        comparison
    }

    /// One of the initial set, if it lies at the end of a block or beside one.
    fn base(&self, record: RecordId, position: u64) -> Option<char> {
        let (blocks, whole) = (&self.blocks, self.record(INITIAL, record)?);
        let before = |at: u64| {
            blocks.partition_point(|it| (it.region.record, it.region.start) < (record, at))
        };
        let (first, next, end) = (before(0), before(position + 1), before(u64::MAX));
        // On a circle, the first block and the last may reach anywhere.
        let near = [first, next.saturating_sub(1), next, end.saturating_sub(1)];
        near.into_iter().filter(|index| (first..end).contains(index)).find_map(|index| {
            let TableBlock { region, bases } = blocks[index];
            let after = [region.start, region.start + 1, region.end(), region.end() + 1];
            let is_there = |after: u64| match whole.is_circle {
                true => after % whole.length == (position + 1) % whole.length,
                false => after == position + 1,
            };
            Some(bases[after.into_iter().position(is_there)?].into())
        })
    }

    /// The initial records from whose last block a target goes on into their first.
    pub(crate) fn wrapped_records(&self) -> FxHashSet<RecordId> {
        let record = |block: u32| {
            self.blocks.get((block as usize).checked_sub(1)?).map(|it| it.region.record)
        };
        let neighbours = (self.copies.array_windows())
            .filter(|[a, b]| (a.region.record, a.is_reverse) == (b.region.record, b.is_reverse));
        let wrapped = neighbours.filter_map(|[a, b]| {
            let [last, first] =
                if a.is_reverse { [b, a] } else { [a, b] }.map(|it| it.block.number());
            let is_in = |block: u32| record(block) == record(last);
            record(last).filter(|_| is_in(first) && !is_in(last + 1) && !is_in(first - 1))
        });
        wrapped.collect()
    }

    /// The share of each side's bases that lie in a block or a copy of one.
    pub(crate) fn covered(&self) -> [f64; 2] {
        SIDES.map(|side| {
            let all: f64 = self.records[side].iter().map(|record| record.length as f64).sum();
            let held = self.occurrences(side).fold(0.0, |sum, it| sum + it.region.length as f64);
            held / all.max(1.0)
        })
    }

    /// The blocks of the initial set, or the copies in the targets.
    pub(crate) fn occurrences(&self, side: GenomeId) -> impl Iterator<Item = Occurrence> {
        let (blocks, copies) =
            if side == INITIAL { (&self.blocks[..], &[][..]) } else { (&[][..], &self.copies[..]) };
        let blocks = blocks.iter().enumerate().map(|(index, block)| {
            Occurrence::new(BlockId::at(index), block.region, false, Occurrence::IDENTICAL)
        });
        blocks.chain(copies.iter().copied())
    }
}
