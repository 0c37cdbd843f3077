//! Where a target changes over from one chain to the next, as closely as the bases can tell.
//!
//! Each way to part the target between the two is scored in bits: a base that lines up earns 2, an edit
//! costs the more the rarer edits are, and bases that are left to neither cost a fixed price. The
//! breakpoint is the interval of all ways that score nearly as well as the best.
//!
//! ```text
//! left    ACGGTCA TTG cctaga       capitals match the target
//! target  ACGGTCA TTG GACTTC       the microhomology TTG is the interval
//! right   gtcatgc TTG GACTTC
//! ```

use std::ops::Range;

use super::Chain;
use crate::blocks::align::{Point, Tally};
use crate::blocks::dna::NO_BASE;

/// How far from an alignment's end the breakpoint is sought.
const MARGIN: i64 = 40;
/// A way that is less likely than the best by more than this many bits is ruled out.
const RULED_OUT: f64 = 9.0;
/// An edit costs no less, or else unrelated DNA would earn more than it costs.
const CHEAPEST_EDIT: f64 = 6.0;

/// Two chains that share more of the target than this both run through a repeat. An indel in it is then no
/// sign of the breakpoint, though a way that breaks just there would have it for free.
const LONGEST_CHANCE_OVERLAP: i64 = 2 * MARGIN + 200;
/// In such a repeat, the others are measured against the best of this many ways in a row.
const PLATEAU: usize = 16;

/// Where a chain ends at a joint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ChainEnd {
    /// It gets this far in any case.
    pub(crate) sure: Point,
    /// Where the best way has it.
    pub(crate) likeliest: Point,
    /// It gets no further.
    pub(crate) furthest: Point,
}

impl ChainEnd {
    pub(crate) fn exactly(at: Point) -> Self {
        Self { sure: at, likeliest: at, furthest: at }
    }
}

/// A position of the target, as a chain gets there.
#[derive(Clone, Copy)]
struct Arrival {
    edits: i64,
    initial: i64,
}

/// The positions of the target at which a chain might end, and what it takes to get to each.
pub(crate) struct Approach {
    start: i64,
    /// In the order of the target, whichever end it is.
    arrivals: Vec<Arrival>,
}

impl Approach {
    /// The same places, by positions of the target that are a lap of its circle further on.
    pub(in crate::blocks) fn shifted(self, lap: i64) -> Self {
        Self { start: self.start + lap, ..self }
    }

    fn positions(&self) -> Range<i64> {
        self.start..self.start + self.arrivals.len() as i64
    }

    fn point(&self, target: i64) -> Point {
        Point { target, initial: self.arrivals[(target - self.start) as usize].initial }
    }
}

impl Chain<'_> {
    /// To its end, where the next chain starts at `next` of the target. Its first base stays its own.
    pub(crate) fn approach_end(&self, next: i64) -> Approach {
        let (first, last) = (self.first(), self.last());
        let room = self.strands.within(last, last.shifted(MARGIN));
        let end = last.target + (room.target - last.target).min(room.initial - last.initial);
        let start = (last.target.min(next) - MARGIN).max(first.target + 1).min(end);
        Approach { start, arrivals: self.arrivals(start..end) }
    }

    /// The same backwards, to its start, where the chain before ends at `before`.
    pub(crate) fn approach_start(&mut self, before: i64) -> Approach {
        let lengths = [self.strands.target.len(), self.strands.initial.len()];
        self.flip();
        let mut flipped = self.approach_end(lengths[0] - before);
        self.flip();
        flipped.arrivals.reverse();
        flipped.arrivals.iter_mut().for_each(|it| it.initial = lengths[1] - it.initial);
        Approach { start: lengths[0] + 1 - flipped.positions().end, ..flipped }
    }

    /// Of a range of the target.
    pub(crate) fn tally_in(&self, range: Range<i64>) -> Tally {
        let arrivals = self.arrivals(range);
        let edits = arrivals[arrivals.len() - 1].edits - arrivals[0].edits;
        Tally { bases: arrivals.len() as i64, edits }
    }

    /// For each position of a range of the target, its end included. Past the chain's end, it goes on
    /// with no gap.
    fn arrivals(&self, range: Range<i64>) -> Vec<Arrival> {
        let after = |target: i64| self.points.partition_point(|point| point.target <= target);
        let mut from = self.points[after(range.start).saturating_sub(1)];
        let level = from.shifted(range.start - from.target);
        let is_level = |next: &Point| next.shifted(level.target - next.target) == level;
        if self.points.get(after(range.start)).is_some_and(is_level) {
            from = level;
        }
        let (mut arrivals, mut edits) = (Vec::new(), 0);
        let mut reach = |to: Point, edits: i64| {
            let due = range.start + arrivals.len() as i64..=to.target.min(range.end);
            let initial = |target: i64| to.initial - (to.target - target);
            arrivals.extend(due.map(|target| Arrival { edits, initial: initial(target) }));
        };
        while from.target < range.end {
            let initial = from.initial + 2 * (range.end - from.target + MARGIN);
            let points = self.strands.align(from, Point { target: range.end, initial });
            (edits..).zip(&points).for_each(|(edits, &point)| reach(point, edits));
            let mut at = points[points.len() - 1];
            edits += points.len() as i64 - 1;
            let next = self.points.get(after(at.target)).copied();
            from = next.unwrap_or(at.shifted(range.end - at.target));
            while at.target < from.target.min(range.end) {
                let codes =
                    [self.strands.target.code(at.target), self.strands.initial.code(at.initial)];
                edits += i64::from(codes[0] != codes[1] || codes[0] == NO_BASE);
                at = at.shifted(1);
                reach(at, edits);
            }
        }
        reach(from, edits);
        arrivals
    }
}

