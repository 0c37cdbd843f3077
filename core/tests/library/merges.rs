//! The highest merge bounds that `verify` accepts, whether or not the solver would find them.

mod bred;
mod definition;

use std::collections::BTreeMap;
use std::fmt::Write;

use chiasma::{Argument, Script, Strategy, Word, solve, verify};
use chiasma_support::random::{MODELS, options, seeded, set};
use rand::Rng;
use rand::seq::IndexedRandom;

use self::definition::{Definition, Kind, are_apart};
use crate::scripts::{Strings, genome, history, seeds, suffice};
use crate::verify::script;

const KINDS: [Kind; 3] = [Kind::Merges, Kind::FreeEnds, Kind::NewEnds];

/// A problem, with a script that solves it and can carry any bound.
struct Case {
    initial: Strings,
    targets: Strings,
    script: Script,
    /// Its steps, but for those that no target depends on.
    steps: u64,
}

impl Case {
    fn seeded(seed: u64) -> Self {
        let rng = &mut seeded(seed);
        let model = MODELS[usize::from(seed.is_multiple_of(4))];
        let repeats = [0.0, 0.0, 0.0, 0.15, 0.5][seed as usize % 5];
        let initial = genome(rng, 3, 8, repeats);
        let steps = rng.random_range(2..=8);
        let mut made = history(rng, &initial, steps, model, !seed.is_multiple_of(7));
        for (record, id) in (1..).zip(&made.ids) {
            write!(made.lines, "T {record} {id};").unwrap();
        }
        let script = script(&format!("O model {model};{}B 0 search", made.lines));
        Self { initial, targets: made.targets, script, steps: made.steps }
    }

    fn accepts(&mut self, kind: Kind, claim: (u64, Argument), words: Vec<Word>) -> bool {
        self.script.preparation.free_ends = kind == Kind::FreeEnds;
        let bound = self.script.bound.as_mut().unwrap();
        ((bound.steps, bound.argument), bound.words) = (claim, words);
        verify::<u32>(&set(&self.initial), &set(&self.targets), &self.script).is_ok()
    }

    /// The highest bound of this kind, and the marks of the words that give it.
    fn highest(&mut self, kind: Kind) -> (u64, Vec<[bool; 2]>) {
        let definition = Definition::new(kind, &self.initial, &self.targets);
        let words = definition.best_words();
        let claim = definition.bound(&words);
        let holds = self.accepts(kind, claim, words.iter().map(|it| it.word).collect());
        assert!(holds, "{kind:?} from {:?} to {:?}", self.initial, self.targets);
        (claim.0, words.iter().map(|word| word.marks).collect())
    }
}

#[test]
fn no_merge_bound_exceeds_a_known_script() {
    // How often each kind of set of words came up, and how often the script left it no slack.
    let mut seen = BTreeMap::<_, [u64; 2]>::new();
    for seed in seeds(15_000) {
        let mut case = Case::seeded(seed);
        let steps = case.steps;
        for kind in KINDS {
            let (bound, marks) = case.highest(kind);
            assert!(bound <= steps, "{seed}: {kind:?} gives {bound} for {steps} steps");
            let marked = marks.iter().filter(|&&marks| marks != [false; 2]).count();
            let features = [
                ("any", true),
                ("a word", !marks.is_empty()),
                ("two words", marks.len() > 1),
                ("a start", marks.contains(&[true, false])),
                ("an end", marks.contains(&[false, true])),
                ("both ends", marks.contains(&[true, true])),
                ("two words with marks", marked > 1),
                ("crossings", Definition::new(kind, &case.initial, &case.targets).is_crossed),
            ];
            for (feature, _) in features.into_iter().filter(|feature| feature.1) {
                let [all, tight] = seen.entry((kind, feature)).or_default();
                (*all, *tight) = (*all + 1, *tight + u64::from(bound == steps));
            }
        }
    }
    println!("{seen:?}");
    assert_eq!(seen.len(), 7 + 3 + 4, "{seen:?}");
    assert!(seen.values().all(|&[all, tight]| all >= 5 && (tight >= 1 || all < 20)), "{seen:?}");
}

