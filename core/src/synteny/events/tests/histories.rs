//! Seeded histories: what is planted is found, however the files are written.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::synteny::Direction::Right;
use crate::synteny::events::find;
use crate::synteny::samples::{FINISHED, Spelled, sized};
use crate::synteny::{EventCounts, EventKind};

fn turned(markers: &[i32]) -> Vec<i32> {
    markers.iter().rev().map(|marker| -marker).collect()
}

pub(super) fn genome(records: i32, each: i32, is_circle: bool) -> Spelled {
    (0..records).map(|it| ((it * each + 1..=(it + 1) * each).collect(), is_circle)).collect()
}

/// Real blocks seldom have the same length.
fn length(block: i32) -> u64 {
    1000 + (block as u64).pow(3) % 997
}

fn counts(initial: &Spelled, targets: &Spelled, drafts: [bool; 2]) -> EventCounts {
    find(&sized([initial, targets], drafts, length)).iter().map(|event| event.kind).collect()
}

/// The same genome in another file.
fn rewritten(rng: &mut ChaCha8Rng, genome: &Spelled) -> Spelled {
    let mut genome = genome.clone();
    for (markers, is_circle) in &mut genome {
        if rng.random() {
            *markers = turned(markers);
        }
        let start = if *is_circle { rng.random_range(0..markers.len()) } else { 0 };
        markers.rotate_left(start);
    }
    genome.shuffle(rng);
    genome
}

/// Inverts, moves or copies the `length` markers from `from`, each a record and a position. `to`
/// says where they go, once they are taken.
fn change(
    rng: &mut ChaCha8Rng,
    genome: &mut Spelled,
    kind: EventKind,
    ((record, start), length): ((usize, usize), usize),
    to: impl FnOnce(&mut ChaCha8Rng, &Spelled) -> (usize, usize),
) {
    let mut stretch = genome[record].0[start..start + length].to_vec();
    if kind == EventKind::Inversion || rng.random() {
        stretch = turned(&stretch);
    }
    if kind != EventKind::Duplication {
        genome[record].0.drain(start..start + length);
    }
    let (record, at) = match kind {
        EventKind::Inversion => (record, start),
        EventKind::Duplication if rng.random() => (record, start + length),
        _ => to(rng, genome),
    };
    genome[record].0.splice(at..at, stretch);
}

fn translocate(genome: &mut Spelled, [(a, i), (b, j)]: [(usize, usize); 2]) {
    let tails = [genome[a].0.split_off(i), genome[b].0.split_off(j)];
    genome[a].0.extend(&tails[1]);
    genome[b].0.extend(&tails[0]);
}

fn anywhere(rng: &mut ChaCha8Rng, genome: &Spelled) -> (usize, usize) {
    let record = rng.random_range(0..genome.len());
    (record, rng.random_range(0..=genome[record].0.len()))
}

/// Events at any place, which overlap and share breakpoints.
pub(super) fn tangled(
    rng: &mut ChaCha8Rng,
    initial: &Spelled,
    kinds: &[EventKind],
    events: usize,
) -> Spelled {
    let mut genome = initial.clone();
    for _ in 0..events {
        let (from, to) = (anywhere(rng, &genome), anywhere(rng, &genome));
        let is_linear = !genome[from.0].1 && !genome[to.0].1;
        match kinds[rng.random_range(0..kinds.len())] {
            EventKind::Translocation if from.0 != to.0 && is_linear => {
                translocate(&mut genome, [from, to]);
            }
            EventKind::Fusion if from.0 != to.0 => {
                let other = std::mem::take(&mut genome[to.0].0);
                genome[from.0].0.extend(other);
            }
            EventKind::Fission => {
                let tail = genome[from.0].0.split_off(from.1);
                genome.push((tail, genome[from.0].1));
            }
            EventKind::Translocation | EventKind::Fusion => {}
            kind => {
                let length = rng.random_range(0..=genome[from.0].0.len() - from.1);
                change(rng, &mut genome, kind, (from, length), anywhere);
            }
        }
        genome.retain(|record| !record.0.is_empty());
    }
    genome
}

const SIMPLE: [EventKind; 6] = [
    EventKind::Inversion,
    EventKind::Transposition,
    EventKind::Duplication,
    EventKind::Translocation,
    EventKind::Fusion,
    EventKind::Fission,
];

