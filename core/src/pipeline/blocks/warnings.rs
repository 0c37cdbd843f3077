//! What a caller must hear about the blocks: where they may be blind, and which flag they lack.

use rustc_hash::FxHashSet;

use crate::prose::{count, number, percent};
use crate::script::BlockTable;
use crate::sequence::{Sequences, Side, place};
use crate::synteny::{BlockEnd, Genome, GenomeId, INITIAL, Occurrence, RecordId, SIDES};
use crate::task::{Failure, Reason};

/// Blocks should cover this share of each side's known bases.
pub(in crate::pipeline) const ENOUGH_COVERED: f64 = 0.7;
/// Bacteria of different phyla still share an operon or two, which is about 1% of each.
pub(in crate::pipeline) const LEAST_COVERED: f64 = 0.05;
const NAMES: [&str; 2] = ["the initial set", "the targets"];

pub(super) fn list(
    sides: [&Side<u8>; 2],
    table: &BlockTable,
    reach: u64,
    drafts: [bool; 2],
) -> Vec<String> {
    let (genomes, mut warnings) =
        (table.genomes(drafts), Vec::from_iter(too_distant(table, reach)));
    for side in SIDES {
        warnings.extend(little_covered(&sides[side].records, table, side));
        if !drafts[side] {
            let (own, other) = (&genomes[side], genomes[side.other()].adjacencies());
            let draft = looks_like_a_draft(own, &other, side);
            warnings.extend(draft.or_else(|| looks_like_a_circle(own, &other, side)));
        }
    }
    warnings
}

/// The error for blocks that are too few to say anything of either side.
pub(super) fn too_little_shared(sides: [&Side<u8>; 2], table: &BlockTable) -> Option<Failure> {
    let covered = table.covered();
    let is_covered = |side: GenomeId| {
        // Counting the N is slow, and mostly not needed.
        covered[side] > LEAST_COVERED || covered[side] > LEAST_COVERED * known(&sides[side].records)
    };
    if SIDES.into_iter().any(is_covered) {
        return None;
    }
    let size = number(table.min_block);
    let shared = match table.blocks.len() as u64 {
        0 => format!("no block of {size} bases or more"),
        blocks => format!(
            "only {} of {size} bases or more, in {} of the one and {} of the other",
            count(blocks, "block"),
            percent(covered[0]),
            percent(covered[1]),
        ),
    };
    let longest =
        |side: GenomeId| table.records[side].iter().map(|it| it.length).max().unwrap_or(0);
    let cause = match SIDES.into_iter().find(|&side| in_short_records(table, side) > 0.5) {
        Some(side) => Some(format!(
            "{} of {} is in shorter records, and the longest has {}; give a smaller --min-block, \
             or drop --blocks",
            percent(in_short_records(table, side)),
            NAMES[side],
            count(longest(side), "base"),
        )),
        None => mostly_unknown(sides),
    };
    let files = sides.map(|side| side.file_of(1));
    let finding = format!("{} and {} share {shared}", files[0], files[1]);
    let advice =
        "a smaller --min-block finds shorter blocks, and --alphabet markers compares gene orders";
    Some(unmatched(&finding, cause, advice))
}

/// With no other `cause`, the genomes are taken for unrelated, and get the `advice`.
pub(in crate::pipeline) fn unmatched(
    finding: &str,
    cause: Option<String>,
    advice: &str,
) -> Failure {
    match cause {
        Some(cause) => Failure::new(Reason::InvalidInput, format!("{finding}: {cause}")),
        None => Failure::of_unrelated(format!(
            "{finding}: they are unrelated, or too distant for their DNA to be matched; {advice}"
        )),
    }
}

/// Why little could be matched, if that is for the N.
pub(in crate::pipeline) fn mostly_unknown(sides: [&Side<u8>; 2]) -> Option<String> {
    let side = sides.into_iter().find(|side| known(&side.records) < 0.5)?;
    Some(format!(
        "{} of {} is N, as after hard masking, and too little is left between the runs; give the \
         unmasked or soft-masked genome",
        percent(1.0 - known(&side.records)),
        side.file_of(1)
    ))
}

