//! One genome as it lies on the hub.

use std::ops::Range;

use crate::synteny::{Event, Filter, Record, RecordId, Region};

/// What lines up: bases with no gap between them, or one marker.
#[derive(Clone)]
pub(super) struct Match {
    pub(super) hub: Range<u64>,
    pub(super) own: Range<u64>,
}

/// A stretch that the genome has as the hub does, but for indels.
pub(super) struct Piece {
    pub(super) hub: Region,
    pub(super) own: Region,
    pub(super) is_reverse: bool,
    /// Along the hub.
    pub(super) matches: Vec<Match>,
}

#[derive(Default)]
pub(super) struct Mapping {
    pub(super) name: String,
    pub(super) records: Vec<Record>,
    pub(super) is_draft: bool,
    /// Of DNA: the one at which samples have confirmed its pieces.
    pub(super) resolution: u64,
    /// Along the hub. No two overlap, there or in the genome.
    pub(super) pieces: Vec<Piece>,
    /// The places of the genome at which a join or an end is not trusted, with the reason.
    pub(super) untrusted: Vec<(Region, Filter)>,
    /// The repeats of the hub within which its breakpoints lie.
    pub(super) repeats: Vec<Region>,
    /// The events against the hub that leave the order of its pieces as it is: copies, tips and stray genes.
    pub(super) marks: Vec<Event>,
}

impl Piece {
    /// Where the genome has what it has of a range of the hub, and how much that is.
    pub(super) fn lift(&self, range: Range<u64>) -> Option<(Region, u64)> {
        let own = self.matches_in(&range);
        let (first, last) = (own.first()?, own.last()?);
        let trimmed =
            [range.start.saturating_sub(first.hub.start), last.hub.end.saturating_sub(range.end)];
        let held =
            own.iter().map(|it| it.hub.end - it.hub.start).sum::<u64>() - trimmed[0] - trimmed[1];
        let ends = match self.is_reverse {
            false => first.own.start + trimmed[0]..last.own.end.saturating_sub(trimmed[1]),
            true => last.own.start + trimmed[1]..first.own.end.saturating_sub(trimmed[0]),
        };
        Some((Region::of(self.own.record, ends), held))
    }

    fn matches_in(&self, range: &Range<u64>) -> &[Match] {
        let later = &self.matches[self.matches.partition_point(|it| it.hub.end <= range.start)..];
        &later[..later.partition_point(|it| it.hub.start < range.end)]
    }
}

impl Mapping {
    pub(super) fn record(&self, id: RecordId) -> &Record {
        &self.records[self.records.partition_point(|it| it.id < id)]
    }

    /// The indices of the pieces of each record that has some, in its own order.
    pub(super) fn rows(&self) -> Vec<Vec<usize>> {
        let mut order = Vec::from_iter(0..self.pieces.len());
        order.sort_unstable_by_key(|&it| self.pieces[it].own);
        order
            .chunk_by(|&a, &b| self.pieces[a].own.record == self.pieces[b].own.record)
            .map(Vec::from)
            .collect()
    }

    /// What each piece has of a region of the hub.
    fn parts(&self, region: Region) -> impl Iterator<Item = (Region, u64)> {
        let first = self
            .pieces
            .partition_point(|it| (it.hub.record, it.hub.end()) <= (region.record, region.start));
        let pieces = self.pieces[first..]
            .iter()
            .take_while(move |it| (it.hub.record, it.hub.start) < (region.record, region.end()));
        pieces.filter_map(move |it| it.lift(region.start..region.end()))
    }

    /// The share of a region of the hub that it has.
    pub(super) fn share(&self, region: Region) -> f64 {
        self.parts(region).map(|it| it.1).sum::<u64>() as f64 / region.length.max(1) as f64
    }

    /// Where it has most of what it has of a region of the hub.
    pub(super) fn lift(&self, region: Region) -> Option<Region> {
        let parts = Vec::from_iter(self.parts(region));
        let (main, _) = *parts.iter().max_by_key(|it| it.1)?;
        let is_near = |it: &Region| {
            it.record == main.record && it.start.abs_diff(main.start) <= 2 * region.length
        };
        let near = || parts.iter().map(|it| it.0).filter(is_near);
        Some(Region::of(
            main.record,
            near().map(|it| it.start).min()?..near().map(Region::end).max()?,
        ))
    }

    /// What it has between the flanks of a region of the hub, if those are within `reach` of that and on one of its records.
    pub(super) fn between_flanks(&self, region: Region, reach: u64) -> Option<Region> {
        let left = self
            .parts(Region::of(region.record, region.start.saturating_sub(reach)..region.start))
            .last()?
            .0;
        let right = self.parts(Region { start: region.end(), length: reach, ..region }).next()?.0;
        let (first, last) = (left.min(right), left.max(right));
        (first.record == last.record).then(|| Region::of(first.record, first.end()..last.start))
    }
}

/// Takes a record for a circle if it is most of one of the hub's circles, which not every pair shows.
pub(super) fn close_circles(mappings: &mut [Mapping], hub: usize) {
    let circles = Vec::from_iter(
        mappings[hub].records.iter().filter(|it| it.is_circle).map(|it| (it.id, it.length)),
    );
    for mapping in mappings.iter_mut().filter(|it| !it.is_draft) {
        for row in mapping.rows() {
            let pieces = || row.iter().map(|&it| &mapping.pieces[it]);
            let Some(main) = pieces().max_by_key(|it| it.hub.length) else { continue };
            let Ok(circle) = circles.binary_search_by_key(&main.hub.record, |it| it.0) else {
                continue;
            };
            let held: u64 = pieces()
                .filter(|it| it.hub.record == main.hub.record)
                .map(|it| it.hub.length)
                .sum();
            let rank = mapping.records.partition_point(|it| it.id < main.own.record);
            let record = &mut mapping.records[rank];
            record.is_circle |= 3 * held >= 2 * circles[circle].1.max(record.length);
        }
    }
}
