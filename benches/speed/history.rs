//! The time and the memory of `chiasma history`, beside those of `compare` on each of its genomes.

use std::fs::File;
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use chiasma_support::lineages::{self, Plan};
use chiasma_support::random::seeded;

use super::chiasma;
use super::measure::best_of;

/// What the child process does.
pub fn write(root: &str, genomes: usize, folder: &str) -> Result<()> {
    let root =
        chiasma::read_dna(File::open(root)?)?.0.iter().map(|(_, bases)| bases.to_vec()).collect();
    let plan = Plan {
        genomes,
        are_circles: true,
        events: 0.2,
        losses: 0.3,
        rate: 0.0002,
        reuse: 0.1,
        drafts: 0.2,
    };
    lineages::write(&mut seeded(1), &root, plan, Path::new(folder));
    Ok(())
}

pub fn bacteria(directory: &Path) -> Result<()> {
    let mut pairs = 0.0;
    for count in [100, 1000] {
        let (folder, mut make) = (tempfile::tempdir()?, Command::new(std::env::current_exe()?));
        best_of(
            1,
            make.arg("--descend")
                .arg(directory.join("mg1655.fa"))
                .arg(count.to_string())
                .arg(folder.path()),
        )?;
        let files = Vec::from_iter((0..count).map(|it| folder.path().join(format!("g{it}.fa"))));
        let run = |name: &str, files: &[_]| {
            best_of(1, chiasma(name, files, "--out").arg(folder.path().join(name)))
        };
        if count == 100 {
            pairs = files
                .iter()
                .map(|it| Ok(run("compare", &[files[0].clone(), it.clone()])?.seconds))
                .sum::<Result<f64>>()?;
            println!("100 runs of compare: {pairs:.1} s");
        }
        let own = run("history", &files)?;
        println!("a history of {count} bacteria: {own}, {:.2}× those runs", own.seconds / pairs);
    }
    Ok(())
}
