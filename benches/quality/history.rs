//! The figures of `history`: published events on their branches, and seeded ones.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::Result;
use chiasma_support::lineages::{self, OUTGROUP, Plan};
use chiasma_support::random::seeded;
use chiasma_support::scoring::{Listed, listed};

use crate::command::Solved;
use crate::compare::circles::{ASTERACEAE, in_brief};
use crate::compare::yeasts::{SLACK, STRAINS};
use crate::read;

/// Each with the chromosomes that it is cut into, and whether it is a circle.
const ROOTS: [(&str, usize, bool); 4] =
    [("col", 1, true), ("g27", 1, true), ("mg1655", 6, false), ("S288C", 0, false)];
const OTHER_PLASTOMES: [&str; 6] = [
    "Calycera_herbacea",
    "Adenophora_pinifolia",
    "Carpodetus_serratus",
    "Pentaphragma_spicatum",
    "Scaevola_taccada",
    "Stylidium_petiolare",
];

fn files(directory: &Path, names: &[&str], extension: &str) -> Vec<PathBuf> {
    names.iter().map(|name| directory.join(format!("{name}.{extension}"))).collect()
}

fn names(genomes: &BTreeSet<String>) -> String {
    Vec::from_iter(genomes.iter().map(String::as_str)).join(", ")
}

pub fn published(directory: &Path) -> Result<()> {
    yeasts(directory)?;

    let traced = Solved::traced(
        &files(directory, &["F657", "H762", "J010", "J300", "H910", "J021"], "fa"),
        &["--outgroup=F657"],
    )?;
    println!("\nB. pertussis:\n{}", traced.read("types.tsv")?);

    let plastomes = files(directory, &[&OTHER_PLASTOMES[..], &ASTERACEAE].concat(), "gb");
    let mut events = listed(
        &Solved::traced(&plastomes, &["--outgroup=Carpodetus_serratus"])?.read("events.tsv")?,
    );
    events.retain(|it| it.carriers.iter().all(|it| ASTERACEAE.contains(&it.as_str())));
    let (stem, within): (Vec<_>, Vec<_>) =
        events.into_iter().partition(|it| it.carriers.len() == ASTERACEAE.len());
    println!(
        "On the branch to the Asteraceae, in kb: {}. Among them: {} events.",
        in_brief(&stem),
        within.len()
    );

    let insects = files(
        directory,
        &["Melitaea_cinxia", "Apotomis_turbidana", "Inachis_io", "Vanessa_cardui"],
        "busco.tsv",
    );
    let pair = Solved::compared(&[insects[0].clone(), insects[1].clone()])?;
    for (what, solved) in [
        ("The moth against Melitaea", pair),
        ("The four Lepidoptera", Solved::traced(&insects, &[])?),
    ] {
        let events = listed(&solved.read("events.tsv")?);
        let between = events.iter().filter(|it| {
            it.initial_records.len() > 1
                || ["fission", "fusion", "translocation"].contains(&&*it.kind)
        });
        let between =
            Vec::from_iter(between.map(|it| format!("{} {}", it.kind, names(&it.carriers))));
        println!(
            "{what}: {} events, and between chromosomes: {}",
            events.len(),
            between.join("; ")
        );
    }

    let tree = format!("--tree={}", directory.join("shigella.nwk").display());
    let summary = Solved::traced(&files(directory, &["shigella"], "txt"), &[&tree])?.summary;
    println!(
        "Shigella: {} DCJ, and at least {}",
        summary["dcj"], summary["history"]["dcj_lower_bound"]
    );
    Ok(())
}

fn yeasts(directory: &Path) -> Result<()> {
    let traced = Solved::traced(
        &files(directory, &["S288C", "SK1", "CBS432", "YPS138", "UFRJ50816", "Sarb"], "fa"),
        &["--outgroup=Sarb"],
    )?;
    let (events, mut published) =
        (listed(&traced.read("events.tsv")?), BTreeMap::<_, BTreeSet<_>>::new());
    for (strain, inversions, _) in STRAINS {
        inversions
            .iter()
            .for_each(|&it| _ = published.entry(it).or_default().insert(strain.to_owned()));
    }
    let carriers = |is_it: &dyn Fn(&Listed) -> bool| {
        BTreeSet::from_iter(events.iter().filter(|it| is_it(it)).flat_map(|it| it.carriers.clone()))
    };
    let inversions = published.iter().filter(|&(&(record, start, end, is_alone), strains)| {
        let has = |event: &Listed, end| {
            event.kind == "inversion" && event.distance(record, end, SLACK).is_some()
        };
        // Where several share their ends, other readings are as short.
        let is_there = |end| strains.is_subset(&carriers(&|it| has(it, end)));
        let is_like = |it: &Listed| {
            it.length.is_some_and(|it| it < 2 * (end - start) && end - start < 2 * it)
        };
        if is_alone {
            carriers(&|it| has(it, start) && has(it, end) && is_like(it)) == *strains
        } else {
            is_there(start) && is_there(end)
        }
    });
    let pairs =
        STRAINS.iter().flat_map(|(strain, _, pairs)| pairs.iter().map(move |pair| (strain, pair)));
    let found = pairs.clone().filter(|(strain, pair)| {
        names(&carriers(&|it| {
            it.kind == "translocation"
                && pair.iter().all(|&record| it.initial_records.contains(&record.into()))
        })) == **strain
    });
    println!("\nThe yeasts: {}", traced.read("tree.nwk")?.trim());
    println!(
        "With their carriers: {} of {} inversions, and {} of {} translocations",
        inversions.count(),
        published.len(),
        found.count(),
        pairs.count()
    );
    Ok(())
}

pub fn seeded_ones(directory: &Path) -> Result<()> {
    println!("\n| Genomes | Planted | On the right branch | False |\n|---:|---:|---:|---:|");
    for (genomes, seeds) in [(8, 6), (16, 3), (32, 2), (64, 1)] {
        let [mut planted, mut missed, mut false_ones, mut rows] = [0; 4];
        for (rank, (name, chromosomes, are_circles)) in (0..).zip(ROOTS) {
            let root = read(directory, name, chromosomes)?;
            for seed in 0..seeds {
                let (folder, rate) =
                    (tempfile::tempdir()?, [0.0002, 0.002][(seed + rank) as usize % 2]);
                let plan = Plan {
                    genomes,
                    are_circles,
                    events: 1.0,
                    losses: 1.0,
                    rate,
                    reuse: 0.15,
                    drafts: 0.2,
                };
                let (files, happened) = lineages::write(
                    &mut seeded(1000 * genomes as u64 + 10 * seed + rank),
                    &root,
                    plan,
                    folder.path(),
                );
                let events =
                    listed(&Solved::traced(&files, &["--outgroup", OUTGROUP])?.read("events.tsv")?);
                (planted, rows) = (planted + happened.len(), rows + events.len());
                let wrong = lineages::score(&happened, events);
                wrong.0.iter().for_each(|it| {
                    eprintln!("{name}, {genomes} genomes, seed {seed}: missed {it:?}")
                });
                wrong.1.iter().for_each(|it| {
                    eprintln!("{name}, {genomes} genomes, seed {seed}: false {}", it.row)
                });
                (missed, false_ones) = (missed + wrong.0.len(), false_ones + wrong.1.len());
            }
        }
        let share = |part: usize, all: usize| 100.0 * part as f64 / all as f64;
        println!(
            "| {genomes} | {planted} | {:.1}% | {:.1}% |",
            share(planted - missed, planted),
            share(false_ones, rows)
        );
    }
    Ok(())
}
