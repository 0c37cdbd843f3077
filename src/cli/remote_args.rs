//! The flags of the commands that call a server.

use std::ffi::OsString;

use clap::Args;
use clap::builder::NonEmptyStringValueParser;

use super::comparing::PairFlags;
use super::connection::{Connection, OnOwner};
use super::filing::{FilingFlags, LabelFilter, Selection};
use super::inputs::Inputs;
use super::results::OutputFlags;
use super::settings::SettingFlags;
use super::threads::ThreadFlag;
use super::values::one_of;
use crate::job::State;

#[derive(Args)]
pub(super) struct Submit {
    #[command(flatten)]
    pub(super) inputs: Inputs,
    /// Compare two assemblies, as `chiasma compare` does
    #[arg(long)]
    pub(super) compare: bool,
    #[command(flatten)]
    pub(super) pair: PairFlags,
    #[command(flatten)]
    pub(super) settings: SettingFlags,
    /// Wait for the job, and print its result in place of its id
    #[arg(long)]
    pub(super) wait: bool,
    #[command(flatten)]
    pub(super) filing: FilingFlags,
    #[command(flatten)]
    pub(super) threads: ThreadFlag,
    #[command(flatten)]
    pub(super) output: OutputFlags,
    #[command(flatten)]
    pub(super) connection: Connection,
}

/// All that a command needs to ask a server, and print its answer.
#[derive(Args)]
pub(super) struct Asking {
    /// Print JSON
    #[arg(long)]
    pub(super) json: bool,
    #[command(flatten)]
    pub(super) connection: Connection,
}

/// The same for a question about one owner.
#[derive(Args)]
pub(super) struct OfOwner {
    #[command(flatten)]
    pub(super) asking: Asking,
    #[command(flatten)]
    pub(super) on: OnOwner,
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub(super) struct JobOrBatch {
    /// The job's id
    pub(super) id: Option<String>,
    /// A batch, in place of a job
    #[arg(long, value_name = "ID")]
    pub(super) batch: Option<String>,
}

#[derive(Args)]
pub(super) struct Watch {
    /// The job's id
    pub(super) id: String,
    #[command(flatten)]
    pub(super) asking: Asking,
}

#[derive(Args)]
pub(super) struct Status {
    #[command(flatten)]
    pub(super) subject: JobOrBatch,
    /// Wait until it has ended
    #[arg(long)]
    pub(super) wait: bool,
    #[command(flatten)]
    pub(super) asking: Asking,
}

#[derive(Args)]
pub(super) struct Fetch {
    /// The job's id
    pub(super) id: String,
    /// Wait until the job has ended
    #[arg(long)]
    pub(super) wait: bool,
    #[command(flatten)]
    pub(super) output: OutputFlags,
    #[command(flatten)]
    pub(super) connection: Connection,
}

#[derive(Args)]
pub(super) struct RunAgain {
    #[command(flatten)]
    pub(super) subject: JobOrBatch,
    /// The same id gives the same new job, even after that has failed too
    #[arg(long, value_name = "ID", conflicts_with = "batch")]
    pub(super) request_id: Option<String>,
    #[command(flatten)]
    pub(super) asking: Asking,
}

#[derive(Args)]
pub(super) struct Events {
    /// Only the jobs of this batch; the command then ends when the batch has
    #[arg(long, value_name = "ID", value_parser = NonEmptyStringValueParser::new())]
    pub(super) batch: Option<String>,
    #[command(flatten)]
    pub(super) filter: LabelFilter,
    /// Go on after the line that had this cursor, or from `now` [default: the oldest ending]
    #[arg(long)]
    pub(super) cursor: Option<String>,
    #[command(flatten)]
    pub(super) asking: Asking,
}

#[derive(Args)]
pub(super) struct Cancel {
    #[command(flatten)]
    pub(super) selection: Selection,
    #[command(flatten)]
    pub(super) asking: Asking,
    #[command(flatten)]
    pub(super) on: OnOwner,
}

#[derive(Args)]
#[command(mut_arg("id", |id| id.help("The job's id, or the upload's digest")))]
pub(super) struct Delete {
    #[command(flatten)]
    pub(super) selection: Selection,
    #[command(flatten)]
    pub(super) connection: Connection,
    #[command(flatten)]
    pub(super) on: OnOwner,
}

#[derive(Args)]
pub(super) struct List {
    /// Only jobs in this state
    #[arg(long, value_parser = one_of::<State>(State::NAMES))]
    pub(super) state: Option<State>,
    /// Only the jobs of this batch
    #[arg(long, value_name = "ID", value_parser = NonEmptyStringValueParser::new())]
    pub(super) batch: Option<String>,
    #[command(flatten)]
    pub(super) newest: Newest,
}

#[derive(Args)]
pub(super) struct Newest {
    #[command(flatten)]
    pub(super) filter: LabelFilter,
    /// The most to show
    #[arg(long, value_name = "N", default_value_t = 100)]
    pub(super) limit: u32,
    #[command(flatten)]
    pub(super) asking: Asking,
    #[command(flatten)]
    pub(super) on: OnOwner,
}

#[derive(Args)]
pub(super) struct Upload {
    /// The file, or - for standard input
    pub(super) file: OsString,
    #[command(flatten)]
    pub(super) connection: Connection,
}
