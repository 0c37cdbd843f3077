//! A chain: a stretch of a target that runs along one strand of the initial set.

mod extend;
mod identity;
mod joint;
mod link;

use std::ops::Range;

pub(crate) use self::joint::{ChainEnd, joint};
pub(super) use self::link::link;
use super::align::{Point, Strands};
use crate::synteny::Region;

/// A chain counts if anchors vouch for this share of the resolution.
const LEAST_SUPPORT: f64 = 0.4;

#[derive(Clone)]
pub(crate) struct Chain<'a> {
    pub(crate) strands: Strands<'a>,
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

    /// `points` are one at least, and all lie on an alignment.
    pub(crate) fn through(strands: Strands<'a>, points: impl IntoIterator<Item = Point>) -> Self {
        let mut points = points.into_iter();
        let mut chain = Self::new(strands, points.next().expect("a chain has a point"));
        chain.add_rising(points);
        chain.core.end = chain.last().target;
        chain
    }

    pub(crate) fn points(&self) -> &[Point] {
        &self.points
    }

    pub(crate) fn first(&self) -> Point {
        self.points[0]
    }

    pub(crate) fn last(&self) -> Point {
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

    /// Goes on along a chain of the same strands that lies further on.
    pub(crate) fn append(&mut self, next: &Self) {
        // After an indel, one strand has not moved. With no point beyond it, the indel would be spread over what follows.
        let beyond = next.first().shifted((1 - self.last().room_to(next.first())).max(0));
        self.add_rising(
            next.points.get(1).is_some_and(|&it| beyond.room_to(it) > 0).then_some(beyond),
        );
        self.add_rising(next.points.iter().copied());
        self.core.end = self.last().target;
    }

    /// Where the target has a region of the initial set along this chain, if it has it there.
    pub(crate) fn copy_of(&self, region: Region) -> Option<Region> {
        let held = self.regions()[0];
        let is_held = held.record == region.record
            && held.start <= region.start
            && region.end() <= held.end();
        // To flip a range twice is to leave it as it is.
        let own = self.strands.initial.region(region.start as i64..region.end() as i64);
        is_held.then(|| {
            self.strands
                .target
                .region(self.target_of(own.start as i64)..self.target_of(own.end() as i64))
        })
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
    pub(crate) fn regions(&self) -> [Region; 2] {
        self.strands.regions(self.first(), self.last())
    }

    /// Reads it from its other end. What works on a chain's end then works on its start.
    pub(super) fn flip(&mut self) {
        let (strands, target) = (self.strands, self.strands.target);
        self.strands = strands.flipped();
        self.points.reverse();
        self.points.iter_mut().for_each(|point| *point = strands.flip(*point));
        self.core = target.len() - self.core.end..target.len() - self.core.start;
    }

    /// Names the same places by positions that are a lap of the target further on.
    fn add_lap(&mut self) {
        let lap = self.strands.target.len();
        self.points.iter_mut().for_each(|point| point.target += lap);
        self.core = self.core.start + lap..self.core.end + lap;
    }

    /// Moves its end back or on to a point of its alignment, but not past its start.
    pub(crate) fn end_at(&mut self, end: Point) {
        let is_before = |point: &Point| point.target < end.target && point.initial < end.initial;
        self.points.truncate(self.points.partition_point(is_before).max(1));
        self.add_rising([end]);
    }

    /// The same for its start.
    pub(crate) fn start_at(&mut self, start: Point) {
        let start = self.strands.flip(start);
        self.flip();
        self.end_at(start);
        self.flip();
    }

    /// The position of the target that lines up with one of the initial strand.
    pub(crate) fn target_of(&self, initial: i64) -> i64 {
        self.project(initial, |point| [point.initial, point.target])
    }

    /// The other way round.
    pub(crate) fn initial_of(&self, target: i64) -> i64 {
        self.project(target, |point| [point.target, point.initial])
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
}
