//! Estimates of a job's peak memory, in bytes. They are a little above what real genomes take; a
//! worker also watches what a job does take.

use crate::blocks::{default_resolution, first_rate};
use crate::history::Collection;
use crate::script::{Argument, BlockTable, Preparation, Script, long_word_bytes};
use crate::sequence::{Genomes, Side, Symbol};
use crate::solver::{Strategy, Workload};
use crate::synteny::Occurrence;
use crate::task::Settings;

/// A solver process with a tiny job.
pub const BASE: u64 = 64 << 20;
/// A job this small fits in `BASE`.
const ROOM: u64 = 16 << 20;
const PER_RECORD: u64 = 600;
/// For its name, and for its places in the graph of the merge bound.
const PER_MARKER: u64 = 120;
/// For a sampled word, and its share of an anchor and of a chain.
const PER_WORD: u64 = 80;
/// For the words that a comparison counts.
const MOST_CENSUS: u64 = 400 << 20;
/// For a block or a copy, in the table and in the solve.
const PER_BLOCK: u64 = 1000;
/// For the distance between two genomes of a history, and for one block at one of its nodes.
const PER_PAIR: u64 = 24;
const PER_CELL: u64 = 64;
/// For a SNP or an indel, as the PAF and the VCF have it.
const PER_VARIANT: u64 = 30;

pub(super) fn to_solve(genomes: &Genomes, settings: &Settings, work: Workload) -> u64 {
    let Size { initial, targets, records, copy, held, has_circles } =
        Size::new(genomes, settings.both_strands);
    let Settings { either_strand, circular, free_joins, shared_markers, .. } = *settings;
    let is_prepared = has_circles || either_strand || circular || free_joins || shared_markers;
    // The solve keeps one copy. Two more live while that is made.
    let prepared = if is_prepared { 3 * copy } else { 0 };
    // To choose their strands, the targets are indexed on both.
    let targets = if either_strand { 2 * targets } else { targets };
    let symbols = initial + targets;
    let per_target = if settings.strategy == Strategy::Paper { 36 } else { 28 };
    // The input, the text with all the strands that it holds, and the seeds.
    let text =
        held[0] * (1 + u64::from(settings.both_strands)) + held[1] * (1 + u64::from(either_strand));
    let seeds = held[0] + held[1] + text + initial / 2 + (4 * symbols).min(32 << 20);
    let bytes = match work {
        Workload::Suffixes => 14 * initial + per_target * targets,
        Workload::Seeds => seeds,
        // The join's tables stop growing once it works in rounds.
        Workload::Differences { open, pieces } => {
            seeds + (60 * open).min(256 << 20) + 16 * open + 700 * pieces
        }
    };
    with_base(bytes + records + prepared)
}

/// The comparison of gene orders, beside the script. Both go with the links between the two.
pub(super) fn to_compare(genomes: &Genomes, links: u64) -> u64 {
    let Size { records, copy, .. } = Size::new(genomes, false);
    with_base(records + 10 * copy + PER_BLOCK * links)
}

/// `words` are sampled from both sides together.
pub(super) fn to_find_blocks(sides: [&Side<u8>; 2], words: u64) -> u64 {
    with_base(held(sides) + PER_WORD * words)
}

/// The same, with the census of what is in doubt and the segments. The alignments come later, and fit where the words were.
pub(super) fn to_compare_assemblies(sides: [&Side<u8>; 2], words: u64) -> u64 {
    let bases: u64 = sides.iter().map(|side| side.records.size() as u64).sum();
    to_find_blocks(sides, words) + (5 * bases).min(MOST_CENSUS) + bases / 8
}

/// For a history that has so many `cells`: its nodes times its blocks.
pub(super) fn to_trace(collection: Collection<'_>, cells: u64) -> u64 {
    let (count, held) = match collection {
        Collection::Genes(maps) => (
            maps.len() as u64,
            maps.iter().map(|it| 3 * PER_MARKER * it.genes().count() as u64).sum(),
        ),
        Collection::Dna(genomes) => {
            let sides = || genomes.iter().map(|it| &it.dna.side);
            let largest = sides().max_by_key(|it| it.records.size()).map(|it| [it; 2]);
            let pair = largest.map_or(0, |pair| {
                let size = pair[0].records.size() as u64;
                to_compare_assemblies(
                    pair,
                    2 * size / first_rate([size; 2], default_resolution(size)),
                ) - BASE
            });
            // What lines up with the hub, and the substitutions, take less than the genome does.
            let own: u64 = sides()
                .map(|it| 2 * it.records.bytes() + PER_RECORD * it.records.len() as u64)
                .sum();
            (
                genomes.len() as u64,
                own + pair * rayon::current_num_threads().min(genomes.len()) as u64,
            )
        }
    };
    BASE + held + PER_PAIR * count * count + PER_CELL * cells
}

