//! The stretches that only one side has, and where each would lie in the other.

use rustc_hash::FxHashMap;

use super::event::Event;
use super::genome::Direction::Right;
use super::genome::Genome;
use super::ids::{INITIAL, SIDES, TARGET};
use super::kind::EventKind;
use super::region::Region;

/// A large stretch that lies in no block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unshared {
    /// Where it lies.
    pub region: Region,
    /// Whether much of it is like sequence that the other side has: an extra copy, or a repeat.
    pub is_repeat: bool,
}

/// The deletions in order, and then the insertions.
pub(super) fn list(genomes: &[Genome; 2], unshared: [&[Unshared]; 2]) -> Vec<Event> {
    if unshared.iter().all(|stretches| stretches.is_empty()) {
        return Vec::new();
    }
    let (counterparts, mut events) = (counterparts(genomes), Vec::new());
    for side in SIDES {
        for &Unshared { region, is_repeat } in unshared[side] {
            let before = genomes[side].before(region.record, region.start);
            let place = before.and_then(|index| counterparts[side].get(&index).copied());
            let mut event = Event::new([EventKind::Deletion, EventKind::Insertion][side]);
            event.is_repeat = is_repeat;
            event.site_mut(side).stretch = Some(region);
            event.site_mut(side.other()).breakpoints.extend(place);
            events.push(event);
        }
    }
    events
}

/// For each side, by the occurrence on the left of a gap: the other side's gap between the same two
/// blocks, if it has one.
fn counterparts([initial, target]: &[Genome; 2]) -> [FxHashMap<usize, Region>; 2] {
    let mut gaps = [FxHashMap::default(), FxHashMap::default()];
    for (index, left) in target.occurrences.iter().enumerate() {
        let right = target.neighbour(index, Right).map(|next| &target.occurrences[next]);
        if let Some(right) = right.filter(|right| initial.keeps(left, right)) {
            let block = if left.is_reverse { right.block } else { left.block }.index();
            gaps[INITIAL].entry(block).or_insert(target.gap(index, Right));
            gaps[TARGET].insert(index, initial.gap(block, Right));
        }
    }
    gaps
}
