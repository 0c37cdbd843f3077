//! Follows seams from where one leaves its source to where another enters it.
//!
//! This goes by exact positions, and finds cycles of any length. It also follows a target's trims,
//! which can be made against the start or the end of any string.

use rustc_hash::FxHashMap;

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
    let mut found = Vec::new();
    let mut is_used = vec![false; arcs.len()];
    let mut unpaired: FxHashMap<[Position; 2], usize> = FxHashMap::default();
    for (arc, &[from, to]) in arcs.iter().enumerate().filter(|(_, [from, to])| from != to) {
        match unpaired.remove(&[to, from]) {
            Some(other) => {
                (is_used[other], is_used[arc]) = (true, true);
                found.push(vec![other, arc]);
            }
            None => _ = unpaired.insert([from, to], arc),
        }
    }
    drop(unpaired);

    // The arcs from each place, as linked lists.
    let mut first_from: FxHashMap<Position, usize> = FxHashMap::default();
    let mut next = vec![None; arcs.len()];
    for arc in (0..arcs.len()).rev().filter(|&arc| !is_used[arc]) {
        next[arc] = first_from.insert(arcs[arc][0], arc);
    }
    // The walk so far, and how many of its arcs come before each place on it.
    let (mut walk, mut depth) = (Vec::<usize>::new(), FxHashMap::default());
    for &[start, _] in arcs {
        loop {
            let at = walk.last().map_or(start, |&arc| arcs[arc][1]);
            let Some(arc) = first_from.remove(&at) else {
                // A dead end: the arc that led here is in no cycle.
                let Some(arc) = walk.pop() else { break };
                depth.remove(&arcs[arc][0]);
                continue;
            };
            first_from.extend(next[arc].map(|next| (at, next)));
            depth.insert(at, walk.len());
            walk.push(arc);
            if let Some(&back) = depth.get(&arcs[arc][1]) {
                let cycle = walk.split_off(back);
                cycle.iter().for_each(|&arc| _ = depth.remove(&arcs[arc][0]));
                found.push(cycle);
            }
        }
    }
    found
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
