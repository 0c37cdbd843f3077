//! Gene orders: seeded histories, two public files, and how the time grows.

use std::collections::HashMap;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::Result;
use chiasma::{Options, Sequences, Solution, solve, verify};
use chiasma_support::histories::{EVENTS, Event, Order, ancestor, descendant};
use chiasma_support::random::seeded;

const MARKERS: usize = 20_000;
const SEEDS: u64 = 5;

pub fn print(directory: &Path) -> Result<()> {
    println!(
        "\n| Gene orders | Pairs | Exact | Widest gap | Worst ratio |\n|---|---:|---:|---:|---:|"
    );
    for kind in EVENTS {
        histories(&format!("{kind:?}s"), &[kind]);
    }
    histories("Fusions and fissions", &[Event::Fusion, Event::Fission]);
    histories("All but duplications, mixed", &[&EVENTS[..3], &EVENTS[4..]].concat());
    histories("All six, mixed", &EVENTS);

    let plastids = read(&directory.join("campanulaceae.txt"))?;
    for (circular, either_strand) in [(false, false), (false, true), (true, true)] {
        let mut options = options(either_strand);
        options.circular = circular;
        let all =
            pairs(&plastids).filter(|(a, b)| a.0 < b.0).map(|(a, b)| checked(&a.1, &b.1, &options));
        let shape = if circular { "circles" } else { "linear" };
        row(&format!("Campanulaceae, {shape}, {}", strands(either_strand)), all);
    }

    let mammals = read(&directory.join("mammals.txt"))?;
    for (shared_markers, either_strand) in
        [(true, false), (true, true), (false, false), (false, true)]
    {
        let mut options = options(either_strand);
        (options.shared_markers, options.add_markers) = (shared_markers, !shared_markers);
        let markers = if shared_markers { "shared markers" } else { "markers added" };
        let all = pairs(&mammals).map(|(a, b)| checked(&a.1, &b.1, &options));
        row(&format!("Mammals, {markers}, {}", strands(either_strand)), all);
    }
    growth();
    Ok(())
}

fn strands(either_strand: bool) -> &'static str {
    if either_strand { "either strand" } else { "both strands" }
}

fn options(either_strand: bool) -> Options {
    let mut options = Options::default();
    (options.both_strands, options.either_strand) = (true, either_strand);
    options
}

fn checked(initial: &Order, targets: &Order, options: &Options) -> Solution {
    let [initial, targets] = [initial, targets].map(Sequences::<u32>::from_iter);
    let solution = solve(&initial, &targets, options).unwrap();
    assert_eq!(verify(&initial, &targets, solution.script()), Ok(()));
    solution
}

fn row(input: &str, solutions: impl Iterator<Item = Solution>) {
    let (mut count, mut exact, mut gap, mut ratio) = (0, 0, 0, 1f64);
    for solution in solutions {
        count += 1;
        exact += u32::from(solution.is_optimal());
        gap = gap.max(solution.steps() - solution.lower_bound());
        ratio = ratio.max(solution.ratio());
    }
    println!("| {input} | {count} | {exact} | {gap} | {ratio:.3} |");
}

/// Each history is solved with both strands, and with either.
fn histories(name: &str, kinds: &[Event]) {
    let cases =
        [20, 200, 2000].into_iter().flat_map(|count| (0..SEEDS).map(move |seed| (count, seed)));
    let solutions = cases.flat_map(|(count, seed)| {
        // Fusions alone need chromosomes to use up.
        let spare = if kinds == [Event::Fusion] { count } else { 0 };
        let initial = ancestor(MARKERS, 20 + spare);
        let targets = descendant(&mut seeded(seed), &initial, kinds, count);
        [false, true].map(|either_strand| checked(&initial, &targets, &options(either_strand)))
    });
    row(name, solutions);
}

/// The same density of mixed events in 100,000 markers and in 1,000,000. Each time is the best of five.
fn growth() {
    println!("\n| Events | 100,000 markers | 1,000,000 | Ratio |\n|---|---:|---:|---:|");
    for markers_an_event in [100, 10] {
        let sides = [100_000, 1_000_000].map(|markers| {
            let initial = ancestor(markers, markers / 1000);
            let targets = descendant(&mut seeded(0), &initial, &EVENTS, markers / markers_an_event);
            [initial, targets].map(Sequences::<u32>::from_iter)
        });
        for either_strand in [false, true] {
            let mut best = [Duration::MAX; 2];
            for _ in 0..5 {
                for (best, [initial, targets]) in best.iter_mut().zip(&sides) {
                    let start = Instant::now();
                    solve(initial, targets, &options(either_strand)).unwrap();
                    *best = start.elapsed().min(*best);
                }
            }
            let [small, large] = best.map(|time| time.as_secs_f64());
            let name = format!("1 in {markers_an_event} markers, {}", strands(either_strand));
            println!("| {name} | {small:.3} s | {large:.2} s | {:.1} |", large / small);
        }
    }
}

type Named = (String, Order);

fn pairs(genomes: &[Named]) -> impl Iterator<Item = (&Named, &Named)> {
    let all = genomes.iter().flat_map(move |a| genomes.iter().map(move |b| (a, b)));
    all.filter(|(a, b)| a.0 != b.0)
}

/// Just enough of the GRIMM format for the two files.
fn read(path: &Path) -> Result<Vec<Named>> {
    let (text, mut numbers) = (std::fs::read_to_string(path)?, HashMap::new());
    let mut symbol = |word: &str| {
        let next = numbers.len() as u32;
        let number = *numbers.entry(word.trim_start_matches(['+', '-']).to_owned()).or_insert(next);
        2 * number + u32::from(word.starts_with('-'))
    };
    let genomes =
        text.split('>').filter_map(|genome| genome.split_once('\n')).map(|(name, markers)| {
            let chromosomes = markers.split('$').filter(|it| !it.trim().is_empty());
            let order =
                chromosomes.map(|it| it.split_whitespace().map(&mut symbol).collect()).collect();
            (name.trim().to_owned(), order)
        });
    Ok(genomes.collect())
}
