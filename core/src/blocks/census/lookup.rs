//! One pass over a genome that finds some chosen words.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use crate::blocks::anchors::words::{self, SampledWord, WordShape};
use crate::blocks::dna::Assembly;
use crate::filter::BloomFilter;

/// Of a word that comes more often, only the first place and the last are kept.
const MOST_PLACES: u64 = 24;

/// The words that are sought. The index of each is its rank.
pub(super) struct Wanted {
    /// Their scrambled hashes, in order.
    keys: Vec<u64>,
    /// For each of many equal ranges of keys, the rank at which it starts.
    starts: Vec<u32>,
}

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

    /// Gives whether the word may yet be rare. The caller then keeps the place, which is cheaper.
    fn add(&self, position: u64) -> bool {
        let may_be_rare = self.count.fetch_add(1, Relaxed) < MOST_PLACES;
        if !may_be_rare {
            self.widen(position);
        }
        may_be_rare
    }

    fn widen(&self, position: u64) {
        self.first.fetch_min(position, Relaxed);
        self.last.fetch_max(position, Relaxed);
    }

    fn of_common(&self) -> Option<[u64; 3]> {
        Some([&self.count, &self.first, &self.last].map(|it| it.load(Relaxed)))
            .filter(|&[count, ..]| count > MOST_PLACES)
    }
}

impl Wanted {
    pub(super) fn new(lists: &[Vec<SampledWord>]) -> Self {
        let mut keys = Vec::with_capacity(lists.iter().map(Vec::len).sum());
        keys.extend(lists.iter().flatten().map(|word| key(word.hash)));
        keys.par_sort_unstable();
        keys.dedup();
        let (ranges, mut starts) = (keys.len() / 2 + 1, Vec::with_capacity(keys.len() / 2 + 2));
        for (rank, &key) in keys.iter().enumerate() {
            starts.resize(range_of(key, ranges) + 1, rank as u32);
        }
        starts.resize(ranges + 1, keys.len() as u32);
        Self { keys, starts }
    }

    fn index(&self, word: SampledWord) -> Option<u32> {
        let range = range_of(key(word.hash), self.starts.len() - 1);
        let mut near = self.starts[range]..self.starts[range + 1];
        near.find(|&rank| self.keys[rank as usize] == key(word.hash))
    }

    /// Of a list that it was made from.
    pub(super) fn indexed(&self, words: Vec<SampledWord>) -> Vec<Indexed> {
        words.into_par_iter().map(|word| (self.index(word).unwrap_or(0), word)).collect()
    }

    /// All were sampled at one in `rate`, or more thinly.
    pub(super) fn find(&self, genome: &Assembly<'_>, shape: WordShape, rate: u64) -> Found {
        let sightings: Vec<_> = (0..self.keys.len()).map(|_| Sightings::new()).collect();
        if sightings.is_empty() {
            return Found { places: Vec::new(), sightings };
        }
        let mut filter = BloomFilter::with_words(self.keys.len() / 4);
        self.keys.iter().for_each(|&key| filter.insert(filter.probe(key)));
        let is_wanted = |hash: u64| filter.may_hold(filter.probe(key(hash)));
        let look_up = |word: SampledWord| {
            let index = self.index(word)?;
            sightings[index as usize].add(word.position()).then_some((index, word))
        };
        let parts = words::in_chunks(genome, shape, rate, is_wanted);
        let mut places: Vec<_> =
            parts.flat_map_iter(|it| it.into_iter().filter_map(look_up)).collect();
        // Which places of a common word were kept depends on the threads, so none is.
        let is_common = |it: &mut Indexed| sightings[it.0 as usize].of_common().is_some();
        for (index, word) in places.extract_if(.., is_common) {
            sightings[index as usize].widen(word.position());
        }
        places.par_sort_unstable();
        Found { places, sightings }
    }
}

/// The hashes of a sample are all low. This spreads them evenly, and keeps them distinct.
fn key(hash: u64) -> u64 {
    hash.wrapping_mul(0xd6e8_feb8_6659_fd93)
}

fn range_of(key: u64, ranges: usize) -> usize {
    ((u128::from(key) * ranges as u128) >> 64) as usize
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
