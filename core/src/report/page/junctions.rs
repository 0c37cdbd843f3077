//! The table of junctions.

use maud::{Markup, html};

use super::cells::{Column, LONGEST_NAME, SHARED_POSITIONS, label, table};
use crate::map::Map;
use crate::prose::number;
use crate::report::text::{JunctionMarkers, shortened, unit};
use crate::sequence::Alphabet;
use crate::synteny::{Breakend, INITIAL, Junction, JunctionId, SignedName, TARGET};

pub(super) fn junctions(map: &Map) -> Markup {
    let has_markers = map.alphabet() == Alphabet::Markers;
    html! {
        h2 { "Large-scale junctions: " (number(map.junctions().len() as u64)) }
        @if map.junctions().is_empty() {
            p { "Within each target, every block goes on from the one before." }
        } @else {
            (rows(map, has_markers))
            p.note {
                "Positions count from 1. "
                @if map.counts_shared_markers() { (SHARED_POSITIONS) " " }
                i { "Between" } " is the number of " (unit(map.alphabet())) "s from one block to "
                "the next. Two junctions are " i { "reciprocal" } " if they join the two sides of "
                "the same two breaks."
                @if has_markers {
                    " " i { "Markers" } " are those on each side, with the signs that the target "
                    "gives them. Those in brackets are in no initial record."
                }
            }
        }
    }
}

fn rows(map: &Map, has_markers: bool) -> Markup {
    type Row = (usize, Junction);
    let genomes = map.genomes();
    let end = |end: Breakend, is_forward: bool| {
        html! {
            (label(genomes, INITIAL, end.record)) ":" wbr; (number(end.position + 1))
            @if !is_forward { ", reverse" }
        }
    };
    let columns = [
        Column::text("Name", |&(index, _): &Row| html! { (JunctionId::at(index)) }),
        Column::text("After", |(_, it): &Row| {
            html! { (label(genomes, TARGET, it.gap.record)) ":" wbr; (number(it.gap.start)) }
        }),
        Column::text("Kind", |(_, it): &Row| html! { (it.kind.name().replace('-', " ")) }),
        Column::text("Leaves", |(_, it): &Row| end(it.ends[0], it.ends[0].keeps_left)),
        Column::text("Goes on at", |(_, it): &Row| end(it.ends[1], !it.ends[1].keeps_left)),
        Column::number("Between", |(_, it): &Row| number(it.gap.length)),
        Column::text("Reciprocal", |(_, it): &Row| {
            html! { @if let Some(other) = it.reciprocal { (other) } }
        }),
    ];
    let names =
        Column::text("Markers", |(_, it): &Row| markers(&JunctionMarkers::new(genomes, it)));
    let columns = columns.into_iter().chain(has_markers.then_some(names));
    table("junctions", columns, map.junctions().iter().cloned().enumerate())
}

/// As in `+dnaA | -gyrB`, or `+dnaA [+x -y] -gyrB` across added markers.
fn markers(JunctionMarkers { beside, added, has_more }: &JunctionMarkers<'_>) -> Markup {
    let show = |marker: &SignedName| {
        html! { span.marker { (shortened(&marker.to_string(), LONGEST_NAME)) } }
    };
    html! {
        @if let [Some(left), Some(right)] = beside {
            (show(left))
            @if added.is_empty() { " | " } @else {
                " ["
                @for (index, marker) in added.iter().enumerate() { @if index > 0 { " " } (show(marker)) }
                @if *has_more { " …" }
                "] "
            }
            (show(right))
        }
    }
}
