//! Which event lies within the stretch of which.

use std::cmp::Reverse;

use super::event::Event;
use super::filter::Filter;
use super::genome::Genome;
use super::ids::{EventId, RecordId};
use super::kind::EventKind;
use super::region::Region;
use crate::cold_sort::ColdSort;

/// A part of a target record that an event takes up. Positions go on past the end of a circle.
struct Extent {
    record: RecordId,
    start: u64,
    end: u64,
    event: usize,
    /// Whether others can lie within it.
    is_parent: bool,
}

/// It is judged in the target, where a new copy is told from its original.
pub(super) fn set_parents(events: &mut [Event], target: &Genome) {
    let mut extents = Vec::new();
    for (index, event) in events.iter().enumerate() {
        let Some(region) = extent(event) else { continue };
        let is_parent = event.filter == Filter::Pass
            && event.target.stretch.is_some()
            && !matches!(event.kind, EventKind::Insertion | EventKind::Translocation);
        let record = &target[region.record];
        let laps = [0, record.length].into_iter().take(1 + usize::from(record.is_circle));
        extents.extend(laps.map(|lap| {
            let (start, end) = (region.start + lap, region.end() + lap);
            Extent { record: record.id, start, end, event: index, is_parent }
        }));
    }
    extents.cold_sort_by_key(|it| (it.record, it.start, Reverse(it.end)));
    let mut open: Vec<&Extent> = Vec::new();
    for extent in &extents {
        while open.pop_if(|it| (it.record, it.end) <= (extent.record, extent.start)).is_some() {}
        let holds = |it: &&&Extent| {
            let is_inside = extent.start < extent.end || it.start < extent.start;
            extent.end <= it.end && it.event != extent.event && is_inside
        };
        // Stretches that only overlap may be many, and are no parents.
        let parent: Option<EventId> =
            open.iter().rev().take(16).find(holds).map(|it| events[it.event].id);
        events[extent.event].parent = parent.or(events[extent.event].parent);
        open.extend(extent.is_parent.then_some(extent));
    }
}

/// Its stretch, or else from its first breakpoint to its last, if those are in one record.
fn extent(event: &Event) -> Option<Region> {
    let (first, last) = (event.target.breakpoints.first(), event.target.breakpoints.last());
    let hull = first.zip(last).filter(|(first, last)| first.record == last.record);
    event
        .target
        .stretch
        .or(hull.map(|(first, last)| Region::of(first.record, first.start..last.end())))
}
