//! The commands and their flags.

use std::ffi::OsString;
use std::fs::File;
use std::path::PathBuf;

use anyhow::{Result, bail};
use chiasma_core::Alphabet;
use chiasma_core::script::file::ScriptFile;
use clap::builder::NonEmptyStringValueParser;
use clap::{Args, Parser};

use super::comparing::{OVERRULING, PairFlags};
use super::conditions::ConditionFlags;
use super::connection::{Connection, Credentials};
use super::history_args::History;
use super::inputs::{Inputs, LimitFlags};
use super::matrix::Matrix;
use super::node::{Backup, Import, NodeFlags, Serve};
use super::output::WrongArguments;
use super::remote_args::{
    Asking, Cancel, Delete, Events, Fetch, List, Newest, OfOwner, RunAgain, Status, Submit, Upload,
    Watch,
};
use super::results::{OutputFlags, script_in};
use super::settings::SettingFlags;
use super::threads::ThreadFlag;
use super::values::one_of;

macro_rules! examples {
    ($($line:literal)+) => {
        concat!("Examples:", $("\n  chiasma ", $line),+)
    };
}

/// A line for each way to say what a command acts on.
macro_rules! usage {
    ($command:literal $(, $other:literal)+) => {
        concat!(
            "chiasma ", $command, " [OPTIONS] <ID>"
            $(, "\n       chiasma ", $command, " [OPTIONS] ", $other)+
        )
    };
}

const AFTER_HELP: &str = concat!(
    examples!("demo" "compare reference.fa sample.fa.gz --out results"),
    "\n\nExit codes: 0 success, 1 error, 2 wrong arguments, 3 a script that does not hold"
);

