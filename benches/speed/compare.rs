//! `chiasma compare` beside `solve --blocks`, and as its input grows.

use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::inputs::Pair;
use crate::measure::{Cost, best_of};
use crate::{ROUNDS, chiasma};

const PAIRS: [[&str; 2]; 9] = [
    ["S288C", "SK1"],
    ["S288C", "CBS432"],
    ["S288C", "UFRJ50816"],
    ["S288C", "Sarb"],
    ["YPS138", "UFRJ50816"],
    ["F657", "H762"],
    ["col", "n315"],
    ["nctc8325", "rn4220"],
    ["human22", "chimp22"],
];

fn compare(files: &[PathBuf; 2], rounds: usize) -> Result<Cost> {
    let out = tempfile::tempdir()?;
    best_of(rounds, chiasma("compare", files, "--out").arg(out.path()))
}

/// Both write a script, the events and a page. `compare` writes its other files too.
fn beside_blocks(files: &[PathBuf; 2], rounds: usize) -> Result<String> {
    let (out, mut command) = (tempfile::tempdir()?, chiasma("solve", files, "--blocks"));
    for output in ["script", "events", "html"] {
        command.arg(format!("--{output}")).arg(out.path().join(output));
    }
    // They take turns, so that a busy spell slows both.
    let mut turn = || anyhow::Ok([compare(files, 1)?, best_of(1, &mut command)?]);
    let [own, blocks] = (1..rounds).try_fold(turn()?, |[own, blocks], _| {
        turn().map(|[next, other]| [own.best(next), blocks.best(other)])
    })?;
    Ok(format!("{own}, {:.1}× solve --blocks", own.seconds / blocks.seconds))
}

pub fn real_pairs(directory: &Path) -> Result<()> {
    for names in PAIRS {
        let files = names.map(|name| directory.join(format!("{name}.fa")));
        println!("{} → {}: {}", names[0], names[1], beside_blocks(&files, 5 * ROUNDS)?);
    }
    Ok(())
}

pub fn human(_: &Path) -> Result<()> {
    let pair = Pair::made("genome", 3_100_000_000, "ACGT")?;
    println!("a synthetic human pair: {}", beside_blocks(&pair.files, 1)?);
    Ok(())
}

pub fn growth(_: &Path) -> Result<()> {
    for (kind, size) in [("contigs", 200_000_000), ("centromere", 40_000_000)] {
        let cost = |size| compare(&Pair::made(kind, size, "ACGT")?.files, ROUNDS);
        let (small, large) = (cost(size / 10)?, cost(size)?);
        let (time, memory) = (large.seconds / small.seconds, large.peak / small.peak);
        println!("{kind}, {size} a side: {large}");
        println!("  against a tenth: {time:.1}× the time, {memory:.1}× the memory");
    }
    Ok(())
}
