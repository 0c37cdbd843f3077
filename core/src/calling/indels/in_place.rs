//! The indels within an alignment.

use std::ops::Range;

use super::IndelLister;
use crate::blocks::segments::SHORTEST_INDEL;
use crate::blocks::{ChainEnd, Gap, Gapped, Point, period};
use crate::calling::aligning::{Aligned, Joint};
use crate::calling::spelling::is_variant;
use crate::synteny::{Event, EventKind, INITIAL, SIDES, TARGET};

const SHORTEST: i64 = SHORTEST_INDEL as i64;
/// Where both sides have this much that the other lacks, each is listed. Of less, only the difference is.
const REPLACED: i64 = 280;
/// Distant genomes have stretches that are too changed to be aligned. For each edit a base, this many bases
/// are put down to that.
const CHANGED_IN_PLACE: f64 = 5000.0;
/// A gap is that of a joint if it lies this near to where the joint may, and is about as long.
const NEAR: i64 = 60;

impl IndelLister<'_, '_, '_> {
    pub(super) fn within(&self, aligned: &Aligned<'_, '_>) -> Vec<Event> {
        let (gapped, joints) = (&aligned.gapped, aligned.joints());
        let long = gapped.gaps.iter().filter(|gap| gap.longer() >= SHORTEST);
        let [first, last] = [aligned.segments.first(), aligned.segments.last()];
        let [start, end] = [
            first.map_or(0, |it| it.start.likeliest.target),
            last.map_or(0, |it| it.end.likeliest.target),
        ];
        long.flat_map(|&gap| self.of_gap(gapped, gap, &doubt(gapped, gap, &joints), start..end))
            .collect()
    }

    /// `found` is what the segments span of the target. Beyond it, only telomeres may be lined up.
    fn of_gap(
        &self,
        gapped: &Gapped<'_>,
        gap: Gap,
        joint: &Joint,
        found: Range<i64>,
    ) -> Vec<Event> {
        let (strands, Gap { from, to }, [lost, gained]) = (gapped.strands, gap, gap.lengths());
        let (regions, Joint { end, start, homology }) = (strands.regions(from, to), joint);
        let (less, more) = (lost.min(gained), lost.max(gained));
        let known = [
            strands.initial.known_in(from.initial..to.initial),
            strands.target.known_in(from.target..to.target),
        ];
        let has_gap = self.evidence.has_gap(INITIAL, regions[INITIAL])
            || self.evidence.has_gap(TARGET, regions[TARGET]);
        let is_only_changed = 4 * less >= 3 * more
            && less < REPLACED + (CHANGED_IN_PLACE * self.evidence.divergence) as i64;
        let lengths = match less {
            _ if has_gap => SIDES.map(|side| {
                // What stands against as many N may well be there.
                let unknown = regions[side.other()].length - known[side.other()];
                let least = (unknown + REPLACED as u64).min(self.evidence.resolution);
                known[side] as i64 * i64::from(more - less >= SHORTEST || known[side] >= least)
            }),
            REPLACED.. if !is_only_changed => [lost, gained],
            ..SHORTEST if more - less >= SHORTEST => [lost, gained],
            _ => [lost - less, gained - less],
        };
        let place = strands.target.region(end.sure.target..start.sure.target);
        let is_beyond = place.start as i64 <= found.start || place.end() as i64 >= found.end;
        let is_at_an_end = is_beyond
            || [gapped.start, gapped.end].into_iter().any(|it| {
                (it.initial == 0 || it.initial == strands.initial.len())
                    && (end.sure.initial - SHORTEST..start.sure.initial + SHORTEST)
                        .contains(&it.initial)
            });

        let hull = |values: [i64; 4]| {
            values.into_iter().min().unwrap_or(0)..values.into_iter().max().unwrap_or(0)
        };
        let (all, mut events) = ([end.sure, end.furthest, start.furthest, start.sure], Vec::new());
        // A difference is put at the start of its gap.
        let part = |range: Range<i64>, length: i64| {
            if has_gap { range } else { range.start..range.start + length }
        };
        if lengths[INITIAL] >= SHORTEST {
            let range = part(from.initial..to.initial, lengths[INITIAL]);
            let (mut event, free) = (Event::new(EventKind::Deletion), to.initial - range.end);
            event.is_tandem =
                5 * homology[0] >= 4 * period(strands.initial, range.clone()).max(SHORTEST / 2);
            event.initial.stretch = Some(strands.initial.region(range));
            let doubts = [
                end.sure.initial..end.furthest.initial + free,
                start.furthest.initial - free..start.sure.initial,
            ];
            let within = |it: Range<i64>| it.start.max(0)..it.end.min(strands.initial.len());
            event.initial.breakpoints = doubts.map(|it| strands.initial.region(within(it))).into();
            event.initial.breakpoints.sort_unstable();
            event.target.breakpoints = vec![strands.target.region(hull(all.map(|it| it.target)))];
            if (1..SHORTEST).contains(&gained) && !has_gap {
                let (own, written) =
                    (regions[TARGET], self.evidence.sides[TARGET].numbered(strands.target.id));
                event.inserted = vec![written.spell(own.start as i64..own.end() as i64)];
            }
            events.push(self.judged(INITIAL, event, has_gap, is_at_an_end));
        }
        if lengths[TARGET] >= SHORTEST {
            let range = part(from.target..to.target, lengths[TARGET]);
            let mut event = Event::new(EventKind::Insertion);
            event.is_tandem =
                5 * homology[1] >= 4 * period(strands.target, range.clone()).max(SHORTEST / 2);
            event.target.stretch = Some(strands.target.region(range));
            event.initial.breakpoints =
                vec![strands.initial.region(hull(all.map(|it| it.initial)))];
            events.push(self.judged(TARGET, event, has_gap, is_at_an_end));
        }
        if is_variant(gapped, gap) {
            events.iter_mut().for_each(|it| it.gaps = vec![(strands.initial.id, regions[TARGET])]);
        }
        events
    }
}

