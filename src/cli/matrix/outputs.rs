//! The files that a matrix is written to.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use chiasma_core::sequence::printable;
use clap::Args;

use super::names::shortened;
use super::table::PairTable;
use crate::cli::file::{Destination, is_stdout, spare};
use crate::cli::output::{Closed, note, warnings};

#[derive(Args)]
pub(super) struct TableFlags {
    /// Write a row for each ordered pair, with both ends of its interval
    #[arg(long, value_name = "FILE", default_value = "-")]
    tsv: PathBuf,
    /// Write a square matrix for tree builders: the mean of the steps in the two directions
    #[arg(long, value_name = "FILE")]
    phylip: Option<PathBuf>,
    /// Write the same with names of ten characters, as PHYLIP's own programs need them
    #[arg(long, value_name = "FILE")]
    phylip_strict: Option<PathBuf>,
}

impl TableFlags {
    pub(super) fn has_matrix(&self) -> bool {
        self.phylip.is_some() || self.phylip_strict.is_some()
    }

    /// None may be one of the `inputs`.
    pub(super) fn open(&self, inputs: &[&PathBuf]) -> Result<TableFiles> {
        let matrices = [&self.phylip, &self.phylip_strict].map(Option::as_deref);
        // Standard output holds one table, so a matrix that is sent there takes the place of the rows.
        let has_rows = !(is_stdout(&self.tsv) && matrices.into_iter().flatten().any(is_stdout));
        let paths = [matrices[0], matrices[1], has_rows.then_some(self.tsv.as_path())];
        for (index, path) in paths.iter().enumerate() {
            let Some(path) = path else { continue };
            spare(inputs, path)?;
            ensure!(!paths[..index].contains(&Some(path)), "two outputs go to {path:?}");
        }
        let [phylip, strict, tsv] = paths.map(|path| path.map(Destination::open).transpose());
        Ok(TableFiles { phylip: phylip?, strict: strict?, tsv: tsv? })
    }
}

pub(super) struct TableFiles {
    phylip: Option<Destination>,
    strict: Option<Destination>,
    tsv: Option<Destination>,
}

impl TableFiles {
    pub(super) fn write_rows(self, table: &PairTable) -> Result<()> {
        warnings(table.uneven_resolution().as_slice());
        self.tsv.map_or(Ok(()), |to| to.write(table.tsv()))
    }

    /// Writes what can be written, and fails if a pair has no result.
    pub(super) fn write(self, table: &PairTable) -> Result<()> {
        warnings(table.uneven_resolution().as_slice());
        let mut texts = Vec::new();
        let taxa = if self.phylip.is_some() || self.strict.is_some() {
            table.taxa()
        } else {
            Ok(Vec::new())
        };
        if let (Ok(taxa), 0) = (&taxa, table.missing()) {
            texts.extend(self.phylip.map(|to| (to, table.phylip(taxa))));
            texts.extend(self.strict.map(|to| (to, table.phylip(&strict_taxa(table, taxa)))));
        }
        texts.extend(self.tsv.map(|to| (to, table.tsv())));
        // A file comes before a reader that may stop early.
        texts.sort_by_key(|(to, _)| matches!(to, Destination::Stdout));
        let written = texts.into_iter().try_for_each(|(to, text)| to.write(text));
        // A closed pipe is no error, and must not hide one.
        written.or_else(|error| if error.is::<Closed>() { Ok(()) } else { Err(error) })?;
        ensure!(
            table.missing() == 0,
            "pairs that failed, and have NA: {}; there is no PHYLIP matrix without them",
            table.missing()
        );
        taxa.map(drop)
    }
}

fn strict_taxa(table: &PairTable, taxa: &[String]) -> Vec<String> {
    let short_taxa = shortened(taxa);
    for ((name, long), short) in table.names().iter().zip(taxa).zip(&short_taxa) {
        if short != long {
            note(format_args!("in the strict matrix, {short} is {}", printable(name)));
        }
    }
    short_taxa
}
