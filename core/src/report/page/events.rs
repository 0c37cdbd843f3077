//! What the page says of blocks and gene orders: the events, and what only one side has.

use std::cmp::Reverse;

use maud::{Markup, html};

use super::cells::{Column, SHARED_POSITIONS, label, names, table};
use crate::cold_sort::ColdSort;
use crate::prose::{count, few, number, percent};
use crate::report::Wording;
use crate::report::event_table::marks;
use crate::report::sentences::by_size;
use crate::report::text::{side_name, unit};
use crate::sequence::printable;
use crate::synteny::{
    Basis, Comparison, Event, EventKind, GenomeId, INITIAL, Region, SIDES, TARGET,
};
use crate::task::{BlockFigures, Summary};

/// Of the places in one cell.
const MOST_PLACES: usize = 6;

/// The counts, with the distance and the main figures under them.
pub(super) fn headline(comparison: &Comparison, summary: &Summary, distance: &str) -> Markup {
    let counts = comparison.event_counts().to_string();
    let (first, rest) = counts.split_at(1);
    html! {
        @if let Some(compared) = &summary.comparison {
            h1 { (compared.title()) ": " (counts) }
        } @else {
            h1 { (first.to_uppercase()) (rest) }
            p.lead { (distance) }
        }
        @if let Some(blocks) = summary.blocks.filter(|_| comparison.resolution().is_some()) {
            ul.figures {
                @for (figure, meaning) in figures(comparison, blocks) {
                    li { b { (figure) } " " (meaning) }
                }
            }
        }
    }
}

fn figures(comparison: &Comparison, blocks: BlockFigures) -> Vec<(String, String)> {
    let (mut figures, mut how) = (Vec::new(), "aligned");
    if !comparison.is_of_assemblies() {
        figures.push((
            number(blocks.count),
            if blocks.count == 1 { "block" } else { "blocks" }.into(),
        ));
        figures.push((number(blocks.min_block), "bases of resolution".into()));
        how = "in blocks";
    }
    for (side, share) in SIDES.into_iter().zip([blocks.initial_covered, blocks.target_covered]) {
        figures
            .push((percent(share), format!("of {} {how}", side_name(&comparison.genomes, side))));
    }
    let identity = if comparison.is_of_assemblies() { "identity" } else { "identity, estimated" };
    figures.push((percent(comparison.identity()), identity.into()));
    figures
}

pub(super) fn events(comparison: &Comparison) -> Markup {
    let unit = unit(comparison.basis.alphabet());
    html! {
        @if comparison.events().iter().any(Event::passes) {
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
    let mut stretches: Vec<_> = comparison.one_sided().iter().filter(|it| it.passes()).collect();
    stretches.cold_sort_by_key(|it| Reverse(it.length()));
    html! {
        @if !stretches.is_empty() {
            h2 { "Stretches that only one side has: " (number(stretches.len() as u64)) }
            (event_table(comparison, "one-sided", stretches))
            p.note {
                "These are no rearrangements. The longest come first."
                @if comparison.resolution().is_some() {
                    " They cost no step. A " i { "repeat" } " is much like sequence that the other "
                    "side has. A stretch that has diverged too far to be recognized is listed on "
                    "both sides."
                }
            }
        }
    }
}

pub(super) fn event_table(comparison: &Comparison, id: &str, events: Vec<&Event>) -> Markup {
    let wording = Wording(&|side, record| &comparison[side][record]);
    let of_side = |side: GenomeId| {
        let is_of_many =
            side == TARGET && comparison.events().first().is_some_and(|it| it.lineage.is_some());
        let head = format!(
            "In {}",
            if is_of_many { "a carrier".into() } else { side_name(&comparison.genomes, side) }
        );
        Column::text(head, move |event: &&Event| places(comparison, event, side))
    };
    let always = [
        Column::text("Name", |event: &&Event| html! { (event.id) }),
        Column::text("Kind", |event: &&Event| kind(event)),
        Column::number("Length", |event: &&Event| {
            match event.arms.filter(|_| event.length().is_none()) {
                Some(arms) => arms.map(number).join(" and "),
                None => event.length().map(number).unwrap_or_default(),
            }
        }),
        of_side(INITIAL),
        of_side(TARGET),
    ];
    let words = |text: String| html! { span.words { (text) } };
    let listed = |items: Vec<String>| items.join(", ");
    let mut where_they_apply = vec![
        Column::text(
            "Branch",
            |it: &&Event| html! { @if let Some(lineage) = &it.lineage { (names(std::slice::from_ref(&lineage.branch))) } },
        ),
        Column::text(
            "Carriers",
            |it: &&Event| html! { @if let Some(lineage) = &it.lineage { (words(few(&lineage.carriers, |it| printable(it)))) } },
        ),
        Column::text("Marks", |it: &&Event| html! { (Vec::from_iter(marks(it)).join(", ")) }),
        Column::text("Filter", |it: &&Event| html! { @if !it.passes() { (it.filter) } }),
        Column::text(
            "Within",
            |it: &&Event| html! { @if let Some(parent) = it.parent { (parent) } },
        ),
        Column::text(
            "Haplotypes",
            |it: &&Event| html! { (listed(it.haplotypes.iter().map(u32::to_string).collect())) },
        ),
        Column::text(
            "Genes at its breakpoints",
            |it: &&Event| html! { @if !it.genes.is_empty() { (names(&it.genes)) } },
        ),
        Column::text(
            "Repeats at its ends",
            |it: &&Event| html! { @if !it.repeats.is_empty() { (names(&it.repeats)) } },
        ),
        Column::text("Or else", |it: &&Event| {
            Some(wording.otherwise(it)).filter(|it| !it.is_empty()).map(words).unwrap_or_default()
        }),
    ];
    where_they_apply.retain(|column| column.has_any(&events));
    table(id, always.into_iter().chain(where_they_apply), events.into_iter())
}

fn kind(event: &Event) -> Markup {
    html! {
        @if event.is_inverted && event.kind != EventKind::Inversion { "inverted " }
        @if event.is_tandem { "tandem " }
        (event.kind)
        @if event.is_repeat { " (repeat)" }
        @if let Some(detail) = event.detail { " (" (detail) ")" }
    }
}

fn places(comparison: &Comparison, event: &Event, side: GenomeId) -> Markup {
    let site = event.site(side);
    let more = site.breakpoints.len().saturating_sub(MOST_PLACES) as u64;
    html! {
        @if let Some(lineage) = event.lineage.as_ref().filter(|it| side == TARGET && it.carriers.len() > 1) { (printable(&lineage.witness)) br; }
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
        span.place {
            (label(&comparison.genomes, side, region.record)) ":"
            (number(first)) @if last != first { "–" (number(last)) }
        }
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
