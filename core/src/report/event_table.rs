//! The events as tab-separated values. `docs/events.md` gives the columns.

use std::fmt::{self, Display, Formatter};

use super::readings::Wording;
use super::text::list_item;
use crate::cold_sort::ColdSort;
use crate::synteny::{Comparison, Detail, Event, EventKind, Genome, INITIAL, Region, Site, TARGET};

type Cell = fn(&Comparison, &Event) -> String;

/// Each column's name, and how to fill it. Their order is released, so a new one goes last.
const COLUMNS: &[(&str, Cell)] = &[
    ("id", |_, event| event.id.to_string()),
    ("kind", |_, event| event.kind.to_string()),
    ("detail", |_, event| cell(details(event))),
    ("length", |_, event| cell(event.length())),
    ("initial_records", |all, event| records(&all[INITIAL], &event.initial)),
    ("initial_start", |_, event| start(&event.initial)),
    ("initial_end", |all, event| end(&all[INITIAL], &event.initial)),
    ("target_records", |all, event| records(&all[TARGET], &event.target)),
    ("target_start", |_, event| start(&event.target)),
    ("target_end", |all, event| end(&all[TARGET], &event.target)),
    ("initial_breakpoints", |all, event| breakpoints(&all[INITIAL], &event.initial)),
    ("target_breakpoints", |all, event| breakpoints(&all[TARGET], &event.target)),
    ("junctions", |_, event| cell(&event.junctions)),
    ("filter", |_, event| event.filter.to_string()),
    ("parent", |_, event| cell(event.parent)),
    ("otherwise", |all, event| worded(all, |it| vec![it.otherwise(event)])),
    ("haplotype", |_, event| cell(&event.haplotypes)),
    ("genes", |_, event| names(&event.genes)),
    ("repeats", |_, event| names(&event.repeats)),
    ("arms", |_, event| cell(event.arms.into_iter().flatten())),
    ("inserted", |_, event| cell(&event.inserted)),
    ("layout", |all, event| worded(all, |it| it.layouts(event))),
    ("steps", |all, event| worded(all, |it| it.steps(event))),
    ("initial_genome", |all, _| cell([list_item(all[INITIAL].name())])),
    ("target_genome", |all, event| {
        cell([list_item(event.lineage.as_ref().map_or(all[TARGET].name(), |it| &it.witness))])
    }),
];

/// Those that follow in a history.
const OF_LINEAGES: &[(&str, Cell)] = &[
    ("branch", |_, event| cell(event.lineage.iter().map(|it| list_item(&it.branch)))),
    ("carriers", |_, event| names(event.lineage.as_ref().map_or(&[], |it| &it.carriers))),
    ("marks", |_, event| cell(marks(event))),
];

pub(super) fn event_table(
    comparison: &Comparison,
    has_lineages: bool,
    out: &mut Formatter<'_>,
) -> fmt::Result {
    let columns = || COLUMNS.iter().chain(OF_LINEAGES.iter().filter(|_| has_lineages));
    writeln!(out, "{}", Vec::from_iter(columns().map(|&(name, _)| name)).join("\t"))?;
    for event in comparison.events().iter().chain(comparison.one_sided()) {
        let cells = columns().map(|(_, cell)| cell(comparison, event));
        writeln!(out, "{}", Vec::from_iter(cells).join("\t"))?;
    }
    Ok(())
}

pub(super) fn marks(event: &Event) -> impl Iterator<Item = &'static str> {
    let marks = event.lineage.iter().flat_map(|it| {
        [
            (it.is_recurrent, "recurrent"),
            (it.is_reversal, "reversal"),
            (it.is_uncertain, "uncertain"),
        ]
    });
    marks.filter(|it| it.0).map(|it| it.1)
}

pub(super) fn details(event: &Event) -> impl Iterator<Item = &'static str> {
    let is_copy = event.kind == EventKind::Duplication;
    let details = [
        event.is_tandem.then_some("tandem").or(is_copy.then_some("dispersed")),
        (event.is_inverted && event.kind != EventKind::Inversion).then_some("inverted"),
        event.is_repeat.then_some("repeat"),
        event.detail.map(Detail::name),
    ];
    details.into_iter().flatten()
}

/// That of the stretch comes first, since the start and the end count along it.
fn records(genome: &Genome, site: &Site) -> String {
    let mut records = site.records();
    records.cold_sort_by_key(|&record| site.stretch.is_none_or(|it| it.record != record));
    cell(records.into_iter().map(|record| list_item(&genome[record].name)))
}

fn start(site: &Site) -> String {
    cell(site.stretch.map(|stretch| stretch.start + 1))
}

fn end(genome: &Genome, site: &Site) -> String {
    cell(site.stretch.map(|stretch| genome.end_of(stretch)))
}

fn breakpoints(genome: &Genome, site: &Site) -> String {
    cell(site.breakpoints.iter().map(|&gap: &Region| {
        let name = list_item(&genome[gap.record].name);
        fmt::from_fn(move |out| write!(out, "{name}:{}-{}", gap.start, genome.end_of(gap)))
    }))
}

fn names(names: &[String]) -> String {
    cell(names.iter().map(|name| list_item(name)))
}

fn worded(comparison: &Comparison, words: impl Fn(&Wording<'_>) -> Vec<String>) -> String {
    cell([words(&Wording(&|side, record| &comparison[side][record])).join("; ")])
}

/// A list, or `.` if it is empty.
pub(super) fn cell(items: impl IntoIterator<Item: Display>) -> String {
    let mut text = String::new();
    for item in items {
        text += if text.is_empty() { "" } else { "," };
        text += &item.to_string();
    }
    if text.is_empty() { ".".into() } else { text }
}
