//! Lists what only one side has in some place: deletions, insertions, and changes in a tandem array's length.

mod at_breaks;
mod in_place;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::aligning::Aligned;
use super::evidence::Evidence;
use super::shapes::Shapes;
use super::sifting::{LONGEST_RELIC, is_mobile};
use crate::blocks::{Copies, Cover, period};
use crate::synteny::{Event, Filter, GenomeId, INITIAL, Region, SIDES, TARGET};

/// This near to a contig's end, an indel may be what has stopped the assembler.
const FRAYED: u64 = 100;

pub(super) struct IndelLister<'e, 's, 'a> {
    pub(super) evidence: &'e Evidence<'s, 'a>,
    pub(super) shapes: &'e Shapes,
}

impl IndelLister<'_, '_, '_> {
    /// `events` are the rearrangements so far.
    pub(super) fn add_to(&self, events: &mut Vec<Event>, all: &[Aligned<'_, '_>]) {
        events.par_extend(all.par_iter().flat_map_iter(|it| self.within(it)));
        let mut explained = [Vec::new(), Vec::new()];
        // For each side, the places at which an alignment stops, with the doubt about them on both sides.
        let mut stops = [FxHashMap::default(), FxHashMap::default()];
        for Aligned { gapped, segments } in all {
            let (first, last) = (&segments[0], &segments[segments.len() - 1]);
            let (strands, own) =
                (first.segment.strands(), gapped.strands.regions(gapped.start, gapped.end));
            // Either copy of a repeat at a breakpoint may be the one that is there.
            explained[INITIAL].extend(segments.iter().map(|it| it.segment.regions()[INITIAL]));
            let doubts = [
                strands.regions(first.start.furthest, first.start.sure),
                strands.regions(last.end.sure, last.end.furthest),
            ];
            for side in SIDES {
                explained[side].push(own[side]);
                let is_turned = side == INITIAL && strands.initial.is_reverse;
                for (index, outer) in [first, last].into_iter().enumerate() {
                    for region in [own[side], outer.segment.regions()[side]] {
                        let place =
                            if is_turned == (index == 0) { region.end() } else { region.start };
                        stops[side].insert((region.record, place), doubts[index]);
                    }
                }
            }
        }
        for (side, mut explained) in SIDES.into_iter().zip(explained) {
            let sifted = &self.evidence.sifted;
            explained.extend(sifted.tips.iter().map(|link| link.on(side)));
            let alternates = sifted.alternates.iter().filter(|_| side == TARGET);
            explained.extend(alternates.map(|it| self.evidence.sides[side].numbered(it.0).whole()));
            let gaps = Cover::from_iter(explained).gaps(&self.evidence.sides[side]);
            for own in gaps.chunk_by(|a, b| a.record == b.record) {
                let own = self.round_circles(side, own);
                events.extend(
                    own.into_iter().filter_map(|gap| self.at_a_break(side, gap, &stops[side])),
                );
            }
        }
        let rest = self.repeats_at_breaks(events, all);
        events.extend(rest);
    }

    /// Sets the filter of an event whose stretch is on this side.
    fn judged(
        &self,
        side: GenomeId,
        mut event: Event,
        has_gap: bool,
        is_at_a_break: bool,
    ) -> Event {
        let Evidence { census, tips, sifted, sides, resolution, .. } = self.evidence;
        let Some(whole) = event.site(side).stretch else { return event };
        // Of what runs over the end of a circle, the longer part is judged.
        let record = sides[side].numbered(whole.record);
        let part = record.unwrapped(whole).max_by_key(|it| it.end - it.start);
        let stretch = part.map_or(whole, |part| record.region(part));
        // A transposon may lie beside a copy of itself, and that makes no satellite.
        let is_long_unit =
            || period(record, stretch.start as i64..stretch.end() as i64) >= LONGEST_RELIC as i64;
        let is_of_an_array = event.is_tandem && (stretch.length > *resolution || !is_long_unit());
        let is_mobile = !is_of_an_array
            && (is_mobile(census, side, stretch, Copies::UNSHARED)
                || 5 * sifted.relatives[side].holds(stretch) >= stretch.length);
        let is_in_tip = !self.shapes.circles[side].contains(&record.id)
            && (tips.is_in_repeats(side, stretch)
                || event
                    .site(side.other())
                    .breakpoints
                    .iter()
                    .any(|&it| tips.is_in_repeats(side.other(), it))
                || (is_at_a_break || is_mobile) && tips.end_of(side, stretch).is_some());
        event.is_repeat =
            !event.is_tandem && 2 * census.known_to_other(side, stretch) >= stretch.length;
        let is_at_a_contigs_end = |side: GenomeId| {
            let is_near = |it: &Region| {
                it.start < FRAYED
                    || it.end() + FRAYED > sides[side].numbered(it.record).len() as u64
            };
            self.shapes.drafts[side] && event.site(side).breakpoints.iter().any(is_near)
        };
        let has_gap = has_gap || !is_at_a_break && SIDES.into_iter().any(is_at_a_contigs_end);
        event.filter = match () {
            () if has_gap => Filter::Gap,
            () if is_in_tip => Filter::Tip,
            () if is_mobile => Filter::Mobile,
            () => Filter::Pass,
        };
        event
    }
}
