//! A job, as its owner sees it.

use std::time::SystemTime;

use chiasma_core::named_enum;
use uuid::Uuid;

use super::{Outcome, Outline, Phase, Terms};

named_enum! {
    /// A job ends once, in one of the last three. `docs/architecture.md` has the diagram.
    pub(crate) enum State {
        Queued = "queued",
        Running = "running",
        Succeeded = "succeeded",
        Failed = "failed",
        Cancelled = "cancelled",
    }
}

impl State {
    pub(crate) fn has_ended(self) -> bool {
        !matches!(self, Self::Queued | Self::Running)
    }
}

impl From<&Outcome> for State {
    fn from(outcome: &Outcome) -> Self {
        match outcome {
            Outcome::Summary(_) | Outcome::Verdict(_) => Self::Succeeded,
            Outcome::Error(_) => Self::Failed,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Job {
    pub(crate) id: Uuid,
    pub(crate) state: State,
    pub(crate) phase: Option<Phase>,
    pub(crate) attempts: u32,
    pub(crate) created: SystemTime,
    pub(crate) started: Option<SystemTime>,
    pub(crate) ended: Option<SystemTime>,
    pub(crate) outcome: Option<Outcome>,
    pub(crate) request_id: Option<String>,
    pub(crate) terms: Terms,
    /// Whether it was answered from the result of an identical job.
    pub(crate) cached: bool,
    /// The system fault that ended the latest attempt.
    pub(crate) last_fault: Option<String>,
    /// What it needs, other than its turn.
    pub(crate) waits_for: Option<String>,
    /// A job that version 0.1 stored has none.
    pub(crate) outline: Option<Outline>,
    /// Its batch, and its row in that one's table.
    pub(crate) place: Option<(Uuid, u64)>,
}

/// The open work of all owners.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Backlog {
    pub(crate) queued: i64,
    pub(crate) running: i64,
    /// Those of the queued and the unfed that wait for room, or for the end of an outage.
    pub(crate) held: i64,
    /// The pairs of batches that have yet to get a job.
    pub(crate) unfed: i64,
}
