//! Finds what two gene orders share: for each marker of the target, its place in the initial genome.
//!
//! That is plain unless the initial genome has a marker twice. Such *paralogs* are told apart by their
//! neighbours.

mod paralogs;
mod standard;
#[cfg(test)]
mod tests;

use self::standard::StandardOrder;
use crate::synteny::{Genome, INITIAL, Link, Region, TARGET};

/// The markers of all records of a genome, end to end. Marker n is 2n, and 2n + 1 when reversed.
pub(crate) struct GeneOrder {
    /// It has no blocks yet.
    pub(crate) genome: Genome,
    pub(crate) symbols: Vec<u32>,
}

impl GeneOrder {
    /// For each record, and then for none, how many markers come before it.
    pub(crate) fn starts(&self) -> Vec<usize> {
        let lengths = self.genome.records().iter().map(|record| record.length as usize);
        let ends = lengths.scan(0, |end, length| {
            *end += length;
            Some(*end)
        });
        std::iter::once(0).chain(ends).collect()
    }
}

/// The longest stretches that both have, in the order of the target. None runs over the end of a circle.
/// Markers are numbered below `markers`.
pub(crate) fn links(orders: &[GeneOrder; 2], markers: usize) -> Vec<Link> {
    let [initial, target] = orders;
    let (sources, [initial_starts, target_starts]) =
        (sources(orders, markers), orders.each_ref().map(GeneOrder::starts));
    let mut links: Vec<Link> = Vec::new();
    for (record, &first) in target.genome.records().iter().zip(&target_starts) {
        for start in 0..record.length {
            let at = first + start as usize;
            let Some(source) = sources[at].map(|source| source as usize) else { continue };
            let rank = initial_starts.partition_point(|&start| start <= source) - 1;
            let from = Region {
                record: initial.genome.records()[rank].id,
                start: (source - initial_starts[rank]) as u64,
                length: 1,
            };
            let is_reverse = initial.symbols[source] != target.symbols[at];
            let link =
                Link::exact(from, Region { record: record.id, start, length: 1 }, is_reverse);
            match links.last_mut().filter(|last| last.runs_into(&link)) {
                Some(last) => *last = Link::spanning(&[*last, link]),
                None => links.push(link),
            }
        }
    }
    links
}

/// For each position of the target, the position of the initial genome that it comes from, if any.
fn sources(orders: &[GeneOrder; 2], markers: usize) -> Vec<Option<u32>> {
    let (mut places, mut has_paralogs) = (vec![None; markers], false);
    for (position, &symbol) in (0..).zip(&orders[INITIAL].symbols) {
        has_paralogs |= places[symbol as usize / 2].replace(position).is_some();
    }
    let mut sources: Vec<_> =
        orders[TARGET].symbols.iter().map(|&it| places[it as usize / 2]).collect();
    if has_paralogs {
        let mut is_shared = vec![false; markers];
        for (&symbol, source) in orders[TARGET].symbols.iter().zip(&sources) {
            is_shared[symbol as usize / 2] = source.is_some();
        }
        let [initial, target] =
            orders.each_ref().map(|order| StandardOrder::new(order, &is_shared));
        for (at, source) in paralogs::assign(&initial, &target, markers).enumerate() {
            sources[target.written[at] as usize] = Some(initial.written[source]);
        }
    }
    sources
}
