//! The block table: which stretches of DNA the markers of a script stand for.

pub(super) mod form;
mod orders;

use crate::synteny::{BlockId, GenomeId, Occurrence, Record, RecordId, Region, SIDES, Unshared};

/// What `--blocks` found. A script that has one is about the *block orders* that it spells: each
/// record as the row of the blocks, or of their copies, that lie in it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct BlockTable {
    /// The resolution, in bases.
    pub(crate) min_block: u64,
    /// The least length of a block, if that is not the resolution.
    pub(crate) shortest_block: Option<u64>,
    /// The non-empty records of the initial set and of the targets.
    pub(crate) records: [Vec<Record>; 2],
    /// Block n is `blocks[n - 1]`. They are sorted by record and start, and do not overlap.
    pub(crate) blocks: Vec<TableBlock>,
    /// Sorted likewise. Each block has one at least.
    pub(crate) copies: Vec<Occurrence>,
    /// The large stretches of each side that lie in no block.
    pub(crate) unshared: [Vec<Unshared>; 2],
    /// In order, the positions at which the block order of a target record is cut in two.
    pub(crate) breaks: Vec<(RecordId, u64)>,
}

/// A stretch of the initial set that the targets have too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TableBlock {
    pub region: Region,
    /// The base before it, its first, its last, and the one after it, which VCF needs. Each is one of
    /// `ACGTN`, and is `N` beyond the end of a linear record.
    pub bases: [u8; 4],
}

/// One line of the table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TableLine {
    Resolution(u64),
    ShortestBlock(u64),
    Record(GenomeId, Record),
    Block(BlockId, TableBlock),
    Copy(Occurrence),
    Unshared(GenomeId, Unshared),
    Break(RecordId, u64),
}

impl BlockTable {
    pub(super) fn lines(&self) -> impl Iterator<Item = TableLine> {
        let records = |side: GenomeId| {
            self.records[side].iter().map(move |it| TableLine::Record(side, it.clone()))
        };
        let unshared = |side: GenomeId| {
            self.unshared[side].iter().map(move |&it| TableLine::Unshared(side, it))
        };
        std::iter::once(TableLine::Resolution(self.min_block))
            .chain(self.shortest_block.map(TableLine::ShortestBlock))
            .chain(SIDES.into_iter().flat_map(records))
            .chain(
                (0..)
                    .map(BlockId::at)
                    .zip(&self.blocks)
                    .map(|(id, &block)| TableLine::Block(id, block)),
            )
            .chain(self.copies.iter().copied().map(TableLine::Copy))
            .chain(SIDES.into_iter().flat_map(unshared))
            .chain(self.breaks.iter().map(|&(record, position)| TableLine::Break(record, position)))
    }

    /// Takes in the next line of a file. The resolution comes first, and starts the table.
    pub(super) fn add(table: &mut Option<Self>, line: TableLine) -> Result<(), String> {
        match (table.as_mut(), line) {
            (None, TableLine::Resolution(min_block)) => {
                *table = Some(Self { min_block, ..Self::default() });
            }
            (None, _) => return Err("a line of the block table comes before \"O blocks\"".into()),
            (Some(_), TableLine::Resolution(_)) => return Err("a second block table".into()),
            (Some(table), TableLine::Record(side, record)) => table.records[side].push(record),
            (Some(table), TableLine::Block(id, block)) => {
                let (number, due) = (id.number(), table.blocks.len() + 1);
                if number as usize != due {
                    return Err(format!("block {number} stands where block {due} is due"));
                }
                table.blocks.push(block);
            }
            (Some(table), TableLine::ShortestBlock(length)) => table.shortest_block = Some(length),
            (Some(table), TableLine::Break(record, position)) => {
                table.breaks.push((record, position))
            }
            (Some(table), TableLine::Copy(copy)) => table.copies.push(copy),
            (Some(table), TableLine::Unshared(side, it)) => table.unshared[side].push(it),
        }
        Ok(())
    }
}
