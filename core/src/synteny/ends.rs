//! What an event's junctions add to its name: the arms of a translocation, an end that has moved, or an
//! event of which a draft shows only half.

use super::event::{Detail, Event};
use super::genome::Genome;
use super::ids::INITIAL;
use super::junction::{Breakend, Junction, JunctionKind};
use super::kind::EventKind;
use super::reading::Change;
use super::region::Region;

/// A shorter likeness at a breakpoint may be chance.
const LONG_REPEAT: u64 = 100;
/// A junction may lie this far outside the gap between two blocks, past pieces that are too short for one.
const NEAR: u64 = 1000;

pub(super) fn complete(event: &mut Event, junctions: &[Junction], genomes: &[Genome; 2]) {
    let (initial, has_draft) = (&genomes[INITIAL], genomes.iter().any(Genome::is_draft));
    let own = Vec::from_iter(event.junctions.iter().map(|id| &junctions[id.index()]));
    // A record may end in the second of two inverted repeats, of which the junction has the first.
    let is_an_end = |gap: Region, junction: &Junction| {
        let is_repeat =
            gap.length > LONG_REPEAT && junction.ends.iter().all(|it| 2 * it.slack > gap.length);
        initial[gap.record].ends_in(gap) && !is_repeat
    };
    match (event.kind, &own[..]) {
        (EventKind::Duplication, [only]) if event.is_tandem && !event.is_inverted => {
            event.initial.breakpoints = intervals(only);
        }
        (EventKind::Duplication | EventKind::Fusion, _) => {}
        (_, [only]) if has_draft => half(event, only),
        (EventKind::Inversion, [only])
            if event.initial.breakpoints.iter().any(|&it| is_an_end(it, only)) =>
        {
            at_an_end(event, only, genomes);
        }
        (EventKind::Translocation, _) => arms(event, &own, genomes),
        _ => {}
    }
}

fn intervals(junction: &Junction) -> Vec<Region> {
    let mut intervals = Vec::from(junction.ends.map(Breakend::interval));
    intervals.sort_unstable();
    intervals
}

/// The part of its record that has a breakend, or else the other part.
fn arm(initial: &Genome, end: Breakend, is_own: bool) -> Region {
    let whole = initial[end.record].length;
    Region::of(end.record, if end.keeps_left == is_own { 0..end.cut() } else { end.cut()..whole })
}

/// The part of its record in the target that has one end of a junction.
fn side_of(target: &Genome, Junction { gap, .. }: &Junction, end: usize) -> Region {
    Region::of(gap.record, [0..gap.start, gap.end()..target[gap.record].length][end].clone())
}

/// The other junctions of the event would lie between contigs. A misjoin looks just the same.
fn half(event: &mut Event, junction: &Junction) {
    let breakpoints = intervals(junction);
    let kind = match junction.kind {
        JunctionKind::Translocation => EventKind::Translocation,
        JunctionKind::Inversion => EventKind::Inversion,
        _ => EventKind::Transposition,
    };
    let mut half = Event::new(kind);
    if kind == EventKind::Inversion {
        let [from, to] = junction.ends.map(Breakend::cut);
        half.initial.stretch = Some(Region::of(breakpoints[0].record, from.min(to)..from.max(to)));
        half.is_inverted = true;
    }
    (half.initial.breakpoints, half.target.breakpoints) = (breakpoints, vec![junction.gap]);
    *event = Event { detail: Some(Detail::Half), junctions: event.junctions.clone(), ..half };
}

/// A record may be read from either end, so to invert one end of it is to move the rest there, turned.
fn at_an_end(event: &mut Event, junction: &Junction, [initial, target]: &[Genome; 2]) {
    let Some(stretch) = event.initial.stretch.filter(|_| !target[junction.gap.record].is_circle)
    else {
        return;
    };
    let is_outside = |end: &Breakend| {
        end.record == stretch.record && !(stretch.start..stretch.end()).contains(&end.position)
    };
    let Some(outer) = junction.ends.iter().position(is_outside) else { return };
    let rest = arm(initial, junction.ends[outer], true);
    if rest.length >= stretch.length {
        event.otherwise = vec![Change::of_stretch(EventKind::Transposition, rest, true)];
        return;
    }
    event.kind = EventKind::Transposition;
    event.otherwise = vec![Change::of_stretch(EventKind::Inversion, stretch, false)];
    event.initial.stretch = Some(rest);
    event.target.stretch = Some(side_of(target, junction, outer));
}

/// Of the two pairs of arms that could be said to have changed places, it takes the shorter.
fn arms(event: &mut Event, junctions: &[&Junction], [initial, target]: &[Genome; 2]) {
    let records = event.initial.records();
    let gap_at = |end: Breakend| {
        let mut gaps = event.initial.breakpoints.iter().copied();
        gaps.find(|it| {
            it.record == end.record
                && (it.start.saturating_sub(NEAR)..=it.end() + NEAR).contains(&end.cut())
        })
    };
    let is_own = |it: &&&Junction| {
        it.ends[0].record != it.ends[1].record && it.ends.iter().all(|&end| gap_at(end).is_some())
    };
    let Some(junction) = junctions.iter().find(is_own).filter(|_| records.len() == 2) else {
        return;
    };
    let is_last = |end: Breakend| gap_at(end).is_some_and(|gap| initial[gap.record].ends_in(gap));
    let mut arms = if let Some(receiver) = junction.ends.iter().position(|&end| is_last(end)) {
        let moved = arm(initial, junction.ends[1 - receiver], true);
        event.detail = Some(Detail::OneWay);
        event.initial.stretch = Some(moved);
        event.target.stretch = Some(side_of(target, junction, 1 - receiver));
        [moved, Region { record: junction.ends[receiver].record, start: 0, length: 0 }]
    } else {
        let [first, second] = junction.ends;
        let way = |is_own: bool| [arm(initial, first, is_own), arm(initial, second, !is_own)];
        let length = |arms: &[Region; 2]| arms[0].length + arms[1].length;
        std::cmp::min_by_key(way(true), way(false), length)
    };
    arms.sort_unstable();
    event.arms = Some(arms.map(|arm| arm.length));
}
