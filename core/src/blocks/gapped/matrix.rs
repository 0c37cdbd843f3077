//! The best alignment of two short strings from end to end (Gotoh, 1982).
//!
//! The scores are about the bits by which an alignment is likelier than chance. A long gap has one price
//! whatever its length. So it is not split to gain a few bases, and what is unrelated goes into two gaps
//! instead of giving false substitutions.
//!
//! The cells of an antidiagonal do not depend on each other, and are filled sixteen at a time.

use std::ops::Range;

use crate::blocks::dna::NO_BASE;
use crate::vector::widest;

const MATCH: i16 = 2;
/// A and G, or C and T, stand for each other about four times as often as any other two.
const TRANSITION: i16 = -3;
const TRANSVERSION: i16 = -5;
/// A gap costs this and 1 for each base, but no more than a long one.
const OPEN: i16 = 9;
const LONG: i16 = 36;
/// For each string, a code that is a mismatch with every other. An N scores 0.
pub(super) const FILLERS: [u8; 2] = [8, 16];

const LANES: usize = 16;
const NEVER: i16 = i16::MIN;

/// The kinds of gap are numbered: in the first string and in the second, and then the same for long ones.
/// A cell's trace has a bit for each kind that goes on from the cell before. Above those, it has the kind
/// that ends its best way, counted from 1.
const KINDS: usize = 4;

/// Its buffers serve one alignment after another.
#[derive(Default)]
pub(super) struct Matrix {
    /// The first string, and the second one reversed, each with room on both sides.
    codes: [Vec<i16>; 2],
    /// The best scores on the last three antidiagonals, by the position in the first string plus 1.
    best: [Vec<i16>; 3],
    /// The best that end in each kind of gap. They are indexed as the string that the gap does not move along.
    gapped: [Vec<i16>; KINDS],
    trace: Vec<u8>,
    /// For each antidiagonal, where the trace would have its cell for the start of the first string.
    rows: Vec<isize>,
    gaps: Vec<[[usize; 2]; 2]>,
}

impl Matrix {
    /// For each gap in order, how much of both strings lies before it and before its end. A `band` limits by
    /// how much the first string may be ahead, inclusively, and no gap within one is long. Neither string has over 4,000 codes.
    pub(super) fn align(
        &mut self,
        strings: [Vec<u8>; 2],
        band: Option<Range<i64>>,
    ) -> impl Iterator<Item = [[usize; 2]; 2]> {
        let lengths = [strings[0].len(), strings[1].len()];
        let [first, second] = &mut self.codes;
        first.clear();
        first.push(0);
        first.extend(strings[0].iter().map(|&code| i16::from(code)));
        second.clear();
        second.extend(strings[1].iter().rev().map(|&code| i16::from(code)));
        self.codes.iter_mut().for_each(|codes| codes.extend([0; LANES + 1]));
        for scores in self.best.iter_mut().chain(&mut self.gapped) {
            scores.clear();
            scores.resize(lengths[0].max(lengths[1]) + LANES + 3, NEVER);
        }
        widest(
            #[inline(always)]
            || self.fill(lengths, band),
        );
        self.trace_back(lengths);
        self.gaps.drain(..).rev()
    }

    #[inline(always)]
    fn fill(&mut self, [n, m]: [usize; 2], band: Option<Range<i64>>) {
        match band {
            Some(band) => self.fill_with::<2>([n, m], band),
            None => self.fill_with::<KINDS>([n, m], -(m as i64)..n as i64),
        }
    }

    /// With the first `USED` kinds of gap.
    #[inline(always)]
    fn fill_with<const USED: usize>(&mut self, [n, m]: [usize; 2], band: Range<i64>) {
        let Self { codes, best: [older, last, next], gapped, trace, rows, .. } = self;
        let (mut older, mut last, mut next) = (&mut older[..], &mut last[..], &mut next[..]);
        let [deleted, inserted, long_deleted, long_inserted] =
            gapped.each_mut().map(|it| &mut it[..]);
        last[1] = 0;
        trace.clear();
        rows.clear();
        rows.push(0);
        for sum in 1..=n + m {
            let low =
                sum.saturating_sub(m).max(((sum as i64 + band.start + 1) >> 1).max(0) as usize);
            let high = n.min(sum).min(((sum as i64 + band.end) >> 1) as usize);
            rows.push(trace.len() as isize - low as isize);
            let mut i = low;
            while i <= high {
                let back = m + i - sum;
                let cells = Cells {
                    codes: [lanes(&codes[0], i), lanes(&codes[1], back)],
                    before: [lanes(older, i), lanes(last, i), lanes(last, i + 1)],
                    gapped: [
                        lanes_mut(deleted, back),
                        lanes_mut(inserted, i),
                        lanes_mut(long_deleted, back),
                        lanes_mut(long_inserted, i),
                    ],
                };
                trace.extend_from_slice(&cells.fill::<USED>(lanes_mut(next, i + 1)));
                i += LANES;
            }
            // The last lanes have run on past the band.
            (next[low], next[high + 2]) = (NEVER, NEVER);
            (inserted[high + 1], long_inserted[high + 1]) = (NEVER, NEVER);
            (older, last, next) = (last, next, older);
        }
    }

