//! Moves a chain's end on, by alignment, for as long as its strands are alike.

use rustc_hash::FxHashMap;

use super::Chain;
use crate::blocks::align::{Point, score};
use crate::blocks::dna::{Dna, NO_BASE};

/// Where an alignment stops, it is taken up again if the strands are alike within this many bases.
const LONGEST_HOP: i64 = 1000;
/// The words that are tried as a new start, and how many of them at most.
const WORD: i64 = 11;
const MOST_TRIED: usize = 16;
/// What the alignment after a hop must score. That takes 100 equal bases, or 400 at 75% identity.
const LEAST_SCORE: i64 = 200;

impl Chain<'_> {
    /// It passes `limit` on neither strand.
    pub(in crate::blocks) fn extend(&mut self, limit: Point) {
        let (strands, end) = (self.strands, self.last());
        let limit = strands.within(end, limit);
        let mut points = Some(strands.align(end, limit));
        while let Some(aligned) = points {
            self.add_rising(aligned);
            let from = self.last();
            let known: FxHashMap<_, _> =
                words(strands.initial, from.initial, limit.initial).into_iter().rev().collect();
            let shared = words(strands.target, from.target, limit.target)
                .into_iter()
                .filter_map(|(word, target)| Some(Point { target, initial: *known.get(&word)? }));
            points = shared.take(MOST_TRIED).find_map(|start| {
                let aligned = strands.align(start, limit);
                (score(start, &aligned) >= LEAST_SCORE).then(|| [vec![start], aligned].concat())
            });
        }
    }
}

/// The words that start within a hop after `from`, each with its start.
fn words(dna: Dna<'_>, from: i64, limit: i64) -> Vec<(u32, i64)> {
    let (mut word, mut clean_from, mut words) = (0, from + 1, Vec::new());
    for position in from + 1..limit.min(from + LONGEST_HOP + WORD) {
        match dna.code(position) {
            NO_BASE => clean_from = position + 1,
            code => word = (word << 2 | u32::from(code)) & ((1 << (2 * WORD)) - 1),
        }
        if position + 1 - clean_from >= WORD {
            words.push((word, position + 1 - WORD));
        }
    }
    words
}
