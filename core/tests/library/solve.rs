use chiasma::{Model, Options, Sequences, Strategy, solve};
use chiasma_support::naive;
use chiasma_support::random::{
    MODELS, STRATEGIES, best, checked, covering, options, seeded, set, strings,
};
use rand::Rng;

#[test]
fn the_interval_holds_the_brute_force_distance() {
    let mut known = 0;
    for seed in 0..250 {
        let rng = &mut seeded(seed);
        let initial = covering(strings(rng, 2, 2, 3), 2);
        let targets = strings(rng, 2, 2, 5);
        for model in MODELS {
            let distance = naive::distance(&initial, &targets, model, 3);
            known += usize::from(distance.is_some());
            for strategy in STRATEGIES {
                let options = options(strategy, model);
                let solution = checked(&initial, &targets, &options);
                assert!(solution.lower_bound() <= distance.unwrap_or(u64::MAX), "{seed}");
                assert!(distance.unwrap_or(4) <= solution.steps(), "{seed}");
                if strategy == Strategy::Best && distance.is_some() {
                    assert_eq!(Some(solution.steps()), distance, "{seed}");
                    assert!(solution.is_optimal(), "{seed}");
                }
            }
        }
    }
    assert!(known > 300, "{known}");
}

#[test]
fn scripts_replay_and_keep_their_guarantees() {
    for seed in 0..1000 {
        let rng = &mut seeded(seed);
        let letters = rng.random_range(1..=4);
        let initial = covering(strings(rng, letters, 3, 40), letters);
        let targets = strings(rng, letters, 5, 60);
        for model in MODELS {
            let [best, paper] =
                STRATEGIES.map(|strategy| checked(&initial, &targets, &options(strategy, model)));
            let count = targets.len() as u64;
            assert!(best.steps() <= best.factors() + count, "{seed}");
            assert!(paper.steps() <= 3 * paper.factors() + 2 * count, "{seed}");
            assert!(best.steps() <= paper.steps(), "{seed}");
            for solution in [best, paper] {
                assert_eq!(solution.script().model, model);
                assert!(naive::replays(&initial, &targets, solution.script()));
            }
        }
    }
}

#[test]
fn the_paper_factors_the_concatenation_of_the_new_targets() {
    let (initial, targets) = (set(&["AACCGGTT"]), set(&["AAC", "AACCGGTT", "CGG", "AAC"]));
    let paper = options(Strategy::Paper, Model::TwoOutput);
    let solution = solve::<u8>(&initial, &targets, &paper).unwrap();
    assert_eq!((solution.factors(), solution.steps()), (1, 3));
    assert_eq!(solution.worst_case_factor(), 42 * 2);
}

#[test]
fn targets_that_are_initial_strings_take_no_steps() {
    let solution = best(&["", "ACGT", "GG"], &["GG", "", "ACGT", "GG"]);
    assert_eq!((solution.steps(), solution.ratio()), (0, 1.0));
    assert!(solution.is_optimal());
    assert_eq!(solution.script().targets.len(), 3);
}

#[test]
fn the_papers_example_takes_four_steps() {
    let solution = best(&["a", "b", "c"], &["abcabcabc"]);
    assert_eq!((solution.lower_bound(), solution.steps()), (4, 4));
}

#[test]
fn doubling_is_optimal() {
    for k in 0..=16 {
        let solution = best(&["a".to_owned()], &["a".repeat(1 << k)]);
        assert_eq!((solution.lower_bound(), solution.steps()), (k, k));
    }
}

#[test]
fn a_missing_symbol_is_named_with_its_place() {
    let mut targets = Sequences::new();
    targets.push("chr21", b"CA");
    targets.push("chr22", b"ACZ");
    let error = solve(&set(&["AC"]), &targets, &Options::default()).unwrap_err();
    assert_eq!(
        error.to_string(),
        "record 2 \"chr22\", position 3: symbol 'Z' is in no initial sequence, so no \
         translocation can produce it"
    );
}

#[test]
fn the_other_strand_is_there_when_asked_for() {
    let mut both = Options::default();
    both.both_strands = true;
    let dna = solve::<u8>(&set(&["AACGRN"]), &set(&["NYCGTT"]), &both).unwrap();
    let markers = solve::<u32>(&set(&[[2, 4, 7]]), &set(&[[6, 5, 3]]), &both).unwrap();
    assert_eq!((dna.steps(), markers.steps()), (0, 0));

    let error = solve::<u8>(&set(&["ACE"]), &set(&["A"]), &both).unwrap_err();
    assert_eq!(
        error.to_string(),
        "record 1, position 3: symbol 'E' has no complement, so the sequence has no other strand"
    );
}
