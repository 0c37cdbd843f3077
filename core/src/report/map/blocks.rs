//! The large stretches of a target that have one source.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{MapStretch, chain};

/// The pieces of each block, in order.
///
/// A block spans `min_block` symbols or half of its target, and a quarter of that is in pieces.
/// Where copies of a repeat compete for a stretch, the block with more symbols in pieces keeps it.
pub(super) fn find(
    alignments: &[Vec<MapStretch>],
    length: u64,
    min_block: u64,
) -> Vec<Vec<MapStretch>> {
    let in_pieces = |pieces: &[MapStretch]| pieces.iter().map(MapStretch::length).sum::<u64>();
    let least = min_block.min(length.div_ceil(2));
    // A stray piece must not lead a chain away.
    let alignments: Vec<_> =
        alignments.iter().filter(|pieces| 200 * in_pieces(pieces) >= least).collect();
    let spans: Vec<_> = alignments.iter().map(|pieces| MapStretch::spanning(pieces)).collect();
    let gather = |chain: Vec<usize>| chain.iter().flat_map(|&n| alignments[n]).cloned().collect();
    let mut candidates: Vec<Vec<MapStretch>> =
        chain::collinear(&spans, min_block - 1).into_iter().map(gather).collect();
    candidates.retain(|pieces| 4 * in_pieces(pieces) >= least);
    candidates.sort_by_cached_key(|pieces| Reverse(in_pieces(pieces)));

    let mut blocks: BTreeMap<u64, Vec<MapStretch>> = BTreeMap::new();
    for mut pieces in candidates {
        let before = |piece: &MapStretch| {
            blocks.range(..piece.at.end).next_back().map(|(_, it)| MapStretch::spanning(it).at.end)
        };
        pieces.retain(|piece| before(piece).is_none_or(|end| end <= piece.at.start));
        let free = pieces.chunk_by(|a, b| before(a) == before(b));
        let found = free.filter(|part| {
            let block = MapStretch::spanning(part);
            4 * in_pieces(part) >= least && block.length() >= least && !block.from.is_empty()
        });
        let found: Vec<_> = found.map(|part| (part[0].at.start, part.to_vec())).collect();
        blocks.extend(found);
    }
    blocks.into_values().collect()
}
