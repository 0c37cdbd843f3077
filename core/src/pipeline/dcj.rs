//! The double-cut-and-join distance, which is the usual one between gene orders.
//!
//! Each marker has two extremities, named here by its two symbols: `s` starts with extremity `s`,
//! and ends with `s ^ 1`. A genome pairs up the extremities that are neighbours in it. Going by the
//! pairs of one genome and of the other in turn gives C cycles, and I paths that lead from a
//! chromosome end of one genome to one of the other. With N markers, the distance is N − C − I/2.

use crate::sequence::Sequences;

/// What an extremity at the end of a linear chromosome is paired with.
const END: u32 = u32::MAX;
const ABSENT: u32 = u32::MAX - 1;

/// A genome, as the neighbour of each extremity.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Neighbours(Vec<u32>);

impl Neighbours {
    /// For markers that are numbered below `markers`.
    fn new(markers: usize) -> Self {
        Self(vec![ABSENT; 2 * markers])
    }

    /// Adds a chromosome. No marker may come twice in a genome.
    fn add(&mut self, mut symbols: impl Iterator<Item = u32>, is_circle: bool) {
        let Some(first) = symbols.next() else { return };
        let mut last = first ^ 1;
        for symbol in symbols {
            self.join(last, symbol);
            last = symbol ^ 1;
        }
        if is_circle {
            self.join(last, first);
        } else {
            self.join(first, END);
            self.join(last, END);
        }
    }

    fn join(&mut self, one: u32, other: u32) {
        for (from, to) in [(one, other), (other, one)] {
            if from != END {
                self.0[from as usize] = to;
            }
        }
    }
}

/// The distance between two sides, of which only the symbols that are kept count. Each of those is
/// once on each side, and its marker is below `markers`. `is_circle` takes a side and a record.
pub(super) fn between(
    sides: [&Sequences<u32>; 2],
    markers: usize,
    is_kept: impl Fn(u32) -> bool,
    is_circle: impl Fn(usize, u64) -> bool,
) -> u64 {
    distance(&[0, 1].map(|side| {
        let mut genome = Neighbours::new(markers);
        for (record, _, symbols) in sides[side].non_empty() {
            genome.add(symbols.iter().filter(|&it| is_kept(it)), is_circle(side, record));
        }
        genome
    }))
}

/// The two genomes have the same markers.
fn distance(genomes: &[Neighbours; 2]) -> u64 {
    let mut is_done: Vec<_> = genomes[0].0.iter().map(|&other| other == ABSENT).collect();
    let markers = is_done.iter().filter(|&&done| !done).count() as u64 / 2;
    // Sets out by a pair of genome `by`. Gives the genome at whose chromosome end it stops, or in
    // which it closes a cycle; and nothing if the start has been passed before.
    let mut walk = |start: usize, mut by: usize| {
        let mut at = start;
        while !std::mem::replace(&mut is_done[at], true) {
            match genomes[by].0[at] {
                END => return Some(by),
                next if next as usize == start => return Some(by),
                next => (at, by) = (next as usize, 1 - by),
            }
        }
        None
    };
    let mut odd_paths = 0;
    for (side, genome) in genomes.iter().enumerate() {
        for end in (0..genome.0.len()).filter(|&at| genome.0[at] == END) {
            odd_paths += u64::from(walk(end, 1 - side) == Some(1 - side));
        }
    }
    let cycles = (0..genomes[0].0.len()).filter_map(|at| walk(at, 0)).count() as u64;
    markers - cycles - odd_paths / 2
}

#[cfg(test)]
mod tests {
    use std::collections::{HashMap, VecDeque};

    use super::*;

    fn genome(chromosomes: &[(&[u32], bool)]) -> Neighbours {
        let mut genome = Neighbours::new(4);
        for &(symbols, is_circle) in chromosomes {
            genome.add(symbols.iter().copied(), is_circle);
        }
        genome
    }

    /// Every genome that is one operation away: two cuts and the other two joins, or a lone cut.
    fn moves(genome: &Neighbours) -> Vec<Neighbours> {
        let pairs = (0..).zip(genome.0.iter().copied()).filter(|&(_, other)| other != ABSENT);
        let pairs: Vec<_> = pairs.chain([(END, END)]).collect();
        let mut found = Vec::new();
        for &(p, q) in &pairs {
            for &(r, s) in pairs.iter().filter(|&&(r, _)| r != p && (r != q || r == END)) {
                let mut next = genome.clone();
                next.join(p, r);
                next.join(q, s);
                found.push(next);
            }
        }
        found
    }

    #[test]
    fn it_is_what_a_search_of_all_tiny_genomes_finds() {
        for (start, genomes) in [
            (genome(&[(&[0, 2, 4, 6], false)]), 764),
            (genome(&[(&[0, 3, 6, 4], true)]), 764),
            (genome(&[(&[1], true), (&[2], false), (&[7, 4], false)]), 764),
            (genome(&[(&[0, 6], true), (&[5], false)]), 76),
        ] {
            let mut steps = HashMap::from([(start.clone(), 0)]);
            let mut open = VecDeque::from([(start.clone(), 0)]);
            while let Some((genome, far)) = open.pop_front() {
                assert_eq!(distance(&[start.clone(), genome.clone()]), far, "{:?}", genome.0);
                for next in moves(&genome) {
                    steps.entry(next).or_insert_with_key(|next| {
                        open.push_back((next.clone(), far + 1));
                        far + 1
                    });
                }
            }
            // The number of ways to pair up some of eight extremities, or of six.
            assert_eq!(steps.len(), genomes);
        }
    }

    #[test]
    fn an_inversion_is_one_operation_and_a_turned_circle_none() {
        let between = |a: &[u32], b: &[u32], is_circle| {
            distance(&[a, b].map(|symbols| genome(&[(symbols, is_circle)])))
        };
        assert_eq!(between(&[0, 2, 4, 6], &[0, 5, 3, 6], false), 1);
        assert_eq!(between(&[0, 2, 4, 6], &[3, 1, 7, 5], true), 0);
    }
}
