//! Estimates of a job's peak memory, in bytes. They are a little above what real genomes take; a
//! worker also watches what a job does take.

use crate::job::Settings;
use crate::script::{RECHECK_BATCH, Script};
use crate::sequence::{Genomes, Side, Symbol};
use crate::solver::{Strategy, Workload};

/// A solver process with a tiny job.
pub(crate) const BASE: u64 = 64 << 20;
/// A job this small fits in `BASE`.
const ROOM: u64 = 16 << 20;
const PER_RECORD: u64 = 600;

pub(super) fn to_solve(genomes: &Genomes, settings: &Settings, work: Workload) -> u64 {
    let Size { initial, targets, records } = Size::new(genomes, settings.both_strands);
    let symbols = initial + targets;
    let per_target = if settings.strategy == Strategy::Paper { 36 } else { 28 };
    let seeds = 5 * symbols / 2 + (4 * symbols).min(32 << 20);
    let bytes = match work {
        Workload::Suffixes => 14 * initial + per_target * targets,
        Workload::Seeds => seeds,
        // The join's tables stop growing once it works in rounds.
        Workload::Differences { open, pieces } => {
            seeds + (150 * open).min(512 << 20) + 20 * open + 400 * pieces
        }
    };
    with_base(bytes + records)
}

pub(super) fn to_verify(genomes: &Genomes, script: &Script) -> u64 {
    let Size { initial, targets, records } = Size::new(genomes, script.uses_both_strands());
    let bytes = match script.bound.as_ref().map_or(0, |bound| bound.words.len() as u64) {
        0 => 12 * (initial + targets),
        // Words are sought in one batch of the initial set at a time.
        words => 2 * (initial + targets) + 16 * initial.min(RECHECK_BATCH as u64) + 400 * words,
    };
    with_base(bytes + records + 200 * script.steps.len() as u64)
}

pub(crate) fn to_report(steps: u64) -> u64 {
    with_base(400 * steps)
}

fn with_base(bytes: u64) -> u64 {
    BASE + bytes.saturating_sub(ROOM)
}

struct Size {
    /// In symbols of DNA that take as much memory, with the second strand if there is one.
    initial: u64,
    targets: u64,
    /// The bytes for the records of both sides.
    records: u64,
}

impl Size {
    fn new(genomes: &Genomes, both_strands: bool) -> Self {
        fn count<S: Symbol>(side: &Side<S>, weight: u64) -> [u64; 2] {
            [side.records.symbols().len() as u64 * weight, side.records.len() as u64]
        }
        let [initial, targets] = match genomes {
            Genomes::Bytes(sides) => sides.each_ref().map(|side| count(side, 1)),
            Genomes::Integers(sides, _) => sides.each_ref().map(|side| count(side, 3)),
        };
        let strands = if both_strands { 2 } else { 1 };
        let records = PER_RECORD * (strands * initial[1] + 2 * targets[1]);
        Self { initial: strands * initial[0], targets: targets[0], records }
    }
}
