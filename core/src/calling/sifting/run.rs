//! A row of segments that only indels part, and how it lies among its neighbours.

use std::ops::Range;

use crate::blocks::segments::{Segment, Tiling};
use crate::blocks::{Cover, Tally};
use crate::synteny::{Link, Region};

/// Of DNA that lines up with nothing, this much on both sides of a run shows it to be part of more.
pub(super) const EMBEDDED: u64 = 100;
/// The ends of a run that has truly been turned or moved lie this near to those of its neighbours.
pub(super) const CLEAN: u64 = 40;
/// Two runs whose sources lie this close meet there.
pub(super) const MEETING: i64 = 1000;

pub(super) struct Run<'r, 'a> {
    pub(super) segments: &'r [Segment<'a>],
    /// Of its segments in their tiling.
    pub(super) indices: Range<usize>,
}

impl<'r, 'a> Run<'r, 'a> {
    pub(super) fn all(tiling: &'r Tiling<'a>, claimed: &Cover) -> Vec<Self> {
        let mut start = 0;
        let rows = tiling.segments.chunk_by(|left, right| left.runs_into(right, claimed));
        let run = |segments: &'r [Segment<'a>]| {
            start += segments.len();
            Self { segments, indices: start - segments.len()..start }
        };
        rows.map(run).collect()
    }

    pub(super) fn first(&self) -> &'r Segment<'a> {
        &self.segments[0]
    }

    pub(super) fn last(&self) -> &'r Segment<'a> {
        &self.segments[self.segments.len() - 1]
    }

    pub(super) fn link(&self) -> Link {
        let (strands, from, to) =
            (self.first().strands(), self.first().first(), self.last().last());
        Link {
            initial: strands.initial.region(from.initial..to.initial),
            target: strands.target.region(from.target..to.target),
            is_reverse: strands.initial.is_reverse,
            identity: self.tally().identity(),
        }
    }

    pub(super) fn tally(&self) -> Tally {
        self.segments.iter().fold(Tally::default(), |sum, it| sum + it.tally)
    }

    /// How far apart the sources of the two lie, if they are in one record.
    pub(super) fn distance_to(&self, other: &Self) -> Option<i64> {
        let [own, other] = [self, other].map(|run| run.link().initial);
        (own.record == other.record)
            .then(|| own.start.max(other.start) as i64 - own.end().min(other.end()) as i64)
    }
}

/// A run with its neighbours in the target.
pub(super) struct InRow<'s, 'r, 'a> {
    pub(super) run: &'s Run<'r, 'a>,
    pub(super) beside: [Option<&'s Run<'r, 'a>>; 2],
}

impl InRow<'_, '_, '_> {
    /// How much of the target lies between it and each neighbour, or its record's end. It is negative for an
    /// overlap.
    pub(super) fn margins(&self) -> [i64; 2] {
        let (first, last) = (self.run.first(), self.run.last());
        let after =
            self.beside[1].map_or(last.strands().target.len(), |it| it.first().first().target);
        [
            first.first().target - self.beside[0].map_or(0, |it| it.last().last().target),
            after - last.last().target,
        ]
    }

    /// What of the target no neighbour explains as well.
    pub(super) fn own(&self) -> Region {
        let ([before, after], whole) =
            (self.margins().map(|it| -it.min(0) as u64), self.run.link().target);
        Region::of(whole.record, whole.start + before..whole.end().saturating_sub(after))
    }

    /// Whether it goes over the end of the run before it again, or the next run over its own.
    pub(super) fn is_in_an_array(&self) -> bool {
        let repeats = |left: &Run<'_, '_>, right: &Run<'_, '_>| {
            let is_back = |[ahead, on]: [i64; 2]| ahead < EMBEDDED as i64 && on < ahead.min(0);
            left.last().steps_to(right.first()).is_some_and(is_back)
                && left.distance_to(right) < Some(0)
        };
        self.beside[0].is_some_and(|it| repeats(it, self.run))
            || self.beside[1].is_some_and(|it| repeats(self.run, it))
    }

    /// Whether it is a piece of a circle that the written end of that has cut off from its neighbour.
    pub(super) fn runs_round(&self) -> bool {
        let wraps = |left: &Run<'_, '_>, right: &Run<'_, '_>| {
            let lap = left.last().strands().initial.len();
            left.last()
                .skipped(right.first())
                .is_some_and(|skipped| (skipped + lap).unsigned_abs() < CLEAN)
        };
        self.beside[0].is_some_and(|it| wraps(it, self.run))
            || self.beside[1].is_some_and(|it| wraps(self.run, it))
    }

    pub(super) fn is_turned_in_place(&self, resolution: u64) -> bool {
        let is_turned =
            |other: &&Run<'_, '_>| other.link().is_reverse != self.run.link().is_reverse;
        self.meets(resolution as i64 / 2) == [true; 2]
            && self.beside.iter().flatten().all(is_turned)
    }

    /// Whether its source lies far from where both its neighbours leave off. Either may yet reach it with its
    /// other end, as what a stretch has moved across does.
    pub(super) fn has_moved(&self, resolution: u64) -> bool {
        let source = self.run.link().initial;
        let ends = [
            self.beside[0].map(|it| (it.last().strands(), it.last().last().initial)),
            self.beside[1].map(|it| (it.first().strands(), it.first().first().initial)),
        ];
        ends.into_iter().all(|end| {
            end.map(|(strands, at)| strands.initial.region(at..at)).is_some_and(|end| {
                end.record != source.record
                    || end.start + resolution < source.start
                    || end.start > source.end() + resolution
            })
        })
    }

    pub(super) fn meets(&self, reach: i64) -> [bool; 2] {
        self.beside.map(|other| {
            other.and_then(|it| self.run.distance_to(it)).is_some_and(|it| it <= reach)
        })
    }
}
