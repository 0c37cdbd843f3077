//! One genome, spelled in blocks: its *block order*.

use std::collections::HashSet;
use std::ops::{Index, Range};

use serde::{Deserialize, Serialize};

use super::fate::Fate;
use super::ids::{BlockId, GenomeId, RecordId};
use super::marker::{Marker, SignedName};
use super::region::{Record, Region};
use crate::sequence::Sequences;

/// Of haplotypes that are not told apart by their names. What more records have is a repeat.
pub(crate) const MOST_PLOIDY: usize = 8;

/// Along a record as it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Direction {
    Left,
    Right,
}

use Direction::{Left, Right};

impl Direction {
    pub(crate) fn opposite(self) -> Self {
        if self == Left { Right } else { Left }
    }
}

/// One of the two ends of a block, wherever that lies and however it is turned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct BlockEnd(u32);

impl BlockEnd {
    pub(crate) fn at(index: u32) -> Self {
        Self(index)
    }

    pub(crate) fn all(blocks: usize) -> impl Iterator<Item = Self> {
        (0..2 * blocks as u32).map(Self)
    }

    /// Less than twice the number of blocks.
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn block(self) -> BlockId {
        BlockId::at(self.index() / 2)
    }

    /// The other end of its block.
    pub(crate) fn other(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// The number of the block that is entered here, with a minus sign if that is backwards.
    pub(crate) fn signed(self) -> i64 {
        i64::from(self.block().number()) * if self.faces() == Right { -1 } else { 1 }
    }

    /// The side of its block that it is on in the initial genome.
    pub(crate) fn faces(self) -> Direction {
        if self.0 % 2 == 1 { Right } else { Left }
    }
}

/// A place at which a genome has a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Occurrence {
    /// The block that lies there.
    pub block: BlockId,
    /// Where.
    pub region: Region,
    /// Whether it runs the other way than in the initial genome.
    pub is_reverse: bool,
    /// Of 10,000 aligned bases, about how many are as in the initial genome.
    pub identity: u16,
}

impl Occurrence {
    pub(crate) const IDENTICAL: u16 = 10_000;

    #[doc(hidden)]
    pub fn new(block: BlockId, region: Region, is_reverse: bool, identity: u16) -> Self {
        Self { block, region, is_reverse, identity }
    }

    /// The end of its block that lies on this side of it.
    pub(crate) fn end(&self, side: Direction) -> BlockEnd {
        BlockEnd(2 * self.block.index() as u32 + u32::from((side == Right) != self.is_reverse))
    }
}

/// The records of a genome, and the blocks that lie in them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Genome {
    pub(crate) name: String,
    records: Vec<Record>,
    /// In an initial genome, each block once, so that a block's index is its occurrence's.
    pub(crate) occurrences: Vec<Occurrence>,
    /// For each record, where its occurrences start; and then where the last one's end.
    starts: Vec<usize>,
    is_draft: bool,
    /// In order. Of an initial gene order, the markers at the ends of its blocks; of a target, those
    /// in no block.
    pub(crate) markers: Vec<Marker>,
    pub(crate) fates: Vec<Fate>,
}

impl Genome {
    /// What the reports call it. It is empty for `solve`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What became of each of its [`records`](Self::records). There are none for `solve`.
    pub fn fates(&self) -> &[Fate] {
        &self.fates
    }

    /// Those that are not empty, in the order of their file.
    pub fn records(&self) -> &[Record] {
        &self.records
    }

    /// By record and start. They do not overlap.
    pub fn occurrences(&self) -> &[Occurrence] {
        &self.occurrences
    }

    /// Whether its records are taken for contigs, whose ends mean nothing.
    pub fn is_draft(&self) -> bool {
        self.is_draft
    }

    /// Both lists are in order.
    pub(crate) fn new(records: Vec<Record>, occurrences: Vec<Occurrence>, is_draft: bool) -> Self {
        let before = |id: RecordId| occurrences.partition_point(|it| it.region.record < id);
        let starts = records.iter().map(|it| before(it.id)).chain([occurrences.len()]).collect();
        let (name, markers, fates) = Default::default();
        Self { name, records, occurrences, starts, is_draft, markers, fates }
    }

