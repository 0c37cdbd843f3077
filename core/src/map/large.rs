//! The large stretches of a target that have one source.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::chain;
use crate::cold_sort::ColdSort;
use crate::synteny::Link;

/// The pieces of each block, in order.
///
/// A block spans `min_block` symbols or half of its target, and a quarter of that is in pieces.
/// Where copies of a repeat compete for a stretch, the block with more symbols in pieces keeps it.
pub(super) fn blocks(alignments: &[Vec<Link>], length: u64, min_block: u64) -> Vec<Vec<Link>> {
    let in_pieces = |pieces: &[Link]| pieces.iter().map(Link::length).sum::<u64>();
    let least = min_block.min(length.div_ceil(2));
    // A stray piece must not lead a chain away.
    let alignments: Vec<_> =
        alignments.iter().filter(|pieces| 200 * in_pieces(pieces) >= least).collect();
    let spans: Vec<_> = alignments.iter().map(|pieces| Link::spanning(pieces)).collect();
    let gather = |chain: Vec<usize>| chain.iter().flat_map(|&n| alignments[n]).copied().collect();
    let mut candidates: Vec<Vec<Link>> =
        chain::collinear(&spans, min_block - 1).into_iter().map(gather).collect();
    candidates.retain(|pieces| 4 * in_pieces(pieces) >= least);
    candidates.cold_sort_by_key(|pieces| Reverse(in_pieces(pieces)));

    let mut blocks: BTreeMap<u64, Vec<Link>> = BTreeMap::new();
    for mut pieces in candidates {
        let before = |piece: &Link| {
            blocks
                .range(..piece.target.end())
                .next_back()
                .map(|(_, it)| Link::spanning(it).target.end())
        };
        pieces.retain(|piece| before(piece).is_none_or(|end| end <= piece.target.start));
        let free = pieces.chunk_by(|a, b| before(a) == before(b));
        let found = free.filter(|part| {
            let block = Link::spanning(part);
            4 * in_pieces(part) >= least && block.length() >= least && block.initial.length > 0
        });
        let found: Vec<_> = found.map(|part| (part[0].target.start, part.to_vec())).collect();
        blocks.extend(found);
    }
    blocks.into_values().collect()
}
