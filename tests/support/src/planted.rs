//! Changes of known size, planted in a genome.

use std::collections::HashMap;

use rand::Rng;
use rand::seq::{IndexedRandom, index};

pub type Genome = Vec<Vec<u8>>;

pub fn chromosomes(sequence: &[u8], count: usize) -> Genome {
    sequence.chunks(sequence.len().div_ceil(count)).map(<[u8]>::to_vec).collect()
}

/// Where the breakpoints of a translocation lie.
#[derive(Clone, Copy, Debug)]
pub enum Breakpoints {
    Anywhere,
    /// After the same 1 to 7 letters.
    Microhomology,
    /// The first twentieth of the pairs in two copies of a repeat.
    InRepeats,
}

pub fn translocated(rng: &mut impl Rng, genome: &Genome, count: usize, at: Breakpoints) -> Genome {
    let repeats = matches!(at, Breakpoints::InRepeats).then(|| repeated_words(genome));
    // A copy that was broken before would merge two junctions, and lower the true distance.
    let is_intact = |string: &[u8], cut: usize| {
        let around = &string[cut.saturating_sub(6000)..string.len().min(cut + 6000)];
        genome.iter().any(|original| memchr::memmem::find(original, around).is_some())
    };
    let mut genome = genome.clone();
    let mut done = 0;
    while done < count {
        let pair = index::sample(rng, genome.len(), 2);
        let (x, y) = (&genome[pair.index(0)], &genome[pair.index(1)]);
        if x.len().min(y.len()) < 100 {
            continue;
        }
        let (i, j) = (rng.random_range(10..x.len()), rng.random_range(10..y.len()));
        let after = |word: &[u8], string: &[u8], from: usize| {
            memchr::memmem::find(&string[from..], word).map(|found| from + found + word.len())
        };
        let cuts = match (at, &repeats) {
            (Breakpoints::Microhomology, _) => Some(i).zip(after(&x[i - 1 - done % 7..i], y, j)),
            (_, Some(repeats)) if done < count.div_ceil(20) => {
                let word = repeats.choose(rng).expect("the genome has repeats");
                let cuts = after(word, x, i).zip(after(word, y, j));
                cuts.filter(|&(i, j)| is_intact(x, i) && is_intact(y, j))
            }
            _ => Some((i, j)),
        };
        if let Some((i, j)) = cuts {
            let outputs = [[&x[..i], &y[j..]].concat(), [&y[..j], &x[i..]].concat()];
            [genome[pair.index(0)], genome[pair.index(1)]] = outputs;
            done += 1;
        }
    }
    genome
}

/// Some words of 200 letters that occur more than once.
fn repeated_words(genome: &Genome) -> Vec<Vec<u8>> {
    let mut counts = HashMap::new();
    let words = genome.iter().flat_map(|chromosome| chromosome.windows(200));
    let words = words.filter(|word| word.starts_with(b"ACG"));
    let repeated =
        words.filter(|&word| *counts.entry(word).and_modify(|n| *n += 1).or_insert(1) == 2);
    repeated.map(<[u8]>::to_vec).collect()
}

/// Each of the first three chromosomes gets the tail of the next.
pub fn three_way(rng: &mut impl Rng, genome: &Genome) -> Genome {
    let cuts = [0, 1, 2].map(|n| rng.random_range(1..genome[n].len()));
    let mut changed = genome.clone();
    for (n, next) in [(0, 1), (1, 2), (2, 0)] {
        changed[n] = [&genome[n][..cuts[n]], &genome[next][cuts[next]..]].concat();
    }
    changed
}

/// A fusion, a fission and a deletion, each on its own.
pub fn simple_changes(rng: &mut impl Rng, genome: &Genome) -> [Genome; 3] {
    let (first, cut) = (&genome[0], rng.random_range(100..genome[0].len() / 2));
    let with = |new: Genome, replaced: usize| [&new[..], &genome[replaced..]].concat();
    [
        with(vec![[&genome[1][..], first].concat()], 2),
        with(vec![first[..cut].to_vec(), first[cut..].to_vec()], 1),
        with(vec![[&first[..cut], &first[cut + 500..]].concat()], 1),
    ]
}

/// Substitutions by a random other letter, at least 50 letters apart.
pub fn substituted(rng: &mut impl Rng, genome: &Genome, count: usize) -> Genome {
    let mut genome = genome.clone();
    let mut slots: Vec<_> = genome.iter_mut().flat_map(|c| c.chunks_exact_mut(100)).collect();
    for slot in index::sample(rng, slots.len(), count) {
        let letter = &mut slots[slot][rng.random_range(25..75)];
        let others: Vec<_> = b"ACGT".iter().filter(|&other| other != letter).collect();
        *letter = **others.choose(rng).unwrap();
    }
    genome
}
