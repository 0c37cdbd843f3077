//! Seeded input, and short ways to solve it.

use chiasma_core::{Model, Options, Sequences, Solution, Strategy, Symbol, solve, verify};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub const MODELS: [Model; 2] = [Model::TwoOutput, Model::OneOutput];
pub const STRATEGIES: [Strategy; 2] = [Strategy::Best, Strategy::Paper];

pub fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

pub fn string(rng: &mut impl Rng, letters: usize, length: usize) -> Vec<u8> {
    let letter = |_| b"ACGT"[rng.random_range(0..letters)];
    (0..length).map(letter).collect()
}

/// Up to `count` strings of up to `length` letters, and at least one of each.
pub fn strings(rng: &mut impl Rng, letters: usize, count: usize, length: usize) -> Vec<Vec<u8>> {
    let lengths: Vec<_> =
        (0..rng.random_range(1..=count)).map(|_| rng.random_range(1..=length)).collect();
    lengths.iter().map(|&n| string(rng, letters, n)).collect()
}

/// Adds the letters that `initial` lacks, as one-letter strings.
pub fn covering(mut initial: Vec<Vec<u8>>, letters: usize) -> Vec<Vec<u8>> {
    for letter in &b"ACGT"[..letters] {
        if !initial.iter().any(|string| string.contains(letter)) {
            initial.push(vec![*letter]);
        }
    }
    initial
}

pub fn set<S: Symbol, T: AsRef<[S]>>(strings: &[T]) -> Sequences<S> {
    strings.iter().collect()
}

pub fn options(strategy: Strategy, model: Model) -> Options {
    let mut options = Options::default();
    options.strategy = strategy;
    options.model = model;
    options
}

pub fn best<T: AsRef<[u8]>>(initial: &[T], targets: &[T]) -> Solution {
    checked(initial, targets, &Options::default())
}

/// A solution whose bound has been rechecked, and whose ratio keeps its guarantee.
pub fn checked<T: AsRef<[u8]>>(initial: &[T], targets: &[T], options: &Options) -> Solution {
    let (initial, targets) = (set::<u8, _>(initial), set(targets));
    let solution = solve(&initial, &targets, options).unwrap();
    assert_eq!(verify(&initial, &targets, solution.script()), Ok(()));
    assert!(solution.steps() <= solution.worst_case_factor() * solution.lower_bound());
    solution
}

/// `count` texts, each made from one of the `seeds` by a few cuts, and insertions of a part of any.
pub fn mangled(seeds: &[&str], count: usize) -> Vec<String> {
    let rng = &mut seeded(1);
    let seeds = Vec::from_iter(seeds.iter().map(|seed| Vec::from_iter(seed.chars())));
    let mut one = || {
        let mut text = seeds[rng.random_range(0..seeds.len())].clone();
        for _ in 0..rng.random_range(1..5) {
            let other = &seeds[rng.random_range(0..seeds.len())];
            let [cut, part] = [text.len(), other.len()].map(|length| {
                let start = rng.random_range(0..=length);
                start..length.min(start + rng.random_range(0..6))
            });
            text.splice(cut, other[part].iter().copied());
        }
        String::from_iter(text)
    };
    (0..count).map(|_| one()).collect()
}
