//! The picture in the page, with what it takes to read it.

use base64::prelude::{BASE64_STANDARD, Engine};
use maud::{Markup, Render, html};

use super::cells::{SHARED_POSITIONS, name};
use crate::map::{Map, Traced};
use crate::prose::{count, number};
use crate::report::picture::{Lineup, Picture};
use crate::report::text::unit;

/// Of the records in one sentence.
const MOST_NAMED: usize = 24;

/// `steps` are those of the script.
pub(super) fn figure(map: &Map, steps: u64) -> Markup {
    let picture = Picture::new(map);
    let has_circles = map.genomes().iter().flat_map(|it| it.records()).any(|it| it.is_circle);
    html! {
        figure {
            (picture.render())
            figcaption {
                "Each target is painted in the colours of the initial records that its blocks come "
                "from, and is hatched where it runs the other way."
                (lineup(map, &picture.lineup))
                @if has_circles { " A block that runs over the end of a circle is in two parts." }
                @if map.counts_shared_markers() { " " (SHARED_POSITIONS) }
                @if let Some(traced) = map.traced() { (how_it_was_traced(traced, steps)) }
                " " (download(&picture.file()))
            }
        }
    }
}

pub(super) fn download(svg: &str) -> Markup {
    html! { a download="chiasma.svg" href={ "data:image/svg+xml;base64," (BASE64_STANDARD.encode(svg)) } { "Save as SVG" } }
}

fn how_it_was_traced(traced: &Traced, steps: u64) -> Markup {
    let placed: f64 = traced.seams.iter().map(|(_, steps)| steps).sum();
    let (hidden, unit) = (steps.saturating_sub(placed as u64), unit(traced.alphabet));
    html! {
        " A block spans at least " (count(traced.min_block, unit)) " or half of its record, and is "
        "made of exact pieces of at least " (count(traced.min_piece, unit)) ". A step that joins at "
        "two places counts half at each."
        @if hidden > 0 {
            " Steps that leave no seam in a target, and so are in no bar: " (number(hidden)) "."
        }
    }
}

/// Names the records that are not drawn as their file has them.
fn lineup(map: &Map, lineup: &Lineup) -> Markup {
    let genome = &map.genomes()[lineup.side];
    let changed = || lineup.changed().map(|(rank, pose)| (genome.records()[rank].id, pose));
    let turned = changed().filter(|(_, pose)| pose.is_turned).map(|(id, _)| name(genome, id));
    let rotated = changed().filter(|(_, pose)| pose.cut > 0).map(|(id, pose)| {
        html! { (name(genome, id)) " (cut after " (number(pose.cut)) ")" }
    });
    let [own, other] = [["initial records", "targets"], ["targets", "initial set"]][lineup.side];
    html! {
        @if lineup.is_reordered() { " The " (own) " are ordered to follow the " (other) "." }
        (few("Turned to the other strand", turned))
        (few("Rotated", rotated))
        @if changed().next().is_some() {
            " The tables count along the records as their files give them."
        }
    }
}

/// As in " Rotated: a, b and 3 more.", or nothing if there are none.
fn few(how: &str, mut records: impl Iterator<Item = Markup>) -> Markup {
    let mut items: Vec<_> = records.by_ref().take(MOST_NAMED).collect();
    let more = records.count() as u64;
    items.extend((more > 0).then(|| html! { (number(more)) " more" }));
    html! {
        @if let Some((last, others)) = items.split_last() {
            " " (how) ": "
            @for (index, item) in others.iter().enumerate() { @if index > 0 { ", " } (item) }
            @if !others.is_empty() { " and " }
            (last) "."
        }
    }
}
