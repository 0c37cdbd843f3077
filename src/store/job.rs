//! A job, as its owner sees it and ends it.

use std::collections::BTreeMap;
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::hints::{Hint, slot};
use super::query::{Query, Row, sql};
use super::{Result, Store, StoreError};
use crate::job::Phase;
use crate::named::named_enum;
use crate::pipeline::Failure;
use crate::report::{Summary, Verdict};

named_enum! {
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

pub(crate) type Labels = BTreeMap<String, String>;

/// How a job is filed and scheduled. None of it bears on the result.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Terms {
    pub(crate) labels: Labels,
    pub(crate) priority: i32,
    /// In whole milliseconds.
    pub(crate) time_limit: Option<Duration>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Outcome {
    Summary(Summary),
    Verdict(Verdict),
    Error(Failure),
}

impl Outcome {
    pub(crate) fn state(&self) -> State {
        if matches!(self, Self::Error(_)) { State::Failed } else { State::Succeeded }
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
    pub(crate) cached: bool,
    pub(crate) last_fault: Option<String>,
}

impl Job {
    pub(super) fn from_row(row: &Row) -> Result<Self> {
        let time = |millis: u64| SystemTime::UNIX_EPOCH + Duration::from_millis(millis);
        let text = |column: &str| row.get::<Option<&str>>(column);
        let number = |column: &str| row.optional_number::<u64>(column);
        let state = parse(row.get("state")?)?;
        let attempts = row.number("attempts")?;
        Ok(Self {
            id: parse(row.get("id")?)?,
            state,
            phase: text("phase")?.map(parse).transpose()?,
            attempts,
            created: time(row.number("created_at")?),
            started: number("started_at")?.map(time),
            ended: number("ended_at")?.map(time),
            outcome: text("outcome")?.map(serde_json::from_str).transpose()?,
            request_id: row.get("request_id")?,
            terms: Terms {
                labels: serde_json::from_str(row.get("labels")?)?,
                priority: row.number("priority")?,
                time_limit: number("time_limit")?.map(Duration::from_millis),
            },
            cached: state == State::Succeeded && attempts == 0,
            last_fault: row.get("last_fault")?,
        })
    }
}

pub(super) fn parse<T: std::str::FromStr<Err: ToString>>(text: &str) -> Result<T> {
    text.parse().map_err(StoreError::damaged)
}

// `owner || ''` keeps PostgreSQL to the index of ids, also before it has statistics.
impl Store {
    pub(crate) async fn job(&self, owner: &str, id: Uuid) -> Result<Option<Job>> {
        let query = sql!("SELECT * FROM jobs WHERE id = $1 AND owner || '' = $2");
        self.database.read(query.bind(id.to_string()).bind(owner)).await?.first(Job::from_row)
    }

    /// Returns whether this call ended the job. Its worker finds out when it next looks.
    pub(crate) async fn cancel(&self, owner: &str, id: Uuid) -> Result<bool> {
        let query = sql!(
            "UPDATE jobs SET state = 'cancelled', phase = NULL, lease_until = NULL,
                             ended_at = (SELECT now FROM clock)
             WHERE id = $1 AND owner || '' = $2 AND ended_at IS NULL"
        );
        self.change(query, owner, id).await.inspect(|_| self.hints.give(Hint::Cancelled(slot(id))))
    }

    /// Returns whether the job had ended, and is gone now.
    pub(crate) async fn delete(&self, owner: &str, id: Uuid) -> Result<bool> {
        let query =
            sql!("DELETE FROM jobs WHERE id = $1 AND owner || '' = $2 AND ended_at IS NOT NULL");
        self.change(query, owner, id).await
    }

    async fn change(&self, query: Query, owner: &str, id: Uuid) -> Result<bool> {
        Ok(self.database.write(query.bind(id.to_string()).bind(owner)).await?.changed)
    }
}
