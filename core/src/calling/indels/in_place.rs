//! The indels between two segments that go on from one another.

use std::ops::Range;

use super::IndelLister;
use crate::blocks::period;
use crate::blocks::segments::SHORTEST_INDEL;
use crate::calling::joints::Placed;
use crate::synteny::{Event, EventKind, INITIAL, TARGET};

const SHORTEST: i64 = SHORTEST_INDEL as i64;
/// Where both sides have this much that the other lacks, each is listed. Of less, only the difference is.
const REPLACED: i64 = 280;
/// Distant genomes have stretches that are too changed to be aligned. For each edit a base, this many bases
/// are put down to that.
const CHANGED_IN_PLACE: f64 = 5000.0;

impl IndelLister<'_, '_, '_> {
    pub(super) fn between(&self, left: &Placed<'_>, right: &Placed<'_>) -> Vec<Event> {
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
            .evidence
            .has_gap(INITIAL, strands.initial.region(from.initial..to.initial.max(from.initial)))
            || self.evidence.has_gap(TARGET, strands.target.region(from.target..to.target));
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
}
