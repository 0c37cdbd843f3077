//! Where a stretch that only one side has would lie in the other.

use rustc_hash::FxHashMap;

use crate::report::events::{BlockOrder, Extent, OneSided};

/// Takes the stretches of each side, each with whether it is a repeat. They lie in no block.
pub(super) fn place(
    orders: &[BlockOrder; 2],
    stretches: [Vec<(Extent, bool)>; 2],
) -> Vec<OneSided> {
    if stretches.iter().all(Vec::is_empty) {
        return Vec::new();
    }
    // For each gap between neighbours that both sides have, that of the other side.
    let [initial, targets] = orders;
    let mut others = [FxHashMap::default(), FxHashMap::default()];
    for (index, left) in targets.occurrences.iter().enumerate() {
        let right = targets.neighbour(index, true).map(|next| &targets.occurrences[next]);
        if let Some(right) = right.filter(|right| initial.keeps(left, right)) {
            let block = if left.is_reverse { right.block } else { left.block } as usize;
            others[0].entry(block).or_insert(targets.gap(index, true));
            others[1].insert(index, initial.gap(block, true));
        }
    }
    let of_side = |(side, stretches): (usize, Vec<(Extent, bool)>)| {
        let (order, others) = (&orders[side], &others[side]);
        stretches.into_iter().map(move |(extent, is_repeat)| {
            let place = order.before(extent).and_then(|index| others.get(&index).copied());
            OneSided { side, extent, is_repeat, place }
        })
    };
    stretches.into_iter().enumerate().flat_map(of_side).collect()
}
