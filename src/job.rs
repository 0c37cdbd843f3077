//! The nouns that all layers share: what is asked for, how it stands, and what came of it. No I/O.
//!
//! The serde forms here are stored in databases and printed by `--json`, so they may only grow.

mod batch;
mod digest;
pub(crate) mod names;
mod outcome;
mod outline;
mod request;
mod status;

pub(crate) use batch::{Batch, BatchGenome, BatchRow, Crossing, Pair, PairCounts, Pairs};
pub(crate) use chiasma_core::task::{
    BlockFigures, Conditions, Failure, Phase, Progress, Reason, Saving, Settings, Summary, Verdict,
};
pub(crate) use digest::Digest;
pub(crate) use outcome::Outcome;
pub(crate) use outline::{InputFacts, MOST_LISTED, Outline};
pub(crate) use request::{Content, Labels, Purpose, Request, Task, Terms};
pub(crate) use status::{Backlog, Job, State};
