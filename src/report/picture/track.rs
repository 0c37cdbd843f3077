//! The records of one side, side by side across the picture.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

pub(super) const LEFT: f64 = 20.0;
pub(super) const WIDTH: f64 = 960.0;
const MOST_RECORDS: usize = 300;

pub(super) struct Track {
    /// Of the whole side.
    pub(super) records: usize,
    pub(super) symbols: u64,
    /// The index and the length of each record that is shown, from left to right.
    shown: Vec<(usize, u64)>,
    starts: HashMap<usize, f64>,
    /// The width of a symbol.
    scale: f64,
}

impl Track {
    pub(super) fn new(lengths: impl Iterator<Item = u64>) -> Self {
        let mut shown: Vec<_> = lengths.enumerate().collect();
        let (records, symbols) = (shown.len(), shown.iter().map(|record| record.1).sum());
        shown.sort_by_key(|&(_, length)| Reverse(length));
        shown.truncate(MOST_RECORDS);
        shown.sort();
        Self { records, symbols, shown, starts: HashMap::new(), scale: 0.0 }
    }

    pub(super) fn sort_by_key<K: Ord>(&mut self, key: impl Fn(usize) -> K) {
        self.shown.sort_by_cached_key(|record| key(record.0));
    }

    /// Centres both tracks, at one scale.
    pub(super) fn lay_out(tracks: [&mut Self; 2]) {
        let gap = |track: &Self| (100.0 / track.shown.len() as f64).min(14.0);
        let gaps = |track: &Self| gap(track) * track.shown.len().saturating_sub(1) as f64;
        let symbols = |track: &Self| track.shown.iter().map(|record| record.1).sum::<u64>() as f64;
        let scale =
            tracks.iter().map(|track| (WIDTH - gaps(track)) / symbols(track)).fold(WIDTH, f64::min);
        for track in tracks {
            let (gap, mut x) =
                (gap(track), LEFT + (WIDTH - gaps(track) - scale * symbols(track)) / 2.0);
            track.scale = scale;
            for &(index, length) in &track.shown {
                track.starts.insert(index, x);
                x += scale * length as f64 + gap;
            }
        }
    }

    pub(super) fn shown(&self) -> impl ExactSizeIterator<Item = usize> {
        self.shown.iter().map(|record| record.0)
    }

    pub(super) fn bars(&self) -> impl Iterator<Item = (usize, [f64; 2])> {
        self.shown
            .iter()
            .filter_map(|&(index, length)| Some((index, self.span(index, &(0..length))?)))
    }

    /// Where a range of a record starts and ends, if the record is shown.
    pub(super) fn span(&self, index: usize, range: &Range<u64>) -> Option<[f64; 2]> {
        let start = self.starts.get(&index)?;
        Some([range.start, range.end].map(|at| start + self.scale * at as f64))
    }

    pub(super) fn symbols_in(&self, width: f64) -> u64 {
        (width / self.scale).round() as u64
    }
}
