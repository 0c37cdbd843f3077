//! The junctions of `--blocks` beside those that minimap2's alignments give at the same resolution.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::command::{Solved, output};

/// A row of PAF, or several that go on from one another.
#[derive(Clone)]
struct Run {
    target: String,
    /// Its start and its end in the target.
    at: [i64; 2],
    initial: String,
    /// The positions that line up with those, so the first is greater on the reverse strand.
    from: [i64; 2],
}

impl Run {
    fn parse(line: &str) -> Result<Self> {
        let fields: Vec<_> = line.split('\t').collect();
        let field = |index: usize| fields.get(index).copied().context("a short line of PAF");
        let pair = |first: usize| anyhow::Ok([field(first)?.parse()?, field(first + 1)?.parse()?]);
        let (at, mut from) = (pair(2)?, pair(7)?);
        if field(4)? == "-" {
            from.reverse();
        }
        Ok(Self { target: field(0)?.into(), at, initial: field(5)?.into(), from })
    }

    fn direction(&self) -> i64 {
        (self.from[1] - self.from[0]).signum()
    }

    /// How far `next` starts after this one's end in the initial set, if it is on the same strand.
    fn gap_to(&self, next: &Self) -> Option<i64> {
        let is_along = self.initial == next.initial && self.direction() == next.direction();
        is_along.then(|| (next.from[0] - self.from[1]) * self.direction())
    }

    /// Whether half of it, or more, lies in the initial set between two positions.
    fn lies_between(&self, record: &str, ends: [i64; 2]) -> bool {
        let middle = self.from[0].midpoint(self.from[1]);
        self.initial == record && (ends[0].min(ends[1])..ends[0].max(ends[1])).contains(&middle)
    }
}

/// Joins the rows that go on from one another, and keeps what then reaches the resolution.
fn runs(paf: &str, resolution: i64) -> Result<Vec<Run>> {
    let primary = paf.lines().filter(|line| !line.contains("tp:A:S") && !line.contains("tp:A:i"));
    let mut rows = primary.map(Run::parse).collect::<Result<Vec<_>>>()?;
    rows.sort_by(|a, b| (&a.target, a.at).cmp(&(&b.target, b.at)));
    let mut runs: Vec<Run> = Vec::new();
    for row in rows {
        let goes_on = |run: &&mut Run| {
            let is_near = run.target == row.target && row.at[0] - run.at[1] < resolution;
            is_near && run.gap_to(&row).is_some_and(|gap| gap.abs() < resolution)
        };
        match runs.iter_mut().rev().find(goes_on) {
            Some(run) if row.at[1] > run.at[1] => {
                (run.at[1], run.from[1]) = (row.at[1], row.from[1])
            }
            Some(_) => {}
            None => runs.push(row),
        }
    }
    runs.retain(|run| (run.at[1] - run.at[0]).min((run.from[1] - run.from[0]).abs()) >= resolution);
    Ok(runs)
}

/// Neighbours in a target that are none in the initial set.
fn junctions(runs: &[Run], resolution: i64) -> Vec<[&Run; 2]> {
    let neighbours = runs.windows(2).filter(|pair| pair[0].target == pair[1].target);
    let is_new = |[left, right]: &[&Run; 2]| {
        let gap = [left.from[1], right.from[0]];
        let skips = || runs.iter().any(|run| run.lies_between(&left.initial, gap));
        left.gap_to(right).is_none_or(|gap| gap <= -resolution || skips())
    };
    neighbours.map(|pair| [&pair[0], &pair[1]]).filter(is_new).collect()
}

/// How far apart the ends of two junctions are in the initial set, if they join the same strands.
fn distances(one: &[&Run; 2], other: &[&Run; 2]) -> Option<[i64; 2]> {
    let is_same = |side: usize| {
        one[side].target == other[side].target && one[side].gap_to(other[side]).is_some()
    };
    let distance = |side: usize| (one[side].from[1 - side] - other[side].from[1 - side]).abs();
    (is_same(0) && is_same(1)).then(|| [0, 1].map(distance))
}

fn describe([left, right]: &[&Run; 2]) -> String {
    let end = |run: &Run, end: usize| {
        let (strand, length) = (if run.direction() > 0 { '+' } else { '-' }, run.at[1] - run.at[0]);
        format!("{}:{}{strand} ({length} bases)", run.initial, run.from[end])
    };
    format!(
        "{}:{}-{} joins {} to {}",
        left.target,
        left.at[1],
        right.at[0],
        end(left, 1),
        end(right, 0)
    )
}

/// Those that only one of the two has are listed on the standard error.
pub fn print(
    directory: &Path,
    pairs: impl Iterator<Item = ([&'static str; 2], u64)>,
) -> Result<()> {
    println!(
        "\n| Pair | Both | Only chiasma | Only minimap2 | Median distance |\n|---|---:|---:|---:|---:|"
    );
    for (names, resolution) in pairs {
        let files = names.map(|name| directory.join(format!("{name}.fa")));
        let own = Solved::new(&files, resolution, "")?.read("alignments.paf")?;
        let aligned = output(Command::new("minimap2").args(["-t2", "-cx", "asm20"]).args(&files));
        let resolution = resolution as i64;
        let runs = [runs(&own, resolution)?, runs(&aligned.context("minimap2")?, resolution)?];
        let [own, mut theirs] = runs.each_ref().map(|runs| junctions(runs, resolution));
        let (mut apart, mut only_own) = (Vec::new(), Vec::new());
        for junction in own {
            let near =
                |other| distances(&junction, other).filter(|it| it[0].max(it[1]) < resolution);
            match theirs.iter().enumerate().find_map(|(at, other)| Some((at, near(other)?))) {
                Some((at, distances)) => {
                    theirs.remove(at);
                    apart.extend(distances);
                }
                None => only_own.push(junction),
            }
        }
        apart.sort_unstable();
        let median = apart.get(apart.len() / 2).map_or(String::new(), i64::to_string);
        let counts = [apart.len() / 2, only_own.len(), theirs.len()].map(|it| it.to_string());
        println!("| `{}` → `{}` | {} | {median} |", names[0], names[1], counts.join(" | "));
        for (tool, junctions) in [("chiasma", only_own), ("minimap2", theirs)] {
            junctions.iter().for_each(|it| eprintln!("  only {tool}: {}", describe(it)));
        }
    }
    Ok(())
}
