//! A wrong lower bound is the worst fault there is. These scripts are built to beat each bound.

use std::collections::{BTreeMap, BTreeSet};

use chiasma::{Argument, Bound, Model, Script, Strategy, VerifyError, Word, verify};
use chiasma_support::naive;
use chiasma_support::random::{
    MODELS, best, checked, covering, options, seeded, set, string, strings,
};
use rand::Rng;

/// A string, and where the junctions in it are.
type Marked = (Vec<u8>, Vec<usize>);

/// The strings that `steps` random steps end with. Steps reuse strings, and often cut near an
/// earlier junction or an end.
fn evolve(rng: &mut impl Rng, initial: &[Vec<u8>], steps: u64, model: Model) -> Vec<Vec<u8>> {
    let mut pool: Vec<Marked> = initial.iter().map(|s| (s.clone(), vec![0, s.len()])).collect();
    let mut is_kept = vec![false; pool.len()];
    let (near, spread) = (rng.random_range(0.0..0.9), rng.random_range(1..30));
    for _ in 0..steps {
        let [(x, i), (y, j)] = [0; 2].map(|_| {
            let n = rng.random_range(pool.len().saturating_sub(8)..pool.len());
            let (string, junctions) = &pool[n];
            let junction = junctions[rng.random_range(0..junctions.len())];
            let close = (junction + rng.random_range(0..=2 * spread)).saturating_sub(spread);
            let anywhere = rng.random_range(0..=string.len());
            (n, if rng.random_bool(near) { close.min(string.len()) } else { anywhere })
        });
        let join = |head: &Marked, i: usize, tail: &Marked, j: usize| -> Marked {
            let left = head.1.iter().copied().filter(|&at| at < i);
            let right = tail.1.iter().filter(|&&at| at > j).map(|at| at - j + i);
            ([&head.0[..i], &tail.0[j..]].concat(), left.chain([i]).chain(right).collect())
        };
        let outputs = [join(&pool[x], i, &pool[y], j), join(&pool[y], j, &pool[x], i)];
        let usable = if model == Model::TwoOutput { 2 } else { 1 };
        for used in [x, y] {
            is_kept[used] &= rng.random_bool(0.3);
        }
        pool.extend(outputs.into_iter().take(usable).filter(|output| !output.0.is_empty()));
        is_kept.resize(pool.len(), true);
    }
    pool.into_iter().zip(is_kept).filter(|(_, kept)| *kept).map(|(string, _)| string.0).collect()
}

fn bound(script: &Script) -> &Bound {
    script.bound.as_ref().unwrap()
}

#[test]
fn no_bound_exceeds_a_known_script() {
    // For each argument, how often it won and was as high as it could be.
    let mut tight = BTreeMap::new();
    for seed in 0..6000 {
        let rng = &mut seeded(seed);
        let (letters, model) = ([2, 4][seed as usize % 2], MODELS[seed as usize / 2 % 2]);
        let (length, most) =
            [(2, 4), (4, 3), (30, 6), (300, 12), (3000, 40)][seed as usize / 4 % 5];
        let initial = covering(strings(rng, letters, 4, length), letters);
        let steps = rng.random_range(1..=most);
        let targets = evolve(rng, &initial, steps, model);
        let solution = checked(&initial, &targets, &options(Strategy::Best, model));
        assert!(solution.lower_bound() <= steps, "{seed}");
        if solution.lower_bound() == steps {
            let argument = format!("{:?}", bound(solution.script()).argument);
            *tight.entry(argument.split(' ').next().unwrap().to_owned()).or_insert(0) += 1;
        }
    }
    for argument in ["Targets", "Length", "NewKmers", "SpacedWords", "Search"] {
        assert!(tight.get(argument).is_some_and(|&count| count >= 3), "{tight:?}");
    }
}

fn padded_words(strings: &[Vec<u8>], k: usize) -> BTreeSet<Vec<u8>> {
    let padded = |string: &Vec<u8>| [&vec![b'^'; k - 1][..], string, &vec![b'$'; k - 1]].concat();
    let words = |string| padded(string).windows(k).map(<[u8]>::to_vec).collect::<Vec<_>>();
    strings.iter().flat_map(words).collect()
}

#[test]
fn new_words_are_counted_as_defined() {
    for seed in 0..300 {
        let rng = &mut seeded(seed);
        let initial = covering(strings(rng, 2, 3, 30), 2);
        let targets = strings(rng, 2, 4, [6, 60][seed as usize % 2]);
        let mut script = best(&initial, &targets).into_script();
        let found = bound(&script).steps;
        for k in 2..24 {
            let count = (&padded_words(&targets, k) - &padded_words(&initial, k)).len() as u64;
            assert!(found >= count.div_ceil(2 * (k as u64 - 1)), "{seed}");
            for (count, holds) in [(count, true), (count + 1, false)] {
                let claim = script.bound.as_mut().unwrap();
                (claim.steps, claim.argument) = (0, Argument::NewKmers { k: k as u64, count });
                let checked = verify::<u8>(&set(&initial), &set(&targets), &script);
                assert_eq!(checked.is_ok(), holds, "{seed} {k}");
            }
        }
    }
}

