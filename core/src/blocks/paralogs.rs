//! The sampled words that one genome has more than once.

use std::sync::Arc;

use super::PreparedGenome;
use super::anchors::{GenomeSample, usual_sampling};
use super::dna::Assembly;

/// More words would tell no more.
const MOST_WORDS: u64 = 1 << 20;

pub(crate) struct Paralogs {
    sample: Arc<GenomeSample>,
    /// Each word stands for this many bases.
    pub(crate) rate: u64,
}

impl Paralogs {
    /// From the samples that the anchors of the two are found with. `reserve` is told their size.
    pub(crate) fn of_pair(
        genomes: [&PreparedGenome; 2],
        resolution: u64,
        reserve: &dyn Fn(u64),
    ) -> [Self; 2] {
        let sizes = genomes.map(|genome| genome.dna.side.records.size() as u64);
        let sampling = usual_sampling(sizes, resolution);
        reserve((sizes[0] + sizes[1]) / sampling.rate);
        let of = |genome: &PreparedGenome| {
            let whole = Assembly::new(&genome.dna.side.records, |_| false);
            let rate = sampling.rate.max(whole.size() / MOST_WORDS);
            Self { sample: genome.samples.get(&whole, sampling), rate }
        };
        rayon::join(|| of(genomes[0]), || of(genomes[1])).into()
    }

    /// Visits each word that a view of the genome shows from 2 to `most` times. Its places are in order,
    /// each as the index of a record and a position.
    pub(crate) fn each(
        &self,
        view: &Assembly<'_>,
        most: usize,
        mut visit: impl FnMut(&[(usize, i64)]),
    ) {
        let mut places = Vec::new();
        for copies in self.sample.thinned(self.rate).chunk_by(|a, b| a.hash == b.hash) {
            if (2..=most).contains(&copies.len()) {
                places.clear();
                places.extend(copies.iter().map(|word| view.locate(word.position())));
                places.retain(|&(record, position)| position < view.record(record).len());
                if places.len() > 1 {
                    visit(&places);
                }
            }
        }
    }
}
