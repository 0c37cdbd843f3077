//! The page's tables, and what their cells have in common.

use std::fmt::{self, Display, Formatter};

use crate::prose::number;
use crate::report::map::{Map, MapRecord};
use crate::report::markup::name;
use crate::report::picture::colour;

const MOST_ROWS: usize = 500;
pub(super) const LONGEST_NAME: usize = 40;
pub(super) const SHARED_POSITIONS: &str =
    "Lengths and positions count only the markers that both sides have.";

/// `heads` that start with `#` are of columns of numbers.
pub(super) fn table(
    out: &mut Formatter<'_>,
    id: &str,
    heads: &[&str],
    rows: impl ExactSizeIterator<Item = impl AsRef<[String]>>,
) -> fmt::Result {
    let class = heads.iter().map(|it| if it.starts_with('#') { r#" class="number""# } else { "" });
    write!(out, r#"<div class="scroll" tabindex="0"><table id="{id}"><thead><tr>"#)?;
    for (head, class) in heads.iter().zip(class.clone()) {
        write!(out, "<th{class}>{}</th>", head.trim_start_matches('#'))?;
    }
    writeln!(out, "</tr></thead><tbody>")?;
    let total = rows.len();
    for row in rows.take(MOST_ROWS) {
        write!(out, "<tr>")?;
        row.as_ref()
            .iter()
            .zip(class.clone())
            .try_for_each(|(cell, class)| write!(out, "<td{class}>{cell}</td>"))?;
        writeln!(out, "</tr>")?;
    }
    writeln!(out, "</tbody></table></div>")?;
    if total > MOST_ROWS {
        writeln!(out, r#"<p class="note">The first {MOST_ROWS} of {}.</p>"#, number(total as u64))?;
    }
    Ok(())
}

pub(super) fn label(record: &MapRecord) -> impl Display {
    format!(r#"<span class="name">{}</span>"#, name(&record.name, LONGEST_NAME))
}

pub(super) fn source(map: &Map, index: usize) -> String {
    let (colour, name) = (colour(index), label(&map.sources[index]));
    format!(r#"<span class="swatch" style="background:{colour}"></span>{name}"#)
}
