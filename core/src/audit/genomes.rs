//! The two genomes, as the files of a result name their records.

use percent_encoding::percent_decode;
use rustc_hash::FxHashMap;

use super::text::{Results, each_row, number, quoted};
use crate::prose;
use crate::script::BlockTable;
use crate::sequence::{Sequences, Stretch, short_name};
use crate::synteny::{Genome, GenomeId, INITIAL, RecordId, Region, SIDES, TARGET};

const FILE: &str = "records.tsv";
/// Of the haplotypes of one genome.
const MOST_HAPLOTYPES: u64 = 256;

/// Each array has an item for each side.
pub(super) struct Genomes<'a> {
    letters: [&'a Sequences; 2],
    /// With the blocks of the script.
    pub(super) orders: [Genome; 2],
    ids: [FxHashMap<Vec<u8>, RecordId>; 2],
    /// Counted from 0, for each record's number.
    haplotypes: [Vec<usize>; 2],
    pub(super) ploidy: [usize; 2],
}

impl<'a> Genomes<'a> {
    pub(super) fn read(
        results: Results<'_>,
        letters: [&'a Sequences; 2],
        table: &BlockTable,
    ) -> Result<Self, String> {
        let (mut rows, mut drafts) = ([Vec::new(), Vec::new()], [false; 2]);
        each_row(
            results,
            FILE,
            ["side", "record", "shape", "haplotype"],
            |[side, name, shape, haplotype]| {
                let side = if side == b"initial" { INITIAL } else { TARGET };
                drafts[side] |= shape == b"contig";
                let haplotype = if haplotype == b"." { 1 } else { number(haplotype)? };
                if !(1..=MOST_HAPLOTYPES).contains(&haplotype) {
                    return Err(format!("there is no haplotype {haplotype}"));
                }
                rows[side].push((Vec::from_iter(percent_decode(name)), haplotype as usize - 1));
                Ok(())
            },
        )?;
        let mut orders = table.genomes(drafts);
        let (mut ids, mut haplotypes) =
            (SIDES.map(|_| FxHashMap::default()), letters.map(|it| vec![0; it.len()]));
        for side in SIDES {
            orders[side].make_names_distinct(side);
            let records = orders[side].records();
            if !records
                .iter()
                .map(|it| it.name.as_bytes())
                .eq(rows[side].iter().map(|it| &it.0[..]))
            {
                return Err(format!(
                    "{FILE} does not have the {} records of the script",
                    side.name()
                ));
            }
            for (record, (name, haplotype)) in records.iter().zip(rows[side].drain(..)) {
                ids[side].insert(name, record.id);
                haplotypes[side][record.id.index()] = haplotype;
            }
        }
        let ploidy = haplotypes.each_ref().map(|all| all.iter().max().map_or(1, |last| last + 1));
        if ploidy[0] * ploidy[1] > MOST_HAPLOTYPES as usize {
            return Err(format!("{FILE} has more haplotypes than are ever compared"));
        }
        Ok(Self { letters, orders, ids, haplotypes, ploidy })
    }

    /// `name` is percent-encoded.
    pub(super) fn id(&self, side: GenomeId, name: &[u8]) -> Result<RecordId, String> {
        let found = self.ids[side].get(&Vec::from_iter(percent_decode(name))).copied();
        found.ok_or_else(|| format!("the {} has no record {}", title(side), quoted(name)))
    }

    pub(super) fn whole(&self, side: GenomeId, record: RecordId) -> Region {
        Region::of(record, 0..self.orders[side][record].length)
    }

    /// From a name, the length that is stated for that record, a start counted from 0, and an end.
    pub(super) fn region(
        &self,
        side: GenomeId,
        [name, length, start, end]: [&[u8]; 4],
    ) -> Result<Region, String> {
        let (whole, start, end) =
            (self.whole(side, self.id(side, name)?), number(start)?, number(end)?);
        if number(length)? != whole.length || start >= end || end > whole.length {
            return Err(format!(
                "its positions do not fit {} of the {}",
                quoted(name),
                title(side)
            ));
        }
        Ok(Region::of(whole.record, start..end))
    }

    /// The part of a region up to its record's end, and any that runs on into the start of a circle.
    pub(super) fn parts(
        &self,
        side: GenomeId,
        region: Region,
    ) -> impl Iterator<Item = Region> + use<> {
        let whole = self.whole(side, region.record).length;
        let rest =
            (region.end() > whole).then(|| Region::of(region.record, 0..region.end() - whole));
        [Region::of(region.record, region.start..region.end().min(whole))].into_iter().chain(rest)
    }

    pub(super) fn haplotype(&self, side: GenomeId, record: RecordId) -> usize {
        self.haplotypes[side][record.index()]
    }

    /// The region must lie within its record.
    pub(super) fn letters(&self, side: GenomeId, region: Region) -> Stretch<'a, u8> {
        let record = self.letters[side]
            .numbered(region.record.number())
            .expect("the table fits the input")
            .1;
        record.slice(region.start as usize..region.end() as usize)
    }

    /// The same on either strand.
    pub(super) fn strand(
        &self,
        side: GenomeId,
        region: Region,
        is_reverse: bool,
    ) -> Stretch<'a, u8> {
        let letters = self.letters(side, region);
        if is_reverse { letters.reversed().unwrap_or(letters) } else { letters }
    }

    /// How many N it has.
    pub(super) fn unknown(&self, side: GenomeId, region: Region) -> u64 {
        self.letters(side, region).count_other(b'N') as u64
    }

    /// As in "chr1:1,001-2,000 of the sample".
    pub(super) fn place(&self, side: GenomeId, region: Region) -> String {
        let name = short_name(&self.orders[side][region.record].name);
        let [start, end] = [region.start + 1, region.end()].map(prose::number);
        let range = if region.length > 1 { format!("{start}-{end}") } else { start };
        format!("{name}:{range} of the {}", title(side))
    }
}

fn title(side: GenomeId) -> &'static str {
    ["reference", "sample"][side]
}
