//! Keeps a genome's sampled words for its next pair.

use std::sync::{Arc, Mutex, PoisonError};

use super::sample::{GenomeSample, Sampling};
use super::words::SampledWord;
use crate::blocks::dna::Assembly;

/// The other genome's size decides the shape and the rate, so a collection needs a few.
const MOST_KEPT: usize = 2;

/// Of one genome. The latest is last.
#[derive(Default)]
pub(crate) struct KeptSamples(Mutex<Vec<(Sampling, Arc<GenomeSample>)>>);

impl KeptSamples {
    /// The bytes that the samples of a genome of this size may take, at one word in `rate`.
    pub(crate) fn most_bytes(size: u64, rate: u64) -> u64 {
        size / rate * (MOST_KEPT * size_of::<SampledWord>()) as u64
    }

    pub(super) fn get(&self, genome: &Assembly<'_>, sampling: Sampling) -> Arc<GenomeSample> {
        let kept = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, sample)) = kept().iter().find(|(key, _)| *key == sampling) {
            return sample.clone();
        }
        // Not under the lock: a thread that waits for its helpers takes up other pairs meanwhile.
        let sample = Arc::new(GenomeSample::new(genome, sampling));
        let mut kept = kept();
        kept.retain(|(key, _)| *key != sampling);
        if kept.len() == MOST_KEPT {
            kept.remove(0);
        }
        kept.push((sampling, sample.clone()));
        sample
    }
}
