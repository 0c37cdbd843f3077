//! The segments of one target record, chosen so that each explains something that no other does.

use std::ops::Range;

use super::Segment;
use crate::blocks::cover::GrowingCover;
use crate::blocks::dna::Dna;
use crate::cold_sort::ColdSort;
use crate::synteny::{INITIAL, Region, TARGET};

/// The bases that a segment must have to itself.
pub(super) const LEAST_OWN: i64 = 40;

/// The segments' starts rise, and so do their ends. Neighbours overlap where a repeat lies at their
/// breakpoint.
pub(crate) struct Tiling<'a> {
    pub(crate) record: Dna<'a>,
    pub(crate) segments: Vec<Segment<'a>>,
}

/// A stretch of the target that lies in no segment.
pub(super) struct Hole<'s, 'a> {
    pub(super) range: Range<i64>,
    /// The segment before it, and the one after it.
    pub(super) flanks: [Option<&'s Segment<'a>>; 2],
}

impl<'a> Tiling<'a> {
    pub(super) fn new(record: Dna<'a>) -> Self {
        Self { record, segments: Vec::new() }
    }

    /// Where its segments come from.
    pub(crate) fn sources(&self) -> impl Iterator<Item = Region> {
        self.segments.iter().map(|segment| segment.regions()[INITIAL])
    }

    /// Those that have room for a segment, in order.
    pub(super) fn holes(&self) -> Vec<Hole<'_, 'a>> {
        let hole = |index: usize| {
            let before = index.checked_sub(1).map(|before| &self.segments[before]);
            let after = self.segments.get(index);
            let start = before.map_or(0, |it| it.last().target);
            let end = after.map_or(self.record.len(), |it| it.first().target);
            (end - start >= LEAST_OWN)
                .then_some(Hole { range: start..end, flanks: [before, after] })
        };
        (0..=self.segments.len()).filter_map(hole).collect()
    }

    /// Takes the candidates from the highest rank down, each if enough of it is still unexplained. Gives
    /// whether it took any.
    pub(super) fn add(&mut self, mut candidates: Vec<(f64, Segment<'a>)>) -> bool {
        if candidates.is_empty() {
            return false;
        }
        candidates.cold_sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut covered, before) = (GrowingCover::default(), self.segments.len());
        self.segments.iter().for_each(|segment| covered.add(segment.regions()[TARGET]));
        for (_, candidate) in candidates {
            if covered.lacks(candidate.regions()[TARGET]) >= LEAST_OWN as u64 {
                covered.add(candidate.regions()[TARGET]);
                self.segments.push(candidate);
            }
        }
        let has_grown = self.segments.len() > before;
        self.segments.cold_sort_by_key(|it| (it.first().target, -it.last().target));
        self.drop_needless();
        has_grown
    }

    /// A later segment and an earlier one may together explain all of a third.
    fn drop_needless(&mut self) {
        let mut kept: Vec<Segment<'a>> = Vec::with_capacity(self.segments.len());
        for next in std::mem::take(&mut self.segments) {
            if kept.last().is_some_and(|it| next.last().target - it.last().target < LEAST_OWN) {
                continue;
            }
            while let Some((last, earlier)) = kept.split_last() {
                let reached = earlier.last().map_or(0, |it| it.last().target);
                if next.first().target - last.first().target.max(reached) >= LEAST_OWN {
                    break;
                }
                kept.pop();
            }
            kept.push(next);
        }
        self.segments = kept;
    }
}
