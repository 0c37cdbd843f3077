//! The intervals of all pairs, as TSV and as PHYLIP.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::Pair;
use crate::report::column;

const ARCHIVES: [&str; 5] = ["gz", "bgz", "bz2", "xz", "zst"];

pub(super) struct PairTable {
    names: Vec<String>,
    /// The lower bound and the steps.
    intervals: HashMap<Pair, (u64, u64)>,
}

fn genome_name(file: &Path) -> String {
    let is_archive =
        file.extension().is_some_and(|found| ARCHIVES.iter().any(|known| found == *known));
    let file = if is_archive { file.with_extension("") } else { file.into() };
    file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// Without the signs that end a name in PHYLIP, or in the Newick tree that is made from it.
fn taxon(name: &str) -> String {
    name.replace(|letter: char| !letter.is_alphanumeric() && !".-".contains(letter), "_")
}

impl PairTable {
    pub(super) fn new(files: &[PathBuf]) -> Result<Self> {
        let names: Vec<_> = files.iter().map(|file| genome_name(file)).collect();
        let mut taken = HashMap::new();
        for (name, file) in names.iter().zip(files) {
            if let Some(other) = taken.insert(taxon(name), file) {
                bail!(
                    "{other:?} and {file:?} would both be called {:?}; rename or link one",
                    taxon(name)
                );
            }
        }
        Ok(Self { names, intervals: HashMap::new() })
    }

    pub(super) fn name(&self, index: usize) -> &str {
        &self.names[index]
    }

    pub(super) fn pairs(&self) -> Vec<Pair> {
        let all = 0..self.names.len();
        all.clone()
            .flat_map(|a| all.clone().filter(move |&b| a != b).map(move |b| [a, b]))
            .collect()
    }

    pub(super) fn set(&mut self, pair: Pair, lower_bound: u64, steps: u64) {
        self.intervals.insert(pair, (lower_bound, steps));
    }

    pub(super) fn has_any(&self) -> bool {
        !self.intervals.is_empty()
    }

    pub(super) fn missing(&self) -> usize {
        self.names.len() * (self.names.len() - 1) - self.intervals.len()
    }

    pub(super) fn tsv(&self) -> String {
        let mut text = String::from("initial\ttarget\tlower_bound\tsteps\n");
        for pair in self.pairs() {
            let [initial, target] = pair.map(|index| column(&self.names[index]));
            let interval = self.intervals.get(&pair);
            let interval =
                interval.map_or("NA\tNA".into(), |(least, steps)| format!("{least}\t{steps}"));
            text += &format!("{initial}\t{target}\t{interval}\n");
        }
        text
    }

    /// Names are padded to the strict format's ten characters, but not cut to them.
    pub(super) fn phylip(&self) -> String {
        let steps = |pair: Pair| self.intervals.get(&pair).map_or(0, |interval| interval.1);
        let mut text = format!("{:5}\n", self.names.len());
        for (a, name) in self.names.iter().enumerate() {
            text += &format!("{:10}", taxon(name));
            for b in 0..self.names.len() {
                text += &format!(" {:.1}", (steps([a, b]) + steps([b, a])) as f64 / 2.0);
            }
            text.push('\n');
        }
        text
    }
}
