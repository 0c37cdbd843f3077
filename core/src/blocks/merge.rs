//! Makes one block of those that are close neighbours everywhere, since no breakpoint parts them.

use super::dna::Assembly;
use crate::script::TableBlock;
use crate::synteny::{BlockId, INITIAL, Occurrence, Region, TARGET};

/// `blocks` are in order. The results are as a block table holds them.
pub(super) fn merge(
    sides: &[Assembly<'_>; 2],
    (blocks, mut copies): (Vec<Region>, Vec<Occurrence>),
    resolution: i64,
) -> (Vec<TableBlock>, Vec<Occurrence>) {
    copies.sort_unstable_by_key(|copy| copy.region);
    let mut copies_of = vec![Vec::new(); blocks.len()];
    for (index, copy) in copies.iter().enumerate() {
        copies_of[copy.block.index()].push(index);
    }
    // For each copy, its close neighbour on the side of its block's end.
    let mut onward = vec![None; copies.len()];
    let regions: Vec<_> = copies.iter().map(|copy| copy.region).collect();
    for (left, right) in close_neighbours(&sides[TARGET], &regions, resolution) {
        match [copies[left].is_reverse, copies[right].is_reverse] {
            [false, false] => onward[left] = Some(right),
            [true, true] => onward[right] = Some(left),
            _ => {}
        }
    }
    // For each block, the next one if that is to be part of it.
    let (mut next, mut is_first) = (vec![None; blocks.len()], vec![true; blocks.len()]);
    for (left, right) in close_neighbours(&sides[INITIAL], &blocks, resolution) {
        let goes_on =
            |&copy: &usize| onward[copy].is_some_and(|it| copies[it].block.index() == right);
        // A circle that is merged all the way round must still start somewhere.
        let closes = right <= left && !is_first[right + 1..=left].contains(&true);
        if !closes
            && copies_of[left].len() == copies_of[right].len()
            && copies_of[left].iter().all(goes_on)
        {
            (next[left], is_first[right]) = (Some(right), false);
        }
    }

    let (mut merged_blocks, mut merged_copies) = (Vec::new(), Vec::new());
    for first in (0..blocks.len()).filter(|&block| is_first[block]) {
        let row: Vec<_> = std::iter::successors(Some(first), |&block| next[block]).collect();
        let region = hull(&sides[INITIAL], blocks[first], blocks[row[row.len() - 1]]);
        merged_blocks.push(TableBlock { region, bases: end_bases(&sides[INITIAL], region) });
        for &copy in &copies_of[first] {
            let parts = std::iter::successors(Some(copy), |&copy| onward[copy]).take(row.len());
            let parts: Vec<_> = parts.map(|copy| copies[copy]).collect();
            merged_copies.push(merged_copy(
                &sides[TARGET],
                &parts,
                BlockId::at(merged_blocks.len() - 1),
            ));
        }
    }
    merged_copies.sort_unstable_by_key(|copy| copy.region);
    (merged_blocks, merged_copies)
}

/// Each of the sorted `regions` with the next in its record, if under the resolution lies between
/// them. The pair that closes a circle is its last.
fn close_neighbours(
    side: &Assembly<'_>,
    regions: &[Region],
    resolution: i64,
) -> Vec<(usize, usize)> {
    let (mut pairs, mut first) = (Vec::new(), 0);
    for (left, region) in regions.iter().enumerate() {
        let (record, end) = (side.numbered(region.record), region.end() as i64);
        let is_last = regions.get(left + 1).is_none_or(|next| next.record != region.record);
        let (right, lap) = if is_last { (first, record.len()) } else { (left + 1, 0) };
        if (record.is_circle || !is_last) && regions[right].start as i64 + lap - end < resolution {
            pairs.push((left, right));
        }
        if is_last {
            first = left + 1;
        }
    }
    pairs
}

/// From the start of `first` to the end of `last`, over the end of a circle if need be.
fn hull(side: &Assembly<'_>, first: Region, last: Region) -> Region {
    let lap = if last.start < first.start { side.numbered(first.record).len() as u64 } else { 0 };
    Region { length: last.start + lap + last.length - first.start, ..first }
}

/// `parts` are in the order of their blocks.
fn merged_copy(targets: &Assembly<'_>, parts: &[Occurrence], block: BlockId) -> Occurrence {
    let (first, last, is_reverse) =
        (parts[0].region, parts[parts.len() - 1].region, parts[0].is_reverse);
    let region = if is_reverse { hull(targets, last, first) } else { hull(targets, first, last) };
    let bases: u64 = parts.iter().map(|part| part.region.length).sum();
    let matches: u64 = parts.iter().map(|it| it.region.length * u64::from(it.identity)).sum();
    Occurrence { block, region, is_reverse, identity: (matches / bases) as u16 }
}

pub(super) fn end_bases(initial: &Assembly<'_>, region: Region) -> [u8; 4] {
    let (record, start) = (initial.numbered(region.record), region.start as i64);
    let end = start + region.length as i64;
    [start - 1, start, end - 1, end].map(|position| b"ACGTN"[usize::from(record.code(position))])
}
