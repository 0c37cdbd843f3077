use chiasma::{Model, Options, Pass, Strategy};
use chiasma_support::naive;
use chiasma_support::planted::{self, Breakpoints, Genome};
use chiasma_support::random::{MODELS, best, checked, options, seeded, string};
use rand::Rng;

/// Random DNA with 40 copies of a repeat of 1,000 letters.
fn genome(length: usize, chromosomes: usize) -> Genome {
    let rng = &mut seeded(length as u64);
    let (mut sequence, repeat) = (string(rng, 4, length), string(rng, 4, 1000));
    for stretch in sequence.chunks_exact_mut(length / 40) {
        let at = rng.random_range(0..stretch.len() - 1000);
        stretch[at..at + 1000].copy_from_slice(&repeat);
    }
    planted::chromosomes(&sequence, chromosomes)
}

fn without(pass: Pass) -> Options {
    let mut options = Options::default();
    options.skip_passes = vec![pass];
    options
}

const KINDS: [Breakpoints; 3] =
    [Breakpoints::Anywhere, Breakpoints::Microhomology, Breakpoints::InRepeats];

#[test]
fn a_few_translocations_are_found_exactly() {
    let genome = genome(100_000, 8);
    for seed in 0..45 {
        let (count, kind) = (seed as usize % 3 + 1, KINDS[seed as usize / 15]);
        let solution =
            best(&genome, &planted::translocated(&mut seeded(seed), &genome, count, kind));
        assert_eq!([solution.lower_bound(), solution.steps()], [count as u64; 2], "{seed}");
    }
}

#[test]
fn many_translocations_cost_about_a_step_each() {
    let genome = genome(2_000_000, 16);
    for (count, kind) in [20, 200].into_iter().flat_map(|count| KINDS.map(|kind| (count, kind))) {
        let solution = best(&genome, &planted::translocated(&mut seeded(1), &genome, count, kind));
        let (steps, bound) = (solution.steps() as usize, solution.lower_bound() as usize);
        assert!(100 * steps <= 102 * count + 200, "{count} {kind:?}: {steps}");
        assert!(100 * bound >= 97 * count, "{count} {kind:?}: {bound}");
    }
}

#[test]
fn other_rearrangements_cost_what_they_should() {
    let genome = genome(100_000, 8);
    for seed in 0..8 {
        let rng = &mut seeded(seed);
        let three_way = planted::three_way(rng, &genome);
        assert_eq!(best(&genome, &three_way).steps(), 2);
        assert_eq!(checked(&genome, &three_way, &without(Pass::Cycles)).steps(), 3);
        let steps =
            planted::simple_changes(rng, &genome).map(|sample| best(&genome, &sample).steps());
        assert_eq!(steps, [1, 2, 1]);
    }
}

#[test]
fn a_trim_shares_its_step() {
    let mut saved = 0;
    for seed in 0..40 {
        let rng = &mut seeded(seed);
        let initial = [0; 3].map(|_| string(rng, 4, 1000));
        for cut in [0, 1000] {
            let targets = naive::translocate(&initial[1], 400, &initial[2], cut);
            assert_eq!(best(&initial, &targets).steps(), 1, "{seed}");
            saved += checked(&initial, &targets, &without(Pass::Ends)).steps() - 1;
        }
    }
    // Now and then a trim falls on the right string by itself.
    assert!(saved > 60, "{saved}");
}

#[test]
fn substitutions_cost_a_step_each_and_translocations_stay_cheap_among_them() {
    let rng = &mut seeded(0);
    let whole = genome(2_000_000, 1);
    let sample = planted::substituted(rng, &whole, 2000);
    let solution = best(&whole, &sample);
    assert!(solution.steps() <= 2200 && solution.lower_bound() >= 1440, "{}", solution.ratio());
    assert!(checked(&whole, &sample, &without(Pass::Edits)).steps() > 3900);
    let one_output = checked(&whole, &sample, &options(Strategy::Best, Model::OneOutput));
    assert!(one_output.lower_bound() >= 2880 && one_output.ratio() < 1.1, "{}", one_output.ratio());

    let [genome, sample] = [whole, sample].map(|one| planted::chromosomes(&one[0], 16));
    let both = planted::translocated(rng, &sample, 50, Breakpoints::Anywhere);
    assert!(best(&genome, &both).steps() <= best(&genome, &sample).steps() + 80);
}

#[test]
fn opposite_edits_of_any_length_and_triangles_share_steps() {
    let rng = &mut seeded(0);
    let flanks = [0; 6].map(|_| String::from_utf8(string(rng, 4, 300)).unwrap());
    let around = |words: &[&str]| -> Vec<String> {
        let strings = words.iter().zip(flanks.chunks(2));
        strings.map(|(word, flanks)| format!("{}T{word}T{}", flanks[0], flanks[1])).collect()
    };
    for (before, after, steps) in [
        (&["A", "G"][..], &["G", "A"][..], 2),
        (&["ACCG", "GCCA"], &["GCCA", "ACCG"], 2),
        (&["", "GAC"], &["GAC", ""], 2),
        (&["A", "C", "G"], &["C", "G", "A"], 4),
        (&["A", "C"], &["T", "T"], 3),
    ] {
        assert!(best(&around(before), &around(after)).steps() <= steps, "{before:?}");
    }
}

/// Every pass at once, on input dense with repeats, copies of targets and edits side by side.
#[test]
fn no_pass_lengthens_or_breaks_a_script() {
    for seed in 0..600 {
        let rng = &mut seeded(seed);
        let letters = rng.random_range(2..=4);
        let mut initial: Genome = (0..4).map(|_| string(rng, letters, 250)).collect();
        initial.push(b"ACGT".to_vec());
        let mut targets = initial.clone();
        targets.push(string(rng, letters, 300));
        for _ in 0..rng.random_range(1..80) {
            let [x, y] = [0; 2].map(|_| rng.random_range(0..targets.len()));
            let [i, j] = [x, y].map(|n| match rng.random_range(0..12) {
                0 => 0,
                1 => targets[n].len(),
                _ => rng.random_range(0..=targets[n].len()),
            });
            let [out, into] = [[1, 1], [1, 1], [0, 1], [1, 0], [2, 2]][rng.random_range(0..5)];
            match rng.random_range(0..20) {
                0..4 => {
                    [targets[y], targets[x]] = naive::translocate(&targets[x], i, &targets[y], j)
                }
                4 => targets.push(targets[x][i..].repeat(2)),
                _ => {
                    let end = (i + out).min(targets[x].len());
                    targets[x].splice(i..end, string(rng, letters, into));
                }
            }
        }
        for model in MODELS {
            let mut options = options(Strategy::Best, model);
            let mut steps = Vec::new();
            for pass in [Pass::Exact, Pass::Edits, Pass::Ends, Pass::Cycles, Pass::Cycles] {
                let solution = checked(&initial, &targets, &options);
                steps.push(solution.steps());
                options.skip_passes.push(pass);
            }
            assert!(steps.is_sorted(), "{seed}: {steps:?}");
        }
    }
}
