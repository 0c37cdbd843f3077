//! The events of gene orders, which come from the markers and not from the script.

use chiasma::{Alphabet, Model, Strategy};
use chiasma_core::map::recover;
use chiasma_core::pipeline::Solved;
use chiasma_core::report::Format;
use chiasma_core::task::Settings;
use chiasma_support::histories::{EVENTS, Order, ancestor, descendant, reversed};
use chiasma_support::random::seeded;
use rand::Rng;
use rand::seq::SliceRandom;

use crate::pipeline::{column, report, solve};

fn markers() -> Settings {
    Settings {
        alphabet: Alphabet::Markers,
        both_strands: true,
        add_new_markers: true,
        ..Settings::default()
    }
}

fn solved(initial: &str, target: &str, settings: &Settings) -> Solved {
    solve([initial.as_bytes(), target.as_bytes()], settings).unwrap()
}

fn file(order: &Order, end: char) -> String {
    let marker = |symbol: &u32| format!("{}g{} ", ["", "-"][*symbol as usize % 2], symbol / 2);
    order
        .iter()
        .map(|row| format!("{}{end}\n", String::from_iter(row.iter().map(marker))))
        .collect()
}

/// Two genomes whose ancestor has had duplications already.
fn with_paralogs(rng: &mut impl Rng) -> [Order; 2] {
    let initial = descendant(rng, &ancestor(40, 3), &EVENTS, 10);
    let target = descendant(rng, &initial, &EVENTS, 4);
    [initial, target]
}

#[test]
fn no_way_to_plan_the_script_changes_the_events() {
    let mut pairs = vec![["4 5 1 2 3 4 5 6", "4 2 3 -5 -1 4 5 6"].map(String::from)];
    pairs.extend((0..40).map(|seed| with_paralogs(&mut seeded(seed)).map(|it| file(&it, '$'))));
    for [initial, target] in pairs {
        let due = solved(&initial, &target, &markers()).comparison.unwrap();
        for settings in [
            Settings { strategy: Strategy::Paper, ..markers() },
            Settings { model: Model::OneOutput, ..markers() },
            Settings { either_strand: true, ..markers() },
        ] {
            assert_eq!(solved(&initial, &target, &settings).comparison.unwrap(), due);
        }
    }
}

#[test]
fn paralogs_go_with_their_neighbours() {
    for (initial, target, kinds) in [
        ("a p b p c $", "a p b p c $", ""),
        ("p p p $ p p $", "p p $ -p -p -p $", ""),
        ("a p b c p d $", "a -p b c -p d $", "inversion inversion"),
        // The inverted repeat of a chloroplast, round a small single copy in either direction.
        ("a b r s x y -s -r @", "s x y -s -r a b r @", ""),
        ("a b r s x y -s -r @", "a b r s -y -x -s -r @", "inversion"),
        // A whole-genome duplication, and then one inversion.
        ("a b c d e f $ a b c d e f $", "a b c d e f $ a -d -c -b e f $", "inversion"),
        ("a p b p c $", "a p b c $", "deletion"),
        ("a p b c p d $", "a p b a p b c p d $", "duplication"),
        ("a p q b p r c $", "a p x q b p r c $", "insertion"),
        ("p a b p c $", "a b -p p c $", "transposition"),
    ] {
        let table = report(&solved(initial, target, &markers()), Format::Events, None);
        assert_eq!(column(&table, "kind").join(" "), kinds, "{initial} to {target}");
    }
}

#[test]
fn how_a_file_turns_and_orders_its_records_changes_no_count() {
    for seed in 0..200 {
        let rng = &mut seeded(seed);
        let mut genomes = with_paralogs(rng);
        let counts = |[initial, target]: &[Order; 2]| {
            solved(&file(initial, '$'), &file(target, '$'), &markers()).summary.events
        };
        let due = counts(&genomes);
        for genome in &mut genomes {
            genome.shuffle(rng);
            genome.iter_mut().filter(|_| rng.random()).for_each(|row| *row = reversed(row));
        }
        assert_eq!(counts(&genomes), due, "seed {seed}");
    }
}

/// Without paralogs there is nothing to choose.
#[test]
fn a_script_alone_gives_the_same_reports() {
    for seed in 0..150 {
        let rng = &mut seeded(seed);
        let mut genomes = [ancestor(30, 3), descendant(rng, &ancestor(30, 3), &EVENTS, 5)];
        genomes.iter_mut().flatten().for_each(|row| row.retain(|_| rng.random_bool(0.95)));
        let [initial, target] = genomes.map(|it| file(&it, if seed % 3 == 0 { '@' } else { '$' }));
        let shared_markers = seed % 4 == 0;
        let settings = Settings {
            shared_markers,
            add_new_markers: !shared_markers,
            either_strand: true,
            ..markers()
        };
        let mut solved = solved(&initial, &target, &settings);
        let reports =
            |solved: &Solved| [Format::Bedpe, Format::Paf].map(|it| report(solved, it, None));
        let (due, counts) = (reports(&solved), solved.summary.events);
        solved.comparison = recover(&solved.script).unwrap();
        assert_eq!(reports(&solved), due, "seed {seed}");
        let events = solved.comparison.unwrap().events().iter().map(|it| it.kind).collect();
        assert_eq!(Some(events), counts, "seed {seed}");
    }
}

#[test]
fn a_larger_scale_hides_small_junctions_and_keeps_the_events() {
    let [initial, target] =
        ["1 2 3 4 5 6 7 8 9 10 11 12 13 14", "1 2 -3 4 5 -10 -9 -8 -7 -6 11 12 13 14"];
    for end in [" $", " @"] {
        let solved = solved(&(initial.to_owned() + end), &(target.to_owned() + end), &markers());
        for (min_block, junctions) in [(1, ["J1,J2", "J3,J4"]), (3, [".", "J1,J2"])] {
            let table = report(&solved, Format::Events, Some(min_block));
            assert_eq!(column(&table, "junctions"), junctions);
        }
        assert_eq!(column(&report(&solved, Format::Bedpe, Some(3)), "marker1"), ["5", "6"]);
    }
}