pub(super) fn unconfirmed(dropped: &[Occurrence]) -> Option<String> {
    let longest = dropped.iter().map(|copy| copy.region).max_by_key(|region| region.length)?;
    Some(format!(
        "the verifier's samples do not confirm {} of the targets, which were left out of the \
         blocks; the longest such stretch starts at position {} of record {}, and a larger \
         --min-block may keep it",
        count(dropped.iter().map(|copy| copy.region.length).sum(), "base"),
        number(longest.start + 1),
        longest.record,
    ))
}

/// `closed` are the initial records that were taken for circles on a draft's word.
pub(super) fn closed_circles(table: &BlockTable, closed: &[RecordId]) -> Option<String> {
    let first = table.record(INITIAL, *closed.first()?)?;
    let others = match closed.len() as u64 - 1 {
        0 => String::new(),
        more => format!(", and likewise {}", count(more, "other record")),
    };
    Some(format!(
        "{} of the initial set was taken for a circle, since a contig joins its two ends{others}; \
         --circular says so of every record",
        place(first.id.number(), &first.name),
    ))
}

/// The share of a side that lies in records too short to hold a block.
fn in_short_records(table: &BlockTable, side: GenomeId) -> f64 {
    let lengths = || table.records[side].iter().map(|record| record.length);
    let short: u64 = lengths().filter(|&length| length < table.min_block).sum();
    short as f64 / lengths().sum::<u64>().max(1) as f64
}

/// The share of the bases that are not N.
fn known(records: &Sequences) -> f64 {
    let all = records.all();
    1.0 - all.count_other(b'N') as f64 / all.len().max(1) as f64
}

fn too_distant(table: &BlockTable, reach: u64) -> Option<String> {
    (reach > table.min_block).then(|| {
        let round = 10_u64.pow(reach.ilog10());
        format!(
            "the genomes are too distant for a resolution of {} bases, so events may be missed or \
             misnamed; try --min-block {}",
            number(table.min_block),
            reach.next_multiple_of(round),
        )
    })
}

fn little_covered(records: &Sequences, table: &BlockTable, side: GenomeId) -> Option<String> {
    let covered = table.covered()[side];
    if covered >= ENOUGH_COVERED {
        return None;
    }
    let (known, short) = (known(records), in_short_records(table, side));
    let cause = match 3.0 * short > known - covered {
        true => format!("{} lies in records that are shorter than the resolution", percent(short)),
        false => "the rest is missing from the other side, repeated, too distant, or in pieces \
                  shorter than the resolution"
            .into(),
    };
    (covered < ENOUGH_COVERED * known).then(|| {
        format!(
            "the blocks cover only {} of {}, and events elsewhere are not seen: {cause}; a \
             smaller --min-block may cover more",
            percent(covered),
            NAMES[side],
        )
    })
}

fn looks_like_a_draft(
    genome: &Genome,
    other: &FxHashSet<[BlockEnd; 2]>,
    side: GenomeId,
) -> Option<String> {
    let (look, event, flag) = [
        ("the initial set looks", "fusions", "--free-joins"),
        ("the targets look", "fissions", "--free-ends"),
    ][side];
    genome.looks_like_a_draft(other).map(|loose| {
        format!(
            "{look} like a draft: {} ends of {} lie within a record of the other side, and count \
             as {event} or other events; if the records are contigs, give {flag}",
            number(loose as u64),
            count(genome.records().len() as u64, "record"),
        )
    })
}

/// The other side joins the two ends of a record that is a circle.
fn looks_like_a_circle(
    genome: &Genome,
    other: &FxHashSet<[BlockEnd; 2]>,
    side: GenomeId,
) -> Option<String> {
    let (record, _) = genome.telomeres().find(|(_, ends)| other.contains(ends))?;
    Some(format!(
        "{} of {} looks like a circle, since the other side joins its two ends; if it is one, \
         give --circular, or its start counts as a breakpoint",
        place(record.id.number(), &record.name),
        NAMES[side],
    ))
}