    /// Among equals it prefers no gap, which leaves gaps to the left.
    fn trace_back(&mut self, mut at: [usize; 2]) {
        let trace = |[i, j]: [usize; 2]| self.trace[(self.rows[i + j] + i as isize) as usize];
        while at != [0, 0] {
            let Some(kind) = usize::from(trace(at) >> KINDS).checked_sub(1) else {
                at = [at[0] - 1, at[1] - 1];
                continue;
            };
            let (end, mut goes_on) = (at, true);
            while goes_on {
                goes_on = trace(at) >> kind & 1 == 1;
                at[kind % 2] -= 1;
            }
            self.gaps.push([at, end]);
        }
    }
}

#[inline(always)]
fn lanes(values: &[i16], start: usize) -> [i16; LANES] {
    values[start..start + LANES].as_chunks().0[0]
}

#[inline(always)]
fn lanes_mut(values: &mut [i16], start: usize) -> &mut [i16; LANES] {
    &mut values[start..start + LANES].as_chunks_mut().0[0]
}

#[inline(always)]
fn column(a: i16, b: i16) -> i16 {
    let unequal = if a ^ b == 2 { TRANSITION } else { TRANSVERSION };
    let known = if a == b { MATCH } else { unequal };
    if (a | b) & i16::from(NO_BASE) == 0 { known } else { 0 }
}

/// Neighbours on one antidiagonal.
struct Cells<'a> {
    codes: [[i16; LANES]; 2],
    /// The best scores with one code less of both strings, of the first, and of the second.
    before: [[i16; LANES]; 3],
    gapped: [&'a mut [i16; LANES]; KINDS],
}

impl Cells<'_> {
    /// Gives their traces.
    #[inline(always)]
    fn fill<const USED: usize>(self, best: &mut [i16; LANES]) -> [u8; LANES] {
        let Self { codes: [a, b], before, gapped } = self;
        let mut scores = [*gapped[0], *gapped[1], *gapped[2], *gapped[3]];
        let (mut tops, mut traces) = ([0; LANES], [0; LANES]);
        for lane in 0..LANES {
            let mut top = before[0][lane].saturating_add(column(a[lane], b[lane]));
            let (mut way, mut going_on) = (0_i16, 0_i16);
            for (kind, scores) in scores[..USED].iter_mut().enumerate() {
                let (open, extend) = if kind < 2 { (OPEN + 1, 1) } else { (LONG, 0) };
                let opened = before[1 + kind % 2][lane].saturating_sub(open);
                let extended = scores[lane].saturating_sub(extend);
                going_on |= if extended > opened { 1 << kind } else { 0 };
                scores[lane] = opened.max(extended);
                way = if scores[lane] > top { (kind as i16 + 1) << KINDS } else { way };
                top = top.max(scores[lane]);
            }
            (tops[lane], traces[lane]) = (top, (way | going_on) as u8);
        }
        gapped.into_iter().zip(scores).take(USED).for_each(|(kept, scores)| *kept = scores);
        *best = tops;
        traces
    }
}

#[cfg(test)]
mod tests {
    use chiasma_support::random::seeded;
    use rand::Rng;

    use super::*;

    fn column(a: u8, b: u8) -> i32 {
        super::column(a.into(), b.into()).into()
    }

    fn gap(length: usize) -> i32 {
        -(i32::from(OPEN) + length as i32).min(LONG.into())
    }

    /// Tries every gap at every place.
    fn best_score(a: &[u8], b: &[u8]) -> i32 {
        let mut best = vec![vec![0; b.len() + 1]; a.len() + 1];
        for (i, j) in (0..=a.len()).flat_map(|i| (0..=b.len()).map(move |j| (i, j))).skip(1) {
            let gaps = (1..=i).map(|n| best[i - n][j] + gap(n));
            let gaps = gaps.chain((1..=j).map(|n| best[i][j - n] + gap(n)));
            let both = (i > 0 && j > 0).then(|| best[i - 1][j - 1] + column(a[i - 1], b[j - 1]));
            best[i][j] = gaps.chain(both).max().unwrap();
        }
        best[a.len()][b.len()]
    }

    #[test]
    fn it_finds_the_best_score_and_the_same_gaps_on_any_processor() {
        let (mut rng, mut matrix) = (seeded(1), Matrix::default());
        for _ in 0..400 {
            let a = Vec::from_iter((0..rng.random_range(1..90)).map(|_| rng.random_range(0..4)));
            let mut b = a.clone();
            for _ in 0..rng.random_range(0..5) {
                let (at, most) = (rng.random_range(0..=b.len()), 1 << rng.random_range(1..7));
                let end = b.len().min(at + rng.random_range(0..most));
                let new = (0..rng.random_range(0..most)).map(|_| rng.random_range(0..4));
                b.splice(at..end, Vec::from_iter(new));
            }
            let (lengths, strings) = ([a.len(), b.len()], [a.clone(), b.clone()]);
            let gaps = Vec::from_iter(matrix.align(strings, None));
            let (mut score, mut at) = (0, [0, 0]);
            for &[from, to] in gaps.iter().chain([&[lengths; 2]]) {
                assert_eq!(from[0] - at[0], from[1] - at[1]);
                score +=
                    (at[0]..from[0]).zip(at[1]..).map(|(i, j)| column(a[i], b[j])).sum::<i32>();
                score += if from == to { 0 } else { gap(to[0] - from[0] + to[1] - from[1]) };
                at = to;
            }
            assert_eq!(score, best_score(&a, &b));

            matrix.best.iter_mut().chain(&mut matrix.gapped).for_each(|it| it.fill(NEVER));
            matrix.fill(lengths, None);
            matrix.trace_back(lengths);
            assert!(matrix.gaps.drain(..).rev().eq(gaps));
        }
    }
}
