//! Aligns two stretches base by base, given a guide that says roughly how.
//!
//! 1. `stems` finds the parts of the guide that surely have no gap. They hold most bases.
//! 2. `window` places the gaps between two stems, with `matrix` where that is not plain.
//! 3. `leftmost` moves each gap as far to the left as it goes, which is where VCF wants it.
//!
//! A window has a bounded size however much lies between its stems, so the work is linear.

mod leftmost;
mod matrix;
mod stems;
mod window;

use rayon::prelude::*;

use self::matrix::Matrix;
use super::align::{Point, Strands};

/// Of the windows that one thread takes at a time.
const BATCH: usize = 256;

/// Bases that line up with nothing: of the initial strand, of the target, or of both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Gap {
    pub(crate) from: Point,
    pub(crate) to: Point,
}

impl Gap {
    /// Its bases on the initial strand, and on the target.
    pub(crate) fn lengths(self) -> [i64; 2] {
        [self.to.initial - self.from.initial, self.to.target - self.from.target]
    }

    /// Its bases on the strand that has more.
    pub(crate) fn longer(self) -> i64 {
        self.to.room_from(self.from)
    }
}

/// An alignment, told by its gaps. All between them lines up base for base, equal or not.
pub(crate) struct Gapped<'a> {
    /// The initial one is read forwards.
    pub(crate) strands: Strands<'a>,
    pub(crate) start: Point,
    pub(crate) end: Point,
    /// In order, and none touches the next.
    pub(crate) gaps: Vec<Gap>,
}

impl<'a> Gapped<'a> {
    /// Each of the `guides` is some points along an alignment, and all points rise. Between two guides, the
    /// strands may have nothing in common. There is a gap at an end only if both strands end there.
    pub(crate) fn along(strands: Strands<'a>, guides: &[Vec<Point>]) -> Self {
        let stems = stems::find(strands, guides);
        let (start, end) = (stems[0].start, stems[stems.len() - 1].end());
        let batches = (0..stems.len() - 1).into_par_iter().step_by(BATCH).map(|first| {
            let (mut matrix, mut gaps) = (Matrix::default(), Vec::new());
            for pair in stems[first..].array_windows().take(BATCH) {
                window::bridge(strands, pair, &mut matrix, &mut gaps);
            }
            gaps
        });
        let batches: Vec<_> = batches.collect();
        let mut gapped = Self { strands, start, end, gaps: Vec::new() };
        batches.into_iter().flatten().for_each(|gap| gapped.add_leftmost(gap));
        gapped.settle_ends();
        gapped
    }

    /// How far to the right a gap of one strand alone could lie as well.
    pub(crate) fn slide(&self, gap: Gap) -> i64 {
        let is_plain = gap.lengths().contains(&0);
        if is_plain { self.strands.agreement(gap.from, gap.to.room_to(self.end)) } else { 0 }
    }
}
