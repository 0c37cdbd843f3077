//! The arguments of `history`.

use std::ffi::OsString;

use chiasma_core::sequence::Alphabet;
use clap::builder::NonEmptyStringValueParser;
use clap::{ArgGroup, Args};

use super::comparing::OVERRULING;
use super::connection::Credentials;
use super::filing::{FilingFlags, OF_NEW_WORK, REMOTE};
use super::genomes::GenomeFlags;
use super::inputs::LimitFlags;
use super::results::OutputFlags;
use super::threads::ThreadFlag;
use super::values::one_of;

#[derive(Args)]
#[command(group = ArgGroup::new("new_job").args(OF_NEW_WORK).multiple(true).requires("server"))]
#[command(mut_arg("files", |it| it.required_unless_present("list").help(
    "A file for each genome, which is named after it: DNA, a BUSCO table or another table of markers; or gene-order files of \
     several genomes. A server also takes sha256:…, s3:// and file://"
)))]
#[command(mut_arg("out", |it| it.help("Write all files into this directory")))]
#[command(mut_arg("events", |it| it.help("Write the events, as TSV")), mut_arg("vcf", |it| it.help("Write them as VCF")))]
#[command(mut_arg("orders", |it| it.help("Write the block orders of the genomes and their ancestors, in UniMoG's format")))]
#[command(mut_arg("paf", |it| it.hide(true)), mut_arg("bedpe", |it| it.hide(true)), mut_arg("min_block", |it| it.hide(true)))]
pub(super) struct History {
    #[command(flatten)]
    pub(super) genomes: GenomeFlags,
    /// The genome that positions are given in [default: the first]
    #[arg(long, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    pub(super) reference: Option<String>,
    /// Their tree, as Newick [default: one is built from the genomes]
    #[arg(long, value_name = "FILE")]
    pub(super) tree: Option<OsString>,
    /// The genome that roots the tree [default: the root of a rooted tree, or else the midpoint]
    #[arg(long, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    pub(super) outgroup: Option<String>,
    /// The reference's annotation, as GFF3 or GTF; events then name their genes [default: that of a GenBank reference]
    #[arg(long, value_name = "FILE")]
    pub(super) gff: Option<OsString>,
    #[command(flatten)]
    pub(super) threads: ThreadFlag,
    /// Whether the files have DNA or markers
    #[arg(long, help_heading = OVERRULING, default_value_t, value_parser = one_of::<Alphabet>(&["auto", "dna", "markers"]))]
    pub(super) alphabet: Alphabet,
    /// Take every record for a circle, but for those of a draft
    #[arg(long, help_heading = OVERRULING)]
    pub(super) circular: bool,
    /// Take no record for a circle
    #[arg(long, help_heading = OVERRULING, conflicts_with = "circular")]
    pub(super) linear: bool,
    /// Take no genome for a draft
    #[arg(long, help_heading = OVERRULING)]
    pub(super) finished: bool,
    #[command(flatten)]
    pub(super) output: OutputFlags,
    /// Have this server do it, as a job that goes on if the command ends
    #[arg(long, value_name = "URL", help_heading = REMOTE)]
    pub(super) server: Option<String>,
    /// Print the job's id, and do not wait for it
    #[arg(long, help_heading = REMOTE)]
    pub(super) detach: bool,
    #[command(flatten, next_help_heading = REMOTE)]
    pub(super) filing: FilingFlags,
    #[command(flatten)]
    pub(super) credentials: Credentials,
    #[command(flatten)]
    pub(super) limits: LimitFlags,
}
