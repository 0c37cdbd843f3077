//! What only one side has beside a rearrangement or a record's end, or as a whole record.

use rustc_hash::FxHashMap;

use super::IndelLister;
use crate::blocks::Cover;
use crate::blocks::segments::{SHORTEST_BLOCK, SHORTEST_INDEL};
use crate::calling::aligning::Aligned;
use crate::synteny::{Detail, Event, EventKind, Filter, GenomeId, INITIAL, RecordId, Region};

/// For each edit a base, this many bases beside a breakpoint may be too changed to be aligned.
const CHANGED_AT_A_BREAK: f64 = 1500.0;

impl IndelLister<'_, '_, '_> {
    /// The gaps of one record, of which the last goes on into the first if it is a circle.
    pub(super) fn round_circles(&self, side: GenomeId, gaps: &[Region]) -> Vec<Region> {
        let (record, mut gaps) =
            (self.evidence.sides[side].numbered(gaps[0].record), gaps.to_vec());
        if let [first, .., last] = &mut gaps[..]
            && self.shapes.circles[side].contains(&record.id)
            && (first.start, last.end()) == (0, record.len() as u64)
        {
            last.length += first.length;
            gaps.remove(0);
        }
        gaps
    }

    /// A breakpoint within a repeat may leave a part of the initial genome's copy unaligned, since the target has that
    /// part of the other copy twice. It is set apart, so that every large stretch is accounted for.
    pub(super) fn repeats_at_breaks(
        &self,
        events: &[Event],
        all: &[Aligned<'_, '_>],
    ) -> Vec<Event> {
        let initial = &self.evidence.sides[INITIAL];
        let listed = events.iter().flat_map(|event| {
            let stretch = event.initial.stretch.filter(|_| event.is_one_sided() || !event.passes());
            event.initial.breakpoints.iter().copied().chain(stretch)
        });
        let listed = listed.flat_map(|it| {
            let record = initial.numbered(it.record);
            record.unwrapped(it).map(move |part| record.region(part))
        });
        let aligned =
            all.iter().map(|it| it.gapped.strands.regions(it.gapped.start, it.gapped.end)[INITIAL]);
        let rest = Cover::from_iter(listed.chain(aligned)).gaps(initial).into_iter();
        let is_large = |it: &Region| {
            initial.numbered(it.record).known_in(it.start as i64..it.end() as i64)
                >= self.shortest_at_a_break() + SHORTEST_BLOCK
        };
        let event = |stretch: Region| {
            let mut event = Event {
                filter: Filter::Mobile,
                is_repeat: true,
                ..Event::new(EventKind::Deletion)
            };
            event.initial.stretch = Some(stretch);
            event
        };
        rest.filter(is_large).map(event).collect()
    }

    fn shortest_at_a_break(&self) -> u64 {
        SHORTEST_INDEL + (CHANGED_AT_A_BREAK * self.evidence.divergence) as u64
    }

    /// `stops` are the places at which a run stops, each with the doubt about it on both sides.
    pub(super) fn at_a_break(
        &self,
        side: GenomeId,
        gap: Region,
        stops: &FxHashMap<(RecordId, u64), [Region; 2]>,
    ) -> Option<Event> {
        let (record, shapes) = (self.evidence.sides[side].numbered(gap.record), self.shapes);
        let (whole, is_circle) = (record.len() as u64, shapes.circles[side].contains(&record.id));
        let known: u64 = record.unwrapped(gap).map(|it| record.known_in(it)).sum();
        if known < self.shortest_at_a_break() && gap.length < whole || known == 0 {
            return None;
        }
        let mut event = Event::new([EventKind::Deletion, EventKind::Insertion][side]);
        event.site_mut(side).stretch = Some(gap);
        let ends = [gap.start, if gap.end() > whole { gap.end() - whole } else { gap.end() }];
        let doubts = ends.map(|end| stops.get(&(gap.record, end)));
        if side == INITIAL && gap.length < whole {
            let around = |(end, doubt): (u64, Option<&[Region; 2]>)| {
                let doubt = doubt.map_or(end..end, |it| it[INITIAL].start..it[INITIAL].end());
                Region::of(gap.record, doubt.start.min(end)..doubt.end.max(end))
            };
            event.initial.breakpoints = ends.into_iter().zip(doubts).map(around).collect();
        }
        let places = doubts.map(|doubt| doubt.map(|it| it[side.other()]));
        let mut there = Vec::from_iter(places.into_iter().flatten());
        there.sort_unstable();
        there.dedup_by(|next, last| {
            let meets = next.record == last.record && next.start <= last.end() + SHORTEST_INDEL;
            last.length = last.length.max(if meets { next.end() - last.start } else { 0 });
            meets
        });
        event.site_mut(side.other()).breakpoints = there;

        let other = &self.evidence.sides[side.other()];
        let ends_there = |place: &Region| {
            place.start == 0 || place.end() == other.numbered(place.record).len() as u64
        };
        let ends_here = !is_circle && (gap.start == 0 || gap.end() == whole);
        let mut places = places.iter().flatten();
        // What a draft lacks beside a breakpoint, or has at a contig's end, may well lie between its contigs.
        let has_gap = self.evidence.has_gap(side, gap) && !ends_here
            || places.any(|&it| self.evidence.has_gap(side.other(), it) && !ends_there(&it))
            || gap.length < whole
                && (shapes.drafts[side.other()] || shapes.drafts[side] && ends_here);
        let mut event = self.judged(side, event, has_gap, true);
        if gap.length == whole {
            event.detail = Some(Detail::Record);
            if shapes.is_partial[side.other()] {
                event.filter = Filter::Gap;
            } else if shapes.drafts[side]
                && !self.evidence.is_marked(side, record.id)
                && event.passes()
            {
                event.filter = Filter::Assembly;
            }
        }
        Some(event)
    }
}
