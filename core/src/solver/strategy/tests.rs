//! The choice of an index, and whole solutions from the one for DNA.

use std::cell::RefCell;

use super::*;
use crate::script::{Model, replay, verify};
use crate::solver::samples::Samples;
use crate::solver::{solve, solve_watched};

fn one(string: &[u8]) -> Sequences {
    [string].into_iter().collect()
}

/// The index that each stage belongs to.
fn paths(run: impl FnOnce(&dyn Fn(Notice))) -> Vec<&'static str> {
    let paths = RefCell::new(Vec::new());
    run(&|event| match event {
        Notice::Builds(Workload::Suffixes) => paths.borrow_mut().push("suffixes"),
        Notice::Builds(Workload::Differences { .. }) => paths.borrow_mut().push("dna"),
        _ => {}
    });
    paths.into_inner()
}

/// Solves with the index for DNA, however rough. The first string may get a `head`.
fn seeded(
    [initial, targets]: &[Sequences; 2],
    (options, factor): (&Options, u64),
    watch: &dyn Fn(Notice),
    head: Option<usize>,
) -> Solution {
    let problem = Problem::new(initial, targets, options).unwrap();
    let text = head.into_iter().fold(problem.dna_text(), Text::padded);
    let padded = head.map(|head| initial.padded(head));
    let given = [padded.as_ref().unwrap_or(initial), targets];
    Solver { problem, given, prepared: None, options, watch }.by_seeds(text, factor, true).unwrap()
}

#[test]
fn only_long_dna_under_best_goes_without_a_suffix_array() {
    let mut samples = Samples::new(0);
    let mut paths_of = |letters: &[u8], length, runs, strategy| {
        let initial = [samples.random(letters, length), vec![b'N'; runs]].concat();
        let target = [&initial[length / 2..], &initial[..length / 2]].concat();
        let options = Options { strategy, ..Options::default() };
        paths(|watch| drop(solve_watched(&one(&initial), &one(&target), &options, watch).unwrap()))
    };
    assert_eq!(paths_of(b"ACGT", 100_000, 0, Strategy::Best), ["dna"]);
    assert_eq!(paths_of(b"ACGT", 10_000, 90_000, Strategy::Best), ["dna"]);
    assert_eq!(paths_of(b"ACGT", 10_000, 0, Strategy::Best), ["suffixes"]);
    assert_eq!(paths_of(b"ACGT", 100_000, 0, Strategy::Paper), ["suffixes"]);
    assert_eq!(paths_of(b"ACGTN", 100_000, 0, Strategy::Best), ["suffixes"]);
}

#[test]
fn scripts_replay_and_bounds_recheck() {
    for seed in 0..200 {
        let pair = Samples::new(seed).pair(1 + 40 * seed as usize);
        let model = [Model::TwoOutput, Model::OneOutput][seed as usize % 2];
        let options = Options { model, both_strands: seed % 3 == 0, ..Options::default() };
        let taken = paths(|watch| {
            let solution = seeded(&pair, (&options, 1 << 20), watch, None);
            assert_eq!(verify(&pair[0], &pair[1], solution.script()), Ok(()), "seed {seed}");
        });
        assert_eq!(taken, ["dna"], "seed {seed}");
    }
}

#[test]
fn a_script_too_far_from_its_bound_falls_back_to_the_suffix_array() {
    let (pair, options) = (Samples::new(1).pair(5000), Options::default());
    let exact = solve(&pair[0], &pair[1], &options).unwrap();
    let taken = paths(|watch| assert!(seeded(&pair, (&options, 1), watch, None) == exact));
    assert_eq!(taken, ["dna", "suffixes"]);
}

#[test]
fn a_periodic_string_exhausts_the_budget_and_falls_back() {
    let initial = b"ACGGT".repeat(20_000);
    let pair = [one(&initial), one(&Samples::new(1).mutated(&initial, 1000))];
    let options = Options::default();
    let taken = paths(|watch| drop(solve_watched(&pair[0], &pair[1], &options, watch).unwrap()));
    assert_eq!(taken, ["dna", "suffixes"]);

    // A larger one would keep the rough index, whose script and bound must hold too.
    let rough = seeded(&pair, (&options, 1 << 20), &|_| {}, None);
    assert_eq!(verify(&pair[0], &pair[1], rough.script()), Ok(()));
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let mut samples = Samples::new(2);
    let initial = [samples.mosaic(&[], 100_000), samples.random(b"ACGT", 600_000)].concat();
    let target = [samples.mosaic(&initial, 50_000), samples.mutated(&initial, 200)].concat();
    let [first, others @ ..] = [1, 2, 7].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            let mut solved = None;
            let taken = paths(|watch| {
                solved =
                    solve_watched(&one(&initial), &one(&target), &Options::default(), watch).ok();
            });
            assert_eq!(taken, ["dna"]);
            solved.unwrap()
        })
    });
    assert!(others.iter().all(|other| *other == first));
}

/// The first initial string gets a head of zeros that nothing reads, so it takes no memory.
#[test]
fn positions_past_two_and_four_billion_are_right() {
    let mut samples = Samples::new(3);
    let long = [samples.mosaic(&[], 10_000), samples.random(b"ACGT", 30_000)].concat();
    let other = [&b"ACGTNRY"[..], &samples.random(b"ACGT", 5000)].concat();
    let crossed = [[&other[..2000], &long[25_000..]], [&long[500..25_000], &other[2000..]]];
    let targets = crossed.iter().map(|parts| samples.mutated(&parts.concat(), 200)).collect();
    let pair = [[&long, &other].into_iter().collect(), targets];

    let solve_after = |head: usize| {
        let solution = seeded(&pair, (&Options::default(), 1 << 20), &|_| {}, Some(head));
        assert_eq!(replay(&pair[0].padded(head), &pair[1], solution.script()), Ok(()));
        assert!(solution.script().steps.iter().any(|step| step.i.max(step.j) > head as u64));
        (solution.steps(), solution.into_script().bound)
    };
    let expected = solve_after(1);
    assert!(expected.1.as_ref().is_some_and(|bound| bound.words.len() > 100));
    // The power of two falls in the initial set, and then in the targets.
    for head in
        [(1 << 31) - 20_000, (1 << 31) - 60_000, (1 << 32) - 20_000, (1 << 32) - 60_000, 1 << 32]
    {
        assert!(solve_after(head) == expected, "after {head}");
    }
}
