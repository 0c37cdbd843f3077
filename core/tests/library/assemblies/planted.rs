//! Seeded events of every kind, among transposons, gaps and tips.

use chiasma_core::report::Format;
use chiasma_support::planting::fasta;
use chiasma_support::random::{seeded, string};
use chiasma_support::scenes::{Plan, Scenes};
use chiasma_support::scoring::{Score, passing};

use super::settings;
use crate::pipeline::{report, solve};

fn score(seeds: std::ops::Range<u64>, divergence: f64) -> Score {
    let mut score = Score::default();
    for seed in seeds {
        let rng = &mut seeded(seed);
        let genome = Vec::from_iter((0..6).map(|_| string(rng, 4, 200_000)));
        let scenes =
            Scenes::new(rng, &genome, Plan { each: 3, longest: 10_000, divergence, tips: 0 });
        let solved =
            solve([&fasta(&scenes.reference), &fasta(&scenes.sample)], &settings()).unwrap();
        score.add(&scenes.events, passing(&report(&solved, Format::Events, None)), 100);
    }
    score
}

#[test]
fn without_mutations_each_event_is_found_and_its_intervals_hold_its_breakpoints() {
    let score = score(0..3, 0.0);
    assert!(
        score.found > 120 && score.missed.is_empty() && score.false_ones.is_empty(),
        "{score:#?}"
    );
    assert_eq!(score.outside, []);
}

#[test]
fn nearly_all_are_found_where_one_base_in_ten_differs() {
    let score = score(3..6, 0.1);
    assert!(
        score.missed.len() * 50 <= score.found && score.false_ones.len() * 50 <= score.found,
        "{score:#?}"
    );
}
