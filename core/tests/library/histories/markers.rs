//! Histories and comparisons of gene orders, and of tables of markers.

use chiasma_core::report::Format;
use chiasma_core::task::Settings;
use chiasma_support::histories::{Event, Order, ancestor, descendant};
use chiasma_support::random::seeded;
use rand::Rng;

use super::{Files, trace, trace_with};
use crate::pipeline::{column, report, solve};

/// Writes a marker's name, record, start, end and strand.
type Row = fn([String; 5]) -> String;

/// Each marker is 1,000 bases from the last.
fn table(order: &Order, row: Row) -> Vec<u8> {
    let markers = order
        .iter()
        .enumerate()
        .flat_map(|(record, all)| all.iter().enumerate().map(move |it| (record, it)));
    let line = |(record, (rank, marker)): (usize, (usize, &u32))| {
        let (start, strand) = (1000 * rank + 1, ["+", "-"][*marker as usize % 2]);
        row([
            format!("{}at7088", marker / 2),
            format!("chr{}", record + 1),
            start.to_string(),
            (start + 499).to_string(),
            strand.into(),
        ]) + "\n"
    };
    String::from_iter(markers.map(line)).into()
}

fn plain(cells: [String; 5]) -> String {
    cells.join("\t")
}

/// The rows that pass or not, as in `fusion chr1,chr2 PASS`.
fn compare(files: [&[u8]; 2], columns: &[&str]) -> Vec<String> {
    let table = report(
        &solve(files, &Settings { compare: true, ..Settings::default() }).unwrap(),
        Format::Events,
        None,
    );
    let columns = Vec::from_iter(columns.iter().map(|it| column(&table, it)));
    (0..columns[0].len())
        .map(|row| Vec::from_iter(columns.iter().map(|it| it[row])).join(" "))
        .collect()
}

#[test]
fn each_kind_of_table_gives_positions_in_bases_and_sets_a_stray_apart() {
    let before = ancestor(200, 2);
    let mut after = before.clone();
    after[0][20..40].reverse();
    after[0][20..40].iter_mut().for_each(|it| *it ^= 1);
    let stray = after[1].remove(50);
    after[0].insert(70, stray);
    let rows: [(&str, Row); 5] = [
        ("", plain),
        ("", |it| it[..4].join(" ")),
        ("chrom,gene,strand,start,end\r\n", |[name, record, start, end, strand]| {
            format!("{record},\"{name}\",{strand},{start},{end}\r")
        }),
        ("track name=genes\n", |[name, record, start, end, strand]| {
            format!("{record}\t{}\t{end}\t{name}\t0\t{strand}", start.parse::<u32>().unwrap() - 1)
        }),
        ("# BUSCO version is: 5.4.3\n9999at7088\tMissing\n", |it| {
            format!("{}\tComplete\t{}\t812.5\t310", it[0], it[1..].join("\t"))
        }),
    ];
    for (head, row) in rows {
        let files = [&before, &after].map(|it| [head.as_bytes(), &table(it, row)].concat());
        let found =
            compare([&files[0], &files[1]], &["kind", "initial_start", "initial_end", "filter"]);
        assert_eq!(
            found,
            ["inversion 20001 39500 PASS", "transposition 50001 50500 stray"],
            "{head}"
        );
    }
}

#[test]
fn what_chromosomes_share_tells_their_events_after_many_inversions() {
    let before = ancestor(2400, 8);
    let mut after = before.clone();
    let (tails, part) =
        ([after[0].split_off(100), after[1].split_off(200)], after[4].split_off(150));
    tails.into_iter().rev().enumerate().for_each(|(at, tail)| after[at].extend(tail));
    let fused = after.remove(3);
    after[2].extend(fused);
    after.push(part);
    let after = descendant(&mut seeded(1), &after, &[Event::Inversion], 200);
    let found =
        compare([&table(&before, plain), &table(&after, plain)], &["kind", "initial_records"]);
    let mut between =
        Vec::from_iter(found.iter().filter(|it| it.contains(',') || it.starts_with("fission")));
    between.sort();
    assert_eq!(between, ["fission chr5", "fusion chr3,chr4", "translocation chr1,chr2"]);
}

#[test]
fn a_row_that_is_no_marker_is_refused_with_its_line() {
    let good = table(&ancestor(20, 1), plain);
    let bad = [&good[..], b"g7\tchr1\tfirst\t9\n"].concat();
    let message = solve([&good, &bad], &Settings { compare: true, ..Settings::default() })
        .err()
        .unwrap()
        .message;
    assert!(
        message.contains("line 21") && message.contains("the start \"first\" is no position"),
        "{message}"
    );
}

/// All in one file.
pub(super) fn orders(genomes: &[Order]) -> Files {
    let marker = |it: &u32| format!("{}{} ", ["", "-"][*it as usize % 2], it / 2 + 1);
    let genome = |(index, order): (usize, &Order)| {
        format!(
            ">g{index}\n{}",
            String::from_iter(
                order.iter().map(|it| String::from_iter(it.iter().map(marker)) + "|\n")
            )
        )
    };
    vec![("all".into(), String::from_iter(genomes.iter().enumerate().map(genome)).into())]
}

#[test]
fn the_total_lies_between_the_bound_and_what_was_planted() {
    let kinds =
        [Event::Inversion, Event::Inversion, Event::Translocation, Event::Fusion, Event::Fission];
    for seed in 0..60 {
        let (rng, each) = (&mut seeded(seed), 1 + seed as usize % 3);
        // A leaf gives way to two, again and again.
        let (mut genomes, mut tree) = (vec![ancestor(120, 4)], "g0;".to_owned());
        for new in 1..3 + seed as usize % 7 {
            let old = rng.random_range(0..new);
            let [left, right] = [(); 2].map(|()| descendant(rng, &genomes[old], &kinds, each));
            (genomes[old], _) = (left, genomes.push(right));
            tree = tree.replace(&format!("g{old}"), &format!("(g{old},g{new})"));
        }
        for genome in genomes.iter_mut().filter(|_| seed % 2 == 1) {
            genome.iter_mut().for_each(|row| row.retain(|_| rng.random_bool(0.95)));
            genome.retain(|row| !row.is_empty());
        }
        let summary =
            trace_with(&orders(&genomes), Some(&tree), Settings::default()).unwrap().0.summary;
        let (least, total) = (summary.history.unwrap().dcj_lower_bound, summary.dcj.unwrap());
        assert!(
            least <= total && total <= (2 * each * (genomes.len() - 1)) as u64,
            "seed {seed}: {least}, {total}"
        );
    }
}

#[test]
fn tables_make_a_history_whose_tree_is_from_their_breakpoints() {
    let (rng, root) = (&mut seeded(3), ancestor(600, 3));
    let mut shared = descendant(rng, &root, &[Event::Inversion], 4);
    let last = shared.remove(2);
    shared[1].extend(last);
    let genomes = [("out", &root), ("b", &shared), ("c", &root), ("d", &shared)];
    let files = genomes.map(|(name, order)| {
        (name.into(), table(&descendant(rng, order, &[Event::Inversion], 2), plain))
    });
    let events = trace(&files.into(), None).events();
    assert_eq!(
        Vec::from_iter(events.iter().filter_map(|it| it.split_once(" fusion ")).map(|it| it.1)),
        ["b,d"]
    );
}
