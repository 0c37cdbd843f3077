//! Lists what only one side has in some place: deletions, insertions, and changes in a tandem array's length.

mod at_breaks;
mod in_place;

use rustc_hash::FxHashMap;

use super::evidence::Evidence;
use super::joints::{JointKind, Placed};
use super::shapes::Shapes;
use super::sifting::{LONGEST_RELIC, is_mobile};
use crate::blocks::{Copies, Cover, Point, period};
use crate::synteny::{Event, Filter, GenomeId, INITIAL, Region, SIDES, TARGET};

/// This near to a contig's end, an indel may be what has stopped the assembler.
const FRAYED: u64 = 100;

pub(super) struct IndelLister<'e, 's, 'a> {
    pub(super) evidence: &'e Evidence<'s, 'a>,
    pub(super) shapes: &'e Shapes,
}

impl IndelLister<'_, '_, '_> {
    pub(super) fn list(&self, rows: &[Vec<Placed<'_>>]) -> Vec<Event> {
        let (mut events, mut explained) = (Vec::new(), [Vec::new(), Vec::new()]);
        // For each side, the places at which a run stops, with the doubt about them on both sides.
        let mut stops = [FxHashMap::default(), FxHashMap::default()];
        for row in rows {
            for (index, placed) in row.iter().enumerate() {
                let (strands, next) = (placed.segment.strands(), row.get(index + 1));
                let strands = [strands.initial, strands.target];
                let along = |from: Point, to: Point| {
                    [
                        strands[INITIAL].region(from.initial..to.initial),
                        strands[TARGET].region(from.target..to.target),
                    ]
                };
                let mut end = placed.end.likeliest;
                if let Some(next) = next.filter(|_| placed.joint == JointKind::Indel) {
                    events.extend(self.between(placed, next));
                    end.target = end.target.max(next.start.likeliest.target);
                    end.initial = end.initial.max(next.start.likeliest.initial);
                }
                let own = along(placed.start.likeliest, end);
                // Either copy of a repeat at a breakpoint may be the one that is there.
                let widest = along(placed.segment.first(), placed.segment.last());
                explained[INITIAL].push(widest[INITIAL]);
                let doubts = [
                    along(placed.start.furthest, placed.start.sure),
                    along(placed.end.sure, placed.end.furthest),
                ];
                for side in SIDES {
                    explained[side].push(own[side]);
                    let is_turned = side == INITIAL && strands[INITIAL].is_reverse;
                    for region in [own[side], widest[side]] {
                        let places = if is_turned {
                            [region.end(), region.start]
                        } else {
                            [region.start, region.end()]
                        };
                        for (place, doubt) in places.into_iter().zip(doubts) {
                            stops[side].insert((region.record, place), doubt);
                        }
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
        events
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
