//! Finds a circle that is written with its start again at its end, or for several laps.

use rustc_hash::FxHashMap;

use super::align::{Point, Strands};
use super::dna::Dna;
use super::segments::Segment;

/// The first bases of a record, whose words are sought further on. Its end is read a word at a time.
const HEAD: i64 = 512;
const STRIDE: usize = 32;
const MOST_TRIED: usize = 8;
/// No circle is shorter. What repeats sooner is a satellite.
const SHORTEST_LAP: i64 = 500;
/// An assembler polishes the ends of a contig badly, so the overlap may be lost this far from either.
const FRAYED: i64 = 300;

/// The length of one lap, if the record then repeats itself to its end.
pub(crate) fn lap(record: Dna<'_>) -> Option<i64> {
    let mut head = FxHashMap::default();
    for position in 0..HEAD.min(record.len() / 8) {
        if let Some(word) = record.word(position).halves() {
            // One that is repeated there already would point anywhere.
            head.entry(word[0]).and_modify(|it| *it = None).or_insert(Some(position));
        }
    }
    let seeds = (SHORTEST_LAP..record.len()).step_by(STRIDE).flat_map(|start| {
        let halves = record.word(start).halves().into_iter().flatten().zip([start, start + 16]);
        halves.filter_map(|(word, target)| Some(Point { target, initial: (*head.get(&word)?)? }))
    });
    let strands = Strands { target: record, initial: record };
    let mut seeds: Vec<_> = seeds.filter(|&seed| strands.looks_alike(seed)).collect();
    seeds.dedup_by_key(|seed| (seed.target - seed.initial) / STRIDE as i64);
    // A transposon at the start has copies everywhere, and a short overlap comes last.
    seeds.drain(
        MOST_TRIED.min(seeds.len())
            ..seeds.len().saturating_sub(MOST_TRIED).max(MOST_TRIED.min(seeds.len())),
    );
    seeds.into_iter().find_map(|seed| {
        let again = Segment::around(strands, seed);
        let (first, last) = (again.first(), again.last());
        let frayed = FRAYED.min((last.target - first.target) / 10);
        let lap = first.target - first.initial;
        (first.initial <= frayed && record.len() - last.target <= frayed && lap >= SHORTEST_LAP)
            .then_some(lap)
    })
}
