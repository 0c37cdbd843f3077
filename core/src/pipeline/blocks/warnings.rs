//! What a caller must hear about the blocks: where they may be blind, and which flag they lack.

use rustc_hash::FxHashSet;

use crate::prose::{count, number, percent};
use crate::script::{BlockCopy, BlockTable};
use crate::sequence::{Sequences, Side, Stretch, place};
use crate::task::Settings;

/// Blocks should cover this share of each side's known bases.
const ENOUGH_COVERED: f64 = 0.7;
/// Bacteria of different phyla still share an operon or two, which is about 1% of each.
const LEAST_COVERED: f64 = 0.05;
/// One fission gives two ends that lie inside a record of the other side. A draft has more.
const FEWEST_LOOSE_ENDS: usize = 4;
const SIDES: [&str; 2] = ["the initial set", "the targets"];

pub(super) fn list(
    sides: [&Side<u8>; 2],
    table: &BlockTable,
    orders: &[Sequences<u32>; 2],
    reach: u64,
    settings: &Settings,
) -> Vec<String> {
    let mut warnings = Vec::from_iter(too_distant(table, reach));
    for side in 0..2 {
        warnings.extend(little_covered(&sides[side].records, table, side));
        let is_draft = [settings.free_joins, settings.free_ends][side];
        if !is_draft {
            let other = neighbours(&orders[1 - side]);
            let draft = || looks_like_a_draft(&orders[side], &other, table, side);
            warnings.extend(draft().or_else(|| looks_like_a_circle(&orders[side], &other, side)));
        }
    }
    warnings
}

/// The error for blocks that are too few to say anything of either side.
pub(super) fn too_little_shared(sides: [&Side<u8>; 2], table: &BlockTable) -> Option<String> {
    let covered = table.covered();
    let is_covered = |side: usize| covered[side] > LEAST_COVERED * known(&sides[side].records);
    if (0..2).any(is_covered) {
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
    let longest = |side: usize| table.records[side].iter().map(|it| it.length).max().unwrap_or(0);
    let cause = match (0..2).find(|&side| in_short_records(table, side) > 0.5) {
        Some(side) => format!(
            "{} of {} is in shorter records, and the longest has {}; give a smaller --min-block, \
             or drop --blocks",
            percent(in_short_records(table, side)),
            SIDES[side],
            count(longest(side), "base"),
        ),
        None => "they are unrelated, or too distant for their DNA to be matched; a smaller \
                 --min-block finds shorter blocks, and --alphabet markers compares gene orders"
            .into(),
    };
    let files = sides.map(|side| side.file_of(1));
    Some(format!("{} and {} share {shared}: {cause}", files[0], files[1]))
}

pub(super) fn unconfirmed(dropped: &[BlockCopy]) -> Option<String> {
    let longest = dropped.iter().map(|copy| copy.segment).max_by_key(|segment| segment.length)?;
    Some(format!(
        "the verifier's samples do not confirm {} of the targets, which were left out of the \
         blocks; the longest such stretch starts at position {} of record {}, and a larger \
         --min-block may keep it",
        count(dropped.iter().map(|copy| copy.segment.length).sum(), "base"),
        number(longest.start + 1),
        longest.record,
    ))
}

/// `closed` are the initial records that were taken for circles on a draft's word.
pub(super) fn closed_circles(table: &BlockTable, closed: &[u64]) -> Option<String> {
    let first = table.record(0, *closed.first()?)?;
    let others = match closed.len() as u64 - 1 {
        0 => String::new(),
        more => format!(", and likewise {}", count(more, "other record")),
    };
    Some(format!(
        "{} of the initial set was taken for a circle, since a contig joins its two ends{others}; \
         --circular says so of every record",
        place(first.number, &first.name),
    ))
}

/// The share of a side that lies in records too short to hold a block.
fn in_short_records(table: &BlockTable, side: usize) -> f64 {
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

fn little_covered(records: &Sequences, table: &BlockTable, side: usize) -> Option<String> {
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
            SIDES[side],
        )
    })
}

/// Each pair of symbols that follow one another, on either strand.
fn neighbours(orders: &Sequences<u32>) -> FxHashSet<[u32; 2]> {
    let pairs = orders.non_empty().flat_map(|(record, _, row)| {
        let closing = orders.is_circle(record).then(|| [row.at(row.len() - 1), row.at(0)]);
        (1..row.len()).map(move |n| [row.at(n - 1), row.at(n)]).chain(closing)
    });
    pairs.flat_map(|[left, right]| [[left, right], [right ^ 1, left ^ 1]]).collect()
}

fn linear(orders: &Sequences<u32>) -> impl Iterator<Item = (u64, &str, Stretch<'_, u32>)> {
    orders.non_empty().filter(|record| !orders.is_circle(record.0))
}

/// Most of a draft's records end where the other side goes on.
fn looks_like_a_draft(
    orders: &Sequences<u32>,
    other: &FxHashSet<[u32; 2]>,
    table: &BlockTable,
    side: usize,
) -> Option<String> {
    let goes_on: FxHashSet<u32> = other.iter().map(|pair| pair[0]).collect();
    let ends: Vec<_> =
        linear(orders).flat_map(|(.., row)| [row.at(0) ^ 1, row.at(row.len() - 1)]).collect();
    let loose = ends.iter().filter(|end| goes_on.contains(end)).count();
    let (look, event, flag) = [
        ("the initial set looks", "fusions", "--free-joins"),
        ("the targets look", "fissions", "--free-ends"),
    ][side];
    (loose >= FEWEST_LOOSE_ENDS && 2 * loose >= ends.len()).then(|| {
        format!(
            "{look} like a draft: {} ends of {} lie within a record of the other side, and count \
             as {event} or other events; if the records are contigs, give {flag}",
            number(loose as u64),
            count(table.records[side].len() as u64, "record"),
        )
    })
}

/// The other side joins the two ends of a record that is a circle.
fn looks_like_a_circle(
    orders: &Sequences<u32>,
    other: &FxHashSet<[u32; 2]>,
    side: usize,
) -> Option<String> {
    let (record, name, _) =
        linear(orders).find(|(.., row)| other.contains(&[row.at(row.len() - 1), row.at(0)]))?;
    Some(format!(
        "{} of {} looks like a circle, since the other side joins its two ends; if it is one, \
         give --circular, or its start counts as a breakpoint",
        place(record, name),
        SIDES[side],
    ))
}
