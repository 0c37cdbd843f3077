//! Moves a chain's end on, by alignment, for as long as its strands are alike.

use super::Chain;
use crate::blocks::align::{Point, score};
use crate::blocks::dna::{Dna, NO_BASE};
use crate::filter::BloomFilter;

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
            let known = words(strands.initial, from.initial, limit.initial);
            let mut filter = BloomFilter::with_words(known.len());
            known.iter().for_each(|&(word, _)| filter.insert(filter.probe(word.into())));
            let shared = words(strands.target, from.target, limit.target)
                .into_iter()
                .filter(|&(word, _)| filter.may_hold(filter.probe(word.into())))
                .filter_map(|(word, target)| {
                    let &(_, initial) = known.iter().find(|known| known.0 == word)?;
                    Some(Point { target, initial })
                });
            let mut tried = shared.take(MOST_TRIED).filter(|&it| strands.is_promising(it, limit));
            points = tried.find_map(|start| {
                let aligned = strands.align(start, limit);
                (score(start, &aligned) >= LEAST_SCORE).then(|| [vec![start], aligned].concat())
            });
        }
    }
}

/// The words that start within a hop after `from`, each with its start.
fn words(dna: Dna<'_>, from: i64, limit: i64) -> Vec<(u32, i64)> {
    let codes = dna.codes(from + 1..limit.min(from + LONGEST_HOP + WORD), NO_BASE);
    let (mut word, mut clean_from, mut words) = (0, from + 1, Vec::with_capacity(codes.len()));
    for (position, code) in (from + 1..).zip(codes) {
        match code {
            NO_BASE => clean_from = position + 1,
            code => word = (word << 2 | u32::from(code)) & ((1 << (2 * WORD)) - 1),
        }
        if position + 1 - clean_from >= WORD {
            words.push((word, position + 1 - WORD));
        }
    }
    words
}