/// The end of the left chain, and the start of the right one. `divergence` is the edits for each base that
/// both have anyway. `takes_last` picks the last of the ways that tie.
pub(crate) fn joint(
    [left, right]: [&Approach; 2],
    divergence: f64,
    takes_last: bool,
) -> Option<[ChainEnd; 2]> {
    let share = divergence.clamp(0.001, 0.3);
    let odds = (3.0 * (1.0 - share) / share).log2();
    let edit = odds.max(CHEAPEST_EDIT);
    let score = |approach: &Approach, sign: f64| -> Vec<f64> {
        let each = approach.positions().zip(&approach.arrivals);
        each.map(|(target, it)| sign * 2.0 * target as f64 - edit * it.edits as f64).collect()
    };
    let scores = [score(left, 1.0), score(right, -1.0)];
    let doubt = RULED_OUT * edit / odds;
    let is_in_repeat = left.positions().end - right.start > LONGEST_CHANCE_OVERLAP;
    let insertion = if is_in_repeat { f64::INFINITY } else { doubt + 3.0 };
    let ways = [
        best_ways(left, &scores[0], right, &scores[1], insertion, true),
        best_ways(right, &scores[1], left, &scores[0], insertion, false),
    ];

    let top = ways[0].iter().map(|way| way.0).fold(f64::MIN, f64::max);
    let mut best = left.positions().zip(&ways[0]).filter(|(_, way)| way.0 > top - 0.01);
    let (at, &(_, to)) =
        if takes_last { best.last() } else { best.next() }.filter(|_| top > f64::MIN)?;
    let edits =
        |approach: &Approach, at: i64| approach.arrivals[(at - approach.start) as usize].edits;
    let fewest = edits(left, at) - left.arrivals[0].edits + edits(right, to)
        - right.arrivals[right.arrivals.len() - 1].edits;
    // The more edits there are anyway, as in a long repeat, the less a few more tell two places apart.
    let lowest = |ways: &[(f64, i64)]| ways.iter().map(|way| way.0).fold(top, f64::min);
    let plateau =
        is_in_repeat.then(|| ways[0].windows(PLATEAU).map(lowest).fold(f64::MIN, f64::max));
    let least = plateau.filter(|&it| it > f64::MIN / 2.0).unwrap_or(top)
        - doubt
        - edit * ((fewest - 8).max(0).isqrt() / 2) as f64;
    let likely = |approach: &Approach, ways: &[(f64, i64)]| {
        let mut likely = approach.positions().zip(ways).filter(|(_, way)| way.0 >= least);
        let first = likely.next()?.0;
        Some([first, likely.last().map_or(first, |it| it.0)].map(|target| approach.point(target)))
    };
    let ([sure, furthest], [earliest, latest]) =
        (likely(left, &ways[0])?, likely(right, &ways[1])?);
    Some([
        ChainEnd { sure, likeliest: left.point(at), furthest },
        ChainEnd { sure: latest, likeliest: right.point(to), furthest: earliest },
    ])
}

/// For each position at which one chain might end: the best score of both, and where the other then ends.
fn best_ways(
    own: &Approach,
    own_scores: &[f64],
    other: &Approach,
    other_scores: &[f64],
    insertion: f64,
    is_left: bool,
) -> Vec<(f64, i64)> {
    // From the far side of the other chain inwards, so that the best that lies beyond is at hand.
    let inwards = |positions: Range<i64>| {
        let Range { start, end } = positions;
        positions.map(move |at| if is_left { start + end - 1 - at } else { at })
    };
    let of_other = |at: i64| other_scores[(at - other.start) as usize];
    let (mut others, mut beyond) = (inwards(other.positions()).peekable(), (f64::MIN, 0));
    let mut ways = vec![beyond; own_scores.len()];
    for at in inwards(own.positions()) {
        while let Some(to) = others.next_if(|&to| if is_left { to > at } else { to < at }) {
            if of_other(to) - insertion >= beyond.0 {
                beyond = (of_other(to) - insertion, to);
            }
        }
        let touching = others.peek().filter(|&&to| to == at).map(|_| (of_other(at), at));
        let (score, to) = touching.filter(|it| it.0 >= beyond.0).unwrap_or(beyond);
        let index = (at - own.start) as usize;
        ways[index] = (score + own_scores[index], to);
    }
    ways
}