/// Finds the rearrangements between two genomes, as a short script of translocations. It replays
/// the script, and proves how far from the shortest it can be.
#[derive(Parser)]
#[command(name = "chiasma", version, after_help = AFTER_HELP)]
pub(super) enum Command {
    /// Find and name every rearrangement between two assemblies, gene orders or tables of markers
    #[command(after_help = examples!(
        "compare reference.fa sample.fa.gz --out results"
        "compare reference.fa sample.fa.gz --out results --gff reference.gff3.gz"
        "compare reference.gb contigs.gfa --events - | cut -f 1-7,14"
        "compare moth/full_table.tsv butterfly/full_table.tsv --out results"
    ))]
    Compare(Compare),
    /// Trace many genomes: their tree, and which rearrangement happened on which branch
    #[command(
        override_usage = "chiasma history [OPTIONS] <FILES>...\n       chiasma history [OPTIONS] --list <FILE>"
    )]
    #[command(after_help = examples!(
        "history genomes/*.fa.gz --out results"
        "history genomes/*.fa.gz --out results --tree core.nwk --outgroup K-12 --reference Sakai"
        "history */full_table.tsv --out results"
        "history --list genomes.tsv --out results --server http://127.0.0.1:50051"
    ))]
    History(Box<History>),
    /// Find the shortest script: for strings, gene orders, or blocks of one resolution
    #[command(after_help = examples!(
        "solve reference.fa sample.fa.gz --blocks --html report.html"
        "solve reference.fa sample.fa.gz --blocks --min-block 5k --events events.tsv --vcf sample.vcf"
        "solve reference.fa sample.fa.gz --both-strands --script script.tsv --paf sample.paf --json"
        "solve --strings a,b,c abcabcabc"
    ))]
    Solve(Solve),
    /// Replay a script; exit with 0 only if it holds
    #[command(after_help = examples!(
        "verify reference.fa sample.fa.gz script.tsv"
        "verify reference.fa sample.fa.gz script.tsv --allow both-strands,circular"
        "verify genomes/*.fa.gz results"
    ))]
    Verify(Verify),
    /// Put a script's steps in words
    #[command(after_help = examples!(
        "explain script.tsv | less"
        "solve --strings a,b,c abcabcabc --script - | chiasma explain -"
    ))]
    Explain(Explain),
    /// Solve every pair of several genomes, in both directions
    #[command(override_usage = "chiasma matrix [OPTIONS] <FILES> <FILES>...\n       \
        chiasma matrix [OPTIONS] --alphabet markers <FILE>\n       \
        chiasma matrix [OPTIONS] --list <FILE>\n       \
        chiasma matrix [OPTIONS] --join <ID>")]
    #[command(after_help = examples!(
        "matrix genomes/*.fa.gz --blocks --min-block 5k --phylip distances.phy"
        "matrix --list genomes.tsv --blocks --phylip-strict infile"
        "matrix genomes/*.fa.gz --tsv pairs.tsv --server http://127.0.0.1:50051"
        "matrix genomes/*.fa.gz --blocks --detach --server http://127.0.0.1:50051"
        "matrix --join \"$batch\" --phylip distances.phy --server http://127.0.0.1:50051"
    ))]
    Matrix(Box<Matrix>),
    /// Run the gRPC service
    #[command(after_help = examples!(
        "serve --database /var/lib/chiasma/jobs.db"
        "serve --workers 0 --database postgres://chiasma@db/chiasma"
    ))]
    Serve(Box<Serve>),
    /// Run the jobs of a database, and take no calls
    #[command(after_help = examples!("worker --database postgres://chiasma@db/chiasma"))]
    Worker(Box<NodeFlags>),
    /// Copy all jobs, results and uploads from a SQLite file into PostgreSQL
    #[command(after_help = examples!("import jobs.db --database postgres://chiasma@db/chiasma"))]
    Import(Import),
    /// Copy a SQLite database to a new file, while servers go on using it
    #[command(after_help = examples!("backup backup.db --database /var/lib/chiasma/jobs.db"))]
    Backup(Backup),
    /// Exit with 0 only if a node is serving
    #[command(after_help = examples!("health --server 127.0.0.1:50052"))]
    Health(Connection),
    /// Queue a job on a server, and print its id
    #[command(after_help = examples!(
        "submit reference.fa sample.fa.gz --label study=7"
        "submit reference.fa sample.fa.gz --compare --wait --out results"
    ))]
    Submit(Box<Submit>),
    /// Show how a job or a batch stands
    #[command(after_help = examples!("status \"$id\" --wait --json" "status --batch \"$batch\""))]
    #[command(override_usage = usage!("status", "--batch <ID>"))]
    Status(Status),
    /// Get the result of a job
    #[command(after_help = examples!(
        "fetch \"$id\" --wait --out results"
        "fetch \"$id\" --script script.tsv --html report.html"
    ))]
    Fetch(Fetch),
    /// Follow a job until it has ended
    #[command(after_help = examples!("watch \"$id\""))]
    Watch(Watch),
    /// Print a line for each job as it ends
    #[command(after_help = examples!(
        "events --batch \"$batch\""
        "events --batch \"$batch\" --cursor \"$cursor\" --json"
    ))]
    Events(Events),
    /// Run a failed or cancelled job again, or all such pairs of a batch; print the new ids
    #[command(after_help = examples!("retry \"$id\"" "retry --batch \"$batch\""))]
    #[command(override_usage = usage!("retry", "--batch <ID>"))]
    Retry(RunAgain),
    /// End a queued or running job, a batch, or all that has a label
    #[command(after_help = examples!("cancel \"$id\"" "cancel --label study=7"))]
    #[command(override_usage = usage!("cancel", "--batch <ID>", "--label <KEY=VALUE>", "--all"))]
    Cancel(Cancel),
    /// List jobs, newest first
    #[command(after_help = examples!("list --state failed --label study=7"))]
    List(List),
    /// List batches, newest first
    #[command(after_help = examples!("batches --label study=7"))]
    Batches(Newest),
    /// Remove a job that has ended, with its result; a batch; all that has a label; or an upload
    #[command(after_help = examples!("delete \"$id\"" "delete --batch \"$batch\""))]
    #[command(override_usage = usage!("delete", "--batch <ID>", "--label <KEY=VALUE>", "--all"))]
    Delete(Delete),
    /// Send a file to a server once, and print the digest that names it in jobs
    #[command(after_help = examples!("submit \"$(chiasma upload reference.fa.gz)\" sample.fa"))]
    Upload(Upload),
    /// List uploads, whole or not
    #[command(after_help = examples!("uploads --json"))]
    Uploads(OfOwner),
    /// Show a server's version and limits
    #[command(after_help = examples!("info --server https://host:50051 --json"))]
    Info(OfOwner),
    /// List the owners and what they use, with an operator's token
    #[command(after_help = examples!("owners --json"))]
    Owners(Asking),
    /// Find the rearrangements in a bundled example, through a temporary server
    #[command(after_help = examples!("demo --out demo"))]
    Demo(OutputFlags),
    /// Print a shell's completions
    #[command(after_help = examples!(
        "completions bash > ~/.local/share/bash-completion/completions/chiasma"
    ))]
    Completions(Completions),
}

