//! The commands and their flags.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser};

use super::inputs::{Inputs, LimitFlags};
use crate::named::UnknownName;
use crate::report::Settings;
use crate::script::Model;
use crate::solver::{Pass, Strategy};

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
    Serve(Serve),
    /// Queue a job on a server, and print its id
    Submit(Submit),
    /// Show how a job stands
    Status(Status),
    /// Get the result of a job
    Fetch(Fetch),
    /// Run a bundled example through a temporary server
    Demo,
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
    #[command(flatten)]
    pub(super) limits: LimitFlags,
}

#[derive(Args)]
pub(super) struct Serve {
    /// The address to listen on; port 0 takes a free one
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:50051")]
    pub(super) listen: SocketAddr,
    /// The SQLite file, which is created if need be
    #[arg(long, value_name = "PATH", default_value = "chiasma.db")]
    pub(super) database: String,
    /// How many jobs run at once [default: the number of cores]
    #[arg(long, value_name = "N")]
    pub(super) workers: Option<u16>,
    /// How long after a server's death its running jobs are taken up again
    #[arg(long, value_name = "TIME", default_value = "10s", value_parser = lease)]
    pub(super) lease: Duration,
    #[command(flatten)]
    pub(super) limits: LimitFlags,
}

#[derive(Args)]
pub(super) struct Submit {
    #[command(flatten)]
    pub(super) inputs: Inputs,
    #[command(flatten)]
    pub(super) options: OptionFlags,
    #[command(flatten)]
    pub(super) server: ServerFlag,
    /// Wait for the job, and print its result in place of its id
    #[arg(long)]
    pub(super) wait: bool,
    #[command(flatten)]
    pub(super) output: Output,
}

#[derive(Args)]
pub(super) struct Status {
    /// The job's id
    pub(super) id: String,
    #[command(flatten)]
    pub(super) server: ServerFlag,
    /// Wait until the job has ended
    #[arg(long)]
    pub(super) wait: bool,
    /// Print JSON
    #[arg(long)]
    pub(super) json: bool,
}

#[derive(Args)]
pub(super) struct Fetch {
    /// The job's id
    pub(super) id: String,
    #[command(flatten)]
    pub(super) server: ServerFlag,
    /// Wait until the job has ended
    #[arg(long)]
    pub(super) wait: bool,
    #[command(flatten)]
    pub(super) output: Output,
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
    /// Write the script to this file
    #[arg(long, value_name = "FILE")]
    pub(super) script: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    pub(super) json: bool,
}

#[derive(Args)]
pub(super) struct ServerFlag {
    /// The server to call
    #[arg(long = "server", value_name = "URL", env = "CHIASMA_SERVER")]
    #[arg(default_value = "http://127.0.0.1:50051")]
    pub(super) url: String,
}

pub(super) fn named<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = UnknownName> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}

fn lease(text: &str) -> Result<Duration> {
    let term = humantime::parse_duration(text)?;
    anyhow::ensure!((1..=86_400).contains(&term.as_secs()), "give from 1s to 24h");
    Ok(term)
}
