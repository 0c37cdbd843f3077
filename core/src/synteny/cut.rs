//! The blocks of gene orders: what is left when the initial genome is cut at both ends of every link.
//! So links that overlap there, as the two copies of a duplication do, come to share whole blocks.
//!
//! ```text
//! initial   a b c d e        links     a b c d e,  b c
//! target    a b c d e b c    blocks    a | b c | d e
//! ```

use std::ops::Range;

use super::genome::{Genome, Occurrence};
use super::ids::{BlockId, RecordId};
use super::link::Link;
use super::region::Region;

/// The places at which the initial genome is cut. A *slice* runs from one to the next.
struct Cuts {
    /// In order.
    places: Vec<(RecordId, u64)>,
    /// For each link, the slices that it holds.
    slices: Vec<Range<usize>>,
}

impl Cuts {
    fn new(links: &[Link]) -> Self {
        let ends = links.iter().flat_map(|Link { initial, .. }| {
            [initial.start, initial.end()].map(|position| (initial.record, position))
        });
        let mut ends: Vec<_> = ends.zip(0_usize..).collect();
        ends.sort_unstable_by_key(|&(place, _)| place);
        let (mut places, mut ranks) = (Vec::new(), vec![0; ends.len()]);
        for (place, end) in ends {
            if places.last() != Some(&place) {
                places.push(place);
            }
            ranks[end] = places.len() - 1;
        }
        let slices = ranks.as_chunks().0.iter().map(|&[start, end]| start..end).collect();
        Self { places, slices }
    }

    fn slice(&self, index: usize) -> Region {
        let [(record, start), (_, end)] = [self.places[index], self.places[index + 1]];
        Region { record, start, length: end - start }
    }
}

/// How many the target would have. Copies of copies can give far more than there are links.
pub(crate) fn count_occurrences(links: &[Link]) -> usize {
    Cuts::new(links).slices.iter().map(Range::len).sum()
}

/// Both genomes with their blocks. The links are exact, are in the order of the target, and run over
/// the end of no circle.
pub(crate) fn cut_into_blocks([initial, target]: [&Genome; 2], links: &[Link]) -> [Genome; 2] {
    let cuts = Cuts::new(links);
    let mut is_shared = vec![false; cuts.places.len()];
    cuts.slices.iter().for_each(|slices| is_shared[slices.clone()].fill(true));

    // For each slice, its block if it is shared.
    let (mut blocks, mut ids) = (Vec::new(), Vec::new());
    for (slice, &is_shared) in is_shared.iter().enumerate() {
        let block = BlockId::at(blocks.len());
        ids.push(block);
        if is_shared {
            blocks.push(Occurrence::new(block, cuts.slice(slice), false, Occurrence::IDENTICAL));
        }
    }
    let mut copies = Vec::new();
    for (link, slices) in links.iter().zip(&cuts.slices) {
        let mut region = Region { length: 0, ..link.target };
        for step in 0..slices.len() {
            let slice = if link.is_reverse { slices.end - 1 - step } else { slices.start + step };
            region = Region { start: region.end(), length: cuts.slice(slice).length, ..region };
            copies.push(Occurrence::new(ids[slice], region, link.is_reverse, link.identity));
        }
    }
    [initial.with(blocks), target.with(copies)]
}
