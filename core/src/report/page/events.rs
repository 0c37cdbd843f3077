//! What the page says of blocks and gene orders: the events, and what only one side has.

use std::cmp::Reverse;

use maud::{Markup, html};

use super::cells::{Column, SHARED_POSITIONS, label, table};
use crate::cold_sort::ColdSort;
use crate::prose::{count, number, percent};
use crate::report::sentences::by_size;
use crate::report::text::unit;
use crate::synteny::{Basis, Comparison, Event, EventKind, GenomeId, INITIAL, Region, TARGET};

/// Of the places in one cell.
const MOST_PLACES: usize = 6;

/// The counts, with the distance and the main figures under them.
pub(super) fn headline(comparison: &Comparison, distance: &str) -> Markup {
    let counts = comparison.event_counts().to_string();
    let (first, rest) = counts.split_at(1);
    html! {
        h1 { (first.to_uppercase()) (rest) }
        p.lead { (distance) }
        @if let Some(resolution) = comparison.resolution() {
            ul.figures {
                @for (figure, meaning) in figures(comparison, resolution) {
                    li { b { (figure) } " " (meaning) }
                }
            }
        }
    }
}

fn figures(comparison: &Comparison, resolution: u64) -> [(String, &'static str); 5] {
    let (blocks, copies) =
        (comparison[INITIAL].occurrences().len(), comparison[TARGET].occurrences());
    let weighed = |weight: fn(u16) -> f64| {
        copies.iter().map(|it| it.region.length as f64 * weight(it.identity)).sum::<f64>()
    };
    let identity = weighed(f64::from) / weighed(|_| 100.0).max(1.0);
    [
        (number(blocks as u64), if blocks == 1 { "block" } else { "blocks" }),
        (number(resolution), "bases of resolution"),
        (percent(comparison[INITIAL].covered()), "of the initial set in blocks"),
        (percent(comparison[TARGET].covered()), "of the targets in blocks"),
        (format!("{identity:.1}%"), "identity, estimated"),
    ]
}

pub(super) fn events(comparison: &Comparison) -> Markup {
    let unit = unit(comparison.basis.alphabet());
    html! {
        @if !comparison.events().is_empty() {
            h2 { "Events" }
            (event_table(comparison, "events", by_size(comparison)))
            p.note {
                "Events between chromosomes come first, and then the longest. "
                "Positions count " (unit) "s from 1. "
                @if comparison.basis == (Basis::Markers { shared_only: true }) { (SHARED_POSITIONS) " " }
                "An event with a length is given by its stretch. Any other is given by its "
                "breakpoints: the " (unit) " after which each lies, or the range in which it may."
            }
        }
    }
}

pub(super) fn one_sided(comparison: &Comparison) -> Markup {
    let mut stretches: Vec<_> = comparison.one_sided().iter().collect();
    stretches.cold_sort_by_key(|it| Reverse(it.length()));
    html! {
        @if !stretches.is_empty() {
            h2 { "Stretches that only one side has: " (number(stretches.len() as u64)) }
            (event_table(comparison, "one-sided", stretches))
            p.note {
                "These are no events. The longest come first."
                @if comparison.resolution().is_some() {
                    " They cost no step. A " i { "repeat" } " is much like sequence that the other "
                    "side has. A stretch that has diverged too far to be recognized is listed on "
                    "both sides."
                }
            }
        }
    }
}

fn event_table(comparison: &Comparison, id: &str, events: Vec<&Event>) -> Markup {
    let columns = [
        Column::text("Name", |event: &&Event| html! { (event.id) }),
        Column::text("Kind", |event: &&Event| kind(event)),
        Column::number("Length", |event: &&Event| event.length().map(number).unwrap_or_default()),
        Column::text("In the initial set", |event: &&Event| places(comparison, event, INITIAL)),
        Column::text("In the targets", |event: &&Event| places(comparison, event, TARGET)),
    ];
    table(id, columns, events.into_iter())
}

fn kind(event: &Event) -> Markup {
    html! {
        @if event.is_inverted && event.kind != EventKind::Inversion { "inverted " }
        @if event.is_tandem { "tandem " }
        (event.kind)
        @if event.is_repeat { " (repeat)" }
    }
}

fn places(comparison: &Comparison, event: &Event, side: GenomeId) -> Markup {
    let site = event.site(side);
    let more = site.breakpoints.len().saturating_sub(MOST_PLACES) as u64;
    html! {
        @if let Some(stretch) = site.stretch {
            (located(comparison, side, stretch, stretch.start + 1))
        } @else {
            @for (index, &gap) in site.breakpoints.iter().take(MOST_PLACES).enumerate() {
                @if index > 0 { br; }
                @if matches!(event.kind, EventKind::Deletion | EventKind::Insertion) { "at " }
                (located(comparison, side, gap, gap.start))
            }
            @if more > 0 { br; "and " (number(more)) " more" }
        }
    }
}

/// From `first` to the region's end, which over the end of a circle is the smaller number.
fn located(comparison: &Comparison, side: GenomeId, region: Region, first: u64) -> Markup {
    let last = comparison[side].end_of(region);
    html! {
        (label(&comparison.genomes, side, region.record)) ":"
        span.range { (number(first)) @if last != first { "–" (number(last)) } }
    }
}

pub(super) fn what_is_not_proved(comparison: &Comparison) -> Markup {
    html! {
        @if let Some(resolution) = comparison.resolution() {
            p {
                "The interval is proved for these blocks. The blocks themselves are found by a "
                "heuristic, and other blocks may give another count. A rearrangement of less than "
                (count(resolution, "base")) ", or one that lies outside the blocks, is not seen."
            }
        }
        p {
            "The events are a reading of the junctions, and no proof of what happened. One event "
            "may take several steps."
        }
    }
}
