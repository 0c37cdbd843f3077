//! The adjacency graph of two genomes that have each block once, and their DCJ distance.
//!
//! In each genome, an end of a block has a *partner* across a gap, or is a *telomere*. Going to the
//! partner in one genome and in the other in turn gives cycles and paths: the *components*.

use super::genome::Direction::{Left, Right};
use super::genome::{BlockEnd, Genome};
use super::ids::{GenomeId, INITIAL, SIDES, TARGET};
use super::region::Record;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct AdjacencyGraph {
    /// By the index of an end, for each side. Kept side by side, a walk has half the cache misses.
    partners: Vec<[Option<BlockEnd>; 2]>,
}

/// An end of a block that has no partner on one side.
#[derive(Clone, Copy)]
pub(super) struct Telomere {
    pub(super) side: GenomeId,
    pub(super) end: BlockEnd,
}

pub(super) struct Component {
    pub(super) ends: Vec<BlockEnd>,
    /// A cycle has none, and a path two.
    pub(super) telomeres: Vec<Telomere>,
}

impl AdjacencyGraph {
    /// The last block of a record that `is_closed` is followed by its first.
    pub(super) fn new(
        genomes: [&Genome; 2],
        is_closed: impl Fn(GenomeId, &Record) -> bool,
    ) -> Self {
        let mut partners = vec![[None; 2]; 2 * genomes[INITIAL].occurrences.len()];
        for side in SIDES {
            for (record, row) in genomes[side].rows() {
                let row = &genomes[side].occurrences[row];
                let closing = row.first().filter(|_| is_closed(side, record));
                for (left, right) in row.iter().zip(row.iter().skip(1).chain(closing)) {
                    let (left, right) = (left.end(Right), right.end(Left));
                    partners[left.index()][side] = Some(right);
                    partners[right.index()][side] = Some(left);
                }
            }
        }
        Self { partners }
    }

    pub(super) fn partner(&self, side: GenomeId, end: BlockEnd) -> Option<BlockEnd> {
        self.partners[end.index()][side]
    }

    pub(super) fn ends(&self) -> impl Iterator<Item = BlockEnd> + use<> {
        BlockEnd::all(self.partners.len() / 2)
    }

    /// The path that starts at a telomere.
    pub(super) fn path(&self, first: Telomere) -> Component {
        let (ends, last) = self.walk(first.end, first.side.other());
        Component { ends, telomeres: vec![first, last] }
    }

    /// Sets out to the partner on `side`. Gives the ends that it passes until it is back at the first
    /// or finds no partner, and where it then stands.
    fn walk(&self, first: BlockEnd, mut side: GenomeId) -> (Vec<BlockEnd>, Telomere) {
        let (mut ends, mut end) = (vec![first], first);
        while let Some(next) = self.partner(side, end).filter(|&next| next != first) {
            ends.push(next);
            (end, side) = (next, side.other());
        }
        (ends, Telomere { side, end })
    }

    /// Those in which the two sides differ: first the paths, and then the cycles.
    pub(super) fn components(&self) -> Vec<Component> {
        let differs = |&end: &BlockEnd| self.partner(INITIAL, end) != self.partner(TARGET, end);
        let (mut found, mut is_seen) = (Vec::new(), vec![false; self.partners.len()]);
        let mut add = |end: BlockEnd, follow: &dyn Fn() -> Component| {
            if !is_seen[end.index()] {
                let component = follow();
                component.ends.iter().for_each(|end| is_seen[end.index()] = true);
                found.push(component);
            }
        };
        for end in self.ends().filter(differs) {
            if let Some(side) = SIDES.into_iter().find(|&side| self.partner(side, end).is_none()) {
                add(end, &|| self.path(Telomere { side, end }));
            }
        }
        // What the paths leave lies on cycles.
        for end in self.ends().filter(differs) {
            add(end, &|| Component { ends: self.walk(end, TARGET).0, telomeres: Vec::new() });
        }
        found
    }

