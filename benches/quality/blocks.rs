//! The figures of `--blocks`: real pairs, planted events, and the junctions of an aligner.

mod aligner;
mod planted;

use std::path::Path;

use anyhow::Result;
use chiasma_support::scoring;

use crate::command::Solved;

/// Each with its resolutions, and any further flag.
const PAIRS: [([&str; 2], &[u64], &str); 12] = [
    (["S288C", "CBS432"], &[20_000, 50_000, 100_000], ""),
    (["S288C", "Sarb"], &[20_000, 50_000, 100_000], ""),
    (["YPS138", "UFRJ50816"], &[20_000, 50_000, 100_000], ""),
    (["col", "n315"], &[10_000], ""),
    (["col", "usa300"], &[10_000], ""),
    (["g27", "sjm180"], &[10_000], ""),
    (["g27", "sjm180"], &[10_000], "--circular"),
    (["mg1655", "dh1"], &[10_000], ""),
    (["mg1655", "dh1"], &[10_000], "--circular"),
    (["nctc8325", "rn4220"], &[10_000], ""),
    (["nctc8325", "rn4220"], &[10_000], "--free-ends"),
    (["human22", "chimp22"], &[50_000, 100_000], ""),
];

pub fn real_pairs(directory: &Path) -> Result<()> {
    println!(
        "\n| Pair | Resolution | Covered | Steps | Bound | Events |\n|---|---:|---:|---:|---:|---|"
    );
    for (names, resolutions, flag) in PAIRS {
        for &resolution in resolutions {
            let files = names.map(|name| directory.join(format!("{name}.fa")));
            let solved = Solved::new(&files, resolution, flag)?;
            solved.verify(&files)?;
            let summary = &solved.summary;
            let covered = |key: &str| 100.0 * summary["blocks"][key].as_f64().unwrap_or(0.0);
            println!(
                "| `{}` → `{}` {flag} | {} kb | {:.0}%, {:.0}% | {} | {} | {} |",
                names[0],
                names[1],
                resolution / 1000,
                covered("initial_covered"),
                covered("target_covered"),
                summary["steps"],
                summary["lower_bound"],
                events(&solved)?,
            );
        }
    }
    Ok(())
}

/// The translocations by their chromosomes, and the other kinds by their number.
fn events(solved: &Solved) -> Result<String> {
    let listed = scoring::listed(&solved.read("events.tsv")?);
    let translocations = listed.iter().filter(|event| event.kind == "translocation");
    let named = translocations.map(|event| event.initial_records.join("/"));
    let counts = solved.summary["events"].as_object().into_iter().flatten();
    let others = counts.filter(|&(kind, count)| kind != "translocation" && *count != 0);
    let all: Vec<_> =
        named.chain(others.map(|(kind, count)| format!("{kind} × {count}"))).collect();
    Ok(all.join(", "))
}

pub fn planted_events(directory: &Path) -> Result<()> {
    planted::print(directory)
}

/// At the first resolution of each pair that has no flag.
pub fn beside_an_aligner(directory: &Path) -> Result<()> {
    let plain = PAIRS.into_iter().filter(|(.., flag)| flag.is_empty());
    aligner::print(directory, plain.map(|(names, resolutions, _)| (names, resolutions[0])))
}
