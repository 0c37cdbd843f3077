//! One HTML page that needs no other file, no network and no script.

use std::fmt::{self, Display, Formatter};

use base64::prelude::{BASE64_STANDARD, Engine};

use super::map::{Breakend, Junction, Map, MapRecord, MapTarget};
use super::markup::{halves, name, text, unit};
use super::names::SignedName;
use super::picture::{Picture, colour};
use crate::prose::{count, number};
use crate::sequence::Alphabet;

const MOST_ROWS: usize = 500;
const LONGEST_NAME: usize = 40;
const SHARED_POSITIONS: &str = "Lengths and positions count only the markers that both sides have.";

const HEAD: &str = concat!(
    r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>chiasma report</title>
<style>
"#,
    include_str!("page.css"),
    "</style>"
);

/// What the page says that the script does not tell. All of it is plain text.
pub(crate) struct Description {
    pub(crate) title: String,
    pub(crate) paragraphs: Vec<String>,
    pub(crate) warnings: Vec<String>,
    /// Each option's name and value.
    pub(crate) options: Vec<(&'static str, String)>,
}

pub(super) fn page(map: &Map, description: &Description, out: &mut Formatter<'_>) -> fmt::Result {
    writeln!(out, "{HEAD}")?;
    writeln!(out, "<h1>{}</h1>", text(&description.title))?;
    description.paragraphs.iter().try_for_each(|it| writeln!(out, "<p>{}</p>", text(it)))?;
    if !description.warnings.is_empty() {
        writeln!(out, r#"<h2>Warnings</h2><ul class="warnings">"#)?;
        description.warnings.iter().try_for_each(|it| writeln!(out, "<li>{}</li>", text(it)))?;
        writeln!(out, "</ul>")?;
    }
    figure(map, out)?;
    junctions(map, out)?;
    records(map, out)?;
    options(description, out)?;
    writeln!(out, "</html>")
}

fn figure(map: &Map, out: &mut Formatter<'_>) -> fmt::Result {
    let picture = Picture::new(map).to_string();
    let unit = unit(map.alphabet);
    write!(
        out,
        "<figure>\n{picture}<figcaption>Each target is painted in the colours of the initial \
         records that its blocks come from. A block spans at least {} or half of its record, and \
         is made of exact pieces of at least {}. A step that joins at two places counts half at each.",
        count(map.min_block, unit),
        count(map.min_piece, unit)
    )?;
    if map.has_circles {
        write!(
            out,
            " Circles are drawn as their files start them, so a block may be in two parts with no \
             junction between."
        )?;
    }
    if map.shared_markers {
        write!(out, " {SHARED_POSITIONS}")?;
    }
    let placed: f64 = map.targets.iter().map(MapTarget::steps).sum();
    let hidden = map.steps.saturating_sub(placed as u64);
    if hidden > 0 {
        write!(
            out,
            " Steps that leave no seam in a target, and so are in no bar: {}.",
            number(hidden)
        )?;
    }
    writeln!(
        out,
        r#" <a download="chiasma.svg" href="data:image/svg+xml;base64,{}">Save as SVG</a></figcaption></figure>"#,
        BASE64_STANDARD.encode(picture)
    )
}

/// `heads` that start with `#` are of columns of numbers.
fn table(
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

fn label(record: &MapRecord) -> impl Display {
    format!(r#"<span class="name">{}</span>"#, name(&record.name, LONGEST_NAME))
}

fn source(map: &Map, index: usize) -> String {
    let (colour, name) = (colour(index), label(&map.sources[index]));
    format!(r#"<span class="swatch" style="background:{colour}"></span>{name}"#)
}

fn junctions(map: &Map, out: &mut Formatter<'_>) -> fmt::Result {
    writeln!(out, "<h2>Large-scale junctions: {}</h2>", number(map.junctions.len() as u64))?;
    if map.junctions.is_empty() {
        return writeln!(
            out,
            "<p>Within each target, every block goes on from the one before.</p>"
        );
    }
    let has_markers = map.alphabet == Alphabet::Markers;
    let end = |end: Breakend, is_forward: bool| {
        let strand = if is_forward { "" } else { ", reverse" };
        format!("{}:<wbr>{}{strand}", source(map, end.record), number(end.position + 1))
    };
    let rows = map.junctions.iter().enumerate().map(|(index, junction)| {
        let (target, [left, right]) = (label(&map.targets[junction.target].record), junction.ends);
        let mut row = vec![
            format!("J{}", index + 1),
            format!("{target}:<wbr>{}", number(junction.at.start)),
            junction.kind.name().replace('-', " "),
            end(left, left.keeps_left),
            end(right, !right.keeps_left),
            number(junction.between),
            junction.reciprocal.map(|other| format!("J{}", other + 1)).unwrap_or_default(),
        ];
        row.extend(has_markers.then(|| markers(junction)));
        row
    });
    let heads = ["Name", "After", "Kind", "Leaves", "Goes on at", "#Between", "Reciprocal"];
    let heads: Vec<_> = heads.into_iter().chain(has_markers.then_some("Markers")).collect();
    table(out, "junctions", &heads, rows)?;
    write!(out, r#"<p class="note">Positions count from 1. "#)?;
    if map.shared_markers {
        write!(out, "{SHARED_POSITIONS} ")?;
    }
    write!(
        out,
        "<i>Between</i> is the number of {}s from one block to the next. Two junctions are \
         <i>reciprocal</i> if they join the two sides of the same two breaks.",
        unit(map.alphabet)
    )?;
    if has_markers {
        write!(
            out,
            " <i>Markers</i> are those on each side, with the signs that the target gives them. \
             Those in brackets are in no initial record."
        )?;
    }
    writeln!(out, "</p>")
}

/// As in `+dnaA | -gyrB`, or `+dnaA [+x -y] -gyrB` across added markers.
fn markers(junction: &Junction) -> String {
    let show = |marker: &SignedName| {
        format!(r#"<span class="marker">{}</span>"#, name(&marker.to_string(), LONGEST_NAME))
    };
    let [Some(left), Some(right)] = &junction.markers else { return String::new() };
    let (named, has_more) = &junction.added;
    let added: Vec<_> = named.iter().map(show).chain(has_more.then(|| "…".into())).collect();
    let between = if added.is_empty() { "|".into() } else { format!("[{}]", added.join(" ")) };
    format!("{} {between} {}", show(left), show(right))
}

fn records(map: &Map, out: &mut Formatter<'_>) -> fmt::Result {
    let digest = |record: &MapRecord| format!("<code>{}</code>", text(&record.digest));
    writeln!(out, "<h2>Targets</h2>")?;
    let rows = map.targets.iter().map(|target| {
        let record = &target.record;
        let painted: u64 = target.blocks.iter().map(|block| block.at.end - block.at.start).sum();
        [
            record.number.to_string(),
            label(record).to_string(),
            number(record.length),
            format!("{}%", 100 * painted / record.length.max(1)),
            halves(target.steps()),
            digest(record),
        ]
    });
    table(
        out,
        "targets",
        &["#Record", "Name", "#Length", "#In blocks", "#Steps", "Refget digest"],
        rows,
    )?;
    writeln!(out, "<h2>Initial set</h2>")?;
    let rows = map.sources.iter().enumerate().map(|(index, record)| {
        [record.number.to_string(), source(map, index), number(record.length), digest(record)]
    });
    table(out, "initial", &["#Record", "Name", "#Length", "Refget digest"], rows)
}

fn options(description: &Description, out: &mut Formatter<'_>) -> fmt::Result {
    writeln!(out, "<h2>Options</h2>")?;
    let rows = description.options.iter();
    let rows = rows.map(|(option, value)| [text(option).to_string(), text(value).to_string()]);
    table(out, "options", &["Option", "Value"], rows)
}
