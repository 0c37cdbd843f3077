//! The page of a history.

use maud::{Markup, Render, html};

use super::assemblies::set_apart;
use super::cells::{Column, names, table};
use super::events::events;
use super::figure::download;
use crate::history::History;
use crate::prose::number;
use crate::report::picture::HistoryPicture;
use crate::task::{Summary, Traced};

/// `warnings` stand before the picture.
pub(super) fn history(
    history: &History,
    summary: &Summary,
    traced: &Traced,
    warnings: Markup,
) -> Markup {
    let picture = HistoryPicture::new(history).render();
    html! {
        h1 { (summary.title()) }
        (warnings)
        figure {
            (picture)
            figcaption { "A symbol on a branch is one event with its name, or several with their number. " (download(&picture.0)) }
        }
        (events(history.events()))
        @for sentence in traced.sentences() { p { (sentence) } }
        h2 { "Structures" }
        (structures(history))
        (set_apart(history.events()))
        h2 { "What is proved, and what is not" }
        @for sentence in summary.proofs(traced) { p { (sentence) } }
        p {
            "That is for these blocks and this tree, both of which come from heuristics. The ancestors are the simplest that were found, "
            "and the events are a reading of them, and no proof of what happened."
        }
        p.note { "Made by chiasma " (summary.version) "." }
    }
}

fn structures(history: &History) -> Markup {
    let columns: [Column<'_, usize>; 4] = [
        Column::text("Name", |index| html! { "T" (index + 1) }),
        Column::number("Genomes", |&index: &usize| number(history.types[index].len() as u64)),
        Column::text("Which", |&index: &usize| {
            names(&Vec::from_iter(
                history.types[index].iter().map(|&it| history.phylogeny.name(it).into()),
            ))
        }),
        Column::text("Events since the root", |&index: &usize| {
            names(&Vec::from_iter(history.events_of(index).map(|it| it.to_string())))
        }),
    ];
    table("structures", columns, 0..history.types.len())
}
