//! `chiasma compare` beside `solve --blocks`, `verify` and minimap2, and as its input grows.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::inputs::Pair;
use crate::measure::{Cost, best_of, in_turns};
use crate::{ROUNDS, chiasma};

const PAIRS: [[&str; 2]; 11] = [
    ["S288C", "SK1"],
    ["S288C", "CBS432"],
    ["S288C", "UFRJ50816"],
    ["S288C", "Sarb"],
    ["YPS138", "UFRJ50816"],
    ["F657", "H762"],
    ["col", "n315"],
    ["nctc8325", "rn4220"],
    ["mg1655", "dh1"],
    ["g27", "sjm180"],
    ["human22", "chimp22"],
];

fn compare(files: &[PathBuf; 2], rounds: usize) -> Result<Cost> {
    let out = tempfile::tempdir()?;
    best_of(rounds, chiasma("compare", files, "--out").arg(out.path()))
}

/// `solve --blocks` writes a script, the events and a page. `compare` writes all its files, and `verify` checks those.
fn beside_others(files: &[PathBuf; 2], rounds: usize) -> Result<(Cost, String)> {
    let out = tempfile::tempdir()?;
    let mut commands = [("compare", "--out"), ("verify", ""), ("solve", "--blocks")]
        .map(|it| chiasma(it.0, files, it.1));
    commands[..2].iter_mut().for_each(|command| _ = command.arg(out.path()));
    for output in ["script", "events", "html"] {
        commands[2].arg(format!("--{output}")).arg(out.path().join(output));
    }
    let [own, check, blocks] = in_turns(rounds, commands)?;
    let [against_blocks, of_check] = [own.seconds / blocks.seconds, check.seconds / own.seconds];
    let text = format!(
        "{own}, {against_blocks:.1}× solve --blocks; verify: {check}, {of_check:.2}× the compare"
    );
    Ok((own, text))
}

pub fn real_pairs(directory: &Path) -> Result<()> {
    for names in PAIRS {
        let files = names.map(|name| directory.join(format!("{name}.fa")));
        let (own, text) = beside_others(&files, 5 * ROUNDS)?;
        println!("{} → {}: {text}", names[0], names[1]);
        // Where repeats hold it up for a long while, one run is enough.
        let mut minimap2 = Command::new("minimap2");
        let mut aligned = best_of(1, minimap2.args(["-t2", "-c", "--eqx"]).args(&files))?;
        if aligned.seconds < 10.0 {
            aligned = aligned.best(best_of(ROUNDS, &mut minimap2)?);
        }
        println!("  minimap2: {aligned}; compare is {:.1}× faster", aligned.seconds / own.seconds);
    }
    Ok(())
}

pub fn human(_: &Path) -> Result<()> {
    let pair = Pair::made("genome", 3_100_000_000, "ACGT")?;
    println!("a synthetic human pair: {}", beside_others(&pair.files, 1)?.1);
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