    /// The same records with other blocks.
    pub(crate) fn with(&self, occurrences: Vec<Occurrence>) -> Self {
        Self::new(self.records.clone(), occurrences, self.is_draft)
    }

    /// The same with no blocks, and with a name of its own for each record.
    pub(crate) fn bare(&self) -> Self {
        let mut bare = Self { name: self.name.clone(), ..self.with(Vec::new()) };
        bare.make_names_distinct(GenomeId::INITIAL);
        bare
    }

    /// `records` are its own again, with their digests.
    pub(super) fn add_digests(&mut self, records: &[Record]) {
        self.records
            .iter_mut()
            .zip(records)
            .for_each(|(own, it)| own.digest.clone_from(&it.digest));
    }

    /// Adds its number to a record that has no name, or that of an earlier one.
    pub(crate) fn make_names_distinct(&mut self, side: GenomeId) {
        let mut taken: HashSet<_> = self.records.iter().map(|it| it.name.clone()).collect();
        let mut seen = HashSet::from([String::new()]);
        for record in self.records.iter_mut().filter(|it| !seen.insert(it.name.clone())) {
            if record.name.is_empty() {
                record.name = side.name().into();
            }
            record.name += &format!("_{}", record.id);
            while !taken.insert(record.name.clone()) {
                record.name.push('_');
            }
        }
    }

    /// The strings that the solver and the verifier work on. Block n is the symbol 2(n - 1), and one
    /// more if reversed.
    ///
    /// Records keep their numbers, so this takes memory for every number up to the last. What follows one of
    /// the `breaks`, which are in order, is a further record after those.
    pub(crate) fn strings(&self, breaks: &[(RecordId, u64)]) -> Sequences<u32> {
        let (mut strings, mut further) = (Sequences::new(), Vec::new());
        let symbols = |part: &[Occurrence]| Vec::from_iter(part.iter().map(|it| it.end(Left).0));
        let passed = |it: &Occurrence| {
            breaks.partition_point(|&at| at <= (it.region.record, it.region.start))
        };
        for (record, row) in self.rows() {
            while strings.len() < record.id.index() {
                strings.push("", &[]);
            }
            let mut parts = self.occurrences[row].chunk_by(|a, b| passed(a) == passed(b));
            let first = symbols(parts.next().unwrap_or_default());
            if record.is_circle {
                strings.push_circle(&record.name, &first);
            } else {
                strings.push(&record.name, &first);
            }
            further.extend(parts.map(|part| (&record.name, part)));
        }
        further.into_iter().for_each(|(name, part)| strings.push(name, &symbols(part)));
        strings
    }

    /// How many haplotypes it holds.
    pub fn ploidy(&self) -> u32 {
        self.fates.iter().filter_map(|fate| fate.haplotype).max().unwrap_or(1)
    }

    /// If it holds several.
    pub(crate) fn haplotype_of(&self, record: RecordId) -> Option<u32> {
        self.fates.get(self.rank(record))?.haplotype
    }

    /// The length of all records.
    pub(crate) fn size(&self) -> u64 {
        self.records.iter().map(|record| record.length).sum()
    }

    /// The share of that which lies in blocks.
    pub(crate) fn covered(&self) -> f64 {
        let held: u64 = self.occurrences.iter().map(|it| it.region.length).sum();
        held as f64 / self.size().max(1) as f64
    }

    pub(super) fn record(&self, id: RecordId) -> Option<&Record> {
        self.records.get(self.rank(id)).filter(|found| found.id == id)
    }

    /// A record's index among those that are not empty.
    pub(crate) fn rank(&self, record: RecordId) -> usize {
        match self.records.get(record.index()) {
            Some(found) if found.id == record => record.index(),
            _ => self.records.partition_point(|it| it.id < record),
        }
    }

