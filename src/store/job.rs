//! A job, as its callers see it.

use std::str::FromStr;
use std::time::{Duration, SystemTime};

use sqlx::Row;
use sqlx::sqlite::SqliteRow;
use uuid::Uuid;

use super::{Result, Store, StoreError};
use crate::named::{UnknownName, named_enum};
use crate::pipeline::Failure;
use crate::report::Summary;
use crate::solver::Phase;

/// How often a waiter looks for a change that another process made.
const POLL: Duration = Duration::from_millis(500);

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

#[derive(Clone, Debug)]
pub(crate) struct Job {
    pub(crate) id: Uuid,
    pub(crate) state: State,
    pub(crate) phase: Option<Phase>,
    pub(crate) attempts: u32,
    pub(crate) created: SystemTime,
    pub(crate) started: Option<SystemTime>,
    pub(crate) ended: Option<SystemTime>,
    pub(crate) summary: Option<Summary>,
    pub(crate) error: Option<Failure>,
}

impl Store {
    pub(crate) async fn job(&self, id: Uuid) -> Result<Option<Job>> {
        let query = sqlx::query("SELECT * FROM jobs WHERE id = $1").bind(id.to_string());
        let row = query.fetch_optional(&self.readers).await?;
        row.map(|row| job(id, &row)).transpose()
    }

    /// The job once it has ended, or as it stands when `give_up` resolves.
    pub(crate) async fn wait(&self, id: Uuid, give_up: impl Future) -> Result<Option<Job>> {
        let mut give_up = std::pin::pin!(give_up);
        let mut ended = self.ended.subscribe();
        loop {
            match self.job(id).await? {
                Some(job) if !job.state.has_ended() => {}
                other => return Ok(other),
            }
            tokio::select! {
                _ = tokio::time::timeout(POLL, ended.changed()) => {}
                _ = &mut give_up => return self.job(id).await,
            }
        }
    }
}

fn job(id: Uuid, row: &SqliteRow) -> Result<Job> {
    let time = |millis: u64| SystemTime::UNIX_EPOCH + Duration::from_millis(millis);
    let text = |column: &str| row.try_get::<Option<&str>, _>(column);
    let summary = text("summary")?.map(serde_json::from_str).transpose();
    let error = match text("error_reason")?.zip(text("error_message")?) {
        Some((reason, message)) => Some(Failure::new(parse(reason)?, message)),
        None => None,
    };
    Ok(Job {
        id,
        state: parse(row.try_get("state")?)?,
        phase: text("phase")?.map(parse).transpose()?,
        attempts: row.try_get("attempts")?,
        created: time(row.try_get("created_at")?),
        started: row.try_get::<Option<_>, _>("started_at")?.map(time),
        ended: row.try_get::<Option<_>, _>("ended_at")?.map(time),
        summary: summary.map_err(StoreError::damaged)?,
        error,
    })
}

pub(super) fn parse<T: FromStr<Err = UnknownName>>(name: &str) -> Result<T> {
    name.parse().map_err(StoreError::damaged)
}
