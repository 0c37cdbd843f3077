//! The flags that only a comparison of assemblies has.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use anyhow::{Result, ensure};
use clap::Args;
use clap::builder::NonEmptyStringValueParser;

use crate::client::Stored;
use crate::job::{Settings, names};

pub(super) const OVERRULING: &str = "To overrule what a comparison works out from the files";

#[derive(Args, Clone)]
pub(super) struct ShapeFlags {
    /// Take no record for a circle
    #[arg(long, help_heading = OVERRULING, conflicts_with = "circular")]
    linear: bool,
    /// Take no genome for a draft, unless --free-ends or --free-joins says so
    #[arg(long, help_heading = OVERRULING)]
    finished: bool,
    /// How many haplotypes the sample's file holds
    #[arg(long, help_heading = OVERRULING, value_name = "N")]
    ploidy: Option<u32>,
    /// How many the reference's file holds
    #[arg(long, help_heading = OVERRULING, value_name = "N")]
    reference_ploidy: Option<u32>,
    /// Count the SNPs and small indels, but keep no alignments to list them from. The results are much
    /// smaller, and `verify` can only sample them
    #[arg(long)]
    no_small_variants: bool,
}

impl ShapeFlags {
    pub(super) fn add_to(&self, settings: Settings) -> Settings {
        let Self { linear, finished, ploidy, reference_ploidy, no_small_variants } = *self;
        Settings { linear, finished, ploidy, reference_ploidy, no_small_variants, ..settings }
    }
}

/// What is said of the two genomes of one comparison.
#[derive(Args)]
pub(super) struct PairFlags {
    /// The reference's annotation, as GFF3 or GTF; events then name their genes [default: that of a
    /// GenBank reference]
    #[arg(long, value_name = "FILE")]
    pub(super) gff: Option<OsString>,
    /// What the results call the reference [default: by its file]
    #[arg(long, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    reference_name: Option<String>,
    /// What they call the sample
    #[arg(long, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    sample_name: Option<String>,
    #[command(flatten)]
    shapes: ShapeFlags,
}

impl PairFlags {
    /// `files` are the arguments for the reference and the sample, if they name files.
    pub(super) fn add_to(
        &self,
        settings: Settings,
        files: Option<[&OsStr; 2]>,
    ) -> Result<Settings> {
        ensure!(
            settings.compare || self.gff.is_none(),
            "--gff is for a comparison; give --compare, or drop it"
        );
        let piped = files.into_iter().flatten().chain(self.gff.as_deref()).filter(|&it| it == "-");
        ensure!(piped.count() < 2, "only one input can be -, which is standard input");
        let (reference_name, sample_name) = (self.reference_name.clone(), self.sample_name.clone());
        let mut settings = Settings { reference_name, sample_name, ..self.shapes.add_to(settings) };
        // The server names what it has stored.
        let is_named =
            |file: &&OsStr| *file != "-" && Stored::parse(&file.to_string_lossy()).is_none();
        names::fill_in(
            &mut settings,
            [0, 1].map(|side| files.map(|it| it[side]).filter(is_named).map(Path::new)),
        );
        Ok(settings)
    }
}
