//! A chain: a stretch of a target that runs along one strand of the initial set.

mod extend;
mod identity;
mod link;

use std::ops::Range;

pub(super) use self::link::link;
use super::align::{Point, Strands};
use crate::synteny::Region;

/// A chain counts if anchors vouch for this share of the resolution.
const LEAST_SUPPORT: f64 = 0.4;

#[derive(Clone)]
pub(super) struct Chain<'a> {
    pub(super) strands: Strands<'a>,
    /// One at least. They rise on both strands, and in a circle go on rising past its end.
    points: Vec<Point>,
    /// The part of the target from its first anchor to its last. The rest was found by alignment.
    core: Range<i64>,
    /// The bases that its anchors vouch for.
    support: f64,
}

impl<'a> Chain<'a> {
    pub(super) fn new(strands: Strands<'a>, anchor: Point) -> Self {
        Self { strands, points: vec![anchor], core: anchor.target..anchor.target, support: 0.0 }
    }

    pub(super) fn first(&self) -> Point {
        self.points[0]
    }

    pub(super) fn last(&self) -> Point {
        self.points[self.points.len() - 1]
    }

    /// The point that is the same place as `point`, and best goes on from this chain's end.
    pub(super) fn onward(&self, point: Point) -> Point {
        let level = self.last().initial + point.target - self.last().target;
        Point { initial: self.strands.initial.nearest(point.initial, level), ..point }
    }

    #[inline]
    pub(super) fn add_anchor(&mut self, anchor: Point, support: f64) {
        self.points.push(self.onward(anchor));
        self.core.end = anchor.target;
        self.support += support;
    }

    /// Adds those of `points` that lie further on both strands.
    fn add_rising(&mut self, points: impl IntoIterator<Item = Point>) {
        for point in points {
            if point.target > self.last().target && point.initial > self.last().initial {
                self.points.push(point);
            }
        }
    }

    pub(super) fn support(&self) -> f64 {
        self.support
    }

    pub(super) fn is_supported(&self, resolution: i64) -> bool {
        self.support >= LEAST_SUPPORT * resolution as f64
    }

    /// Whether it is `length` long on both strands.
    pub(super) fn spans(&self, length: i64) -> bool {
        let (first, last) = (self.first(), self.last());
        (last.target - first.target).min(last.initial - first.initial) >= length
    }

    /// How much of a range of the target lies between anchors.
    pub(super) fn anchored(&self, range: &Range<i64>) -> i64 {
        (range.end.min(self.core.end) - range.start.max(self.core.start)).max(0)
    }

    /// What it holds of the initial set, and of the targets.
    pub(super) fn regions(&self) -> [Region; 2] {
        let (Strands { target, initial }, first, last) = (self.strands, self.first(), self.last());
        [initial.region(first.initial..last.initial), target.region(first.target..last.target)]
    }

    /// Reads it from its other end. What works on a chain's end then works on its start.
    pub(super) fn flip(&mut self) {
        let Strands { target, initial } = self.strands;
        self.strands = Strands { target: target.flipped(), initial: initial.flipped() };
        self.points.reverse();
        for point in &mut self.points {
            point.target = target.len() - point.target;
            point.initial = initial.len() - point.initial;
        }
        self.core = target.len() - self.core.end..target.len() - self.core.start;
    }

    /// Names the same places by positions that are a lap of the target further on.
    fn add_lap(&mut self) {
        let lap = self.strands.target.len();
        self.points.iter_mut().for_each(|point| point.target += lap);
        self.core = self.core.start + lap..self.core.end + lap;
    }

    /// Moves its end back to a position of the target, but not past its start.
    pub(super) fn truncate(&mut self, target: i64) {
        let initial = self.project(target, |point| [point.target, point.initial]);
        let kept = self.points.partition_point(|point| point.target < target);
        self.points.truncate(kept.max(1));
        self.add_rising([Point { target, initial }]);
    }

    /// The position of the target that lines up with one of the initial strand.
    pub(super) fn target_of(&self, initial: i64) -> i64 {
        self.project(initial, |point| [point.initial, point.target])
    }

    /// `axes` gives a point's position on the strand of `position`, and then on the other.
    fn project(&self, position: i64, axes: impl Fn(Point) -> [i64; 2]) -> i64 {
        let next = self.points.partition_point(|&point| axes(point)[0] <= position);
        let before = axes(self.points[next.saturating_sub(1)]);
        let Some(after) = self.points.get(next).filter(|_| next > 0).map(|&it| axes(it)) else {
            return before[1];
        };
        let share = (position - before[0]) as f64 / (after[0] - before[0]) as f64;
        before[1] + (share * (after[1] - before[1]) as f64).round() as i64
    }

    /// For each position of a range of the target, its end included, the edits that it takes to get
    /// there along this chain from the range's start. The range lies within the chain.
    pub(super) fn edits(&self, range: Range<i64>) -> Vec<u32> {
        let after = |target: i64| self.points.partition_point(|point| point.target <= target);
        let mut from = self.points[after(range.start).saturating_sub(1)];
        let (mut counts, mut edits) = (Vec::new(), 0);
        let mut reach = |target: i64, edits: u32| {
            let known = (target.min(range.end) + 1 - range.start).max(0) as usize;
            counts.resize(known.max(counts.len()), edits);
        };
        while from.target < range.end {
            let points = self.strands.align(from, Point { target: range.end, initial: i64::MAX });
            (edits..).zip(&points).for_each(|(edits, point)| reach(point.target, edits));
            edits += points.len() as u32;
            let stop = points[points.len() - 1].target;
            from = self
                .points
                .get(after(stop))
                .copied()
                .unwrap_or(Point { target: range.end, ..from });
            // What does not align counts as unrelated DNA does: an edit for every second base.
            for target in (stop..from.target.min(range.end)).step_by(2) {
                reach(target + 2, edits);
                edits += 1;
            }
        }
        reach(range.end, edits);
        let before = counts[0];
        counts.into_iter().map(|count| count - before).collect()
    }
}
