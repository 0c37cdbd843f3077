//! Estimates of a job's peak memory, in bytes. They are a little above what real genomes take; a
//! worker also watches what a job does take.

use crate::report::Settings;
use crate::script::Script;
use crate::sequence::{Genomes, Side, Symbol};
use crate::solver::{Stage, Strategy};

/// A solver process with a tiny job.
pub(crate) const BASE: u64 = 64 << 20;
/// A job this small fits in `BASE`.
const ROOM: u64 = 16 << 20;
const PER_RECORD: u64 = 600;

pub(super) fn to_solve(genomes: &Genomes, settings: &Settings, stage: Stage) -> u64 {
    let [initial, targets] = weights(genomes);
    let strands = if settings.both_strands { 2 } else { 1 };
    let per_target = if settings.strategy == Strategy::Paper { 36 } else { 28 };
    with_base(match stage {
        Stage::Suffixes => 14 * strands * initial + per_target * targets,
        Stage::Seeds => 3 * (strands * initial + targets),
        Stage::Differences { open, matches } => 3 * (strands * initial + targets) + open + matches,
    })
}

pub(super) fn to_verify(genomes: &Genomes, script: &Script) -> u64 {
    let [initial, targets] = weights(genomes);
    let strands = if script.uses_both_strands() { 2 } else { 1 };
    with_base(12 * (strands * initial + targets) + 200 * script.steps.len() as u64)
}

pub(crate) fn to_report(steps: u64) -> u64 {
    with_base(400 * steps)
}

fn with_base(bytes: u64) -> u64 {
    BASE + bytes.saturating_sub(ROOM)
}

/// The size of each side, in symbols of DNA that take as much memory.
fn weights(genomes: &Genomes) -> [u64; 2] {
    fn weight<S: Symbol>(side: &Side<S>, per_symbol: u64) -> u64 {
        side.records.symbols().len() as u64 * per_symbol
            + side.records.len() as u64 * PER_RECORD / 14
    }
    match genomes {
        Genomes::Bytes(sides) => sides.each_ref().map(|side| weight(side, 1)),
        Genomes::Integers(sides, _) => sides.each_ref().map(|side| weight(side, 3)),
    }
}
