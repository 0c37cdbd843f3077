//! Sets of bases, as the stretches that hold them.

use crate::synteny::Region;

/// In order, and none touches another.
pub(super) struct Spans(Vec<Region>);

impl FromIterator<Region> for Spans {
    fn from_iter<I: IntoIterator<Item = Region>>(regions: I) -> Self {
        let (mut all, mut spans) = (Vec::from_iter(regions), Vec::<Region>::new());
        all.sort_unstable();
        for region in all.into_iter().filter(|it| it.length > 0) {
            match spans.last_mut().filter(|last| meet(**last, region, 0)) {
                Some(last) => last.length = last.end().max(region.end()) - last.start,
                None => spans.push(region),
            }
        }
        Self(spans)
    }
}

impl Spans {
    /// The parts of a region that it does not hold.
    pub(super) fn rest_of(&self, region: Region) -> Vec<Region> {
        let first =
            self.0.partition_point(|it| (it.record, it.end()) <= (region.record, region.start));
        let (mut parts, mut start) = (Vec::new(), region.start);
        for span in self.0[first..].iter().take_while(|it| meet(**it, region, 0)) {
            parts.push(Region::of(region.record, start..span.start));
            start = span.end();
        }
        parts.push(Region::of(region.record, start..region.end()));
        parts.retain(|part| part.length > 0);
        parts
    }

    pub(super) fn lacks(&self, region: Region) -> u64 {
        self.rest_of(region).iter().map(|part| part.length).sum()
    }
}

/// Whether no more than `slack` bases lie between two regions.
pub(super) fn meet(a: Region, b: Region, slack: u64) -> bool {
    a.record == b.record && a.start <= b.end() + slack && b.start <= a.end() + slack
}

/// The bases that both have.
pub(super) fn common(a: Region, b: Region) -> Region {
    let end = if a.record == b.record { a.end().min(b.end()) } else { 0 };
    Region::of(a.record, a.start.max(b.start)..end)
}

/// Regions with a value each, to be found by place.
pub(super) struct Index<T> {
    /// In order, each with the furthest end so far in its record.
    all: Vec<(Region, u64, T)>,
}

impl<T: Copy> Index<T> {
    pub(super) fn new(items: impl Iterator<Item = (Region, T)>) -> Self {
        let mut all = Vec::from_iter(items.map(|(region, value)| (region, region.end(), value)));
        all.sort_unstable_by_key(|it| it.0);
        for index in 1..all.len() {
            if all[index - 1].0.record == all[index].0.record {
                all[index].1 = all[index].1.max(all[index - 1].1);
            }
        }
        Self { all }
    }

    /// Those that [`meet`] a region, in order.
    pub(super) fn near(&self, region: Region, slack: u64) -> impl Iterator<Item = (Region, T)> {
        let first = self
            .all
            .partition_point(|it| (it.0.record, it.1 + slack) < (region.record, region.start));
        let starting = self.all[first..].iter().take_while(move |it| {
            it.0.record == region.record && it.0.start <= region.end() + slack
        });
        starting.filter(move |it| meet(it.0, region, slack)).map(|it| (it.0, it.2))
    }
}