#[test]
fn no_merge_bound_exceeds_the_distance() {
    let mut with_words = 0;
    for seed in seeds(1500) {
        let rng = &mut seeded(seed);
        let model = MODELS[seed as usize % 2];
        let initial = genome(rng, 2, 4, [0.0, 0.0, 0.3][seed as usize % 3]);
        // Each target is an initial string with a few markers swapped or replaced.
        let mut targets = initial.clone();
        for _ in 0..rng.random_range(1..=2) {
            let marker = *initial.concat().choose(rng).unwrap();
            let target = &mut targets[rng.random_range(0..initial.len())];
            let [a, b] = [0; 2].map(|_| rng.random_range(0..target.len()));
            match rng.random_range(0..4) {
                0 => target[a] = marker,
                1 => target.insert(a + b % 2, marker),
                _ => target.swap(a, b),
            }
        }
        let paper = options(Strategy::Paper, model);
        let script = solve::<u32>(&set(&initial), &set(&targets), &paper).unwrap().into_script();
        let mut case = Case { initial, targets, steps: script.steps.len() as u64, script };
        for kind in KINDS {
            let (bound, marks) = case.highest(kind);
            let deepest = if seed % 50 == 0 && kind != Kind::FreeEnds { 4 } else { 3 };
            if (1..=deepest).contains(&bound) {
                let free_ends = kind == Kind::FreeEnds;
                let beaten = suffice(bound - 1, &case.initial, &case.targets, model, free_ends);
                assert!(!beaten, "{seed}: {kind:?} gives {bound}");
                with_words += u64::from(!marks.is_empty());
            }
        }
    }
    println!("{with_words} with words");
    assert!(with_words > 100, "{with_words}");
}

#[test]
fn closed_words_are_rechecked_as_defined() {
    let mut verdicts = [[0; 2]; 2];
    for seed in seeds(600) {
        let (mut case, rng) = (Case::seeded(seed), &mut seeded(seed));
        for kind in KINDS {
            let definition = Definition::new(kind, &case.initial, &case.targets);
            // The figures of a word that is closed: no single word adds more or less than a step.
            let (_, mut argument) = definition.bound(&[]);
            if let Argument::Merges { closed, .. } | Argument::NewEnds { closed, .. } =
                &mut argument
            {
                *closed = 1;
            }
            for (record, target) in (1..).zip(case.targets.clone()) {
                let end = target.len() as u64 + 1;
                for (first, last) in (0..=end).flat_map(|at| (at..=end).map(move |to| (at, to))) {
                    let word = Word { record, first, split: first, last };
                    let is_closed = definition.closed.iter().any(|closed| closed.word == word);
                    let holds = case.accepts(kind, (0, argument), vec![word]);
                    assert_eq!(holds, is_closed, "{seed}: {kind:?} {word:?}");
                    verdicts[0][usize::from(holds)] += 1;
                }
            }
            for _ in 0..20 {
                let words: Vec<_> = definition.closed.choose_multiple(rng, 2).copied().collect();
                let listed = words.iter().map(|it| it.word).collect();
                let holds = case.accepts(kind, definition.bound(&words), listed);
                assert_eq!(holds, are_apart(&words), "{seed}: {kind:?}");
                verdicts[1][usize::from(holds)] += u64::from(words.len() == 2);
            }
        }
    }
    println!("{verdicts:?}");
    assert!(verdicts.as_flattened().iter().all(|&count| count > 10), "{verdicts:?}");
}

#[test]
fn a_million_markers_and_many_words_can_be_rechecked() {
    // Each block of ten markers has its second and third swapped, in a target of its own.
    let blocks = 100_000;
    let initial: Strings =
        (0..blocks).map(|n| (0..10).map(|at| 20 * n + 2 * at).collect()).collect();
    let mut targets = initial.clone();
    targets.iter_mut().for_each(|target| target.swap(1, 2));
    let (mut lines, mut words) = (String::new(), String::new());
    for record in 1..=blocks {
        let (a, [s, t, u]) = (format!("a{record}"), [2, 1, 0].map(|back| 3 * record - back));
        write!(lines, "A {a} record {record};S {s} {a} 1 {a} 2;S {t} v{s} 2 {a} 1;").unwrap();
        write!(lines, "S {u} v{t} 3 {a} 3;T {record} v{u};").unwrap();
        write!(words, "K {record} 1 4;").unwrap();
    }
    let text = format!("H chiasma-script 2;{lines}B 300000 merges 200000 0 100000;{words}");
    let script = Script::read(text.replace(' ', "\t").replace(';', "\n").as_bytes()).unwrap();
    assert_eq!(verify::<u32>(&set(&initial), &set(&targets), &script), Ok(()));
}

#[test]
fn two_words_that_exchange_their_starts_share_a_step() {
    // Neither random nor bred scripts find this one. All its five steps merge.
    let steps = "S 1 a2 0 a1 1;S 2 u1 0 v1 1;S 3 u2 3 v2 0;S 4 u3 1 v3 2;S 5 u4 2 v4 2";
    let lines = format!("A a1 record 1;A a2 record 2;{steps};T 1 v5;T 2 u5;B 0 search");
    let (initial, targets) =
        (vec![vec![1, 2, 3], vec![4, 5, 6]], vec![vec![2, 1, 3], vec![5, 4, 6]]);
    let mut case = Case { initial, targets, script: script(&lines), steps: 5 };
    let (bound, marks) = case.highest(Kind::Merges);
    assert_eq!((bound, marks.len()), (case.steps, 2));
}
