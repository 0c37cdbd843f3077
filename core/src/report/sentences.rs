//! Events in words. Names are made printable, but are not escaped for a page.

use std::cmp::Reverse;

use super::events::{Event, EventCounts, EventKind, Extent};
use super::map::Map;
use super::markup::unit;
use crate::prose::{count, list, number};
use crate::sequence::printable;

/// Of the events in a summary.
const MOST_EVENTS: usize = 8;
/// Of the records or places in one sentence.
const MOST_NAMED: usize = 6;
/// Of the characters of a name.
const LONGEST_NAME: usize = 60;

impl Map {
    /// `None` unless the script is about blocks or gene orders.
    pub(crate) fn event_counts(&self) -> Option<EventCounts> {
        self.has_events().then(|| self.events.iter().map(|event| event.kind).collect())
    }

    /// A sentence for each of the few that matter most, one if there are more, and one for each side
    /// that has stretches of DNA which the other lacks.
    pub(crate) fn largest_events(&self) -> Vec<String> {
        let shown = self.events_by_size().into_iter().take(MOST_EVENTS);
        let mut lines: Vec<_> = shown.map(|index| self.sentence(&self.events[index])).collect();
        let more = (self.events.len() - lines.len()) as u64;
        lines.extend((more > 0).then(|| format!("And {} more; --events lists all.", number(more))));
        if self.table.is_some() {
            lines.extend((0..2).filter_map(|side| self.one_sided_sentence(side)));
        }
        lines
    }

    /// Indices into the events: those that remake chromosomes, then the others from the longest down.
    pub(super) fn events_by_size(&self) -> Vec<usize> {
        let mut order: Vec<_> = (0..self.events.len()).collect();
        order.sort_by_cached_key(|&index| {
            let event = &self.events[index];
            let rank = match event.kind {
                EventKind::Translocation => 0,
                EventKind::Fusion | EventKind::Fission => 1,
                EventKind::Complex if event.records(0).len() > 1 => 2,
                _ => 3,
            };
            (rank, Reverse(event.length().unwrap_or_else(|| reach(event))))
        });
        order
    }

    /// Positions count from 1, and are in the initial set unless it says otherwise.
    pub(super) fn sentence(&self, event: &Event) -> String {
        let places = |side: usize| few(&event.breakpoints[side], |&it| self.place(side, it));
        let records = |side: usize| few(&event.records(side), |&it| self.short_name(side, it));
        let turned = if event.is_inverted { ", inverted," } else { "" };
        let stretch = event.stretch.map(|[from, to]| (self.amount(0, from), self.range(1, to)));
        match (event.kind, stretch) {
            (EventKind::Inversion, Some((from, _))) => format!("Inversion of {from}."),
            (EventKind::Transposition, Some((from, to))) => {
                format!("Transposition of {from}{turned} to {to} of the targets.")
            }
            (EventKind::Duplication, Some((from, _))) if event.is_tandem => {
                let start = if event.is_inverted { "Inverted tandem" } else { "Tandem" };
                format!("{start} duplication of {from}.")
            }
            (EventKind::Duplication, Some((from, to))) => {
                format!("Duplication of {from}{turned} to {to} of the targets.")
            }
            (EventKind::Translocation, _) => format!("Translocation between {}.", places(0)),
            (EventKind::Fusion, _) => {
                format!("Fusion of {}, at {} of the targets.", records(0), places(1))
            }
            (EventKind::Fission, _) => format!("Fission at {}, into {}.", places(0), records(1)),
            (EventKind::Inversion, None) => format!("Inversion, with breaks at {}.", places(0)),
            (EventKind::Transposition, None) => {
                format!("Transposition, with breaks at {}.", places(0))
            }
            (EventKind::Duplication, None) => {
                format!("Duplication of a rearranged stretch, at {} of the targets.", places(1))
            }
            (EventKind::Complex, _) => {
                let breaks = event.breakpoints[0].len() as u64;
                format!("Complex event in {}, with {}.", records(0), count(breaks, "breakpoint"))
            }
        }
    }

    fn one_sided_sentence(&self, side: usize) -> Option<String> {
        let own = || self.one_sided.iter().filter(|it| it.side == side).map(|it| it.extent);
        let longest = self.amount(side, own().min_by_key(|it| Reverse(it.length))?);
        let who = ["Only the initial set has", "Only the targets have"][side];
        let more = match own().count() as u64 - 1 {
            0 => String::new(),
            1 => ", and a shorter stretch".into(),
            more => format!(", and {} shorter stretches", number(more)),
        };
        Some(format!("{who} {longest}{more}. That costs no step."))
    }

    fn short_name(&self, side: usize, record: usize) -> String {
        let name = printable(&self.record(side, record).name);
        match name.char_indices().nth(LONGEST_NAME) {
            Some((end, _)) => format!("{}…", &name[..end]),
            None => name,
        }
    }

    fn amount(&self, side: usize, extent: Extent) -> String {
        format!("{} at {}", count(extent.length, unit(self.alphabet)), self.range(side, extent))
    }

    /// As in "chr1:1,001-2,000". Over the end of a circle, the second number is the smaller.
    pub(super) fn range(&self, side: usize, extent: Extent) -> String {
        let name = self.short_name(side, extent.record);
        match (extent.start + 1, self.written_end(side, extent)) {
            (first, last) if first == last => format!("{name}:{}", number(first)),
            (first, last) => format!("{name}:{}-{}", number(first), number(last)),
        }
    }

    /// A breakpoint, by the symbol after which it lies, or the first and last for which it may.
    pub(super) fn place(&self, side: usize, gap: Extent) -> String {
        let name = self.short_name(side, gap.record);
        match gap.length {
            0 => format!("{name}:{}", number(gap.start)),
            _ => format!("{name}:{}-{}", number(gap.start), number(self.written_end(side, gap))),
        }
    }
}

/// How far apart the breakpoints of an event lie, if they are in one record.
fn reach(event: &Event) -> u64 {
    match &event.breakpoints[0][..] {
        [first, .., last] if first.record == last.record => last.start - first.start,
        _ => 0,
    }
}

fn few<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    let more = items.len().saturating_sub(MOST_NAMED) as u64;
    let rest = (more > 0).then(|| format!("{} more", number(more)));
    list(items.iter().take(MOST_NAMED).map(show).chain(rest))
}
