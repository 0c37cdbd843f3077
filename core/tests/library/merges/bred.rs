//! Scripts that are bred to beat the bound. Random ones seldom have two closed words and no slack.

use std::collections::BTreeMap;

use chiasma_support::random::seeded;
use rand::Rng;

use super::KINDS;
use super::definition::{Definition, Kind};
use crate::scripts::{Strings, seeds};

/// The two strings and the two cuts of a step, each modulo what there is, and which outputs are
/// targets.
type Gene = [usize; 5];

fn targets(initial: &Strings, genes: &[Gene]) -> Strings {
    let (mut pool, mut targets) = (initial.clone(), Vec::new());
    for &[x, i, y, j, wanted] in genes {
        let [x, y] = [(x, i), (y, j)].map(|(string, cut)| {
            let string = &pool[string % pool.len()];
            string.split_at(cut % (string.len() + 1))
        });
        for (bit, output) in [(1, [x.0, y.1].concat()), (2, [y.0, x.1].concat())] {
            let is_usable = (1..12).contains(&output.len());
            if is_usable && wanted & bit > 0 {
                targets.push(output.clone());
            }
            pool.push(if is_usable { output } else { initial[0].clone() });
        }
    }
    targets
}

/// The highest bound, its words, and those of them that take in a start or an end.
fn figures(kind: Kind, initial: &Strings, genes: &[Gene]) -> [u64; 3] {
    let definition = Definition::new(kind, initial, &targets(initial, genes));
    let words = definition.best_words();
    let marked = words.iter().filter(|word| word.marks != [false; 2]).count();
    [definition.bound(&words).0, words.len() as u64, marked as u64]
}

#[test]
fn no_merge_bound_exceeds_a_script_that_is_bred_against_it() {
    // The kinds and numbers of words with which a bound met its script.
    let mut tight = BTreeMap::<_, u64>::new();
    for seed in seeds(40) {
        let rng = &mut seeded(seed);
        let kind = KINDS[[0, 1, 2, 0, 2][seed as usize % 5]];
        // The words of a bound by new ends keep off the ends of their strings.
        let (shortest, fewest) = if kind == Kind::NewEnds { (4, 6) } else { (2, 3) };
        let mut markers = (1..).map(|marker| 2 * marker);
        let initial: Strings = (0..rng.random_range(2..=4))
            .map(|_| markers.by_ref().take(rng.random_range(shortest..=5)).collect())
            .collect();
        let steps = rng.random_range(fewest..=8);
        let mut genes: Vec<Gene> = vec![[0; 5]; steps as usize];
        let (mut score, mut met) = (0, [0; 2]);
        for _ in 0..4000 {
            let mut changed = genes.clone();
            for _ in 0..rng.random_range(1..=3) {
                let gene = &mut changed[rng.random_range(0..genes.len())];
                let fields = if rng.random_bool(0.3) { 0..5 } else { rng.random_range(0..5)..5 };
                gene[fields].fill_with(|| rng.random_range(0..5040));
            }
            let [bound, words, marked] = figures(kind, &initial, &changed);
            let made = || targets(&initial, &changed);
            assert!(
                bound <= steps,
                "{kind:?} gives {bound} for {steps}: {initial:?} to {:?}",
                made()
            );
            if bound == steps {
                met = met.max([words, marked]);
            }
            let new_score = 2 * bound + 4 * words + marked * (seed % 2);
            if new_score >= score || new_score + 2 >= score && rng.random_bool(0.01) {
                (genes, score) = (changed, new_score);
            }
        }
        *tight.entry((kind, met)).or_default() += 1;
    }
    println!("{tight:?}");
    for kind in KINDS {
        assert!(tight.keys().any(|&(other, [words, _])| other == kind && words > 1), "{tight:?}");
    }
    assert!(tight.keys().any(|&(_, [_, marked])| marked > 1), "{tight:?}");
}
