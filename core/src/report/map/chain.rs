//! Links stretches that follow each other in a target and in their source.

use std::collections::BTreeMap;

use super::{MapStretch, Strand};

/// In a tandem repeat, many chains end near each other.
const MOST_RIVALS: usize = 32;

/// `stretches` are in order of their starts. Each joins the chain that it continues with the least
/// shift, across a gap of at most `gap` on either side. Returns the indices in each chain.
pub(super) fn collinear(stretches: &[MapStretch], gap: u64) -> Vec<Vec<usize>> {
    let mut chains: Vec<Vec<usize>> = Vec::new();
    // The last stretch of each open chain, by where its source ends and the chain's index.
    let mut open: BTreeMap<(Strand, u64, usize), &MapStretch> = BTreeMap::new();
    for (index, next) in stretches.iter().enumerate() {
        let (strand, start) = (next.strand, next.from.start);
        let key = |end: u64, chain: usize| (strand, end, chain);
        let before = open.range(key(start.saturating_sub(gap), 0)..key(start + 1, 0)).rev();
        let overlapping = open.range(key(start + 1, 0)..key(next.from.end.min(start + gap + 1), 0));
        let (mut best, mut closed) = (None, Vec::new());
        for (&key, last) in before.take(MOST_RIVALS).chain(overlapping.take(MOST_RIVALS)) {
            match next.at.start.checked_sub(last.at.end) {
                Some(between) if between > gap => closed.push(key),
                Some(between) => {
                    let offer = ((last.from.end + between).abs_diff(start), between, key);
                    best = Some(best.map_or(offer, |best| offer.min(best)));
                }
                None => {}
            }
        }
        let continued = best.map(|(.., key)| key);
        for key in closed.iter().chain(&continued) {
            open.remove(key);
        }
        let chain = continued.map_or(chains.len(), |key| key.2);
        chains.resize_with(chains.len().max(chain + 1), Vec::new);
        chains[chain].push(index);
        open.insert(key(next.from.end, chain), next);
    }
    chains
}
