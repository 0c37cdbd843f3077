//! The solver with circles, strands, drafts and unequal gene content, held to known scripts.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use chiasma::{
    Argument, Freedom, Options, Origin, Script, Sequences, Strategy, StringId, Symbol, solve,
    verify,
};
use chiasma_support::histories::reversed;
use chiasma_support::naive::occurs;
use chiasma_support::random::{MODELS, options, seeded};
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::scripts::{Strings, genome, history, seeds, suffice};

const CHOICES: [Freedom; 7] = [
    Freedom::BothStrands,
    Freedom::FreeEnds,
    Freedom::AddedMarkers,
    Freedom::EitherStrand,
    Freedom::Circular,
    Freedom::FreeJoins,
    Freedom::SharedMarkers,
];
/// The solver settles these by a guess before it solves, so its bound is for the strings so prepared.
const SETTLED: &[Freedom] = CHOICES.split_at(3).1;

/// What some steps made, disguised in the ways that the options see through.
#[derive(Debug)]
struct Case {
    initial: Strings,
    targets: Strings,
    chosen: Vec<Freedom>,
    options: Options,
    /// Whether the records are marked as circles, in place of the option.
    is_marked: bool,
    has_repeats: bool,
    steps: u64,
}

impl Case {
    /// Most cases have one option, and the rest a random set.
    fn seeded(seed: u64, length: usize, most_steps: u64) -> Self {
        let rng = &mut seeded(seed);
        let mut chosen: Vec<_> = match CHOICES.get(seed as usize % 11) {
            Some(&one) => vec![one],
            None => CHOICES.into_iter().filter(|_| rng.random_bool(0.3)).collect(),
        };
        if chosen.contains(&Freedom::SharedMarkers) {
            chosen.retain(|&it| it != Freedom::AddedMarkers);
        }
        if chosen.contains(&Freedom::EitherStrand) || rng.random_bool(0.3) {
            chosen.push(Freedom::BothStrands);
        }
        let has = |freedom| chosen.contains(&freedom);
        let strategy = if rng.random_bool(0.2) { Strategy::Paper } else { Strategy::Best };
        let mut options = options(strategy, MODELS[usize::from(rng.random_bool(0.3))]);
        let is_marked = has(Freedom::Circular) && rng.random_bool(0.5);
        options.both_strands = has(Freedom::BothStrands);
        options.free_ends = has(Freedom::FreeEnds);
        options.add_markers = has(Freedom::AddedMarkers);
        options.either_strand = has(Freedom::EitherStrand);
        options.circular = has(Freedom::Circular) && !is_marked;
        options.free_joins = has(Freedom::FreeJoins);
        options.shared_markers = has(Freedom::SharedMarkers);

        let repeats = [0.0, 0.0, 0.2, 0.9][rng.random_range(0..4)];
        let mut initial = genome(rng, if length < 5 { 2 } else { 3 }, length, repeats);
        let mut available = initial.clone();
        if options.add_markers {
            available.extend([vec![1000], vec![1002]]);
        }
        if options.both_strands {
            available.extend(available.clone().iter().map(|string| reversed(string)));
        }
        let (steps, huddled) = (rng.random_range(1..=most_steps), rng.random_bool(0.4));
        let made = history(rng, &available, steps, options.model, huddled);
        let mut targets = made.targets;

        for target in &mut targets {
            if options.free_ends {
                let start = rng.random_range(0..target.len().div_ceil(2));
                *target = target[start..rng.random_range(start + 1..=target.len())].to_vec();
            }
            if options.either_strand && rng.random_bool(0.5) {
                *target = reversed(target);
            }
        }
        if options.free_joins {
            let cut = |string: &Vec<u32>| {
                let (head, tail) = string.split_at(rng.random_range(0..string.len()));
                [head.to_vec(), tail.to_vec()]
            };
            initial = initial.iter().flat_map(cut).collect();
        }
        let mut unshared = (1000..).map(|marker| 2 * marker);
        for (side, is_draft) in
            [(&mut initial, options.free_joins), (&mut targets, options.free_ends)]
        {
            for string in side.iter_mut().filter(|string| !string.is_empty()) {
                if has(Freedom::Circular) && !is_draft {
                    let start = rng.random_range(0..string.len());
                    string.rotate_left(start);
                }
                if options.shared_markers && rng.random_bool(0.7) {
                    string.insert(rng.random_range(0..=string.len()), unshared.next().unwrap());
                }
            }
        }
        let (has_repeats, steps) = (repeats > 0.0, made.steps);
        Self { initial, targets, chosen, options, is_marked, has_repeats, steps }
    }

