//! Which seams the fragments have, how often, and in which cycles.

use rustc_hash::FxHashSet;

use super::fragments::{FragmentId, Fragments, SeamKey};
use crate::solver::text::Code;
use crate::solver::trails::cycles;

struct Counted {
    key: SeamKey,
    has_copies: bool,
    /// Where it first stands.
    place: (FragmentId, usize),
    /// The seams before and after it in its cycle.
    neighbours: Option<[usize; 2]>,
}

pub(super) struct Census {
    /// In order.
    seams: Vec<Counted>,
    /// Those that have copies, and the others that are in no cycle. Both are few, and asked for often.
    copied: FxHashSet<SeamKey>,
    loose: FxHashSet<SeamKey>,
    cycles: Vec<Vec<usize>>,
}

impl Census {
    /// There are cycles only if a step `shares` its outputs.
    pub(super) fn new<C: Code>(fragments: &Fragments<'_, C>, shares: bool) -> Self {
        let mut all = Vec::new();
        for id in fragments.unmade() {
            all.extend(fragments.seams(id).map(|(at, key)| (key, (id, at))));
        }
        all.sort_unstable();
        let counted = all.chunk_by(|a, b| a.0 == b.0).map(|copies| {
            let (key, place) = copies[0];
            Counted { key, has_copies: copies.len() > 1, place, neighbours: None }
        });
        let mut seams: Vec<_> = counted.collect();
        let arcs = seams.iter().filter(|_| shares).map(|it| [it.key.enters, it.key.leaves]);
        let cycles = cycles(&arcs.collect::<Vec<_>>());
        for cycle in &cycles {
            for (index, &seam) in cycle.iter().enumerate() {
                let around = [index + cycle.len() - 1, index + 1];
                seams[seam].neighbours = Some(around.map(|index| cycle[index % cycle.len()]));
            }
        }
        let keys =
            |holds: fn(&&Counted) -> bool| seams.iter().filter(holds).map(|it| it.key).collect();
        let copied = keys(|it| it.has_copies);
        let loose = keys(|it| !it.has_copies && it.neighbours.is_none());
        Self { seams, copied, loose, cycles }
    }

    pub(super) fn is_copied(&self, key: SeamKey) -> bool {
        self.copied.contains(&key)
    }

    pub(super) fn has_copies(&self) -> bool {
        !self.copied.is_empty()
    }

    /// Whether the seam occurs once, and is in no cycle.
    pub(super) fn is_loose(&self, key: SeamKey) -> bool {
        self.loose.contains(&key)
    }

    /// Where the seam stands that a swap with this one needs to heal its left piece, or else its
    /// right. It must have no copy.
    pub(super) fn partner(&self, key: SeamKey, heals_left: bool) -> Option<(FragmentId, usize)> {
        let own = self.seams.binary_search_by_key(&key, |it| it.key).ok()?;
        let partner = &self.seams[self.seams[own].neighbours?[usize::from(heals_left)]];
        (!partner.has_copies).then_some(partner.place)
    }

    /// The places of each cycle's seams.
    pub(super) fn into_cycles(self) -> Vec<Vec<(FragmentId, usize)>> {
        let places = |cycle: Vec<usize>| cycle.into_iter().map(|it| self.seams[it].place).collect();
        self.cycles.into_iter().map(places).collect()
    }
}