    fn distance(&self) -> u64 {
        self.components().iter().map(Component::distance).sum::<usize>() as u64
    }
}

impl Component {
    /// With N blocks, C cycles and I paths of an odd number of ends, the distance is N − C − I/2. So each
    /// component adds half of its ends, rounded down, and a cycle one less.
    pub(super) fn distance(&self) -> usize {
        self.ends.len() / 2 - usize::from(self.telomeres.is_empty())
    }
}

/// The number of ends in each path that leads from the end of a record of one side to another such end.
/// Two are a fission or a fusion, or the ends of two contigs. None if a block has copies.
pub(crate) fn loose_paths(genomes: &[Genome; 2], side: GenomeId) -> Vec<usize> {
    if genomes[INITIAL].occurrences.len() != genomes[TARGET].occurrences.len() {
        return Vec::new();
    }
    let all = AdjacencyGraph::new(genomes.each_ref(), |_, record| record.is_circle).components();
    let is_loose = |it: &&Component| it.telomeres.iter().filter(|it| it.side == side).count() == 2;
    all.iter().filter(is_loose).map(|it| it.ends.len()).collect()
}

/// The double-cut-and-join distance, if the target has each block just once.
pub(crate) fn dcj(
    genomes: &[Genome; 2],
    is_circle: impl Fn(GenomeId, &Record) -> bool,
) -> Option<u64> {
    (genomes[INITIAL].occurrences.len() == genomes[TARGET].occurrences.len())
        .then(|| AdjacencyGraph::new(genomes.each_ref(), is_circle).distance())
}

#[cfg(test)]
mod tests {
    use std::collections::{HashMap, VecDeque};

    use super::*;
    use crate::synteny::samples::genomes;

    /// Every graph whose target is one operation away: two cuts and the other two joins, or a lone cut.
    fn moves(graph: &AdjacencyGraph) -> Vec<AdjacencyGraph> {
        let pairs = graph.ends().map(|end| [Some(end), graph.partner(TARGET, end)]);
        let pairs: Vec<_> = pairs.chain([[None, None]]).collect();
        let mut found = Vec::new();
        for &[p, q] in &pairs {
            for &[r, s] in pairs.iter().filter(|&&[r, _]| r != p && (r != q || r.is_none())) {
                let mut next = graph.clone();
                for [from, to] in [[p, r], [r, p], [q, s], [s, q]] {
                    from.into_iter().for_each(|from| next.partners[from.index()][TARGET] = to);
                }
                found.push(next);
            }
        }
        found
    }

    #[test]
    fn it_is_what_a_search_of_all_tiny_genomes_finds() {
        // Each with the number of ways to pair up some of its eight ends, or of its six.
        for (start, all) in
            [("1 2 3 4", 764), ("1 -2 4 3 )", 764), ("-1 ) 2 | -4 3", 764), ("1 3 ) -2", 76)]
        {
            let start = AdjacencyGraph::new(genomes(start, start).each_ref(), |_, it| it.is_circle);
            let mut steps = HashMap::from([(start.clone(), 0)]);
            let mut open = VecDeque::from([(start, 0)]);
            while let Some((graph, far)) = open.pop_front() {
                assert_eq!(graph.distance(), far, "{:?}", graph.partners);
                for next in moves(&graph) {
                    steps.entry(next).or_insert_with_key(|next| {
                        open.push_back((next.clone(), far + 1));
                        far + 1
                    });
                }
            }
            assert_eq!(steps.len(), all);
        }
    }

    #[test]
    fn an_inversion_is_one_operation_a_turned_circle_none_and_a_copy_has_no_distance() {
        let between = |initial, target| dcj(&genomes(initial, target), |_, it| it.is_circle);
        assert_eq!(between("1 2 3 4", "1 -3 -2 4"), Some(1));
        assert_eq!(between("1 2 3 4 )", "-2 -1 -4 -3 )"), Some(0));
        assert_eq!(between("1 2 3 4", "1 2 2 3 4"), None);
    }
}