    /// The indices of the occurrences in a record.
    pub(crate) fn row(&self, record: RecordId) -> Range<usize> {
        let rank = self.rank(record);
        self.starts[rank]..self.starts[rank + 1]
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = (&Record, Range<usize>)> {
        self.records.iter().zip(self.starts.array_windows().map(|&[start, end]| start..end))
    }

    pub(crate) fn record_of(&self, index: usize) -> &Record {
        &self[self.occurrences[index].region.record]
    }

    pub(crate) fn end_of(&self, region: Region) -> u64 {
        self[region.record].end_of(region)
    }

    /// The next occurrence, round a circle's end too.
    pub(crate) fn neighbour(&self, index: usize, towards: Direction) -> Option<usize> {
        let record = self.record_of(index);
        let Range { start, end } = self.row(record.id);
        match towards {
            Right if index + 1 < end => Some(index + 1),
            Left if index > start => Some(index - 1),
            Right => record.is_circle.then_some(start),
            Left => record.is_circle.then_some(end - 1),
        }
    }

    /// The end of the next occurrence that faces this one.
    pub(crate) fn facing(&self, index: usize, towards: Direction) -> Option<BlockEnd> {
        Some(self.occurrences[self.neighbour(index, towards)?].end(towards.opposite()))
    }

    /// The last occurrence that starts before a position, round a circle's end too.
    pub(crate) fn before(&self, record: RecordId, position: u64) -> Option<usize> {
        let row = self.row(record);
        let own = &self.occurrences[row.clone()];
        let count = match own.partition_point(|it| it.region.start < position) {
            0 if self[record].is_circle => own.len(),
            count => count,
        };
        Some(row.start + count.checked_sub(1)?)
    }

    /// In an initial genome: the end that faces this one across a gap.
    pub(super) fn partner(&self, end: BlockEnd) -> Option<BlockEnd> {
        self.facing(end.block().index(), end.faces())
    }

    /// In an initial genome: whether the two are neighbours here, as they are in a target.
    pub(super) fn keeps(&self, left: &Occurrence, right: &Occurrence) -> bool {
        self.partner(left.end(Right)) == Some(right.end(Left))
    }

    /// What lies between an occurrence and its neighbour, or the end of its record.
    pub(crate) fn gap(&self, index: usize, towards: Direction) -> Region {
        let (own, whole) = (self.occurrences[index].region, self.record_of(index).length);
        let Some(next) = self.neighbour(index, towards) else {
            let (start, end) = if towards == Right { (own.end(), whole) } else { (0, own.start) };
            return Region { start, length: end - start, ..own };
        };
        let next = self.occurrences[next].region;
        let (left, right) = if towards == Right { (own, next) } else { (next, own) };
        let length = (right.start + 2 * whole - left.end()) % whole;
        // An exact place at the written end of a circle is its end, and not its start.
        let start = if length == 0 { (left.end() - 1) % whole + 1 } else { left.end() % whole };
        Region { start, length, ..own }
    }

    /// All that lies in no block, in order.
    pub(crate) fn gaps(&self) -> Vec<Region> {
        let mut gaps = Vec::new();
        for (record, row) in self.rows() {
            if row.is_empty() {
                gaps.push(Region { record: record.id, start: 0, length: record.length });
            } else if !record.is_circle {
                gaps.push(self.gap(row.start, Left));
            }
            gaps.extend(row.map(|index| self.gap(index, Right)).filter(|gap| gap.length > 0));
        }
        gaps.retain(|gap| gap.length > 0);
        gaps.sort_unstable();
        gaps
    }

    /// From one occurrence rightwards to another of the same record.
    pub(crate) fn span(&self, first: usize, last: usize) -> Region {
        let whole = self.record_of(first).length;
        let [first, last] = [first, last].map(|index| self.occurrences[index].region);
        Region { length: (last.start + whole - first.start) % whole + last.length, ..first }
    }

    /// The named markers of a region, in its order.
    pub(crate) fn markers_in(&self, region: Region) -> impl Iterator<Item = &SignedName> {
        let before = |position: u64| {
            self.markers.partition_point(|it| (it.record, it.position) < (region.record, position))
        };
        let wrapped = region.end().saturating_sub(self[region.record].length);
        let parts = [before(region.start)..before(region.end()), before(0)..before(wrapped)];
        parts.into_iter().flat_map(|part| &self.markers[part]).map(|marker| &marker.name)
    }
}

impl Index<RecordId> for Genome {
    type Output = Record;

    fn index(&self, record: RecordId) -> &Record {
        self.record(record).expect("the record is of this genome")
    }
}
