//! Seeks an inversion where a trail has made a long leap. A trail's debt allows for DNA that matches nothing, and
//! must not hide DNA that matches the other strand.

use super::Trail;
use super::bases::other_strand;
use super::probe::PROBE;
use super::survey::SeedTable;
use crate::sequence::Symbol;

/// Of a resolution, the share between two probes, and by which an inversion's matches may stray from their line.
const STEPS: usize = 8;
/// In such steps, the span of an inversion that is refused. One of a resolution or so may escape the search for blocks.
const LONGEST: usize = 12;

impl<S: Symbol> Trail<'_, S> {
    /// Where in the copy one starts, between two points of the trail.
    pub(super) fn inversion_between(&self, from: [usize; 2], to: [usize; 2]) -> Option<usize> {
        let step = (self.resolution / STEPS).max(PROBE / 2);
        if (0..2).any(|side| to[side] < from[side] + LONGEST * step + PROBE) {
            return None;
        }
        let seeds = SeedTable::new(self.pair[0], from[0]..to[0]);
        // Each row of matches: where it starts, how many it has, and the sum of its last one's two positions.
        let mut rows: Vec<(usize, usize, usize)> = Vec::new();
        for at in (from[1]..=to[1] - PROBE).step_by(step) {
            let (codes, expected) =
                (Vec::from_iter(self.pair[1].codes(at..at + PROBE)), from[0] + at - from[1]);
            // Two thirds of an inversion's probes match, and none the way that the block runs.
            rows.retain(|&(first, matches, _)| 3 * matches + 6 >= 2 * (at - first) / step);
            if !self.seek(&seeds, &codes, expected).is_empty() {
                continue;
            }
            for found in self.seek(&seeds, &other_strand(&codes), expected) {
                let sum = found.start + at;
                match rows.iter_mut().find(|row| row.2.abs_diff(sum) <= step) {
                    Some(row) if at - row.0 >= LONGEST * step => return Some(row.0),
                    Some(row) => *row = (row.0, row.1 + 1, sum),
                    None => rows.push((at, 1, sum)),
                }
            }
        }
        None
    }
}
