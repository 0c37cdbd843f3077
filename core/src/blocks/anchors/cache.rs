//! Keeps a genome's sampled words for its next pair.

use std::sync::{Arc, Mutex, PoisonError};

use super::sample::{GenomeSample, Sampling};
use super::words::SampledWord;
use crate::blocks::dna::Assembly;

/// The other genome's size decides the shape and the rate, so a collection needs a few.
const MOST_KEPT: usize = 2;

/// Of one genome.
pub(in crate::blocks) struct SampleCache {
    room: usize,
    /// The latest is last.
    kept: Mutex<Vec<(Sampling, Arc<GenomeSample>)>>,
}

impl SampleCache {
    pub(in crate::blocks) fn new() -> Self {
        Self { room: MOST_KEPT, kept: Mutex::default() }
    }

    pub(in crate::blocks) fn keeping_none() -> Self {
        Self { room: 0, ..Self::new() }
    }

    pub(in crate::blocks) fn clear(&self) {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner).clear();
    }

    /// The bytes that the samples of a genome of this size may take, at one word in `rate`.
    pub(in crate::blocks) fn most_bytes(&self, size: u64, rate: u64) -> u64 {
        size / rate * (self.room * size_of::<SampledWord>()) as u64
    }

    pub(in crate::blocks) fn get(
        &self,
        genome: &Assembly<'_>,
        sampling: Sampling,
    ) -> Arc<GenomeSample> {
        if !genome.is_whole() {
            return Arc::new(GenomeSample::new(genome, sampling));
        }
        let kept = || self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, sample)) = kept().iter().find(|(key, _)| *key == sampling) {
            return sample.clone();
        }
        // Not under the lock: a thread that waits for its helpers takes up other pairs meanwhile.
        let sample = Arc::new(GenomeSample::new(genome, sampling));
        let mut kept = kept();
        kept.retain(|(key, _)| *key != sampling);
        kept.push((sampling, sample.clone()));
        if kept.len() > self.room {
            kept.remove(0);
        }
        sample
    }
}
