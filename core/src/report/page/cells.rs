//! The page's tables, and what their cells have in common.

use maud::{Markup, html};

use crate::prose::number;
use crate::report::picture::colour;
use crate::report::text::shortened;
use crate::sequence::printable;
use crate::synteny::{Genome, GenomeId, INITIAL, RecordId};

const MOST_ROWS: usize = 500;
pub(super) const LONGEST_NAME: usize = 40;
pub(super) const SHARED_POSITIONS: &str =
    "Lengths and positions count only the markers that both sides have.";

/// Its head, and how to fill it for a row.
pub(super) struct Column<'a, Row> {
    head: String,
    class: Option<&'static str>,
    cell: Box<dyn Fn(&Row) -> Markup + 'a>,
}

impl<'a, Row> Column<'a, Row> {
    pub(super) fn text(head: impl Into<String>, cell: impl Fn(&Row) -> Markup + 'a) -> Self {
        Self { head: head.into(), class: None, cell: Box::new(cell) }
    }

    /// Whether it has something for one of the rows that a table shows.
    pub(super) fn has_any(&self, rows: &[Row]) -> bool {
        rows.iter().take(MOST_ROWS).any(|row| !(self.cell)(row).0.is_empty())
    }

    /// One that is set flush right.
    pub(super) fn number(head: &'static str, cell: impl Fn(&Row) -> String + 'a) -> Self {
        Self { class: Some("number"), ..Self::text(head, move |row| html! { (cell(row)) }) }
    }
}

pub(super) fn table<'a, Row>(
    id: &str,
    columns: impl IntoIterator<Item = Column<'a, Row>>,
    rows: impl ExactSizeIterator<Item = Row>,
) -> Markup {
    let (columns, total) = (Vec::from_iter(columns), rows.len());
    html! {
        div.scroll tabindex="0" {
            table id=(id) {
                thead { tr { @for column in &columns { th class=[column.class] { (column.head) } } } }
                tbody {
                    @for row in rows.take(MOST_ROWS) {
                        tr { @for column in &columns { td class=[column.class] { ((column.cell)(&row)) } } }
                        "\n"
                    }
                }
            }
        }
        @if total > MOST_ROWS {
            p.note { "The first " (MOST_ROWS) " of " (number(total as u64)) "." }
        }
    }
}

pub(super) fn name(genome: &Genome, record: RecordId) -> Markup {
    html! { span.name { (shortened(&genome[record].name, LONGEST_NAME)) } }
}

/// A record's name, and for an initial one its colour in the picture.
pub(super) fn label(genomes: &[Genome; 2], side: GenomeId, record: RecordId) -> Markup {
    html! {
        @if side == INITIAL {
            span.swatch style={ "background:" (colour(genomes[side].rank(record))) } {}
        }
        (name(&genomes[side], record))
    }
}

pub(super) fn names(names: &[String]) -> Markup {
    html! { span.words { (Vec::from_iter(names.iter().map(|name| printable(name))).join(", ")) } }
}