    fn sides<S: Symbol>(&self, symbol: impl Fn(u32) -> S) -> [Sequences<S>; 2] {
        let Options { free_joins, free_ends, .. } = self.options;
        [(&self.initial, free_joins), (&self.targets, free_ends)].map(|(strings, is_draft)| {
            let mut side = Sequences::new();
            let is_circle = self.is_marked && !is_draft;
            let push = if is_circle { Sequences::push_circle } else { Sequences::push };
            for string in strings {
                push(&mut side, "", &Vec::from_iter(string.iter().copied().map(&symbol)));
            }
            side
        })
    }

    fn solved_as<S: Symbol>(&self, symbol: impl Fn(u32) -> S) -> Script {
        let [initial, targets] = self.sides(symbol);
        let solution = solve(&initial, &targets, &self.options);
        let solution = solution.unwrap_or_else(|error| panic!("{error}: {self:?}"));
        let (steps, bound) = (solution.steps(), solution.lower_bound());
        let most = solution.worst_case_factor() * bound;
        assert!((bound..=most).contains(&steps), "{steps} steps, {bound} to {most}: {self:?}");

        let (script, mut file) = (solution.into_script(), Vec::new());
        assert_eq!(verify(&initial, &targets, &script), Ok(()), "{self:?}");
        script.write(&mut file).unwrap();
        assert_eq!(Script::read(&file[..]).unwrap(), script, "{self:?}");
        let mut allowed = self.chosen.clone();
        allowed.retain(|&it| it != Freedom::Circular || !self.is_marked);
        assert_eq!(script.check_freedoms(&allowed), Ok(()), "{self:?}");
        script
    }

    /// The same problem in bases, with many markers to each. That leaves the known script valid.
    fn in_bases(&self) -> Option<Script> {
        let needs_markers = self.options.add_markers || self.options.shared_markers;
        // Neighbours in this list are complements, as the two signs of a marker are.
        let base = |marker: u32| {
            let index = (marker / 2).pow(2).wrapping_mul(0x9e37_79b9) >> 30;
            b"ATCG"[(index ^ (marker % 2)) as usize]
        };
        (!needs_markers).then(|| self.solved_as(base))
    }

    /// The initial strings and the targets, as the lines of a script prepare them.
    fn prepared(&self, script: &Script) -> [Strings; 2] {
        let (mut initial, mut targets) = (self.initial.clone(), self.targets.clone());
        if script.preparation.shared_markers {
            for (side, other) in [(&mut initial, &self.targets), (&mut targets, &self.initial)] {
                let known: BTreeSet<_> = other.iter().flatten().map(|it| it / 2).collect();
                side.iter_mut().for_each(|string| string.retain(|it| known.contains(&(it / 2))));
            }
        }
        for opening in &script.preparation.openings {
            initial[opening.record as usize - 1].rotate_left(opening.start as usize);
        }
        let initial = script.initial.iter().map(|string| match string.origin {
            Origin::Record(record) => initial[record as usize - 1].clone(),
            Origin::ReverseComplement(record) => reversed(&initial[record as usize - 1]),
            Origin::Marker { record, position, reverse } => {
                vec![targets[record as usize - 1][position as usize - 1] ^ u32::from(reverse)]
            }
            other => panic!("a gene order has no {other:?}"),
        });
        let parts = script.targets.iter().map(|target| {
            let whole = &targets[target.record as usize - 1];
            let Some(part) = target.part else { return whole.clone() };
            let held = &whole.repeat(2)[part.start as usize..][..part.length as usize];
            if part.reverse { reversed(held) } else { held.to_vec() }
        });
        [initial.collect(), parts.collect()]
    }
}

fn bound(script: &Script) -> u64 {
    script.bound.as_ref().unwrap().steps
}

#[test]
fn no_bound_exceeds_the_distance_of_the_prepared_strings() {
    let mut taken = BTreeMap::<_, u64>::new();
    for seed in seeds(770) {
        let case = Case::seeded(seed, 3, 3);
        let script = case.solved_as(|marker| marker);
        let [initial, targets] = case.prepared(&script);
        let cuts: usize = initial.iter().map(|string| string.len() + 1).sum();
        let Some(fewer) = bound(&script).checked_sub(1) else { continue };
        if fewer < 2 || (fewer == 2 && cuts <= 16) || (fewer == 3 && cuts <= 5) {
            let (model, free_ends) = (case.options.model, case.options.free_ends);
            assert!(!suffice(fewer, &initial, &targets, model, free_ends), "{seed}: {case:?}");
            for name in script.freedoms().iter().map(|it| it.name()).chain(["any"]) {
                *taken.entry(name).or_default() += 1;
            }
        }
    }
    println!("{taken:?}");
    for freedom in CHOICES {
        assert!(taken.get(freedom.name()).is_some_and(|&count| count > 10), "{taken:?}");
    }
}

