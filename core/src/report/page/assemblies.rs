//! What the page adds for a comparison of assemblies: complex events in their parts, genes, what was assumed,
//! and what is set apart.

use std::cmp::Reverse;

use maud::{Markup, html};

use super::cells::{Column, names, table};
use super::events::event_table;
use crate::cold_sort::ColdSort;
use crate::prose::number;
use crate::report::Wording;
use crate::report::sentences::by_size;
use crate::synteny::{Comparison, Event, EventKind};
use crate::task::Compared;

/// Of the complex events that are shown in their parts.
const MOST_COMPLEX: usize = 50;

pub(super) fn notes(compared: &Compared) -> Markup {
    html! {
        @for sentence in compared.the_rest().chain(compared.accounts()) { p { (sentence) } }
        @if !compared.assumed.is_empty() {
            h2 { "Assumed" }
            ul { @for sentence in &compared.assumed { li { (sentence) } } }
        }
    }
}

pub(super) fn complex_events(comparison: &Comparison) -> Markup {
    let wording = Wording(&|side, record| &comparison[side][record]);
    let events = by_size(comparison).into_iter().filter(|event| !event.layouts.is_empty());
    html! {
        @for event in events.take(MOST_COMPLEX) {
            h3 { "The complex event " (event.id) }
            p { "Taken alone, it makes these rows of stretches:" }
            ul { @for layout in wording.layouts(event) { li { code { (layout.replace(',', ", ")) } } } }
            p { "One shortest way there:" }
            ol { @for step in wording.steps(event) { li { (step) } } }
        }
    }
}

pub(super) fn genes(comparison: &Comparison) -> Markup {
    let all = comparison.events().iter().chain(comparison.one_sided());
    let events =
        Vec::from_iter(all.filter(|event| event.passes() && !event.whole_genes.is_empty()));
    let columns = [
        Column::text("Event", |event: &&Event| html! { (event.id) }),
        Column::text("Its genes are", |event: &&Event| {
            html! { @if event.kind == EventKind::Deletion { "lost" } @else { "copied" } }
        }),
        Column::number("Count", |event: &&Event| number(event.whole_genes.len() as u64)),
        Column::text("Genes", |event: &&Event| names(&event.whole_genes)),
    ];
    html! {
        @if !events.is_empty() {
            h2 { "Genes lost or copied" }
            (table("genes", columns, events.into_iter()))
            p.note { "These lie wholly within a deletion or a duplication that passes." }
        }
    }
}

pub(super) fn set_apart(comparison: &Comparison) -> Markup {
    let all = comparison.events().iter().chain(comparison.one_sided());
    let mut events = Vec::from_iter(all.filter(|event| !event.passes()));
    events.cold_sort_by_key(|event| {
        (event.is_one_sided(), Reverse(event.length().unwrap_or(u64::MAX)))
    });
    html! {
        @if !events.is_empty() {
            h2 { "Set apart: " (number(events.len() as u64)) }
            details {
                summary { "Events at tips, of mobile elements, at gaps, of the assembly's own making, or of single stray genes" }
                (event_table(comparison, "set-apart", events))
            }
        }
    }
}
