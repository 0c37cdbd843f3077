//! A genome of either kind, as the evidence for what a script says of its records and blocks.

use rustc_hash::FxHashMap;

use super::related::{Bases, check_related};
use crate::sequence::{Gene, GeneMap, Sequences, refget};
use crate::synteny::{Record, RecordId, Region};

#[derive(Clone, Copy)]
pub(crate) enum GenomeFile<'a> {
    Dna(&'a Sequences),
    Genes(&'a GeneMap),
}

impl GenomeFile<'_> {
    /// Those that are not empty, with their digests and no names. A record is a circle if the file says so.
    pub(super) fn records(self) -> Vec<Record> {
        let record = |number, length, is_circle, digest| {
            Record::new(RecordId::new(number), String::new(), length, is_circle, digest)
        };
        match self {
            Self::Dna(all) => all
                .non_empty()
                .map(|(number, _, bases)| {
                    record(number, bases.len() as u64, all.is_circle(number), refget(bases))
                })
                .collect(),
            Self::Genes(map) => {
                let records = (1..).zip(&map.records).filter(|it| it.1.length > 0);
                records
                    .map(|(number, it)| record(number, it.length, it.is_circle, it.digest()))
                    .collect()
            }
        }
    }
}

/// Whether two lists are of the same records, whatever their names and shapes.
pub(super) fn are_same(stated: &[Record], found: &[Record]) -> bool {
    stated
        .iter()
        .map(|it| (it.id, it.length, &it.digest))
        .eq(found.iter().map(|it| (it.id, it.length, &it.digest)))
}

/// Whether a region of the second genome has what one of the first does, in order: by samples of DNA at a `resolution`, or marker by
/// marker. Both regions fit their records.
pub(super) fn check_alike(
    genomes: [GenomeFile<'_>; 2],
    regions: [Region; 2],
    is_reverse: bool,
    resolution: u64,
) -> Result<(), String> {
    let maps = match genomes {
        [GenomeFile::Dna(first), GenomeFile::Dna(second)] => {
            let [original, copy] = [(first, 0), (second, 1)].map(|(all, side)| {
                let (_, record) =
                    all.numbered(regions[side].record.number()).expect("the region fits");
                Bases::new(record, regions[side], is_reverse && side == 0)
            });
            return check_related([&original, &copy], resolution).map(drop);
        }
        [GenomeFile::Genes(first), GenomeFile::Genes(second)] => [first, second],
        _ => return Err("one is DNA, and the other markers".into()),
    };
    let [original, copy] = [0, 1].map(|side| {
        maps[side].records[regions[side].record.index()]
            .within(regions[side].start..regions[side].end())
    });
    let ranks = FxHashMap::from_iter(original.iter().map(|it| &it.name).zip(0..));
    let mut shared = Vec::from_iter(copy.iter().filter_map(|it| Some((*ranks.get(&it.name)?, it))));
    if is_reverse {
        shared.reverse();
    }
    // Strays may lie in both by chance, so the others are taken as they rise from the first to the last.
    let is_along = |&&(rank, gene): &&(usize, &Gene)| {
        !maps.iter().all(|it| it.has_strands)
            || (gene.is_reverse != original[rank].is_reverse) == is_reverse
    };
    let mut tails = Vec::<usize>::new();
    for &(rank, _) in shared.iter().filter(is_along) {
        match tails.partition_point(|&it| it < rank) {
            at if at == tails.len() => tails.push(rank),
            at => tails[at] = rank,
        }
    }
    let ends = [shared.first(), shared.last()].map(|it| it.filter(is_along).map(|it| it.0));
    if ends != [Some(0), original.len().checked_sub(1)] || original.is_empty() {
        return Err("they do not start and end with the same markers".into());
    }
    match shared.len() - tails.len() {
        strays
            if 2 * strays <= tails.len()
                && shared
                    .array_windows()
                    .all(|[a, b]| a.0 != b.0 + 1 || is_along(&a) || is_along(&b)) =>
        {
            Ok(())
        }
        _ => Err("they have their markers in another order".into()),
    }
}
