//! Follows seams from where one leaves its source to where another enters it.
//!
//! This goes by exact positions, and finds cycles of any length. It also follows a target's trims,
//! which can be made against the start or the end of any string.
//!
//! A *trail* is a row of seams, each of which enters its source where the one before leaves it.

use std::ops::Range;

use super::coordinates::Position;
use super::piece::Piece;
use super::text::{Code, Text};

/// The pieces on either side of a seam.
pub(crate) type Sides = (Piece, Piece);

/// Lists of seams, by their indices. In a list, each seam enters where the one before leaves.
#[derive(Debug, Default)]
pub(crate) struct Trails {
    /// The first enters where the last leaves, once any trim among them has its source chosen.
    pub(crate) cycles: Vec<Vec<usize>>,
    /// From the start of an initial string to the end of one.
    pub(crate) fusions: Vec<Vec<usize>>,
    /// From the trimmed end of a target to the trimmed start of one. With a fusion, that is a cycle.
    pub(crate) fissions: Vec<Vec<usize>>,
}

/// Stands for every start and every end, where a trail may stop.
const ANY_END: Position = Position::NEVER;

pub(crate) fn is_start_trim<C: Code>(text: &Text<C>, (left, _): Sides) -> bool {
    left.length == 1 && text.is_start(left.source)
}

pub(crate) fn is_end_trim<C: Code>(text: &Text<C>, (_, right): Sides) -> bool {
    text.is_end(right.source)
}

impl Trails {
    pub(crate) fn new<C: Code>(text: &Text<C>, seams: &[Sides]) -> Self {
        let place =
            |at: Position| if text.is_end(at) || text.is_start(at - 1) { ANY_END } else { at };
        let arcs: Vec<_> = seams
            .iter()
            .map(|(left, right)| [place(right.source), place(left.source_end())])
            .collect();
        let mut trails = Self::default();
        for mut trail in cycles(&arcs) {
            let Some(first) = trail.iter().position(|&seam| arcs[seam][0] == ANY_END) else {
                trails.cycles.push(trail);
                continue;
            };
            trail.rotate_left(first);
            let (first, last) = (seams[trail[0]], seams[trail[trail.len() - 1]]);
            match (is_end_trim(text, first), is_start_trim(text, last)) {
                (false, false) => trails.fusions.push(trail),
                (true, true) => trails.fissions.push(trail),
                _ => trails.cycles.push(trail),
            }
        }
        trails
    }

    /// The cycles, with one more for each fission that finds a fusion. Gives each trim in them the
    /// source that closes its cycle.
    pub(crate) fn close<C: Code>(mut self, text: &Text<C>, seams: &mut [Sides]) -> Vec<Vec<usize>> {
        // From opposite ends of the targets, since a pair within one string may save nothing.
        let pairs = self.fissions.into_iter().zip(self.fusions.into_iter().rev());
        self.cycles.extend(pairs.map(|(fission, fusion)| [fission, fusion].concat()));
        for cycle in &self.cycles {
            for (&seam, &next) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                if is_start_trim(text, seams[seam]) {
                    seams[seam].0.source = seams[next].1.source - 1;
                } else if is_end_trim(text, seams[next]) {
                    seams[next].1.source = seams[seam].0.source_end();
                }
            }
        }
        self.cycles
    }
}

/// Simple cycles that share no arc, in a graph of arcs `[from, to]`. Pairs are taken first, since
/// each cycle saves one step whatever its length.
pub(crate) fn cycles(arcs: &[[Position; 2]]) -> Vec<Vec<usize>> {
    let mut graph = ArcLists::new(arcs);
    let mut found: Vec<_> = (0..arcs.len()).filter_map(|arc| graph.take_pair(arc)).collect();
    // The walk so far, and how many of its arcs come before each place on it.
    let (mut walk, mut depth) = (Vec::<usize>::new(), vec![None; graph.unseen.len()]);
    for start in (0..arcs.len()).map(|arc| graph.places[arc][0]).collect::<Vec<_>>() {
        loop {
            let at = walk.last().map_or(start, |&arc| graph.places[arc][1]);
            let Some(arc) = graph.take_from(at) else {
                // A dead end: the arc that led here is in no cycle.
                let Some(arc) = walk.pop() else { break };
                depth[graph.places[arc][0] as usize] = None;
                continue;
            };
            depth[at as usize] = Some(walk.len() as u32);
            walk.push(arc);
            if let Some(back) = depth[graph.places[arc][1] as usize] {
                let cycle = walk.split_off(back as usize);
                cycle.iter().for_each(|&arc| depth[graph.places[arc][0] as usize] = None);
                found.push(cycle);
            }
        }
    }
    found
}

/// The arcs from each place. It sorts, as hash tables of this size would miss the cache.
struct ArcLists {
    /// The numbers of the places that each arc leads from and to.
    places: Vec<[u32; 2]>,
    /// The arcs, by the place that they lead from, and then by that which they lead to.
    sorted: Vec<u32>,
    /// For each place, the part of `sorted` that is still to be looked at.
    unseen: Vec<Range<u32>>,
    is_taken: Vec<bool>,
}

impl ArcLists {
    fn new(arcs: &[[Position; 2]]) -> Self {
        let mut ends: Vec<(Position, u32)> = arcs.as_flattened().iter().copied().zip(0..).collect();
        ends.sort_unstable();
        let (mut places, mut sorted, mut unseen) = (vec![[0; 2]; arcs.len()], vec![], vec![]);
        for (place, ends) in (0..).zip(ends.chunk_by(|a, b| a.0 == b.0)) {
            let first = sorted.len();
            for &(_, end) in ends {
                places.as_flattened_mut()[end as usize] = place;
                sorted.extend((end % 2 == 0).then_some(end / 2));
            }
            sorted[first..].sort_by_key(|&arc| arcs[arc as usize][1]);
            unseen.push(first as u32..sorted.len() as u32);
        }
        Self { places, sorted, unseen, is_taken: vec![false; arcs.len()] }
    }

    /// Takes `arc` with the first that leads back.
    fn take_pair(&mut self, arc: usize) -> Option<Vec<usize>> {
        let [from, to] =
            Some(self.places[arc]).filter(|it| it[0] != it[1] && !self.is_taken[arc])?;
        let Range { start, end } = self.unseen[to as usize];
        let onward = &self.sorted[start as usize..end as usize];
        // Of parallel arcs, those that are taken come first.
        let is_passed = |&other: &u32| {
            (self.places[other as usize][1], !self.is_taken[other as usize]) < (from, true)
        };
        let back = *onward.get(onward.partition_point(is_passed))? as usize;
        (self.places[back][1] == from).then(|| {
            (self.is_taken[arc], self.is_taken[back]) = (true, true);
            vec![arc, back]
        })
    }

    fn take_from(&mut self, place: u32) -> Option<usize> {
        let mut arcs = self.unseen[place as usize].by_ref().map(|at| self.sorted[at as usize]);
        arcs.find(|&arc| !self.is_taken[arc as usize]).map(|arc| arc as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::coordinates::Coordinate;

    #[test]
    fn pairs_come_first_and_dead_ends_are_left_out() {
        let arcs = [[1, 9], [1, 2], [2, 3], [3, 1], [3, 4], [4, 3], [5, 5]];
        let found = cycles(&arcs.map(|arc| arc.map(Position::new)));
        assert_eq!(found, [vec![4, 5], vec![1, 2, 3], vec![6]]);
    }
}
