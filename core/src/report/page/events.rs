//! What the page says of blocks and gene orders: the events, and what only one side has.

use std::cmp::Reverse;
use std::fmt::{self, Formatter};

use super::cells::{SHARED_POSITIONS, label, source, table};
use crate::prose::{count, number, percent};
use crate::report::events::{self, Event, EventCounts, EventKind, Extent, OneSided};
use crate::report::map::Map;
use crate::report::markup::{text, unit};

/// Of the places in one cell.
const MOST_PLACES: usize = 6;

/// The counts, with the distance and the main figures under them.
pub(super) fn headline(
    map: &Map,
    counts: EventCounts,
    distance: &str,
    out: &mut Formatter<'_>,
) -> fmt::Result {
    let counts = counts.to_string();
    let (first, rest) = counts.split_at(1);
    writeln!(out, "<h1>{}{rest}</h1>", first.to_uppercase())?;
    writeln!(out, r#"<p class="lead">{}</p>"#, text(distance))?;
    let Some(table) = &map.table else { return Ok(()) };
    let [initial, targets] = table.covered().map(percent);
    let weighed = |weight: fn(u16) -> f64| {
        table.copies.iter().map(|it| it.segment.length as f64 * weight(it.identity)).sum::<f64>()
    };
    let identity = weighed(f64::from) / weighed(|_| 100.0).max(1.0);
    writeln!(out, r#"<ul class="figures">"#)?;
    for (figure, meaning) in [
        (
            number(table.blocks.len() as u64),
            if table.blocks.len() == 1 { "block" } else { "blocks" },
        ),
        (number(table.min_block), "bases of resolution"),
        (initial, "of the initial set in blocks"),
        (targets, "of the targets in blocks"),
        (format!("{identity:.1}%"), "identity, estimated"),
    ] {
        writeln!(out, "<li><b>{figure}</b> {meaning}</li>")?;
    }
    writeln!(out, "</ul>")
}

pub(super) fn events(map: &Map, out: &mut Formatter<'_>) -> fmt::Result {
    if map.events.is_empty() {
        return Ok(());
    }
    writeln!(out, "<h2>Events</h2>")?;
    let rows = map.events_by_size().into_iter().map(|index| {
        let event = &map.events[index];
        let length = event.length().map(number).unwrap_or_default();
        [events::label(index), kind(event), length, places(map, event, 0), places(map, event, 1)]
    });
    let heads = ["Name", "Kind", "#Length", "In the initial set", "In the targets"];
    table(out, "events", &heads, rows)?;
    let unit = unit(map.alphabet);
    write!(
        out,
        r#"<p class="note">Events between chromosomes come first, and then the longest. Positions count {unit}s from 1. "#
    )?;
    if map.shared_markers {
        write!(out, "{SHARED_POSITIONS} ")?;
    }
    writeln!(
        out,
        "An event with a length is given by its stretch. Any other is given by its breakpoints: \
         the {unit} after which each lies, or the range in which it may.</p>"
    )
}

fn kind(event: &Event) -> String {
    let is_inversion = event.kind == EventKind::Inversion;
    let inverted = if event.is_inverted && !is_inversion { "inverted " } else { "" };
    format!("{inverted}{}{}", if event.is_tandem { "tandem " } else { "" }, event.kind)
}

fn places(map: &Map, event: &Event, side: usize) -> String {
    if let Some(stretch) = event.stretch {
        return range(map, side, stretch[side]);
    }
    let gaps = &event.breakpoints[side];
    let more = gaps.len().saturating_sub(MOST_PLACES) as u64;
    let lines = gaps.iter().take(MOST_PLACES).map(|&gap| breakpoint(map, side, gap));
    let more = (more > 0).then(|| format!("and {} more", number(more)));
    lines.chain(more).collect::<Vec<_>>().join("<br>")
}

fn range(map: &Map, side: usize, extent: Extent) -> String {
    located(map, side, extent, extent.start + 1)
}

fn breakpoint(map: &Map, side: usize, gap: Extent) -> String {
    located(map, side, gap, gap.start)
}

/// From `first` to the extent's end, which over the end of a circle is the smaller number.
fn located(map: &Map, side: usize, extent: Extent, first: u64) -> String {
    let record = match side {
        0 => source(map, extent.record),
        _ => label(map.record(side, extent.record)).to_string(),
    };
    let last = Some(map.written_end(side, extent)).filter(|&last| last != first);
    let last = last.map(|last| format!("–{}", number(last))).unwrap_or_default();
    format!(r#"{record}:<span class="range">{}{last}</span>"#, number(first))
}

pub(super) fn one_sided(map: &Map, out: &mut Formatter<'_>) -> fmt::Result {
    if map.one_sided.is_empty() {
        return Ok(());
    }
    let mut stretches: Vec<_> = map.one_sided.iter().enumerate().collect();
    stretches.sort_by_key(|(_, it)| Reverse(it.extent.length));
    writeln!(out, "<h2>Stretches that only one side has: {}</h2>", number(stretches.len() as u64))?;
    let rows = stretches.into_iter().map(|(index, it)| {
        let cell = |side: usize| match it.place {
            _ if side == it.side => range(map, side, it.extent),
            Some(gap) => format!("at {}", breakpoint(map, side, gap)),
            None => String::new(),
        };
        let note = if it.is_repeat { " (repeat)" } else { "" };
        [
            OneSided::label(index),
            format!("{}{note}", it.kind()),
            number(it.extent.length),
            cell(0),
            cell(1),
        ]
    });
    table(
        out,
        "one-sided",
        &["Name", "Kind", "#Length", "In the initial set", "In the targets"],
        rows,
    )?;
    write!(out, r#"<p class="note">These are no events. The longest come first."#)?;
    if map.table.is_some() {
        write!(
            out,
            " They cost no step. A <i>repeat</i> is much like sequence that the other side has. A \
             stretch that has diverged too far to be recognized is listed on both sides."
        )?;
    }
    writeln!(out, "</p>")
}

pub(super) fn what_is_not_proved(map: &Map, out: &mut Formatter<'_>) -> fmt::Result {
    if map.table.is_some() {
        write!(
            out,
            "<p>The interval is proved for these blocks. The blocks themselves are found by a \
             heuristic, and other blocks may give another count. A rearrangement of less than {}, \
             or one that lies outside the blocks, is not seen.</p>",
            count(map.min_block, "base")
        )?;
    }
    writeln!(
        out,
        "<p>The events are a reading of the junctions, and no proof of what happened. One event \
         may take several steps.</p>"
    )
}
