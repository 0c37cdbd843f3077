//! Which seams the fragments have, how often, and in which cycles.
//!
//! Most rounds change few fragments, so the census is kept up to date rather than taken again.

use rustc_hash::{FxHashMap, FxHashSet};

use super::fragments::{FragmentId, Fragments, SeamKey, SeamPlace, seams_of};
use crate::solver::coordinates::Coordinate;
use crate::solver::text::Code;
use crate::solver::trails::cycles;

#[derive(Default)]
struct Counted {
    copies: u32,
    /// The exclusive or of the copies' places, which is the place once one copy is left.
    places: [u32; 2],
    /// The number of its cycle, and its index there.
    in_cycle: Option<[u32; 2]>,
}

impl Counted {
    fn toggle(&mut self, (id, at): SeamPlace) {
        self.places = [self.places[0] ^ id.get() as u32, self.places[1] ^ at as u32];
    }

    fn sole_place(&self) -> Option<SeamPlace> {
        let [id, at] = self.places.map(|it| it as usize);
        (self.copies == 1).then(|| (FragmentId::new(id), at))
    }
}

#[derive(Default)]
pub(super) struct Census {
    /// There are cycles only if a step shares its outputs.
    shares_steps: bool,
    seams: FxHashMap<SeamKey, Counted>,
    /// The seams that have copies. They are few, and asked for often.
    copied: FxHashSet<SeamKey>,
    /// The fragments that have such a seam, in order.
    with_copies: Vec<FragmentId>,
    /// The seams in no cycle, in order.
    outside: Vec<SeamKey>,
    /// One that has lost a seam is left empty.
    cycles: Vec<Vec<SeamKey>>,
    /// The fragments from this one on have not been counted.
    uncounted: FragmentId,
}

impl Census {
    pub(super) fn new(shares_steps: bool) -> Self {
        Self { shares_steps, ..Self::default() }
    }

    /// Takes in what has happened to the fragments since the last call.
    pub(super) fn update<C: Code>(&mut self, fragments: &mut Fragments<'_, C>) {
        // The new ones come first, so that a seam which only moves keeps its cycle.
        let new = self.uncounted.up_to(fragments.next_id());
        for id in new.filter(|&id| fragments.is_unmade(id)) {
            fragments.seams(id).for_each(|(at, key)| self.add(key, (id, at)));
        }
        for (id, pieces) in fragments.take_retired() {
            if id < self.uncounted {
                seams_of(&pieces).for_each(|(at, key)| self.remove(key, (id, at)));
            }
        }
        self.uncounted = fragments.next_id();

        self.with_copies.sort_unstable();
        self.with_copies.dedup();
        self.with_copies.retain(|&id| fragments.seams(id).any(|it| self.copied.contains(&it.1)));
        self.outside.retain(|key| self.seams.contains_key(key));
        self.outside.sort_unstable();
        if self.shares_steps {
            self.find_cycles();
        }
    }

    fn add(&mut self, key: SeamKey, place: SeamPlace) {
        let seam = self.seams.entry(key).or_default();
        if seam.copies == 0 {
            self.outside.push(key);
        } else {
            self.copied.insert(key);
            self.with_copies.extend(seam.sole_place().into_iter().chain([place]).map(|it| it.0));
        }
        seam.copies += 1;
        seam.toggle(place);
    }

    fn remove(&mut self, key: SeamKey, place: SeamPlace) {
        let seam = self.seams.get_mut(&key).expect("it was counted with its fragment");
        seam.copies -= 1;
        seam.toggle(place);
        if seam.copies == 1 {
            self.copied.remove(&key);
        } else if seam.copies == 0
            && let Some([cycle, _]) = self.seams.remove(&key).and_then(|seam| seam.in_cycle)
        {
            for other in std::mem::take(&mut self.cycles[cycle as usize]) {
                self.seams.entry(other).and_modify(|seam| seam.in_cycle = None);
                self.outside.push(other);
            }
        }
    }

    fn find_cycles(&mut self) {
        let arcs: Vec<_> = self.outside.iter().map(|key| [key.enters, key.leaves]).collect();
        let mut outside: Vec<_> = self.outside.drain(..).map(Some).collect();
        for cycle in cycles(&arcs) {
            let cycle: Vec<_> = cycle.into_iter().filter_map(|arc| outside[arc].take()).collect();
            for (index, &key) in (0..).zip(&cycle) {
                let in_cycle = Some([self.cycles.len() as u32, index]);
                self.seams.entry(key).and_modify(|seam| seam.in_cycle = in_cycle);
            }
            self.cycles.push(cycle);
        }
        self.outside.extend(outside.into_iter().flatten());
    }

    pub(super) fn is_copied(&self, key: SeamKey) -> bool {
        self.copied.contains(&key)
    }

    pub(super) fn with_copies(&self) -> &[FragmentId] {
        &self.with_copies
    }

    /// The places of the seams that occur once and are in no cycle, in order.
    pub(super) fn loose(&self) -> Vec<SeamPlace> {
        let single = self.outside.iter().filter(|key| !self.copied.contains(key));
        let mut places: Vec<_> = single.filter_map(|key| self.seams[key].sole_place()).collect();
        places.sort_unstable();
        places
    }

    /// Where the seam stands that a swap with this one needs to heal its left piece, or else its
    /// right. It must have no copy.
    pub(super) fn partner(&self, key: SeamKey, heals_left: bool) -> Option<SeamPlace> {
        let [cycle, index] = self.seams.get(&key)?.in_cycle?.map(|it| it as usize);
        let cycle = &self.cycles[cycle];
        let other = if heals_left { index + 1 } else { index + cycle.len() - 1 };
        self.seams[&cycle[other % cycle.len()]].sole_place()
    }

    /// The places of each cycle's seams, once none has copies.
    pub(super) fn into_cycles(self) -> Vec<Vec<SeamPlace>> {
        let place = |key: &SeamKey| self.seams[key].sole_place().expect("no seam has copies");
        let cycles = self.cycles.iter().filter(|cycle| !cycle.is_empty());
        cycles.map(|cycle| cycle.iter().map(place).collect()).collect()
    }
}
