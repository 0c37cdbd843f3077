//! Which problems the index for DNA is for. It is right on any, but slow or weak on others.

use crate::sequence::{BASES, Symbol};
use crate::solver::problem::Problem;

/// Below this many symbols, a suffix array takes milliseconds, and is exact.
const SMALLEST: usize = 1 << 17;
const SAMPLES: usize = 1 << 12;
/// Marks and other symbols crowd bases out of a key, so at most one in this many may be such.
const RAREST: usize = 32;

/// Whether a problem is large, and nearly all A, C, G and T. A run, as of N, counts once.
pub(crate) fn suits_seeds<S: Symbol>(problem: &Problem<'_, S>) -> bool {
    let is_other = |&[a, b]: &[S; 2]| a != b && !BASES.map(S::from).contains(&b);
    let strings = || problem.initial.iter().chain(&problem.targets);
    let size: usize = strings().map(|string| string.len()).sum();
    let stride = size.div_ceil(SAMPLES) | 1;
    let mut others = 0;
    // The samples run on from one string into the next, as they would in the text.
    let mut next = 0;
    for string in strings() {
        let samples =
            (next + 1..string.len()).step_by(stride).map(|n| [n - 1, n].map(|n| string.at(n)));
        others += 2 + stride * samples.filter(is_other).count();
        next = (next + stride - string.len() % stride) % stride;
    }
    size >= SMALLEST && others * RAREST <= size
}
