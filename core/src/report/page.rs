//! One HTML page that needs no other file, no network and no script.

mod cells;
mod events;
mod figure;
mod junctions;

use std::fmt::{self, Formatter};

use self::cells::{label, source, table};
use super::map::{Map, MapRecord};
use super::markup::{halves, text};
use super::picture::Picture;
use crate::prose::number;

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
pub struct Description {
    pub(crate) title: String,
    pub(crate) paragraphs: Vec<String>,
    pub(crate) warnings: Vec<String>,
    /// Each option's name and value.
    pub(crate) options: Vec<(&'static str, String)>,
}

pub(super) fn page(map: &Map, description: &Description, out: &mut Formatter<'_>) -> fmt::Result {
    writeln!(out, "{HEAD}")?;
    let paragraphs = |out: &mut Formatter<'_>| {
        description.paragraphs.iter().try_for_each(|it| writeln!(out, "<p>{}</p>", text(it)))
    };
    if let Some(counts) = map.event_counts() {
        events::headline(map, counts, &description.title, out)?;
        warnings(description, out)?;
        events::events(map, out)?;
        figure::figure(map, &Picture::new(map), out)?;
        events::one_sided(map, out)?;
        writeln!(out, "<h2>What is proved, and what is not</h2>")?;
        paragraphs(out)?;
        events::what_is_not_proved(map, out)?;
    } else {
        writeln!(out, "<h1>{}</h1>", text(&description.title))?;
        paragraphs(out)?;
        warnings(description, out)?;
        figure::figure(map, &Picture::new(map), out)?;
    }
    junctions::junctions(map, out)?;
    records(map, out)?;
    options(description, out)?;
    writeln!(out, "</html>")
}

fn warnings(description: &Description, out: &mut Formatter<'_>) -> fmt::Result {
    if description.warnings.is_empty() {
        return Ok(());
    }
    writeln!(out, r#"<h2>Warnings</h2><ul class="warnings">"#)?;
    description.warnings.iter().try_for_each(|it| writeln!(out, "<li>{}</li>", text(it)))?;
    writeln!(out, "</ul>")
}

fn records(map: &Map, out: &mut Formatter<'_>) -> fmt::Result {
    let digest = |record: &MapRecord| format!("<code>{}</code>", text(&record.digest));
    // A step between blocks has no one place in the DNA.
    let has_steps = map.table.is_none();
    writeln!(out, "<h2>Targets</h2>")?;
    let rows = map.targets.iter().map(|target| {
        let record = &target.record;
        let painted: u64 = target.blocks.iter().map(|block| block.at.end - block.at.start).sum();
        let mut row = vec![
            record.number.to_string(),
            label(record).to_string(),
            number(record.length),
            format!("{}%", 100 * painted / record.length.max(1)),
        ];
        row.extend(has_steps.then(|| halves(target.steps())).into_iter().chain([digest(record)]));
        row
    });
    let mut heads = vec!["#Record", "Name", "#Length", "#In blocks"];
    heads.extend(has_steps.then_some("#Steps").into_iter().chain(["Refget digest"]));
    table(out, "targets", &heads, rows)?;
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
