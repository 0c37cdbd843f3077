//! Input for the solver's tests: small problems, and seeded DNA in shapes that are hard for an index.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Options;
use super::index::Index;
use super::problem::Problem;
use super::text::Text;
use crate::sequence::Sequences;

pub(super) struct Samples(ChaCha8Rng);

impl Samples {
    pub(super) fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub(super) fn random(&mut self, letters: &[u8], length: usize) -> Vec<u8> {
        (0..length).map(|_| *letters.choose(&mut self.0).unwrap()).collect()
    }

    /// A copy with a substitution, insertion or deletion at about one place in `every`.
    pub(super) fn mutated(&mut self, string: &[u8], every: u32) -> Vec<u8> {
        let mut copy = Vec::new();
        for &letter in string {
            match self.0.random_range(0..8 * every) {
                0 => {}
                1 => copy.extend([letter].into_iter().chain(self.random(b"ACGT", 3))),
                2..8 => copy.extend(self.random(b"ACGT", 1)),
                _ => copy.push(letter),
            }
        }
        copy
    }

    /// New DNA, runs, tandem repeats, ambiguity codes, and copies from `known` and from itself.
    pub(super) fn mosaic(&mut self, known: &[u8], length: usize) -> Vec<u8> {
        let mut string = Vec::new();
        while string.len() < length {
            let size = self.0.random_range(1..400);
            let period = self.0.random_range(1..50);
            let every = *[10, 40, 200, 100_000].choose(&mut self.0).unwrap();
            let part = match self.0.random_range(0..12) {
                0 | 1 => self.random(b"ACGT", size),
                2 => self.random(b"AT", size),
                3 => vec![b'N'; size],
                4 => self.random(b"ACGTNRY", period),
                5 => self.random(b"ACGT", period).repeat(size / period + 1),
                6 | 7 => self.slice(&string, size),
                _ => self.slice(known, 2 * size),
            };
            string.extend(self.mutated(&part, every));
        }
        string
    }

    fn slice(&mut self, string: &[u8], most: usize) -> Vec<u8> {
        let start = self.0.random_range(0..=string.len());
        string[start..].iter().copied().take(most).collect()
    }

    /// An initial set and targets, each of about `size` symbols in a few records.
    pub(super) fn pair(&mut self, size: usize) -> [Sequences; 2] {
        let initial = [&b"ACGTNRY"[..], &self.mosaic(&[], size)].concat();
        let targets = self.mosaic(&initial, size);
        [initial, targets].map(|side| {
            let length = side.len().div_ceil(self.0.random_range(1..12));
            side.chunks(length).collect()
        })
    }
}

/// The text and the index of a small problem whose strings are spelled out.
pub(super) fn indexed(initial: &[&str], targets: &[&str]) -> (Text<u8>, Index<'static>) {
    let [initial, targets] = [initial, targets].map(Sequences::<u8>::from_iter);
    let mut text = Problem::new(&initial, &targets, &Options::default()).unwrap().text();
    let index = Index::by_suffixes(&mut text).unwrap();
    (text, index)
}
