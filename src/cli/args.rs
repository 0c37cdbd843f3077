//! The commands and their flags.

use std::ffi::OsString;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser};

use super::inputs::{Inputs, LimitFlags};
use super::node::{Import, NodeFlags, Serve};
use crate::named::UnknownName;
use crate::report::Settings;
use crate::script::Model;
use crate::solver::{Pass, Strategy};
use crate::store::State;

/// Finds a short script of translocations from one genome to another, replays it, and proves how
/// far from the shortest it can be.
#[derive(Parser)]
#[command(name = "chiasma", version)]
pub(super) enum Command {
    /// Solve here, with no server
    #[command(after_help = "Examples:\n  \
        chiasma solve reference.fa sample.fa.gz --script script.tsv\n  \
        chiasma solve --strings a,b,c abcabcabc")]
    Solve(Solve),
    /// Replay a script; exit with 0 only if it holds
    Verify(Verify),
    /// Run the gRPC service
    Serve(Box<Serve>),
    /// Run the jobs of a database, and take no calls
    Worker(Box<NodeFlags>),
    /// Copy all jobs, results and uploads from a SQLite file into PostgreSQL
    Import(Import),
    /// Exit with 0 only if a node is serving
    Health(Connection),
    /// Queue a job on a server, and print its id
    Submit(Submit),
    /// Show how a job stands
    Status(Status),
    /// Get the result of a job
    Fetch(Fetch),
    /// Follow a job until it has ended
    Watch(OneJob),
    /// End a queued or running job
    Cancel(OneJob),
    /// List jobs, newest first
    List(List),
    /// Remove a job that has ended, with its result; or an upload
    Delete(Delete),
    /// Send a file to a server once, and print the digest that names it in jobs
    Upload(Upload),
    /// Show a server's version and limits
    Info(Info),
    /// Run a bundled example through a temporary server
    Demo,
    #[command(name = crate::worker::child::COMMAND, hide = true)]
    SolverProcess,
}

#[derive(Args)]
pub(super) struct Solve {
    #[command(flatten)]
    pub(super) inputs: Inputs,
    #[command(flatten)]
    pub(super) options: OptionFlags,
    #[command(flatten)]
    pub(super) output: Output,
    #[command(flatten)]
    pub(super) limits: LimitFlags,
}

#[derive(Args)]
pub(super) struct Verify {
    #[command(flatten)]
    pub(super) inputs: Inputs,
    /// The script file
    pub(super) script: PathBuf,
    /// Have this server do it, as a job
    #[arg(long, value_name = "URL")]
    pub(super) server: Option<String>,
    /// The bearer token for --server
    #[arg(long, env = "CHIASMA_TOKEN", hide_env_values = true, allow_hyphen_values = true)]
    pub(super) token: Option<String>,
    /// The certificate to trust for --server
    #[arg(long, env = "CHIASMA_CA", value_name = "FILE")]
    pub(super) ca: Option<PathBuf>,
    #[command(flatten)]
    pub(super) limits: LimitFlags,
}

#[derive(Args)]
pub(super) struct Submit {
    #[command(flatten)]
    pub(super) inputs: Inputs,
    #[command(flatten)]
    pub(super) options: OptionFlags,
    /// Wait for the job, and print its result in place of its id
    #[arg(long)]
    pub(super) wait: bool,
    #[command(flatten)]
    pub(super) output: Output,
    /// Makes the command safe to repeat: the same id gives the same job
    #[arg(long, value_name = "ID")]
    pub(super) request_id: Option<String>,
    /// A label to find the job by; may be repeated
    #[arg(long = "label", value_name = "KEY=VALUE", value_parser = label)]
    pub(super) labels: Vec<(String, String)>,
    /// Higher ones run first
    #[arg(long, value_name = "N", default_value_t = 0, allow_negative_numbers = true)]
    pub(super) priority: i32,
    /// How long the job may run, such as 90s or 2h
    #[arg(long, value_name = "TIME", value_parser = duration)]
    pub(super) time_limit: Option<Duration>,
    #[command(flatten)]
    pub(super) connection: Connection,
}

#[derive(Args)]
pub(super) struct OneJob {
    /// The job's id
    pub(super) id: String,
    /// Print JSON
    #[arg(long)]
    pub(super) json: bool,
    #[command(flatten)]
    pub(super) connection: Connection,
}

