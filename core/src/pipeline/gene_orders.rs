//! The comparison of two gene orders, which is made from the markers alone.

use super::gene_content::GeneContent;
use crate::blocks::markers::{GeneOrder, links};
use crate::sequence::{Markers, Side};
use crate::synteny::{
    Comparison, Genome, GenomeId, Record, RecordId, SIDES, SignedName, cut_into_blocks, dcj,
};
use crate::task::Settings;

/// `reserve` is told the number of links, before anything of that size is made of them.
pub(super) fn compare(
    sides: &[Side<u32>; 2],
    markers: &Markers,
    content: &GeneContent<'_>,
    settings: &Settings,
    reserve: impl Fn(u64),
) -> Comparison {
    let options = settings.options(crate::Alphabet::Markers, false);
    let is_marked =
        |side: GenomeId, record: RecordId| sides[side].records.is_circle(record.number());
    let orders = SIDES.map(|side| {
        let (mut records, mut symbols) = (Vec::new(), Vec::new());
        for (number, name, row) in sides[side].records.records() {
            let (id, before) = (RecordId::new(number), symbols.len());
            symbols
                .extend(row.iter().filter(|&it| !settings.shared_markers || content.is_shared(it)));
            let length = (symbols.len() - before) as u64;
            let is_circle = options.takes_for_circle(side, is_marked(side, id));
            records.extend(
                (length > 0)
                    .then(|| Record::new(id, name.into(), length, is_circle, String::new())),
            );
        }
        GeneOrder { genome: Genome::new(records, Vec::new(), settings.drafts()[side]), symbols }
    });
    let links = links(&orders, markers.count());
    reserve(links.len() as u64);
    let genomes = cut_into_blocks(orders.each_ref().map(|order| &order.genome), &links);
    drop(links);

    // Free ends are no part of this distance, so a draft keeps the circles that it marks.
    let is_circle = |side, record: &Record| record.is_circle || is_marked(side, record.id);
    let dcj = content.is_one_to_one(settings).then(|| dcj(&genomes, is_circle)).flatten();
    let starts = orders.each_ref().map(GeneOrder::starts);
    Comparison::of_markers(genomes, settings.shared_markers, dcj, |side, record, position| {
        let order = &orders[side];
        let symbol = order.symbols[starts[side][order.genome.rank(record)] + position as usize];
        Some(SignedName { name: markers.spell(symbol & !1), is_reverse: symbol % 2 == 1 })
    })
}
