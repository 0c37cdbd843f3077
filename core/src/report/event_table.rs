//! The events as tab-separated values. `docs/events.md` gives the columns.

use std::fmt::{self, Display, Formatter};

use super::events::{Event, EventKind, Extent, OneSided, label};
use super::map::{Junction, Map};
use super::tables::list_item;

pub(super) fn event_table(map: &Map, out: &mut Formatter<'_>) -> fmt::Result {
    writeln!(
        out,
        "id\tkind\tdetail\tlength\tinitial_records\tinitial_start\tinitial_end\t\
         target_records\ttarget_start\ttarget_end\tinitial_breakpoints\ttarget_breakpoints\tjunctions"
    )?;
    for (index, event) in map.events.iter().enumerate() {
        let length = cell(event.length());
        write!(out, "{}\t{}\t{}\t{length}", label(index), event.kind, cell(details(event)))?;
        for side in 0..2 {
            // The record of the stretch comes first, since the next two columns count along it.
            let stretch = event.stretch.map(|stretch| stretch[side]);
            let mut records = event.records(side);
            records.sort_by_key(|&record| stretch.is_none_or(|it| it.record != record));
            whereabouts(map, side, &records, stretch, out)?;
        }
        for (side, gaps) in event.breakpoints.iter().enumerate() {
            write!(out, "\t{}", cell(gaps.iter().map(|&gap| breakpoint(map, side, gap))))?;
        }
        writeln!(out, "\t{}", cell(event.junctions.iter().copied().map(Junction::label)))?;
    }
    for (index, stretch) in map.one_sided.iter().enumerate() {
        let (detail, length) = (cell(stretch.is_repeat.then_some("repeat")), stretch.extent.length);
        write!(out, "{}\t{}\t{detail}\t{length}", OneSided::label(index), stretch.kind())?;
        let place = |side: usize| stretch.place.filter(|_| side != stretch.side);
        for side in 0..2 {
            let own = (side == stretch.side).then_some(stretch.extent);
            let record = own.or(place(side)).map(|it| it.record);
            whereabouts(map, side, record.as_slice(), own, out)?;
        }
        for side in 0..2 {
            write!(out, "\t{}", cell(place(side).map(|gap| breakpoint(map, side, gap))))?;
        }
        writeln!(out, "\t.")?;
    }
    Ok(())
}

fn details(event: &Event) -> impl Iterator<Item = &'static str> {
    let is_copy = event.kind == EventKind::Duplication;
    let place = is_copy.then_some(if event.is_tandem { "tandem" } else { "dispersed" });
    let is_turned = event.is_inverted && event.kind != EventKind::Inversion;
    place.into_iter().chain(is_turned.then_some("inverted"))
}

/// The three columns of one side.
fn whereabouts(
    map: &Map,
    side: usize,
    records: &[usize],
    stretch: Option<Extent>,
    out: &mut Formatter<'_>,
) -> fmt::Result {
    let names = cell(records.iter().map(|&record| name(map, side, record)));
    let (start, end) =
        (stretch.map(|it| it.start + 1), stretch.map(|it| map.written_end(side, it)));
    write!(out, "\t{names}\t{}\t{}", cell(start), cell(end))
}

fn breakpoint(map: &Map, side: usize, gap: Extent) -> String {
    format!("{}:{}-{}", name(map, side, gap.record), gap.start, map.written_end(side, gap))
}

fn name(map: &Map, side: usize, record: usize) -> impl Display {
    list_item(&map.record(side, record).name)
}

/// A list, or `.` if it is empty.
fn cell(items: impl IntoIterator<Item: Display>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    if items.is_empty() { ".".into() } else { items.join(",") }
}
