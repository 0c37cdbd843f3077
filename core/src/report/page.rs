//! One HTML page that needs no other file, no network and no script. Its templates escape all text.

mod assemblies;
mod cells;
mod divergence;
mod events;
mod figure;
mod history;
mod junctions;
mod records;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use self::cells::{Column, table};
use crate::history::History;
use crate::map::Map;
use crate::prose::number;
use crate::sequence::Alphabet;
use crate::task::{Summary, WHAT_IS_PROVED};

const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";
const MEANING: &str = "A translocation cuts two strings and swaps their first parts. The distance \
    is the least number of these steps that makes all targets from the initial set, where every \
    string may be used again.";
const NO_COUNT_OF_REARRANGEMENTS: &str = "Every difference is paid for in steps, a point mutation \
    or new sequence too. So the distance is no count of chromosomal rearrangements: for those, see \
    the junctions.";
const TRY_BLOCKS: &str = "To count rearrangements alone, solve with --blocks.";

fn document(title: Option<String>, body: Markup) -> Markup {
    html! {
        (DOCTYPE)
        html lang="en" {
            meta charset="utf-8";
            meta http-equiv="Content-Security-Policy" content=(POLICY);
            meta name="viewport" content="width=device-width, initial-scale=1";
            link rel="icon" href="data:,";
            title { @if let Some(title) = title { (title) ": " } "chiasma report" }
            style { (PreEscaped(include_str!("page.css"))) }
            (body)
        }
    }
}

pub(super) fn of_history(all: &History, summary: &Summary) -> Markup {
    let body = summary
        .history
        .as_ref()
        .map(|traced| history::history(all, summary, traced, warnings(summary)));
    document(Some(summary.title()), body.unwrap_or_default())
}

pub(super) fn page(map: &Map, summary: &Summary) -> Markup {
    let (distance, figure) = (summary.headline(number), figure::figure(map, summary.steps));
    let body = html! {
        @if let Some(comparison) = map.comparison() {
            (events::headline(comparison, summary, &distance))
            (warnings(summary))
            @if comparison.is_compared() { (figure) }
            (events::events(comparison))
            (assemblies::complex_events(comparison))
            @if !comparison.is_compared() { (figure) }
            @if let Some(compared) = &summary.comparison { (assemblies::notes(compared)) }
            (divergence::divergence(comparison))
            (assemblies::genes(comparison))
            (events::one_sided(comparison))
            (assemblies::set_apart(comparison))
            h2 { "What is proved, and what is not" }
            @if comparison.is_compared() { p { (distance) "." } }
            (meaning(summary))
            (events::what_is_not_proved(comparison))
        } @else {
            h1 { (distance) }
            (meaning(summary))
            (warnings(summary))
            (figure)
        }
        (junctions::junctions(map))
        (records::records(map))
        (options(summary))
    };
    document(summary.comparison.as_ref().map(|it| it.title()), body)
}

/// What the interval means, and why it holds.
fn meaning(summary: &Summary) -> Markup {
    let is_on_letters = summary.alphabet != Alphabet::Markers && summary.blocks.is_none();
    html! {
        p { (MEANING) }
        @if let Some(blocks) = summary.blocks { p { (blocks) " " (WHAT_IS_PROVED) } }
        p { (summary.reasons().join(" ")) }
        @for note in summary.preparation().into_iter().chain(summary.dcj_sentence()) { p { (note) } }
        @if is_on_letters && !summary.optimal {
            p {
                (NO_COUNT_OF_REARRANGEMENTS)
                @if summary.alphabet == Alphabet::Dna { " " (TRY_BLOCKS) }
            }
        }
    }
}

fn warnings(summary: &Summary) -> Markup {
    html! {
        @if !summary.warnings.is_empty() {
            h2 { "Warnings" }
            ul.warnings { @for warning in &summary.warnings { li { (warning) } } }
        }
    }
}

fn options(summary: &Summary) -> Markup {
    let mut rows = summary.options.rows(summary.alphabet);
    rows.push(("Version of chiasma", summary.version.clone()));
    let columns: [Column<'_, (&str, String)>; 2] = [
        Column::text("Option", |(option, _)| html! { (option) }),
        Column::text("Value", |(_, value)| html! { (value) }),
    ];
    html! {
        h2 { "Options" }
        (table("options", columns, rows.into_iter()))
    }
}
