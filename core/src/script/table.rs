//! The block table: which stretches of DNA the markers of a script stand for.

pub(super) mod form;
mod orders;

/// What `--blocks` found. A script that has one is about the *block orders* that it spells: each
/// record as the row of the blocks, or of their copies, that lie in it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct BlockTable {
    /// The resolution, in bases.
    pub(crate) min_block: u64,
    /// The non-empty records of the initial set and of the targets.
    pub(crate) records: [Vec<TableRecord>; 2],
    /// Block n is `blocks[n - 1]`. They are sorted by record and start, and do not overlap.
    pub(crate) blocks: Vec<Block>,
    /// Sorted likewise. Each block has one at least.
    pub(crate) copies: Vec<BlockCopy>,
    /// The large stretches of each side that lie in no block.
    pub(crate) unshared: [Vec<Unshared>; 2],
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableRecord {
    /// Counts from 1, empty records too.
    pub number: u64,
    /// In bases.
    pub length: u64,
    /// Whether it is taken for a circle.
    pub is_circle: bool,
    pub name: String,
    pub digest: String,
}

/// The `length` bases that follow the first `start` of a record. In a circle, they may run on past
/// the record's end, into its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Segment {
    pub record: u64,
    pub start: u64,
    pub length: u64,
}

/// A stretch of the initial set that the targets have too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block {
    pub segment: Segment,
    /// The base before it, its first, its last, and the one after it, which VCF needs. Each is one of
    /// `ACGTN`, and is `N` beyond the end of a linear record.
    pub bases: [u8; 4],
}

/// A stretch of a target that is related to a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockCopy {
    /// Counts from 1.
    pub block: u32,
    pub segment: Segment,
    /// Whether it is related to the block's reverse complement.
    pub reverse: bool,
    /// Of 10,000 aligned bases, about how many match.
    pub identity: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unshared {
    pub segment: Segment,
    /// Whether much of it is like sequence that the other side has: an extra copy, or a repeat.
    pub is_repeat: bool,
}

/// One line of the table. A side is 0 for the initial set, and 1 for the targets.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TableLine {
    Resolution(u64),
    Record(usize, TableRecord),
    Block(u32, Block),
    Copy(BlockCopy),
    Unshared(usize, Unshared),
}

impl BlockTable {
    pub(super) fn lines(&self) -> impl Iterator<Item = TableLine> {
        let records = |side: usize| {
            self.records[side].iter().map(move |it| TableLine::Record(side, it.clone()))
        };
        let unshared =
            |side: usize| self.unshared[side].iter().map(move |&it| TableLine::Unshared(side, it));
        std::iter::once(TableLine::Resolution(self.min_block))
            .chain((0..2).flat_map(records))
            .chain((1..).zip(&self.blocks).map(|(number, &block)| TableLine::Block(number, block)))
            .chain(self.copies.iter().copied().map(TableLine::Copy))
            .chain((0..2).flat_map(unshared))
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
            (Some(table), TableLine::Block(number, block)) => {
                let due = table.blocks.len() + 1;
                if number as usize != due {
                    return Err(format!("block {number} stands where block {due} is due"));
                }
                table.blocks.push(block);
            }
            (Some(table), TableLine::Copy(copy)) => table.copies.push(copy),
            (Some(table), TableLine::Unshared(side, it)) => table.unshared[side].push(it),
        }
        Ok(())
    }
}