#[test]
fn separate_events_are_all_named() {
    for seed in 0..200 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let is_circle = seed % 4 == 0;
        let initial =
            genome(if is_circle { 2 } else { 16 }, if is_circle { 640 } else { 80 }, is_circle);
        // Each event has rows of eight markers to itself, and breaks only inside them.
        let mut free: Vec<i32> = (0..160).map(|row| 8 * row + 3).collect();
        free.shuffle(rng);
        let find = |genome: &Spelled, marker: i32| {
            let at = |record: usize| genome[record].0.iter().position(|&it| it == marker);
            (0..genome.len()).find_map(|record| Some((record, at(record)?))).unwrap()
        };
        let (mut targets, mut planted) = (initial.clone(), Vec::new());
        for kind in (0..60).map(|index| SIMPLE[index % 3]) {
            let (from, to) = (find(&targets, free.pop().unwrap()), free.pop().unwrap());
            let length = rng.random_range(1..=4);
            change(rng, &mut targets, kind, (from, length), |_, genome| find(genome, to));
            planted.push(kind);
        }
        if !is_circle {
            let mut row_of = |record: i32| 80 * record + 8 * rng.random_range(1..9);
            for [a, b] in [[0, 1], [1, 2], [3, 4], [5, 6]] {
                let places = [row_of(a), row_of(b) + 1].map(|marker| find(&targets, marker));
                translocate(&mut targets, places);
            }
            let (record, at) = find(&targets, row_of(7));
            let tail = targets[record].0.split_off(at);
            let last = targets.pop().unwrap().0;
            targets[8].0.extend(last);
            targets.push((tail, false));
            planted.extend([EventKind::Translocation; 4]);
            planted.extend([EventKind::Fusion, EventKind::Fission]);
        }
        let found = counts(&rewritten(rng, &initial), &rewritten(rng, &targets), FINISHED);
        assert_eq!(found, planted.into_iter().collect(), "seed {seed}");
    }
}

#[test]
fn overlapping_inversions_are_inversions() {
    for seed in 0..200 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let initial = genome(1, 400, seed % 2 == 0);
        let mut targets = initial.clone();
        // No breakpoint is used twice: each lies between two markers that are still neighbours.
        for _ in 0..12 {
            let markers = &mut targets[0].0;
            let mut cuts: Vec<_> =
                (1..400).filter(|&at| markers[at] == markers[at - 1] + 1).collect();
            cuts.shuffle(rng);
            let span = cuts[0].min(cuts[1])..cuts[0].max(cuts[1]);
            let inverted = turned(&markers[span.clone()]);
            markers.splice(span, inverted);
        }
        let due = EventCounts { inversion: 12, ..EventCounts::default() };
        assert_eq!(counts(&initial, &targets, FINISHED), due, "seed {seed}");
    }
}

#[test]
fn the_counts_do_not_depend_on_how_the_files_are_written() {
    let mut ties = 0;
    for seed in 0..6000 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut initial = genome(rng.random_range(1..5), rng.random_range(2..20), false);
        let drafts = [seed % 7 == 0, seed % 5 == 0];
        initial.iter_mut().for_each(|it| it.1 = seed % 3 == 0 && !drafts[0] && rng.random());
        let mut targets = tangled(rng, &initial, &SIMPLE, 1 + seed as usize % 8);
        targets.iter_mut().for_each(|it| it.1 &= !drafts[1]);
        let due = counts(&initial, &targets, drafts);
        let mut others = (0..3).map(|_| (rewritten(rng, &initial), rewritten(rng, &targets)));
        if others.any(|(a, b)| counts(&a, &b, drafts) != due) {
            // A circle has no end by which to tell the original from a copy that is just like it.
            assert!(
                initial.iter().any(|it| it.1) && due.duplication > 1,
                "seed {seed}: {initial:?} {targets:?}"
            );
            ties += 1;
        }
    }
    assert!(ties <= 5, "{ties}");
}

#[test]
fn the_events_account_for_every_junction_and_record() {
    for seed in 0..3000 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let initial = genome(4, 15, false);
        let kinds: Vec<_> =
            SIMPLE.into_iter().filter(|&it| it != SIMPLE[2] || seed % 2 == 0).collect();
        let targets = tangled(rng, &initial, &kinds, 1 + seed as usize % 9);
        let orders = sized([&initial, &targets], FINISHED, length);
        let (events, all) = (find(&orders), &orders[1].occurrences);

        let mut claimed: Vec<_> = events.iter().flat_map(|it| it.junctions_after.clone()).collect();
        claimed.sort_unstable();
        claimed.dedup();
        let is_new = |&at: &usize| {
            orders[1].neighbour(at, Right).is_some_and(|to| !orders[0].keeps(&all[at], &all[to]))
        };
        assert_eq!(claimed, Vec::from_iter((0..all.len()).filter(is_new)), "seed {seed}");

        let found: EventCounts = events.iter().map(|event| event.kind).collect();
        if found.complex + found.duplication == 0 {
            assert_eq!(4 + found.fission, targets.len() as u64 + found.fusion, "seed {seed}");
        }
    }
}
