//! One pass over a genome that finds some chosen words.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::blocks::anchors::words::{self, SampledWord, WordShape};
use crate::blocks::dna::Assembly;
use crate::filter::BloomFilter;

/// Of a word that comes more often, only the first place and the last are kept.
const MOST_PLACES: u64 = 24;

/// The words that are sought, each under an index of its own.
#[derive(Default)]
pub(super) struct Wanted(FxHashMap<u64, u32>);

/// A sampled word, with its index among those that are sought.
pub(super) type Indexed = (u32, SampledWord);

pub(super) struct Found {
    /// Of the words that are not too common, in order.
    places: Vec<Indexed>,
    sightings: Vec<Sightings>,
}

/// Of one word, while several threads are reading.
struct Sightings {
    count: AtomicU64,
    first: AtomicU64,
    last: AtomicU64,
}

impl Sightings {
    fn new() -> Self {
        Self { count: 0.into(), first: u64::MAX.into(), last: 0.into() }
    }

    /// Gives whether the word may yet be rare.
    fn add(&self, position: u64) -> bool {
        self.first.fetch_min(position, Relaxed);
        self.last.fetch_max(position, Relaxed);
        self.count.fetch_add(1, Relaxed) < MOST_PLACES
    }

    fn of_common(&self) -> Option<[u64; 3]> {
        Some([&self.count, &self.first, &self.last].map(|it| it.load(Relaxed)))
            .filter(|&[count, ..]| count > MOST_PLACES)
    }
}

impl Wanted {
    pub(super) fn add(&mut self, word: SampledWord) -> Indexed {
        let next = self.0.len() as u32;
        (*self.0.entry(word.hash).or_insert(next), word)
    }

    /// All were sampled at one in `rate`, or more thinly.
    pub(super) fn find(&self, genome: &Assembly<'_>, shape: WordShape, rate: u64) -> Found {
        let sightings: Vec<_> = (0..self.0.len()).map(|_| Sightings::new()).collect();
        if sightings.is_empty() {
            return Found { places: Vec::new(), sightings };
        }
        let mut filter = BloomFilter::with_words(self.0.len() / 4);
        self.0.keys().for_each(|&hash| filter.insert(filter.probe(hash)));
        let is_wanted = |hash: u64| filter.may_hold(filter.probe(hash));
        let look_up = |word: SampledWord| {
            let &index = self.0.get(&word.hash)?;
            sightings[index as usize].add(word.position()).then_some((index, word))
        };
        let parts = words::in_chunks(genome, shape, rate, is_wanted);
        let mut places: Vec<_> =
            parts.flat_map_iter(|it| it.into_iter().filter_map(look_up)).collect();
        // Which places of a common word were kept depends on the threads, so none is.
        places.retain(|&(index, _)| sightings[index as usize].of_common().is_none());
        places.par_sort_unstable();
        Found { places, sightings }
    }
}

impl Found {
    /// None for a word that is too common.
    pub(super) fn places(&self, index: u32) -> impl Iterator<Item = SampledWord> {
        let from = &self.places[self.places.partition_point(|it| it.0 < index)..];
        from.iter().take_while(move |it| it.0 == index).map(|it| it.1)
    }

    /// For each word, in how many loci the genome has it. Copies that lie closer than `apart` are of
    /// one locus, as those of a tandem array are.
    pub(super) fn loci(&self, genome: &Assembly<'_>, apart: u64) -> Vec<u8> {
        let is_within = |from: u64, to: u64, bases: u64| {
            to - from < bases && genome.locate(from).0 == genome.locate(to).0
        };
        let of_common = |sightings: &Sightings| match sightings.of_common() {
            Some([count, first, last]) if is_within(first, last, count * apart / 2) => 1,
            Some(_) => u8::MAX,
            None => 0,
        };
        let mut loci: Vec<_> = self.sightings.iter().map(of_common).collect();
        let is_near = |a: &Indexed, b: &Indexed| {
            a.0 == b.0 && is_within(a.1.position(), b.1.position(), apart)
        };
        self.places.chunk_by(is_near).for_each(|locus| loci[locus[0].0 as usize] += 1);
        loci
    }
}
