//! Whether a block table agrees with itself. That needs no genome.

use super::BlockTable;
use crate::prose::number;
use crate::script::VerifyError;
use crate::synteny::{BlockId, GenomeId, INITIAL, Record, RecordId, Region, SIDES, TARGET};

/// The least that a table may state for blocks that are shorter than its resolution.
const SHORTEST_BLOCK: u64 = 100;

impl BlockTable {
    /// The record with this number, in a table whose records are in order.
    pub(crate) fn record(&self, side: GenomeId, id: RecordId) -> Option<&Record> {
        let records = &self.records[side];
        records.binary_search_by_key(&id, |record| record.id).ok().map(|at| &records[at])
    }

    /// If this passes, every number names a record or a block, and all regions fit and lie apart.
    pub(crate) fn check_form(&self) -> Result<(), VerifyError> {
        let wrong = |reason| VerifyError::Table { reason };
        if self.min_block == 0 {
            return Err(wrong("the resolution is 0".into()));
        }
        if self.shortest_block.is_some_and(|it| it < SHORTEST_BLOCK) {
            return Err(wrong(format!(
                "a block of under {SHORTEST_BLOCK} bases cannot be told from chance"
            )));
        }
        if !self.breaks.is_sorted()
            || self.breaks.iter().any(|it| self.record(TARGET, it.0).is_none())
        {
            return Err(wrong("the breaks are not in order, each in a target record".into()));
        }
        self.check_copies().map_err(wrong)?;
        SIDES.into_iter().try_for_each(|side| self.check_side(side)).map_err(wrong)
    }

    fn check_copies(&self) -> Result<(), String> {
        let mut has_copy = vec![false; self.blocks.len()];
        for copy in &self.copies {
            let block = copy.block.number();
            let index = (block as usize).checked_sub(1).filter(|&it| it < has_copy.len());
            let Some(index) = index else {
                return Err(format!("there is a copy of b{block}, and no b{block}"));
            };
            has_copy[index] = true;
            if copy.identity > 10_000 {
                return Err(format!("a copy of b{block} has an identity above 10,000 in 10,000"));
            }
        }
        match has_copy.iter().position(|has_copy| !has_copy) {
            Some(index) => Err(format!("b{} has no copy in the targets", index + 1)),
            None if has_copy.is_empty() => Err("it has no block".into()),
            None => Ok(()),
        }
    }

    fn check_side(&self, side: GenomeId) -> Result<(), String> {
        let name = side.name();
        if !self.records[side].is_sorted_by(|a, b| a.id < b.id) {
            return Err(format!("the {name} records are not in order, each once"));
        }
        let mut regions: Vec<_> =
            self.occurrences(side).map(|it| (it.region, Some(it.block))).collect();
        if let Some(pair) = regions.windows(2).find(|pair| pair[0].0 > pair[1].0) {
            return Err(format!("{} is listed out of order", describe(side, pair[1])));
        }
        let least = self.shortest_block.unwrap_or(self.min_block);
        if let Some(&short) = regions.iter().find(|it| it.0.length < least) {
            let (short, resolution) = (describe(side, short), number(least));
            return Err(format!("{short} is shorter than the resolution of {resolution}"));
        }
        regions.extend(self.unshared[side].iter().map(|it| (it.region, None)));
        regions.sort();
        let mut rows = regions.chunk_by(|a, b| a.0.record == b.0.record);
        rows.try_for_each(|row| self.check_row(side, row))
    }

    /// `row` is all that lies in one record, in order.
    fn check_row(&self, side: GenomeId, row: &[(Region, Option<BlockId>)]) -> Result<(), String> {
        let wrong = |index: usize, what: &str| format!("{} {what}", describe(side, row[index]));
        let record = self.record(side, row[0].0.record);
        let record = record.ok_or_else(|| wrong(0, "is in a record that has no R line"))?;
        let all = u128::from(record.length);
        for (index, &(Region { start, length, .. }, _)) in row.iter().enumerate() {
            let end = u128::from(start) + u128::from(length);
            let next = (index + 1) % row.len();
            let next_start = u128::from(row[next].0.start) + if next == 0 { all } else { 0 };
            if length == 0 {
                return Err(wrong(index, "is empty"));
            } else if start >= record.length || length > record.length {
                let all = number(record.length);
                return Err(wrong(index, &format!("does not fit in the record's {all} bases")));
            } else if end > all && !record.is_circle {
                return Err(wrong(index, "runs past the end of a record that is no circle"));
            } else if end > next_start {
                return Err(wrong(index, &format!("overlaps {}", describe(side, row[next]))));
            }
        }
        Ok(())
    }
}

/// A block, a copy of one or an unshared stretch, with the columns by which its line is found.
pub(in crate::script) fn describe(
    side: GenomeId,
    (region, block): (Region, Option<BlockId>),
) -> String {
    let what = match (block, side) {
        (Some(block), INITIAL) => block.to_string(),
        (Some(block), _) => format!("the copy of {block}"),
        (None, _) => "the unshared stretch".into(),
    };
    let Region { record, start, length } = region;
    format!("{what} ({} record {record}, start {start}, length {length})", side.name())
}
