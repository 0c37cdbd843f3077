//! The tables of both sides' records.

use maud::{Markup, html};

use super::cells::{Column, label, table};
use crate::map::{Map, Traced};
use crate::prose::number;
use crate::report::text::{halves, side_title};
use crate::synteny::{GenomeId, INITIAL, Link, Record, RecordId, TARGET};

pub(super) fn records(map: &Map) -> Markup {
    let painted = Column::number("In blocks", |record: &&Record| {
        let blocks = in_record(&map.blocks, record.id, |block| block.target.record);
        format!("{}%", 100 * blocks.iter().map(Link::length).sum::<u64>() / record.length.max(1))
    });
    // A step between blocks has no one place in a record.
    let steps = map.traced().map(|Traced { seams, .. }| {
        Column::number("Steps", move |record: &&Record| {
            let own = in_record(seams, record.id, |(place, _)| place.record);
            halves(own.iter().map(|(_, steps)| steps).sum())
        })
    });
    html! {
        h2 { (side_title(map.genomes(), TARGET)) }
        (of_side(map, "targets", TARGET, [painted].into_iter().chain(steps)))
        h2 { (side_title(map.genomes(), INITIAL)) }
        (of_side(map, "initial", INITIAL, []))
    }
}

fn of_side<'a>(
    map: &'a Map,
    id: &str,
    side: GenomeId,
    more: impl IntoIterator<Item = Column<'a, &'a Record>>,
) -> Markup {
    let first = [
        Column::number("Record", |record: &&Record| record.id.to_string()),
        Column::text("Name", move |record: &&Record| label(map.genomes(), side, record.id)),
        Column::number("Length", |record: &&Record| number(record.length)),
    ];
    let digest =
        Column::text("Refget digest", |record: &&Record| html! { code { (record.digest) } });
    let genome = &map.genomes()[side];
    let fate = Column::text(
        "Fate",
        |record: &&Record| html! { (genome.fates()[genome.rank(record.id)].outcome) },
    );
    let fate = Some(fate).filter(|_| !genome.fates().is_empty());
    table(id, first.into_iter().chain(more).chain(fate).chain([digest]), genome.records().iter())
}

/// The items are sorted by record.
fn in_record<T>(items: &[T], record: RecordId, of: fn(&T) -> RecordId) -> &[T] {
    &items
        [items.partition_point(|it| of(it) < record)..items.partition_point(|it| of(it) <= record)]
}
