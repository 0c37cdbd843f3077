//! The table of junctions.

use std::fmt::{self, Formatter};

use super::cells::{LONGEST_NAME, SHARED_POSITIONS, label, source, table};
use crate::prose::number;
use crate::report::map::{Breakend, Junction, Map};
use crate::report::markup::{name, unit};
use crate::report::names::SignedName;
use crate::sequence::Alphabet;

pub(super) fn junctions(map: &Map, out: &mut Formatter<'_>) -> fmt::Result {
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
            Junction::label(index),
            format!("{target}:<wbr>{}", number(junction.at.start)),
            junction.kind.name().replace('-', " "),
            end(left, left.keeps_left),
            end(right, !right.keeps_left),
            number(junction.between),
            junction.reciprocal.map(Junction::label).unwrap_or_default(),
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
