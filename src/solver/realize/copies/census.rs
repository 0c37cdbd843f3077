//! Which seams the fragments have, how often, and in which cycles.

use rustc_hash::FxHashMap;

use super::fragments::{FragmentId, Fragments, SeamKey};
use crate::solver::text::Code;
use crate::solver::trails::cycles;

struct Counted {
    key: SeamKey,
    copies: usize,
    /// Where it first stands.
    place: (FragmentId, usize),
    /// The seams before and after it in its cycle.
    neighbours: Option<[usize; 2]>,
}

pub(super) struct Census {
    numbers: FxHashMap<SeamKey, usize>,
    seams: Vec<Counted>,
    cycles: Vec<Vec<usize>>,
}

impl Census {
    /// There are cycles only if a step `shares` its outputs.
    pub(super) fn new<C: Code>(fragments: &Fragments<'_, C>, shares: bool) -> Self {
        let (mut numbers, mut seams) = (FxHashMap::default(), Vec::new());
        for id in fragments.unmade() {
            for (at, key) in fragments.seams(id) {
                let number = *numbers.entry(key).or_insert_with(|| {
                    seams.push(Counted { key, copies: 0, place: (id, at), neighbours: None });
                    seams.len() - 1
                });
                seams[number].copies += 1;
            }
        }
        let arcs = seams.iter().filter(|_| shares).map(|it| [it.key.enters, it.key.leaves]);
        let cycles = cycles(&arcs.collect::<Vec<_>>());
        for cycle in &cycles {
            for (index, &seam) in cycle.iter().enumerate() {
                let around = [index + cycle.len() - 1, index + 1];
                seams[seam].neighbours = Some(around.map(|index| cycle[index % cycle.len()]));
            }
        }
        Self { numbers, seams, cycles }
    }

    fn of(&self, key: SeamKey) -> Option<&Counted> {
        self.numbers.get(&key).map(|&number| &self.seams[number])
    }

    pub(super) fn copies(&self, key: SeamKey) -> usize {
        self.of(key).map_or(0, |seam| seam.copies)
    }

    pub(super) fn has_copies(&self) -> bool {
        self.seams.iter().any(|seam| seam.copies > 1)
    }

    pub(super) fn is_in_cycle(&self, key: SeamKey) -> bool {
        self.of(key).is_some_and(|seam| seam.neighbours.is_some())
    }

    /// Where the seam stands that a swap with this one needs to heal its left piece, or else its
    /// right. It must have no copy.
    pub(super) fn partner(&self, key: SeamKey, heals_left: bool) -> Option<(FragmentId, usize)> {
        let partner = &self.seams[self.of(key)?.neighbours?[usize::from(heals_left)]];
        (partner.copies == 1).then_some(partner.place)
    }

    /// The places of each cycle's seams.
    pub(super) fn into_cycles(self) -> Vec<Vec<(FragmentId, usize)>> {
        let places = |cycle: Vec<usize>| cycle.into_iter().map(|it| self.seams[it].place).collect();
        self.cycles.into_iter().map(places).collect()
    }
}