#[test]
fn no_bound_exceeds_a_known_script_but_by_an_unlucky_preparation() {
    // For each kind of case, how many there were, and in how many the bound was above the script.
    let mut counts = BTreeMap::<_, [u64; 2]>::new();
    for seed in seeds(1320) {
        let (length, most_steps) = [(4, 3), (8, 6), (30, 6), (200, 12)][seed as usize % 4];
        let case = Case::seeded(seed, length, most_steps);
        let settled: Vec<_> = SETTLED.iter().filter(|it| case.chosen.contains(it)).collect();
        let in_markers = case.solved_as(|marker| marker);
        let markers = if case.has_repeats { "repeats" } else { "markers" };
        let in_bases = (seed % 3 == 0).then(|| case.in_bases()).flatten();
        for (symbols, script) in [(markers, Some(in_markers)), ("bases", in_bases)] {
            let Some(script) = script else { continue };
            let is_above = bound(&script) > case.steps;
            assert!(!is_above || !settled.is_empty(), "{seed}, in {symbols}: {case:?}");
            let kind = match settled[..] {
                [] => "none",
                [one] => one.name(),
                _ => "several",
            };
            let [all, above] = counts.entry((kind, symbols)).or_default();
            (*all, *above) = (*all + 1, *above + u64::from(is_above));
        }
    }
    println!("{counts:?}");
    // A known script may open its circles where they share no adjacency, or cut where a draft is
    // broken. Strands and unshared markers leave no such excuse.
    for ((kind, _), [all, above]) in &counts {
        let percent = if ["either-strand", "shared-markers"].contains(kind) { 2 } else { 40 };
        assert!(*above <= 1 + all * percent / 100, "{counts:?}");
    }
}

#[test]
fn a_search_with_free_ends_is_rechecked_as_defined() {
    let mut verdicts = [0; 2];
    for seed in seeds(200) {
        let case = Case::seeded(11 * seed + 1, 3, 5);
        let mut script = case.solved_as(|marker| marker);
        let ([initial, targets], sides) = (case.prepared(&script), case.sides(|marker| marker));
        script.preparation.free_ends = true;
        for steps in 1..=3 {
            let claim = script.bound.as_mut().unwrap();
            (claim.steps, claim.argument) = (steps, Argument::Search);
            let holds = verify(&sides[0], &sides[1], &script).is_ok();
            assert_eq!(
                holds,
                !suffice(steps - 1, &initial, &targets, script.model, true),
                "{case:?}"
            );
            verdicts[usize::from(holds)] += u64::from(steps > 1);
        }
    }
    assert!(verdicts.iter().all(|&count| count > 10), "{verdicts:?}");
}

/// Drops or repeats a line, or changes a column.
fn damaged(rng: &mut impl Rng, file: &str) -> String {
    let mut lines: Vec<Vec<_>> = file.lines().map(|line| line.split('\t').collect()).collect();
    let at = rng.random_range(1..lines.len());
    let words = ["0", "1", "2", "3", "5", "18446744073709551615", "+", "-", "a1", "v1", "revcomp"];
    match rng.random_range(0..8) {
        0 | 1 => drop(lines.remove(at)),
        2 => lines.insert(at, lines[at].clone()),
        _ => {
            let column = rng.random_range(1..lines[at].len());
            lines[at][column] = words.choose(rng).unwrap();
        }
    }
    lines.iter().map(|columns| columns.join("\t") + "\n").collect()
}

#[test]
fn a_damaged_script_holds_only_if_it_does_what_its_lines_say() {
    let mut verdicts = [0; 2];
    for seed in seeds(330) {
        let (case, rng) = (Case::seeded(seed, 6, 2), &mut seeded(seed));
        let ([initial, targets], mut file) = (case.sides(|marker| marker), Vec::new());
        case.solved_as(|marker| marker).write(&mut file).unwrap();
        for _ in 0..60 {
            let text = damaged(rng, str::from_utf8(&file).unwrap());
            let Ok(script) = Script::read(text.as_bytes()) else { continue };
            let holds = verify(&initial, &targets, &script).is_ok();
            verdicts[usize::from(holds)] += 1;
            if !holds {
                continue;
            }
            let [given, wanted] = case.prepared(&script);
            let ids = script.initial.iter().map(|string| StringId::Initial(string.number));
            let mut strings: HashMap<_, _> = ids.zip(given).collect();
            for (number, step) in (1..).zip(&script.steps) {
                let x = strings[&step.x].split_at(step.i as usize);
                let y = strings[&step.y].split_at(step.j as usize);
                let (u, v) = ([y.0, x.1].concat(), [x.0, y.1].concat());
                strings.extend([(StringId::U(number), u), (StringId::V(number), v)]);
            }
            let freedoms = script.freedoms();
            for (target, part) in script.targets.iter().zip(&wanted) {
                let string = &strings[&target.string];
                let is_within = freedoms.contains(&Freedom::FreeEnds) && occurs(part, string);
                assert!(string == part || is_within, "{text}");
            }
            if freedoms.is_empty() && !case.is_marked {
                assert!(case.targets.iter().all(|target| wanted.contains(target)), "{text}");
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 1000), "{verdicts:?}");
}