#[derive(Args)]
pub(super) struct Status {
    /// Wait until the job has ended
    #[arg(long)]
    pub(super) wait: bool,
    #[command(flatten)]
    pub(super) job: OneJob,
}

#[derive(Args)]
pub(super) struct Fetch {
    /// The job's id
    pub(super) id: String,
    /// Wait until the job has ended
    #[arg(long)]
    pub(super) wait: bool,
    #[command(flatten)]
    pub(super) output: Output,
    #[command(flatten)]
    pub(super) connection: Connection,
}

#[derive(Args)]
pub(super) struct Delete {
    /// The job's id, or the upload's digest
    pub(super) id: String,
    #[command(flatten)]
    pub(super) connection: Connection,
}

#[derive(Args)]
pub(super) struct List {
    /// Only jobs in this state
    #[arg(long, value_parser = named::<State>(State::NAMES))]
    pub(super) state: Option<State>,
    /// Only jobs with this label; may be repeated
    #[arg(long = "label", value_name = "KEY=VALUE", value_parser = label)]
    pub(super) labels: Vec<(String, String)>,
    /// The most jobs to show
    #[arg(long, value_name = "N", default_value_t = 100)]
    pub(super) limit: u32,
    /// Print JSON
    #[arg(long)]
    pub(super) json: bool,
    #[command(flatten)]
    pub(super) connection: Connection,
}

#[derive(Args)]
pub(super) struct Upload {
    /// The file, or - for standard input
    pub(super) file: OsString,
    #[command(flatten)]
    pub(super) connection: Connection,
}

#[derive(Args)]
pub(super) struct Info {
    /// Print JSON
    #[arg(long)]
    pub(super) json: bool,
    #[command(flatten)]
    pub(super) connection: Connection,
}

#[derive(Args)]
pub(super) struct OptionFlags {
    /// How the script is planned: as short as chiasma can, or as in the paper
    #[arg(long, default_value_t, value_parser = named::<Strategy>(Strategy::NAMES))]
    strategy: Strategy,
    /// How many outputs of a step may be used
    #[arg(long, default_value_t, value_parser = named::<Model>(Model::NAMES))]
    model: Model,
    /// Add the reverse complement of each initial record to the initial set
    #[arg(long)]
    both_strands: bool,
    /// Fail if only the targets have an ambiguity code such as N, in place of adding it
    #[arg(long)]
    refuse_ambiguity: bool,
    /// Leave out passes of the best strategy
    #[arg(long, value_name = "PASS", value_delimiter = ',')]
    #[arg(value_parser = named::<Pass>(Pass::NAMES))]
    skip_passes: Vec<Pass>,
}

impl OptionFlags {
    pub(super) fn settings(self, inputs: &Inputs) -> Settings {
        Settings {
            strategy: self.strategy,
            model: self.model,
            both_strands: self.both_strands,
            skip_passes: self.skip_passes,
            alphabet: inputs.alphabet(self.both_strands),
            refuse_ambiguity: self.refuse_ambiguity,
        }
    }
}

#[derive(Args, Default)]
pub(super) struct Output {
    /// Write the script to this file; with - it goes to standard output, and the summary to
    /// standard error
    #[arg(long, value_name = "FILE")]
    pub(super) script: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    pub(super) json: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Connection")]
pub(super) struct Connection {
    /// The server to call
    #[arg(long, env = "CHIASMA_SERVER", value_name = "URL")]
    #[arg(default_value = "http://127.0.0.1:50051")]
    pub(super) server: String,
    /// The bearer token; the variable keeps it out of the process list
    #[arg(long, env = "CHIASMA_TOKEN", hide_env_values = true, allow_hyphen_values = true)]
    pub(super) token: Option<String>,
    /// A PEM certificate to trust for https, in place of the system's
    #[arg(long, env = "CHIASMA_CA", value_name = "FILE")]
    pub(super) ca: Option<PathBuf>,
}

pub(super) fn named<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = UnknownName> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}

/// Capped, so that it can be added to any time.
pub(super) fn duration(text: &str) -> Result<Duration> {
    Ok(humantime::parse_duration(text)?.min(Duration::from_hours(24 * 365 * 1000)))
}

fn label(text: &str) -> Result<(String, String)> {
    let (name, value) = text.split_once('=').context("a label is KEY=VALUE")?;
    Ok((name.into(), value.into()))
}