/// Whether one junction can be an early cut of both words, or a late cut of both.
fn clash(marked: &[u8], a: Word, b: Word) -> bool {
    let agree = |(p, q): (u64, u64)| {
        let (left, right) = ((p - a.first).min(q - b.first), (a.last - p).min(b.last - q));
        let around = |at: u64| &marked[(at - left) as usize..=(at + right) as usize];
        around(p) == around(q)
    };
    let pairs = |p: std::ops::Range<u64>, q: std::ops::Range<u64>| {
        p.flat_map(move |p| q.clone().map(move |q| (p, q)))
    };
    pairs(a.first..a.split, b.first..b.split)
        .chain(pairs(a.split..a.last, b.split..b.last))
        .any(agree)
}

#[test]
fn spaced_words_are_rechecked_as_defined() {
    let mut verdicts = [0, 0];
    for seed in 0..3000 {
        let rng = &mut seeded(seed);
        let (initial, target) = ([b"AACCA".to_vec()], string(rng, 2, 24));
        let marks = |string: &[u8]| [b"^", string, b"$"].concat();
        let marked = marks(&target);
        let words = [0; 3].map(|_| {
            let first = rng.random_range(0..20);
            let last = 25.min(first + rng.random_range(3..14));
            Word { record: 1, first, split: rng.random_range(first..=last), last }
        });
        let is_new = |word: &Word| {
            !naive::occurs(&marked[word.first as usize..=word.last as usize], &marks(&initial[0]))
        };
        let clashes =
            [(0, 1), (0, 2), (1, 2)].iter().any(|&(a, b)| clash(&marked, words[a], words[b]));
        let holds = words.iter().all(is_new) && !clashes;

        let paper = options(Strategy::Paper, Model::TwoOutput);
        let mut script = checked(&initial, std::slice::from_ref(&target), &paper).into_script();
        let claim = script.bound.as_mut().unwrap();
        (claim.steps, claim.argument, claim.words) =
            (1, Argument::SpacedWords { count: 3 }, words.into());
        let checked = verify::<u8>(&set(&initial), &set(&[target]), &script);
        assert_eq!(checked.is_ok(), holds, "{seed}: {checked:?}");
        verdicts[usize::from(holds)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}

#[test]
fn a_raised_bound_is_refused_whatever_its_argument() {
    let mut refused = BTreeSet::new();
    for seed in 0..400 {
        let rng = &mut seeded(seed);
        let initial = covering(strings(rng, 2, 3, [2, 4, 300][seed as usize % 3]), 2);
        let targets = evolve(rng, &initial, 5, Model::TwoOutput);
        let solution = best(&initial, &targets);
        if bound(solution.script()).argument == Argument::Search && !solution.is_optimal() {
            continue;
        }
        let mut script = solution.into_script();
        script.bound.as_mut().unwrap().steps += 1;
        let error = verify::<u8>(&set(&initial), &set(&targets), &script).unwrap_err();
        assert!(matches!(error, VerifyError::Bound { .. }), "{seed}");
        refused.insert(format!("{:.6}", format!("{:?}", bound(&script).argument)));
    }
    assert_eq!(refused.len(), 6, "{refused:?}");
}

#[test]
fn a_bound_must_hold_for_records_that_the_script_leaves_out() {
    let script = best(&["AAAA", "CCCC"], &["AACC"]).into_script();
    let error = verify::<u8>(&set(&["AAAA", "CCCC", "AACC"]), &set(&["AACC"]), &script);
    assert_eq!(
        error.unwrap_err().to_string(),
        "lower bound: it claims 1 new targets, and there are 0"
    );
}

#[test]
fn a_bound_for_two_strands_must_hold_for_all_of_the_second() {
    let (initial, targets) = (["AAAC", "AACCCA", "GT"], ["TGGGTT"]);
    let mut text = Vec::new();
    best(&initial, &targets).script().write(&mut text).unwrap();
    text.extend(b"A\ta9\trevcomp\t1\n");
    let checked = verify::<u8>(&set(&initial), &set(&targets), &Script::read(&text[..]).unwrap());
    assert!(matches!(checked, Err(VerifyError::Bound { .. })));
}

#[test]
fn the_widest_searches_and_the_most_repetitive_words_of_the_solver_can_be_rechecked() {
    // No bound but the search's reaches the three steps that these take.
    let letters: Vec<_> = (1..=220).map(|letter| vec![letter]).collect();
    let solution = best(&letters, &[vec![1, 2, 1], vec![2, 1, 2]]);
    assert_eq!(bound(solution.script()).argument, Argument::Search);

    for seed in 0..8 {
        let rng = &mut seeded(seed);
        let mut initial = string(rng, 4, 100);
        for unit in strings(rng, 4, 12, 9) {
            initial.extend(unit.repeat(rng.random_range(1..3000)));
            initial.extend(string(rng, 4, 300));
        }
        let mut target = initial.clone();
        for _ in 0..60 {
            target[rng.random_range(0..initial.len())] = b'A';
        }
        best(&[initial], &[target]);
    }
}

#[test]
fn a_word_along_a_long_run_is_refused_and_not_compared_for_ever() {
    let (initial, target) = (["A".repeat(1_000_000), "C".into()], ["A".repeat(1_000_000) + "C"]);
    let mut script = best(&initial, &target).into_script();
    let claim = script.bound.as_mut().unwrap();
    claim.argument = Argument::SpacedWords { count: 1 };
    claim.words = vec![Word { record: 1, first: 1, split: 1_000_001, last: 1_000_001 }];
    let error = verify::<u8>(&set(&initial), &set(&target), &script).unwrap_err();
    assert_eq!(error.to_string(), "lower bound: word 1 is too repetitive to be checked");
}
