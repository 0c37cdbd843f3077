//! A freedom costs no step, though the strings are opened, cut and turned by their content alone.

use chiasma::{Model, Options, Sequences, solve, verify};
use chiasma_support::histories::reversed;
use chiasma_support::random::seeded;
use rand::Rng;
use rand::seq::SliceRandom;

use crate::scripts::{Strings, seeds};

type Freedom = fn(&mut Options);

const CIRCULAR: Freedom = |options| options.circular = true;
const FREE_JOINS: Freedom = |options| options.free_joins = true;
const EITHER_STRAND: Freedom = |options| options.either_strand = true;

fn steps([initial, targets]: &[Strings; 2], options: &Options) -> u64 {
    let [initial, targets] = [initial, targets].map(Sequences::<u32>::from_iter);
    let solution = solve(&initial, &targets, options).unwrap();
    assert_eq!(verify(&initial, &targets, solution.script()), Ok(()));
    solution.steps()
}

fn with(freedom: Freedom, options: &Options) -> Options {
    let mut options = options.clone();
    freedom(&mut options);
    options
}

/// Up to four chromosomes, and what up to five rearrangements make of them.
fn rearranged(rng: &mut impl Rng, markers: u32, has_strands: bool) -> [Strings; 2] {
    let mut initial = vec![Vec::new(); rng.random_range(1..=4)];
    for marker in 1..=markers {
        let record = rng.random_range(0..initial.len());
        initial[record].push(2 * marker);
    }
    let mut targets = initial.clone();
    for _ in 0..rng.random_range(1..=5) {
        targets.shuffle(rng);
        let mut parts = [(); 2].map(|()| targets.pop().unwrap_or_default());
        let [x, y] = parts.each_mut().map(|it| it.split_off(rng.random_range(0..=it.len())));
        let ([a, b], (near, far)) = (parts, x.split_at(rng.random_range(0..=x.len())));
        targets.extend(match rng.random_range(0..6) {
            0 => vec![[a, x, b, y].concat()],
            1 => vec![a, x, [b, y].concat()],
            2 => vec![[&a, far, near].concat(), [b, y].concat()],
            3 if has_strands => vec![[&a[..], &reversed(near), far].concat(), [b, y].concat()],
            _ => vec![[a, y].concat(), [b, x].concat()],
        });
        targets.retain(|it| !it.is_empty());
    }
    [initial, targets]
}

#[test]
fn some_that_did_cost_one_do_not() {
    let parse = |text: &str| -> Strings {
        text.split(',')
            .map(|it| it.split(' ').map(|it| 2 * it.parse::<u32>().unwrap()).collect())
            .collect()
    };
    for (initial, targets, freedom, due) in [
        ("1 2,3 4", "1 2 3 4", CIRCULAR, 1),
        ("1 2 3 4 5 6 7", "1 2 3 4,5 6 7", CIRCULAR, 2),
        ("1 2,2 3,4", "1,4 2", FREE_JOINS, 1),
    ] {
        let options = with(freedom, &Options::default());
        assert_eq!(steps(&[initial, targets].map(parse), &options), due, "{initial}");
    }
}

#[test]
fn where_no_marker_repeats_a_freedom_costs_no_step_however_the_files_are_written() {
    let (mut gains, mut wrong) = ([0; 3], Vec::new());
    for seed in seeds(900) {
        let (rng, which, mut options) = (&mut seeded(seed), seed as usize % 3, Options::default());
        options.both_strands = which == 2 || rng.random_bool(0.5);
        options.model = if rng.random_bool(0.15) { Model::OneOutput } else { Model::TwoOutput };
        let markers = [5, 9, 20, 300][rng.random_range(0..4)];
        let mut sides = rearranged(rng, markers, options.both_strands);
        let freed = with([CIRCULAR, FREE_JOINS, EITHER_STRAND][which], &options);
        let (without, found) = (steps(&sides, &options), steps(&sides, &freed));
        if found > without {
            wrong.push((seed, which, options.both_strands, options.model, markers, without, found));
        }
        gains[which] += usize::from(found < without);

        for string in sides.iter_mut().flatten().filter(|it| !it.is_empty()) {
            let start = rng.random_range(0..string.len());
            string.rotate_left(if freed.circular { start } else { 0 });
            if freed.either_strand && rng.random_bool(0.5) {
                *string = reversed(string);
            }
        }
        assert_eq!(steps(&sides, &freed), found, "{seed}");
    }
    assert!(
        wrong.is_empty() && gains.iter().all(|&it| it > 3),
        "{gains:?} {} {wrong:?}",
        wrong.len()
    );
}

#[test]
fn where_markers_repeat_either_strand_seldom_costs_a_step() {
    let (mut options, mut worse) = (Options::default(), 0);
    options.both_strands = true;
    let all = seeds(400).map(|seed| {
        let (rng, kinds) = (&mut seeded(seed), [4, 8, 15][seed as usize % 3]);
        let mut sides = rearranged(rng, 2 * kinds, true);
        sides.iter_mut().flatten().flatten().for_each(|marker| *marker %= 2 * kinds);
        worse +=
            usize::from(steps(&sides, &with(EITHER_STRAND, &options)) > steps(&sides, &options));
    });
    let all = all.count();
    assert!(200 * worse <= all, "{worse} of {all}");
}
