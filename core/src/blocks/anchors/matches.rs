//! How many sampled words of each part of a genome the other genome has, repeats included.

use std::ops::Range;

pub(in crate::blocks) struct Matches {
    /// Each counts the words that start in `bin` bases of all records, laid end to end.
    counts: Vec<u32>,
    bin: u64,
    /// The matches for each base that unrelated DNA has.
    pub(in crate::blocks) chance: f64,
}

impl Matches {
    pub(super) fn new(size: u64, bin: u64, chance: f64) -> Self {
        Self { counts: vec![0; (size / bin + 1) as usize], bin, chance }
    }

    pub(super) fn add(&mut self, position: u64) {
        self.counts[(position / self.bin) as usize] += 1;
    }

    /// The matches in the bins that lie wholly in `range`, and the bases of those bins.
    pub(in crate::blocks) fn within(&self, range: Range<u64>) -> [f64; 2] {
        let bins = range.start.div_ceil(self.bin) as usize..(range.end / self.bin) as usize;
        let counts = self.counts.get(bins).unwrap_or_default();
        let matches: u64 = counts.iter().map(|&count| u64::from(count)).sum();
        [matches as f64, counts.len() as f64 * self.bin as f64]
    }
}
