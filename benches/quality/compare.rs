//! The figures of `compare`, which is given no flag: published events, and planted ones.

pub mod circles;
pub mod yeasts;

use std::path::Path;

use anyhow::Result;
use chiasma_support::planting::fasta;
use chiasma_support::random::seeded;
use chiasma_support::scenes::{Plan, Scenes};
use chiasma_support::scoring::{Listed, Score, listed, passing};

use crate::command::Solved;
use crate::read;

/// Each with the chromosomes that it is cut into, how far its own tips reach, and how often each scene is played.
const GENOMES: [(&str, usize, usize, usize); 4] =
    [("S288C", 0, 50_000, 12), ("mg1655", 5, 0, 6), ("g27", 2, 0, 3), ("human22", 5, 0, 12)];
const PERCENTS: [u32; 6] = [0, 1, 5, 10, 15, 20];
const SEEDS: u64 = 4;
/// How far a listed breakpoint may be from a planted one.
const SLACK: usize = 100;

pub fn published(directory: &Path) -> Result<()> {
    yeasts::print(directory)?;
    circles::pertussis(directory)?;
    circles::plastomes(directory)
}

/// The rearrangements that pass, once the script has been verified.
fn rearrangements(directory: &Path, names: [&str; 2], extension: &str) -> Result<Vec<Listed>> {
    let files = names.map(|name| directory.join(format!("{name}.{extension}")));
    let solved = Solved::compared(&files)?;
    solved.verify(&files)?;
    Ok(listed(&solved.read("events.tsv")?))
}

pub fn scenes(directory: &Path) -> Result<()> {
    println!(
        "\n| Mutated | Planted | Found | False | Median error | Breakpoints in their intervals |"
    );
    println!("|---:|---:|---:|---:|---:|---:|");
    let folder = tempfile::tempdir()?;
    let files = ["reference.fa", "sample.fa"].map(|name| folder.path().join(name));
    for percent in PERCENTS {
        let mut score = Score::default();
        for (name, count, tips, each) in GENOMES {
            let genome = read(directory, name, count)?;
            let plan = Plan { each, longest: 30_000, divergence: f64::from(percent) / 100.0, tips };
            for seed in 1..=SEEDS {
                let scenes =
                    Scenes::new(&mut seeded(1000 * seed + u64::from(percent)), &genome, plan);
                std::fs::write(&files[0], fasta(&scenes.reference))?;
                std::fs::write(&files[1], fasta(&scenes.sample))?;
                let solved = Solved::compared(&files)?;
                solved.verify(&files)?;
                score.add(&scenes.events, passing(&solved.read("events.tsv")?), SLACK);
            }
        }
        let share = |part: usize, rest: usize| 100.0 * part as f64 / (part + rest) as f64;
        println!(
            "| {percent}% | {} | {:.1}% | {:.2}% | {} | {:.1}% |",
            score.found + score.missed.len(),
            share(score.found, score.missed.len()),
            share(score.false_ones.len(), score.found),
            score.median_error().unwrap_or_default(),
            share(score.errors.len() - score.outside.len(), score.outside.len()),
        );
    }
    Ok(())
}