#[derive(Args)]
pub(super) struct Explain {
    /// The script file, or - for standard input
    pub(super) script: OsString,
}

#[derive(Args)]
pub(super) struct Completions {
    /// The shell
    pub(super) shell: clap_complete::Shell,
}

#[derive(Args)]
#[command(mut_arg("min_block", |flag| flag.hide(true)))]
pub(super) struct Compare {
    /// FASTA, FASTQ, GenBank, EMBL, GFF3, GFA or 2bit; a gene order, a BUSCO table or another table of markers; plain or
    /// compressed. - reads standard input
    pub(super) reference: OsString,
    /// The genome that is compared with it, in any of those formats
    pub(super) sample: OsString,
    #[command(flatten)]
    pub(super) threads: ThreadFlag,
    #[command(flatten)]
    pub(super) pair: PairFlags,
    /// Take every record for a circle, but for those of a draft
    #[arg(long, help_heading = OVERRULING)]
    pub(super) circular: bool,
    /// The sample is a draft, so the ends of its records are no breakpoints
    #[arg(long, help_heading = OVERRULING)]
    pub(super) free_ends: bool,
    /// The reference is a draft
    #[arg(long, help_heading = OVERRULING)]
    pub(super) free_joins: bool,
    /// Whether the files have DNA or markers
    #[arg(long, help_heading = OVERRULING, default_value_t, value_parser = one_of::<Alphabet>(&["auto", "dna", "markers"]))]
    pub(super) alphabet: Alphabet,
    /// Take this genome from a gene-order file of several, as the reference
    #[arg(long, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    pub(super) initial_genome: Option<String>,
    /// The same for the sample
    #[arg(long, value_name = "NAME", value_parser = NonEmptyStringValueParser::new())]
    pub(super) target_genome: Option<String>,
    #[command(flatten)]
    pub(super) output: OutputFlags,
    #[command(flatten)]
    pub(super) limits: LimitFlags,
}

#[derive(Args)]
#[command(mut_arg("out", |flag| flag.hide(true)))]
pub(super) struct Solve {
    #[command(flatten)]
    pub(super) inputs: Inputs,
    #[command(flatten)]
    pub(super) settings: SettingFlags,
    #[command(flatten)]
    pub(super) threads: ThreadFlag,
    #[command(flatten)]
    pub(super) output: OutputFlags,
    #[command(flatten)]
    pub(super) limits: LimitFlags,
}

#[derive(Args)]
#[command(mut_arg("threads", |flag| flag.conflicts_with("server")))]
#[command(
    override_usage = "chiasma verify [OPTIONS] <INITIAL> <TARGET> <SCRIPT>\n       chiasma verify [OPTIONS] <GENOME>... <SCRIPT>"
)]
pub(super) struct Verify {
    #[command(flatten)]
    pub(super) inputs: Inputs,
    /// The script file, or the directory of a comparison's results. That of a history comes after all its genomes, in any order
    script: Vec<OsString>,
    /// Print the verdict as JSON
    #[arg(long)]
    pub(super) json: bool,
    /// Have this server do it, as a job
    #[arg(long, value_name = "URL")]
    pub(super) server: Option<String>,
    #[command(flatten)]
    pub(super) threads: ThreadFlag,
    #[command(flatten)]
    pub(super) credentials: Credentials,
    #[command(flatten)]
    pub(super) conditions: ConditionFlags,
    #[command(flatten)]
    pub(super) limits: LimitFlags,
}

impl Verify {
    /// Takes the last argument for the script, and those before it for the inputs.
    pub(super) fn script(&mut self) -> Result<PathBuf> {
        let is_of_a_pair = self.script.len() == 1;
        let path = PathBuf::from(self.inputs.take_last(std::mem::take(&mut self.script)));
        if !is_of_a_pair && !File::open(script_in(&path)).is_ok_and(ScriptFile::is_of_a_history) {
            let message = format!(
                "{path:?} is no script of a history, so verify takes three arguments: the initial set, the targets and the script"
            );
            bail!(WrongArguments(message));
        }
        Ok(path)
    }
}
