//! Gene orders: how tight the interval is, and that the way a file is written does not move it.

use chiasma::{Options, Sequences, Symbol, solve, verify};
use chiasma_support::histories::{EVENTS, Event, Order, ancestor, descendant, reversed};
use chiasma_support::random::seeded;
use rand::Rng;
use rand::seq::SliceRandom;

use crate::scripts::seeds;

/// The bound and the steps of a script that verifies.
fn interval<S: Symbol>(initial: &[Vec<S>], targets: &[Vec<S>], options: &Options) -> [u64; 2] {
    let [initial, targets] = [initial, targets].map(Sequences::<S>::from_iter);
    let solution = solve(&initial, &targets, options).unwrap();
    assert_eq!(verify(&initial, &targets, solution.script()), Ok(()));
    [solution.lower_bound(), solution.steps()]
}

fn options(either_strand: bool, circular: bool) -> Options {
    let mut options = Options::default();
    (options.both_strands, options.either_strand) = (true, either_strand);
    options.circular = circular;
    options
}

/// The same genome, with its chromosomes turned, shuffled and, if circles, started elsewhere.
fn rewritten(rng: &mut impl Rng, genome: &Order, circular: bool) -> Order {
    let mut genome = genome.clone();
    for chromosome in &mut genome {
        if rng.random() {
            *chromosome = reversed(chromosome);
        }
        let start = if circular { rng.random_range(0..chromosome.len()) } else { 0 };
        chromosome.rotate_left(start);
    }
    genome.shuffle(rng);
    genome
}

#[test]
fn histories_of_one_kind_without_copies_are_exact() {
    for kind in EVENTS.into_iter().filter(|&kind| kind != Event::Duplication) {
        for seed in seeds(6) {
            let initial = ancestor(2000, 40);
            let targets = descendant(&mut seeded(seed), &initial, &[kind], 30);
            let [bound, steps] = interval(&initial, &targets, &options(seed % 2 == 0, false));
            assert!(bound == steps && steps >= 20, "{kind:?}, {seed}: {bound}..{steps}");
        }
    }
}

#[test]
fn mixed_histories_are_within_three_percent() {
    for seed in seeds(4) {
        let initial = ancestor(5000, 10);
        let targets = descendant(&mut seeded(seed), &initial, &EVENTS, 300);
        let [bound, steps] = interval(&initial, &targets, &options(seed % 2 == 0, false));
        assert!(bound > 300 && 100 * steps <= 103 * bound, "{seed}: {bound}..{steps}");
    }
}

#[test]
fn three_copies_in_a_row_take_two_steps_and_the_bound_sees_both() {
    let initial = ancestor(300, 1);
    let copy = |unit: &[u32]| [unit, &unit[5..9], &unit[5..9]].concat();
    let targets = [initial[0].chunks(9).take(33).flat_map(copy).chain([594, 596, 598]).collect()];
    assert_eq!(interval(&initial, &targets, &Options::default()), [66, 66]);
}

#[test]
fn with_either_strand_the_way_a_genome_is_written_changes_nothing() {
    for seed in seeds(240) {
        let rng = &mut seeded(seed);
        let (markers, events) = [(8, 2), (30, 6), (400, 40)][seed as usize % 3];
        let origin = ancestor(markers, rng.random_range(1..=4));
        // Duplications on the way to the initial genome give it repeated markers.
        let initial = descendant(rng, &origin, &EVENTS, events / 2);
        let targets = descendant(rng, &initial, &EVENTS, events);
        let circular = seed % 2 == 0;
        let options = options(true, circular);
        let expected = interval(&initial, &targets, &options);
        for _ in 0..2 {
            let [initial, targets] = [&initial, &targets].map(|it| rewritten(rng, it, circular));
            assert_eq!(interval(&initial, &targets, &options), expected, "{seed}");
        }
    }
}

#[test]
fn the_same_circles_from_other_starts_cost_nothing() {
    for seed in seeds(200) {
        let rng = &mut seeded(seed);
        let genome = descendant(rng, &ancestor(30, 3), &EVENTS, 8);
        let again = rewritten(rng, &genome, true);
        assert_eq!(interval(&genome, &again, &options(true, true)), [0, 0], "{seed}");

        let length = rng.random_range(1..300);
        let bases: Vec<_> = (0..length).map(|_| b"ACGT"[rng.random_range(0..4)]).collect();
        let mut rotated = bases.clone();
        rotated.rotate_left(rng.random_range(0..length));
        assert_eq!(interval(&[bases], &[rotated], &options(false, true)), [0, 0], "{seed}");
    }
}

#[test]
fn a_target_within_an_earlier_one_is_found_with_free_ends() {
    let mut options = Options::default();
    options.free_ends = true;
    assert_eq!(interval(&[vec![2u32, 4, 6]], &[vec![4], vec![4, 6]], &options), [0, 0]);
    options.strategy = chiasma::Strategy::Paper;
    let targets = [vec![2u32, 2], vec![2], vec![2, 2, 3]];
    assert_eq!(interval(&[vec![2, 2, 2, 3]], &targets, &options), [0, 0]);
}

#[test]
fn a_free_join_that_a_record_has_is_not_cut() {
    let mut options = Options::default();
    options.free_joins = true;
    assert_eq!(interval(&[vec![2u32, 3], vec![2], vec![3, 3]], &[vec![2, 3]], &options), [0, 0]);
}
