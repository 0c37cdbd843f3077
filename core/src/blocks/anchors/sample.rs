//! What finding anchors needs to know of one genome.

use super::satellites::Satellites;
use super::words::{self, SampledWord, WordShape};
use crate::blocks::dna::Assembly;

/// Two genomes can be compared if they were sampled alike.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::blocks) struct Sampling {
    pub(super) shape: WordShape,
    /// About one word in this many is taken.
    pub(in crate::blocks) rate: u64,
    pub(super) resolution: u64,
}

pub(in crate::blocks) struct GenomeSample {
    words: Vec<SampledWord>,
    pub(super) satellites: Satellites,
}

impl GenomeSample {
    pub(super) fn new(
        genome: &Assembly<'_>,
        Sampling { shape, rate, resolution }: Sampling,
    ) -> Self {
        let words = words::sample(genome, shape, rate);
        Self { satellites: Satellites::find(&words, rate, resolution), words }
    }

    /// One word in `rate`, which is no less than that of its sampling. They are sorted by hash.
    pub(in crate::blocks) fn thinned(&self, rate: u64) -> &[SampledWord] {
        &self.words[..self.words.partition_point(|word| word.hash <= words::highest_hash(rate))]
    }
}
