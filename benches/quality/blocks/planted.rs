//! How many planted events are found, as the genomes grow apart.

use std::path::Path;

use anyhow::{Context, Result};
use chiasma_support::planting::{Genome, Planting, fasta, mutated};
use chiasma_support::random::seeded;
use chiasma_support::scoring::{Score, listed};

use crate::command::Solved;
use crate::read;

/// Each with the chromosomes that it is cut into, if it is one record, and its default resolution.
const GENOMES: [(&str, usize, usize); 4] =
    [("S288C", 0, 20_000), ("mg1655", 5, 10_000), ("g27", 1, 10_000), ("human22", 5, 50_000)];
const PERCENTS: [u32; 7] = [1, 5, 15, 25, 30, 35, 40];
const SEEDS: u64 = 5;
const EACH_KIND: usize = 8;

#[derive(Default)]
struct Tally {
    score: Score,
    runs: usize,
    /// Runs that said that the genomes are too distant, or that little is covered, or nothing.
    warned: usize,
    /// Runs with a missed or a false event, and no such warning.
    silently_wrong: usize,
}

pub fn print(directory: &Path) -> Result<()> {
    let mut genomes = Vec::new();
    for (name, count, resolution) in GENOMES {
        genomes.push((name, read(directory, name, count)?, resolution));
    }
    println!(
        "\n| Mutated | Planted | Found | False | Median error | Runs that warn | Wrong without a warning |"
    );
    println!("|---:|---:|---:|---:|---:|---:|---:|");
    for percent in PERCENTS {
        let mut tally = Tally::default();
        for (name, genome, resolution) in &genomes {
            for seed in 0..SEEDS {
                let label = format!("{name}, {percent}%, seed {seed}");
                tally.run(&label, genome, *resolution, percent, 100 * seed + u64::from(percent))?;
            }
        }
        let Tally { score, runs, warned, silently_wrong } = tally;
        let planted = score.found + score.missed.len();
        println!(
            "| {percent}% | {planted} | {:.1}% | {} | {} | {warned} of {runs} | {silently_wrong} |",
            100.0 * score.found as f64 / planted as f64,
            score.false_ones.len(),
            score.median_error().map_or(String::new(), |error| error.to_string()),
        );
    }
    Ok(())
}

impl Tally {
    fn run(
        &mut self,
        label: &str,
        genome: &Genome,
        resolution: usize,
        percent: u32,
        seed: u64,
    ) -> Result<()> {
        let rng = &mut seeded(seed);
        let planting = Planting::new(rng, genome, 2 * resolution, EACH_KIND);
        let rate = f64::from(percent) / 100.0;
        let target: Genome =
            planting.genome().iter().map(|bases| mutated(rng, bases, rate)).collect();
        let directory = tempfile::tempdir()?;
        let files = ["initial.fa", "targets.fa"].map(|name| directory.path().join(name));
        std::fs::write(&files[0], fasta(genome))?;
        std::fs::write(&files[1], fasta(&target))?;

        let before = [self.score.missed.len(), self.score.false_ones.len()];
        let (events, said) = match Solved::new(&files, resolution as u64, "") {
            Ok(solved) => {
                solved.verify(&files).with_context(|| label.to_owned())?;
                (listed(&solved.read("events.tsv")?), solved.summary["warnings"].to_string())
            }
            Err(error) if error.to_string().contains("they are unrelated") => {
                (Vec::new(), error.to_string())
            }
            Err(error) => return Err(error.context(label.to_owned())),
        };
        self.score.add(&planting.events, events, resolution);
        let (missed, false_ones) =
            (&self.score.missed[before[0]..], &self.score.false_ones[before[1]..]);
        let has_warned = said.contains("too distant") || said.contains("cover only");
        self.runs += 1;
        self.warned += usize::from(has_warned);
        if !has_warned && missed.len() + false_ones.len() > 0 {
            self.silently_wrong += 1;
            eprintln!("{label}: missed {missed:?}, false {false_ones:?}");
        }
        Ok(())
    }
}
