//! Lists what only one side has in some place: deletions, insertions, and changes in a tandem array's length.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::evidence::Evidence;
use super::joints::{JointKind, Placed};
use super::shapes::Shapes;
use super::sifting::is_mobile;
use crate::blocks::segments::SHORTEST_INDEL;
use crate::blocks::{Copies, Cover, Point, period};
use crate::synteny::{
    Detail, Event, EventKind, Filter, GenomeId, INITIAL, RecordId, Region, SIDES, TARGET,
};

const SHORTEST: i64 = SHORTEST_INDEL as i64;
/// Where both sides have this much that the other lacks, each is listed. Of less, only the difference is.
const REPLACED: i64 = 280;
/// Distant genomes have stretches that are too changed to be aligned. For each edit a base, this many bases
/// are put down to that: in their place, and beside a breakpoint.
const CHANGED_IN_PLACE: f64 = 5000.0;
const CHANGED_AT_A_BREAK: f64 = 1500.0;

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

    /// The gaps of one record, of which the last goes on into the first if it is a circle.
    fn round_circles(&self, side: GenomeId, gaps: &[Region]) -> Vec<Region> {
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

    /// Between two segments that go on from one another.
    fn between(&self, left: &Placed<'_>, right: &Placed<'_>) -> Vec<Event> {
        let (strands, end, start) = (left.segment.strands(), left.end, right.start);
        let (from, to) = (end.likeliest, start.likeliest);
        let again = (from.initial - to.initial).max(0);
        let (lost, gained) = (to.initial - from.initial + again, to.target - from.target + again);
        let (less, more) = (lost.min(gained), lost.max(gained));
        let known = [
            strands.initial.known_in(from.initial..to.initial),
            strands.target.known_in(from.target..to.target),
        ];
        let has_gap = self
            .has_gap(INITIAL, strands.initial.region(from.initial..to.initial.max(from.initial)))
            || self.has_gap(TARGET, strands.target.region(from.target..to.target));
        let is_only_changed = 4 * less >= 3 * more
            && less < REPLACED + (CHANGED_IN_PLACE * self.evidence.divergence) as i64;
        let lengths = match less {
            _ if has_gap => [known[INITIAL] as i64, known[TARGET] as i64].map(|it| {
                it * i64::from(more - less >= SHORTEST || it >= self.evidence.resolution as i64)
            }),
            REPLACED.. if !is_only_changed => [lost, gained],
            ..SHORTEST if more - less >= SHORTEST => [lost, gained],
            _ => [lost - less, gained - less],
        };

        // What the two both align with, on the side that lacks the stretch.
        let homology = left.segment.steps_to(&right.segment).unwrap_or_default().map(|step| -step);
        let hull = |values: [i64; 4]| {
            values.into_iter().min().unwrap_or(0)..values.into_iter().max().unwrap_or(0)
        };
        let all = [end.sure, end.furthest, start.furthest, start.sure];
        let (mut events, is_reverse) = (Vec::new(), strands.initial.is_reverse);
        // A difference is put at the start of its gap, as the initial record is written.
        let part = |range: Range<i64>, length: i64| {
            if is_reverse {
                range.end - length..range.end
            } else {
                range.start..range.start + length
            }
        };
        if lengths[INITIAL] >= SHORTEST {
            let length = if has_gap { lost } else { lengths[INITIAL] };
            let (range, free) = (part(from.initial..to.initial, length), lost - length);
            let mut event = Event::new(EventKind::Deletion);
            event.is_tandem =
                5 * homology[0] >= 4 * period(strands.initial, range.clone()).max(SHORTEST / 2);
            event.initial.stretch = Some(strands.initial.region(range));
            let doubts = [
                end.sure.initial..end.furthest.initial + free,
                start.furthest.initial - free..start.sure.initial,
            ];
            event.initial.breakpoints = doubts.map(|it| strands.initial.region(it)).into();
            event.initial.breakpoints.sort_unstable();
            event.target.breakpoints = vec![strands.target.region(hull(all.map(|it| it.target)))];
            if (1..SHORTEST).contains(&gained) && !has_gap {
                event.inserted = vec![strands.target.spell(from.target..to.target)];
            }
            events.push(self.judged(INITIAL, event, has_gap, false));
        }
        if lengths[TARGET] >= SHORTEST {
            let whole = if is_reverse {
                from.target..to.target + again
            } else {
                from.target - again..to.target
            };
            let whole = whole.start.max(0)..whole.end.min(strands.target.len());
            let range = if has_gap {
                whole
            } else {
                part(whole.clone(), lengths[TARGET].min(whole.end - whole.start))
            };
            let mut event = Event::new(EventKind::Insertion);
            event.is_tandem =
                5 * homology[1] >= 4 * period(strands.target, range.clone()).max(SHORTEST / 2);
            event.target.stretch = Some(strands.target.region(range));
            event.initial.breakpoints =
                vec![strands.initial.region(hull(all.map(|it| it.initial)))];
            events.push(self.judged(TARGET, event, has_gap, false));
        }
        events
    }

    /// What lies beside a rearrangement or a record's end, or is a whole record.
    fn at_a_break(
        &self,
        side: GenomeId,
        gap: Region,
        stops: &FxHashMap<(RecordId, u64), [Region; 2]>,
    ) -> Option<Event> {
        let (record, shapes) = (self.evidence.sides[side].numbered(gap.record), self.shapes);
        let (whole, is_circle) = (record.len() as u64, shapes.circles[side].contains(&record.id));
        let least = SHORTEST_INDEL + (CHANGED_AT_A_BREAK * self.evidence.divergence) as u64;
        let known: u64 = record.unwrapped(gap).map(|it| record.known_in(it)).sum();
        if known < least && gap.length < whole || known == 0 {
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
        let has_gap = self.has_gap(side, gap) && !ends_here
            || places.any(|&it| self.has_gap(side.other(), it) && !ends_there(&it))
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

    fn has_gap(&self, side: GenomeId, region: Region) -> bool {
        self.evidence.has_gap(side, region)
    }

    /// Sets the filter of an event whose stretch is on this side.
    fn judged(
        &self,
        side: GenomeId,
        mut event: Event,
        has_gap: bool,
        is_at_a_break: bool,
    ) -> Event {
        let Evidence { census, tips, sifted, sides, .. } = self.evidence;
        let Some(whole) = event.site(side).stretch else { return event };
        // Of what runs over the end of a circle, the longer part is judged.
        let record = sides[side].numbered(whole.record);
        let part = record.unwrapped(whole).max_by_key(|it| it.end - it.start);
        let stretch = part.map_or(whole, |part| record.region(part));
        let is_mobile = !event.is_tandem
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
        event.filter = match () {
            () if has_gap => Filter::Gap,
            () if is_in_tip => Filter::Tip,
            () if is_mobile => Filter::Mobile,
            () => Filter::Pass,
        };
        event
    }
}