/// Where else the ends of a gap may lie. Its own bases show how far it can slide. In a long repeat whose copies
/// differ, only the joint of two segments shows that.
fn doubt(gapped: &Gapped<'_>, gap: Gap, joints: &[Joint]) -> Joint {
    let (slide, [lost, gained]) = (gapped.slide(gap), gap.lengths());
    let mut end = ChainEnd { furthest: gap.from.shifted(slide), ..ChainEnd::exactly(gap.from) };
    let mut start = ChainEnd { sure: gap.to.shifted(slide), ..ChainEnd::exactly(gap.to) };
    let next = joints.partition_point(|it| it.end.likeliest.target < gap.from.target);
    let is_its = |it: &&Joint| {
        let (from, to) = (it.end.likeliest, it.start.likeliest);
        let net = (to.initial - from.initial) - (to.target - from.target);
        it.end.sure.target - NEAR <= gap.to.target + slide
            && gap.from.target <= it.start.sure.target + NEAR
            && 4 * (net - (lost - gained)).abs() <= lost.max(gained)
    };
    let Some(joint) = joints[next.saturating_sub(1)..].iter().take(2).find(is_its) else {
        return Joint { end, start, homology: [slide; 2] };
    };
    let either = |a: Point, b: Point, pick: fn(i64, i64) -> i64| Point {
        target: pick(a.target, b.target),
        initial: pick(a.initial, b.initial),
    };
    end.sure = either(end.sure, joint.end.sure, i64::min);
    end.furthest = either(end.furthest, joint.end.furthest, i64::max);
    start.furthest = either(start.furthest, joint.start.furthest, i64::min);
    start.sure = either(start.sure, joint.start.sure, i64::max);
    Joint { end, start, homology: joint.homology.map(|it| it.max(slide)) }
}
