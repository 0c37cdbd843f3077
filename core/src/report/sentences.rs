//! Events in words. Names are made printable, but are not escaped for a page.

use std::cmp::Reverse;

use super::text::unit;
use crate::cold_sort::ColdSort;
use crate::prose::{count, list, number};
use crate::sequence::printable;
use crate::synteny::{
    Comparison, Event, EventKind, Genome, GenomeId, INITIAL, RecordId, Region, SIDES, TARGET,
};

/// Of the events in a summary.
const MOST_EVENTS: usize = 8;
/// Of the records or places in one sentence.
const MOST_NAMED: usize = 6;
/// Of the characters of a name.
const LONGEST_NAME: usize = 60;

/// A sentence for each of the few that matter most, one if there are more, and one for each side that
/// has stretches of DNA which the other lacks.
pub(crate) fn largest_events(comparison: &Comparison) -> Vec<String> {
    let shown = by_size(comparison).into_iter().take(MOST_EVENTS);
    let mut lines: Vec<_> = shown.map(|event| sentence(comparison, event)).collect();
    let more = (comparison.events().len() - lines.len()) as u64;
    lines.extend((more > 0).then(|| format!("And {} more; --events lists all.", number(more))));
    if comparison.resolution().is_some() {
        lines.extend(SIDES.into_iter().filter_map(|side| one_sided_sentence(comparison, side)));
    }
    lines
}

/// The events that remake chromosomes, and then the others from the longest down.
pub(super) fn by_size(comparison: &Comparison) -> Vec<&Event> {
    let mut events: Vec<_> = comparison.events().iter().collect();
    events.cold_sort_by_key(|event| {
        let rank = match event.kind {
            EventKind::Translocation => 0,
            EventKind::Fusion | EventKind::Fission => 1,
            EventKind::Complex if event.initial.records().len() > 1 => 2,
            _ => 3,
        };
        (rank, Reverse(event.length().unwrap_or_else(|| reach(event))))
    });
    events
}

/// Positions count from 1, and are in the initial set unless it says otherwise.
fn sentence(comparison: &Comparison, event: &Event) -> String {
    let places = |side| few(&event.site(side).breakpoints, |&it| place(&comparison[side], it));
    let records = |side| few(&event.site(side).records(), |&it| short_name(&comparison[side], it));
    let turned = if event.is_inverted { ", inverted," } else { "" };
    let stretches = event.initial.stretch.zip(event.target.stretch);
    let stretch = stretches
        .map(|(from, to)| (amount(comparison, INITIAL, from), range(&comparison[TARGET], to)));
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
        (EventKind::Translocation, _) => format!("Translocation between {}.", places(INITIAL)),
        (EventKind::Fusion, _) => {
            format!("Fusion of {}, at {} of the targets.", records(INITIAL), places(TARGET))
        }
        (EventKind::Fission, _) => {
            format!("Fission at {}, into {}.", places(INITIAL), records(TARGET))
        }
        (EventKind::Inversion, None) => format!("Inversion, with breaks at {}.", places(INITIAL)),
        (EventKind::Transposition, None) => {
            format!("Transposition, with breaks at {}.", places(INITIAL))
        }
        (EventKind::Duplication, None) => {
            format!("Duplication of a rearranged stretch, at {} of the targets.", places(TARGET))
        }
        _ => {
            let breaks = event.initial.breakpoints.len() as u64;
            format!("Complex event in {}, with {}.", records(INITIAL), count(breaks, "breakpoint"))
        }
    }
}

fn one_sided_sentence(comparison: &Comparison, side: GenomeId) -> Option<String> {
    let own = || comparison.one_sided().iter().filter_map(|event| event.site(side).stretch);
    let longest = amount(comparison, side, own().min_by_key(|it| Reverse(it.length))?);
    let who = ["Only the initial set has", "Only the targets have"][side];
    let more = match own().count() as u64 - 1 {
        0 => String::new(),
        1 => ", and a shorter stretch".into(),
        more => format!(", and {} shorter stretches", number(more)),
    };
    Some(format!("{who} {longest}{more}. That costs no step."))
}

fn short_name(genome: &Genome, record: RecordId) -> String {
    let name = printable(&genome[record].name);
    match name.char_indices().nth(LONGEST_NAME) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name,
    }
}

fn amount(comparison: &Comparison, side: GenomeId, region: Region) -> String {
    let length = count(region.length, unit(comparison.basis.alphabet()));
    format!("{length} at {}", range(&comparison[side], region))
}

/// As in "chr1:1,001-2,000". Over the end of a circle, the second number is the smaller.
fn range(genome: &Genome, region: Region) -> String {
    let name = short_name(genome, region.record);
    match (region.start + 1, genome.end_of(region)) {
        (first, last) if first == last => format!("{name}:{}", number(first)),
        (first, last) => format!("{name}:{}-{}", number(first), number(last)),
    }
}

/// A breakpoint, by the symbol after which it lies, or the first and last for which it may.
fn place(genome: &Genome, gap: Region) -> String {
    let name = short_name(genome, gap.record);
    match gap.length {
        0 => format!("{name}:{}", number(gap.start)),
        _ => format!("{name}:{}-{}", number(gap.start), number(genome.end_of(gap))),
    }
}

/// How far apart the breakpoints of an event lie, if they are in one record.
fn reach(event: &Event) -> u64 {
    match &event.initial.breakpoints[..] {
        [first, .., last] if first.record == last.record => last.start - first.start,
        _ => 0,
    }
}

fn few<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    let more = items.len().saturating_sub(MOST_NAMED) as u64;
    let rest = (more > 0).then(|| format!("{} more", number(more)));
    list(items.iter().take(MOST_NAMED).map(show).chain(rest))
}
