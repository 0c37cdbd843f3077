//! Genomes that are read and sampled once, for all their pairs with `--blocks`.

use super::blocks;
use crate::blocks::{KeptSamples, default_resolution, first_rate};
use crate::sequence::{Input, Limits, LoneDna};
use crate::task::{Failure, Settings, Summary};

pub struct KeptGenome {
    dna: LoneDna,
    samples: KeptSamples,
}

impl KeptGenome {
    /// `None` if its pairs must be solved from the file, which also tells what is wrong with that.
    pub fn read(input: Input<'_>, settings: &Settings, limits: Limits) -> Option<Self> {
        let settings = Some(settings.in_force()).filter(|it| it.blocks)?;
        let dna = LoneDna::read(input, settings.reading(), limits)?;
        Some(Self { dna, samples: KeptSamples::default() })
    }

    /// About what it takes once it has been sampled, beside genomes of its own size.
    pub fn bytes(&self, settings: &Settings) -> u64 {
        let size = self.dna.side.records.size() as u64;
        let resolution = settings.min_block.unwrap_or_else(|| default_resolution(size));
        2 * self.dna.side.records.bytes()
            + KeptSamples::most_bytes(size, first_rate([size; 2], resolution))
    }

    /// The summary that a solve of the two files has, but without its events.
    pub fn compare(pair: [&Self; 2], settings: &Settings) -> Result<Summary, Failure> {
        let (sides, samples) = (pair.map(|it| &it.dna.side), pair.map(|it| &it.samples));
        let (mut summary, _) = blocks::solve(sides, Some(samples), &settings.in_force(), &|_| {})?;
        summary.warnings.splice(..0, LoneDna::warnings(pair.map(|it| &it.dna)));
        Ok(summary)
    }
}
