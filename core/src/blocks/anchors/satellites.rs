//! Finds satellites: long arrays of a short unit. Their copies mutate alike by chance, and grow and
//! shrink in number, so that even their rare words say nothing of where a stretch belongs.

use std::ops::Range;

use super::words::SampledWord;

/// A word that comes more often than this is part of a repeat, and is no anchor.
pub(super) const MOST_COPIES: usize = 8;
/// A satellite is where, of each `WINDOW * ONE_IN` sampled words, `WINDOW` recur close by.
const WINDOW: usize = 16;
const ONE_IN: u64 = 6;

/// In order, as positions in all records laid end to end.
pub(super) struct Satellites(Vec<Range<u64>>);

impl Satellites {
    /// `words` were sampled at one in `rate`.
    pub(super) fn find(words: &[SampledWord], rate: u64, resolution: u64) -> Self {
        let repeats = words.chunk_by(|a, b| a.hash == b.hash).filter(|all| all.len() > MOST_COPIES);
        let neighbours = repeats.flat_map(|all| all.windows(2));
        let mut tandem: Vec<_> = neighbours
            .filter(|pair| pair[1].position() - pair[0].position() < resolution)
            .map(|pair| pair[0].position())
            .collect();
        tandem.sort_unstable();
        let mut arrays: Vec<Range<u64>> = Vec::new();
        for window in tandem.windows(WINDOW) {
            let (start, end) = (window[0], window[WINDOW - 1]);
            if end - start <= WINDOW as u64 * ONE_IN * rate {
                match arrays.last_mut() {
                    Some(last) if start <= last.end => last.end = end,
                    _ => arrays.push(start..end),
                }
            }
        }
        Self(arrays)
    }

    pub(super) fn hold(&self, position: u64) -> bool {
        let next = self.0.partition_point(|array| array.end <= position);
        self.0.get(next).is_some_and(|array| array.start <= position)
    }
}
