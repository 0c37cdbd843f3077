//! The intervals of all pairs, as TSV and as PHYLIP.

use std::collections::{HashMap, HashSet};

use anyhow::{Result, ensure};
use chiasma_core::prose::number;
use chiasma_core::report::column;
use chiasma_core::sequence::printable;

use super::names::{PHYLIP_WIDTH, taxon};
use super::pairs;
use crate::cli::output::note;
use crate::job::{BlockFigures, Pair, Summary};

pub(super) struct PairTable {
    names: Vec<String>,
    pairs: Vec<Pair>,
    has_blocks: bool,
    /// For each pair.
    solved: Vec<Option<PairFigures>>,
}

#[derive(Clone)]
pub(super) struct PairFigures {
    lower_bound: u64,
    steps: u64,
    blocks: Option<BlockFigures>,
}

impl From<&Summary> for PairFigures {
    fn from(&Summary { lower_bound, steps, blocks, .. }: &Summary) -> Self {
        Self { lower_bound, steps, blocks }
    }
}

/// Prints a pair's warnings, or its error.
pub(super) fn tell_of(names: &[String], pair: Pair, solved: Result<&Summary, &str>) {
    let [initial, target] = pair.map(|number| printable(&names[number as usize]));
    let tell = |kind: &str, text: &str| note(format_args!("{kind}: {initial} to {target}: {text}"));
    match solved {
        Ok(summary) => summary.warnings.iter().for_each(|warning| tell("warning", warning)),
        Err(message) => tell("error", message),
    }
}

impl PairTable {
    pub(super) fn new(names: Vec<String>, pairs: Vec<Pair>, has_blocks: bool) -> Self {
        Self { names, has_blocks, solved: vec![None; pairs.len()], pairs }
    }

    pub(super) fn names(&self) -> &[String] {
        &self.names
    }

    pub(super) fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    pub(super) fn set(&mut self, row: usize, figures: Option<PairFigures>) {
        self.solved[row] = figures;
    }

    pub(super) fn has_any(&self) -> bool {
        self.missing() < self.pairs.len()
    }

    pub(super) fn missing(&self) -> usize {
        self.solved.iter().filter(|figures| figures.is_none()).count()
    }

    /// A warning, if the pairs were not all solved at one resolution.
    pub(super) fn uneven_resolution(&self) -> Option<String> {
        let sizes = || self.solved.iter().flatten().filter_map(|it| Some(it.blocks?.min_block));
        let (finest, coarsest) = (sizes().min()?, sizes().max()?);
        (finest < coarsest).then(|| {
            format!(
                "the pairs' resolutions range from {} to {} bases, so their distances do not \
                 compare; --min-block {coarsest} gives them all the same",
                number(finest),
                number(coarsest)
            )
        })
    }

    pub(super) fn tsv(&self) -> String {
        let mut columns = vec!["lower_bound", "steps"];
        if self.has_blocks {
            columns.extend(["blocks", "min_block", "initial_covered", "target_covered"]);
        }
        let mut text = format!("initial\ttarget\t{}\n", columns.join("\t"));
        for (pair, figures) in self.pairs.iter().zip(&self.solved) {
            let [initial, target] = pair.map(|number| column(&self.names[number as usize]));
            let missing = || vec!["NA"; columns.len()].join("\t");
            let figures = figures.as_ref().map_or_else(missing, PairFigures::tsv);
            text += &format!("{initial}\t{target}\t{figures}\n");
        }
        text
    }

    /// The name of each genome, as a tree can have it. A batch that another client has submitted may
    /// not make a square matrix.
    pub(super) fn taxa(&self) -> Result<Vec<String>> {
        let distinct: HashSet<_> = self.pairs.iter().filter(|[a, b]| a != b).collect();
        ensure!(distinct.len() as u64 == pairs::all(self.names.len()), "--phylip needs every pair");
        let (taxa, mut seen): (Vec<_>, _) =
            (self.names.iter().map(|it| taxon(it)).collect(), HashSet::new());
        for name in &taxa {
            ensure!(seen.insert(name), "in a PHYLIP matrix, two genomes would be called {name:?}");
        }
        Ok(taxa)
    }

    /// `taxa` are padded to the strict format's ten characters, but not cut to them.
    pub(super) fn phylip(&self, taxa: &[String]) -> String {
        let solved: HashMap<_, _> = self.pairs.iter().zip(&self.solved).collect();
        let steps =
            |pair: Pair| solved.get(&pair).and_then(|it| it.as_ref()).map_or(0, |it| it.steps);
        let mut text = format!("{:5}\n", taxa.len());
        for (a, name) in (0..).zip(taxa) {
            text += &format!("{name:PHYLIP_WIDTH$}");
            for b in 0..taxa.len() as u32 {
                text += &format!(" {:.1}", (steps([a, b]) + steps([b, a])) as f64 / 2.0);
            }
            text.push('\n');
        }
        text
    }
}

impl PairFigures {
    fn tsv(&self) -> String {
        let mut text = format!("{}\t{}", self.lower_bound, self.steps);
        if let Some(BlockFigures { count, min_block, initial_covered, target_covered }) =
            self.blocks
        {
            text += &format!("\t{count}\t{min_block}\t{initial_covered:.4}\t{target_covered:.4}");
        }
        text
    }
}
