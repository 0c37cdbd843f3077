//! Seeded histories of rearrangements on gene orders. Marker n is 2n, and 2n + 1 when reversed.

use rand::Rng;
use rand::seq::IndexedRandom;

pub type Order = Vec<Vec<u32>>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    Inversion,
    Translocation,
    /// Two short neighbouring stretches change places.
    Transposition,
    /// A short stretch is copied: next to itself, or anywhere.
    Duplication,
    Fusion,
    Fission,
}

pub const EVENTS: [Event; 6] = [
    Event::Inversion,
    Event::Translocation,
    Event::Transposition,
    Event::Duplication,
    Event::Fusion,
    Event::Fission,
];

/// The longest stretch that is transposed or duplicated.
const SHORT: usize = 10;

pub fn ancestor(markers: usize, chromosomes: usize) -> Order {
    let border = |chromosome: usize| (markers * chromosome / chromosomes) as u32;
    (0..chromosomes)
        .map(|n| (border(n)..border(n + 1)).map(|marker| 2 * marker).collect())
        .collect()
}

pub fn reversed(markers: &[u32]) -> Vec<u32> {
    markers.iter().rev().map(|marker| marker ^ 1).collect()
}

/// The genome after `count` events, each of one of the `kinds`. One that cannot be made is skipped.
pub fn descendant(rng: &mut impl Rng, ancestor: &Order, kinds: &[Event], count: usize) -> Order {
    let mut genome = ancestor.clone();
    for _ in 0..count {
        let kind = *kinds.choose(rng).unwrap();
        apply(rng, &mut genome, kind);
        genome.retain(|chromosome| !chromosome.is_empty());
    }
    genome
}

fn apply(rng: &mut impl Rng, genome: &mut Order, kind: Event) {
    let [a, b] = [(); 2].map(|()| rng.random_range(0..genome.len()));
    let length = genome[a].len();
    let (i, j) = (rng.random_range(0..length), rng.random_range(0..=genome[b].len()));
    let short = (i + rng.random_range(1..=SHORT)).min(length);
    match kind {
        Event::Inversion => {
            let end = rng.random_range(i + 1..=length);
            let inverted = reversed(&genome[a][i..end]);
            genome[a][i..end].copy_from_slice(&inverted);
        }
        Event::Translocation if a != b => {
            let tails = (genome[a].split_off(i), genome[b].split_off(j));
            genome[a].extend(tails.1);
            genome[b].extend(tails.0);
        }
        Event::Transposition => {
            let end = (short + rng.random_range(1..=SHORT)).min(length);
            genome[a][i..end].rotate_left(short - i);
        }
        Event::Duplication => {
            let copy = genome[a][i..short].to_vec();
            let (to, at) = if rng.random() { (a, short) } else { (b, j) };
            genome[to].splice(at..at, copy);
        }
        Event::Fusion if a != b => {
            let tail = std::mem::take(&mut genome[b]);
            genome[a].extend(tail);
        }
        Event::Fission => {
            let tail = genome[a].split_off(i);
            genome.push(tail);
        }
        Event::Translocation | Event::Fusion => {}
    }
}
