//! Chains links that follow each other in a target and in their source.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::synteny::{Link, RecordId};

/// In a tandem repeat, many chains end near each other.
const MOST_RIVALS: usize = 32;

/// `links` are in order of their starts. Each joins the chain that it continues with the least
/// shift, across a gap of at most `gap` on either side. Returns the indices in each chain.
pub(super) fn collinear(links: &[Link], gap: u64) -> Vec<Vec<usize>> {
    let mut chains: Vec<Vec<usize>> = Vec::new();
    // The last link of each open chain, by where its source ends and the chain's index.
    let mut open: BTreeMap<((RecordId, bool), i64, usize), &Link> = BTreeMap::new();
    for (index, next) in links.iter().enumerate() {
        let (strand, Range { start, end }) = (next.strand(), next.along());
        let key = |end: i64, chain: usize| (strand, end, chain);
        let before = open.range(key(start - gap as i64, 0)..key(start + 1, 0)).rev();
        let overlapping = open.range(key(start + 1, 0)..key(end.min(start + gap as i64 + 1), 0));
        let (mut best, mut closed) = (None, Vec::new());
        for (&key, last) in before.take(MOST_RIVALS).chain(overlapping.take(MOST_RIVALS)) {
            match next.target.start.checked_sub(last.target.end()) {
                Some(between) if between > gap => closed.push(key),
                Some(between) => {
                    let offer = ((last.along().end + between as i64).abs_diff(start), between, key);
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
        open.insert(key(end, chain), next);
    }
    chains
}
