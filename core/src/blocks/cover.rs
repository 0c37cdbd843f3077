//! Which parts of a genome some regions hold.

use std::collections::BTreeMap;
use std::ops::Range;

use super::dna::Assembly;
use crate::synteny::{RecordId, Region};

/// In order, and none touches another. None runs over the end of a circle.
#[derive(Default)]
pub(crate) struct Cover(Vec<Region>);

impl FromIterator<Region> for Cover {
    fn from_iter<I: IntoIterator<Item = Region>>(regions: I) -> Self {
        let mut regions: Vec<_> = regions.into_iter().filter(|it| it.length > 0).collect();
        regions.sort_unstable();
        regions.dedup_by(|next, last| {
            let touches = next.record == last.record && next.start <= last.end();
            if touches {
                last.length = last.length.max(next.end() - last.start);
            }
            touches
        });
        Self(regions)
    }
}

impl Cover {
    /// What two or more of some regions hold, in order.
    pub(crate) fn overlaps(regions: impl Iterator<Item = Region>) -> Vec<Region> {
        let mut regions: Vec<_> = regions.collect();
        regions.sort_unstable();
        let mut reached = None;
        let again = regions.into_iter().map(|it| {
            let end = reached.filter(|&(record, _)| record == it.record).map_or(0, |(_, end)| end);
            reached = Some((it.record, it.end().max(end)));
            Region::of(it.record, it.start..it.end().min(end))
        });
        Self::from_iter(again).0
    }

    pub(crate) fn regions(&self) -> impl Iterator<Item = Region> {
        self.0.iter().copied()
    }

    /// If a region is one of its own, how far it lies from the one before and the one after in its record.
    pub(crate) fn margins(&self, region: Region) -> Option<[u64; 2]> {
        let first =
            self.0.partition_point(|it| (it.record, it.end()) <= (region.record, region.start));
        let next =
            self.0.partition_point(|it| (it.record, it.start) < (region.record, region.end()));
        let (before, after) = (self.0[..first].last()?, self.0.get(next)?);
        let is_own = self.0[first..next]
            .iter()
            .all(|it| it.start >= region.start && it.end() <= region.end());
        (is_own && before.record == after.record)
            .then(|| [region.start - before.end(), after.start - region.end()])
    }

    /// How much it holds in one piece at the start of a region, and at its end, along a strand.
    pub(crate) fn at_ends(&self, region: Region, is_reverse: bool) -> [i64; 2] {
        let near = |a: u64, b: u64| a.abs_diff(b) < 50;
        let first = self.within(region).next().filter(|it| near(it.start, region.start));
        let last = self.within(region).last().filter(|it| near(it.end, region.end()));
        let ends = [
            first.map_or(0, |it| it.end - region.start),
            last.map_or(0, |it| region.end() - it.start),
        ];
        (if is_reverse { [ends[1], ends[0]] } else { ends }).map(|it| it as i64)
    }

    /// What it holds of a region, in order.
    pub(crate) fn within(&self, region: Region) -> impl Iterator<Item = Range<u64>> {
        let first =
            self.0.partition_point(|it| (it.record, it.end()) <= (region.record, region.start));
        let meeting = self.0[first..].iter();
        let meeting =
            meeting.take_while(move |it| (it.record, it.start) < (region.record, region.end()));
        meeting.map(move |it| it.start.max(region.start)..it.end().min(region.end()))
    }

    /// How many bases of a region it holds.
    pub(crate) fn holds(&self, region: Region) -> u64 {
        self.within(region).map(|range| range.end - range.start).sum()
    }

    /// What it leaves of a region, in order.
    pub(crate) fn gaps_in(&self, region: Region) -> Vec<Region> {
        let (mut gaps, mut start) = (Vec::new(), region.start);
        for held in self.within(region).chain(std::iter::once(region.end()..region.end())) {
            gaps.extend((held.start > start).then(|| Region::of(region.record, start..held.start)));
            start = held.end;
        }
        gaps
    }

    /// What it leaves of a genome, in order.
    pub(crate) fn gaps(&self, genome: &Assembly<'_>) -> Vec<Region> {
        let whole = |index| genome.numbered(RecordId::at(index)).whole();
        (0..genome.len()).flat_map(|index| self.gaps_in(whole(index))).collect()
    }

    pub(crate) fn size(&self) -> u64 {
        self.0.iter().map(|it| it.length).sum()
    }
}

/// The same where regions come one by one: for each start, the end.
#[derive(Default)]
pub(crate) struct GrowingCover(BTreeMap<(RecordId, u64), u64>);

impl GrowingCover {
    /// Those that overlap or touch a region, from the last back.
    fn meeting(&self, region: Region) -> impl Iterator<Item = Range<u64>> {
        let earlier = self.0.range((region.record, 0)..=(region.record, region.end())).rev();
        earlier.map(|(&(_, start), &end)| start..end).take_while(move |it| it.end >= region.start)
    }

    /// How many bases of a region it does not hold.
    pub(crate) fn lacks(&self, region: Region) -> u64 {
        let shared = |it: Range<u64>| it.end.min(region.end()) - it.start.max(region.start);
        region.length - self.meeting(region).map(shared).sum::<u64>()
    }

    pub(crate) fn add(&mut self, region: Region) {
        let (mut start, mut end) = (region.start, region.end());
        for other in Vec::from_iter(self.meeting(region)) {
            self.0.remove(&(region.record, other.start));
            (start, end) = (start.min(other.start), end.max(other.end));
        }
        self.0.insert((region.record, start), end);
    }
}