/// At the default resolution, for genomes that are not distant.
pub(super) fn with_blocks(sides: [&Side<u8>; 2]) -> u64 {
    let sizes = sides.map(|side| side.records.size() as u64);
    let rate = first_rate(sizes, default_resolution(sizes[0].min(sizes[1])));
    to_find_blocks(sides, (sizes[0] + sizes[1]) / rate)
}

pub(super) fn to_solve_blocks(sides: [&Side<u8>; 2], table: &BlockTable) -> u64 {
    with_base(held(sides) + of_table(table))
}

fn of_table(table: &BlockTable) -> u64 {
    PER_BLOCK * (table.blocks.len() + table.copies.len()) as u64
}

/// DNA as it was read, in buffers that grew on the way.
fn held(sides: [&Side<u8>; 2]) -> u64 {
    let Size { held: [initial, targets], records, .. } = Size::of(sides, 1, false);
    5 * (initial + targets) / 4 + (2 * (initial + targets)).min(64 << 20) + records
}

pub(super) fn to_verify(genomes: &Genomes, script: &Script) -> u64 {
    let steps = 200 * script.steps.len() as u64;
    if let (Genomes::Bytes(sides), Some(table)) = (genomes, &script.table) {
        return with_base(held(sides.each_ref()) + of_table(table) + steps);
    }
    let Size { initial, targets, records, copy, held, .. } =
        Size::new(genomes, script.uses_both_strands());
    let is_prepared = script.has_parts() || script.preparation != Preparation::default();
    let prepared = if is_prepared { copy } else { 0 };
    let bytes = match script.bound.as_ref().map_or(&[][..], |bound| &bound.words) {
        [] => 12 * (initial + targets),
        words => {
            // Only spaced words are checked with no copy of the input.
            let argument = script.bound.as_ref().map(|bound| bound.argument);
            let is_spaced = matches!(argument, Some(Argument::SpacedWords { .. }));
            let input = if is_spaced { 2 * (held[0] + held[1]) } else { 2 * (initial + targets) };
            input + 800 * words.len() as u64 + long_word_bytes(words, initial)
        }
    };
    with_base(bytes + records + prepared + steps)
}

/// Beside that, to check the results of a comparison. It goes with the differences.
pub(super) fn to_audit(table: &BlockTable) -> u64 {
    let unequal =
        |it: &Occurrence| it.region.length / 10_000 * 10_000_u64.saturating_sub(it.identity.into());
    table.copies.iter().map(unequal).fold(0, u64::saturating_add).saturating_mul(PER_VARIANT)
}

/// From a script of so many steps and blocks.
pub fn to_report_from_script(size: u64) -> u64 {
    with_base(400 * size)
}

/// From a comparison that takes so many bytes.
pub fn to_report_from_comparison(bytes: u64) -> u64 {
    with_base(3 * bytes)
}

fn with_base(bytes: u64) -> u64 {
    BASE + bytes.saturating_sub(ROOM)
}

struct Size {
    /// In symbols of DNA that take as much memory, with the second strand if there is one.
    initial: u64,
    targets: u64,
    /// The bytes for the records of both sides, and for any markers.
    records: u64,
    /// The bytes of a copy of both sides, which preparing them makes.
    copy: u64,
    /// The bytes that the symbols of each side take as they are stored, which for DNA is packed.
    held: [u64; 2],
    has_circles: bool,
}

impl Size {
    fn new(genomes: &Genomes, both_strands: bool) -> Self {
        match genomes {
            Genomes::Bytes(sides) => Self::of(sides.each_ref(), 1, both_strands),
            Genomes::Integers(sides, markers) => {
                let size = Self::of(sides.each_ref(), 3, both_strands);
                let markers = markers.as_ref().map_or(0, |markers| markers.count() as u64);
                Self { records: size.records + PER_MARKER * markers, ..size }
            }
        }
    }

    /// A symbol weighs as much as `weight` of DNA.
    fn of<S: Symbol>(sides: [&Side<S>; 2], weight: u64, both_strands: bool) -> Self {
        let [initial, targets] = sides.map(|side| side.records.size() as u64);
        let records = sides.map(|side| side.records.len() as u64);
        let strands = if both_strands { 2 } else { 1 };
        Self {
            initial: strands * weight * initial,
            targets: weight * targets,
            records: PER_RECORD * (strands * records[0] + 2 * records[1]),
            copy: size_of::<S>() as u64 * (initial + targets),
            held: sides.map(|side| side.records.bytes()),
            has_circles: sides.iter().any(|side| side.records.has_circles()),
        }
    }
}
