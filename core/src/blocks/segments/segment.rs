//! A stretch of a target that aligns with one of the initial set, with no long indel.

use std::ops::Range;

use super::SHORTEST_BLOCK;
use crate::blocks::align::{Point, Strands, Tally};
use crate::blocks::chain::Chain;
use crate::blocks::cover::Cover;
use crate::synteny::Region;

/// Two alignments are one if, this many bases into their overlap, they lie within so many diagonals.
const MEETING: i64 = 200;
const ONE_ALIGNMENT: i64 = 8;

/// Its strands are read as linear, so it runs over the written end of no circle.
#[derive(Clone)]
pub(crate) struct Segment<'a> {
    pub(crate) chain: Chain<'a>,
    /// Of the alignment as it was found, before any of it was given up to a neighbour.
    pub(crate) tally: Tally,
}

impl<'a> Segment<'a> {
    /// Goes both ways from a point, for as long as the strands are alike.
    pub(crate) fn around(strands: Strands<'a>, seed: Point) -> Self {
        let mut segment = Self::onwards(strands, seed);
        segment.extend_back(0);
        segment
    }

    fn onwards(strands: Strands<'a>, seed: Point) -> Self {
        let (points, tally) = strands.follow(seed, Point::UNLIMITED);
        Self { chain: Chain::through(strands, points), tally }
    }

    /// As far as a position of the target at most.
    fn extend_back(&mut self, limit: i64) {
        let strands = self.strands();
        let limit = Point { target: strands.target.len() - limit, ..Point::UNLIMITED };
        let (back, tally) = strands.flipped().follow(strands.flip(self.first()), limit);
        let back = back.into_iter().rev().map(|point| strands.flip(point));
        self.chain = Chain::through(strands, back.chain(self.chain.points().iter().copied()));
        self.tally += tally;
    }

    /// The segment around a point after this one. An alignment may cross backwards what stopped it
    /// forwards, and then there is none: this one is made longer.
    pub(super) fn go_on(&mut self, strands: Strands<'a>, seed: Point) -> Option<Self> {
        let (mut next, meeting) = (Self::onwards(strands, seed), self.last().target - MEETING);
        next.extend_back(meeting.max(0));
        let start = next.first();
        if start.target > meeting + MEETING / 4 {
            return Some(next);
        }
        let is_same = self.strands().initial.is(strands.initial)
            && self.first().target < start.target
            && (self.chain.initial_of(start.target) - start.initial).abs() <= ONE_ALIGNMENT;
        if !is_same {
            next.extend_back(0);
            return Some(next);
        }
        self.chain.end_at(start);
        self.chain.append(&next.chain);
        self.tally += next.tally;
        None
    }

    /// The parts of it that lie before another in the target, and after that.
    pub(super) fn without(&self, other: &Self) -> impl Iterator<Item = Self> + use<'a> {
        let point = |target: i64| Point { target, initial: self.chain.initial_of(target) };
        let (own, taken) = (self.in_target(), other.in_target());
        let parts = [own.start..taken.start, taken.end..own.end].map(|part| {
            (part.end - part.start >= SHORTEST_BLOCK as i64).then(|| {
                let mut chain = self.chain.clone();
                chain.start_at(point(part.start));
                chain.end_at(point(part.end));
                Self { tally: chain.tally_in(part), chain }
            })
        });
        parts.into_iter().flatten()
    }

    pub(crate) fn strands(&self) -> Strands<'a> {
        self.chain.strands
    }

    pub(crate) fn first(&self) -> Point {
        self.chain.first()
    }

    pub(crate) fn last(&self) -> Point {
        self.chain.last()
    }

    fn in_target(&self) -> Range<i64> {
        self.first().target..self.last().target
    }

    /// In the initial set, and in the targets.
    pub(crate) fn regions(&self) -> [Region; 2] {
        self.chain.regions()
    }

    /// If `next` comes from the same strand: how many bases of the target lie between the two, and how
    /// many of that strand. Either is negative where they overlap.
    pub(crate) fn steps_to(&self, next: &Self) -> Option<[i64; 2]> {
        let (end, start) = (self.last(), next.first());
        let is_along = self.strands().initial.is(next.strands().initial);
        is_along.then_some([start.target - end.target, start.initial - end.initial])
    }

    /// If `next` comes from the same strand, the bases of that which the target skips between them. It
    /// is negative for a jump back.
    pub(crate) fn skipped(&self, next: &Self) -> Option<i64> {
        self.steps_to(next).map(|[ahead, on]| on - ahead.min(0))
    }

    /// Whether only an indel parts the two. `claimed` is what segments hold of the initial set.
    pub(crate) fn runs_into(&self, next: &Self, claimed: &Cover) -> bool {
        let between = || self.strands().initial.region(self.last().initial..next.first().initial);
        let shortest = SHORTEST_BLOCK as i64;
        self.skipped(next).is_some_and(|skipped| {
            skipped > -shortest
                && (skipped < shortest || claimed.holds(between()) < SHORTEST_BLOCK / 2)
        })
    }

    /// About the score of as much of it as lies in a range of the target.
    pub(super) fn score_in(&self, range: &Range<i64>) -> f64 {
        let own = self.in_target();
        let shared = own.end.min(range.end) - own.start.max(range.start);
        self.tally.score() as f64 * shared.max(0) as f64 / (own.end - own.start).max(1) as f64
    }
}
