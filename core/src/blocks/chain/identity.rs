//! Estimates how alike the two stretches of a chain are, by aligning a sample of them.

use std::ops::Range;

use rayon::prelude::*;

use super::Chain;
use crate::blocks::align::Point;

const WINDOW: i64 = 500;
const MOST_WINDOWS: i64 = 32;
/// The most bases of an anchor's word. They match by choice, so they are left out of a window.
const ANCHOR: i64 = 32;

impl Chain<'_> {
    /// The share of aligned bases that match, in a range of the target.
    pub(in crate::blocks) fn identity(&self, range: &Range<i64>) -> f64 {
        let length = range.end - range.start;
        let windows = (length / (4 * WINDOW)).clamp(1, MOST_WINDOWS);
        let counts = (0..windows).into_par_iter().map(|window| {
            let wanted = range.start + length * (2 * window + 1) / (2 * windows) - WINDOW / 2;
            let next = self.points.partition_point(|point| point.target <= wanted);
            let anchor = self.points[next.saturating_sub(1)];
            let limit = Point { target: anchor.target + WINDOW, initial: i64::MAX };
            let points = self.strands.align(anchor, limit);
            let aligned = points[points.len() - 1].target - anchor.target;
            let unbiased = points.iter().filter(|point| point.target >= anchor.target + ANCHOR);
            [(aligned - ANCHOR).max(0), (unbiased.count() as i64 - 1).max(0)]
        });
        let [bases, edits] = counts.reduce(|| [0; 2], |a, b| [a[0] + b[0], a[1] + b[1]]);
        // Where nothing aligns, the anchors still show about the least likeness that they can.
        if bases == 0 { 0.7 } else { 1.0 - edits as f64 / bases as f64 }
    }
}
