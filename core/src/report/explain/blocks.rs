//! The blocks that a script's symbols stand for.

use std::fmt::{self, Formatter};
use std::ops::Range;

use crate::prose::count;
use crate::script::{BlockTable, Locus, Origin, Script, VerifyError};
use crate::sequence::printable;
use crate::synteny::{GenomeId, INITIAL, Region, TARGET};

pub(super) fn record(side: &str, number: u64, name: &str) -> String {
    if name.is_empty() { format!("{side}_{number}") } else { printable(name) }
}

/// A table in which each initial string of its script is a row of blocks.
pub(super) struct BlockRows<'a>(&'a BlockTable);

impl<'a> BlockRows<'a> {
    pub(super) fn new(script: &Script, table: &'a BlockTable) -> Result<Self, VerifyError> {
        table.check_form()?;
        let rows = Self(table);
        for string in &script.initial {
            let reason = match string.origin {
                Origin::Record(record) | Origin::ReverseComplement(record) => {
                    let blocks = rows.row(record).len() as u64;
                    let Some(length) = string.length.filter(|&it| it != blocks) else { continue };
                    format!("its length is {length}, and its record has {}", count(blocks, "block"))
                }
                _ => "a script with blocks starts from its records alone".into(),
            };
            return Err(VerifyError::Initial { number: string.number, reason });
        }
        Ok(rows)
    }

    /// The indices of the blocks of an initial record.
    fn row(&self, record: u64) -> Range<usize> {
        let blocks = &self.0.blocks;
        blocks.partition_point(|it| it.region.record.number() < record)
            ..blocks.partition_point(|it| it.region.record.number() <= record)
    }

    fn index(&self, locus: Locus) -> usize {
        self.row(locus.record).start + locus.position as usize - 1
    }

    pub(super) fn signed(&self, locus: Locus) -> String {
        format!("{}b{}", sign(locus.is_reverse), self.index(locus) + 1)
    }

    pub(super) fn placed(&self, locus: Locus) -> String {
        let region = self.0.blocks[self.index(locus)].region;
        format!("{} ({})", self.signed(locus), self.range(INITIAL, region))
    }

    /// Counted from 1. Over the end of a circle, the second number is the smaller.
    fn range(&self, side: GenomeId, Region { record: id, start, length }: Region) -> String {
        let whole = self.0.record(side, id).expect("the form of the table was checked");
        let name = record(side.name(), id.number(), &whole.name);
        let last = (u128::from(start) + u128::from(length) - 1) % u128::from(whole.length) + 1;
        format!("{name}:{}-{last}", start + 1)
    }

    pub(super) fn describe(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let table = self.0;
        writeln!(
            out,
            "The script is about {} of DNA, at a resolution of {}.\nCuts and lengths count \
             blocks. A position after a record's name counts its bases, from 1.",
            count(table.blocks.len() as u64, "block"),
            count(table.min_block, "base")
        )?;
        let mut copies = vec![Vec::new(); table.blocks.len()];
        for copy in &table.copies {
            let strand = if copy.is_reverse { " reversed" } else { "" };
            copies[copy.block.index()].push(self.range(TARGET, copy.region) + strand);
        }
        for ((number, block), copies) in (1u64..).zip(&table.blocks).zip(copies) {
            let (place, copies) = (self.range(INITIAL, block.region), copies.join(", "));
            writeln!(out, "  b{number} is {place}; in the targets, {copies}")?;
        }
        writeln!(out)
    }
}

fn sign(is_reverse: bool) -> char {
    if is_reverse { '-' } else { '+' }
}
