//! Finds, cancels and deletes one job.

use std::time::{Duration, SystemTime};

use bytesize::ByteSize;
use uuid::Uuid;

use super::hints::{Hint, slot};
use super::query::{Query, Row, parse, sql};
use super::{Result, Store, millis};
use crate::job::{Job, Outline, State, Terms};

/// The last millisecond that can be written as a date.
const LATEST: u64 = 253_402_300_799_999;

pub(super) fn time(millis: u64) -> SystemTime {
    SystemTime::UNIX_EPOCH + Duration::from_millis(millis)
}

/// Gives them as `$1` to `$4`.
pub(super) fn bind_terms(query: Query, terms: &Terms) -> Result<Query> {
    let query = query.bind(serde_json::to_string(&terms.labels)?).bind(i64::from(terms.priority));
    Ok(query.bind(terms.time_limit.map(millis)).bind(terms.threads.map(i64::from)))
}

/// Of a job or a batch.
pub(super) fn read_terms(row: &Row) -> Result<Terms> {
    Ok(Terms {
        labels: serde_json::from_str(row.get("labels")?)?,
        priority: row.number("priority")?,
        time_limit: row.optional_number("time_limit")?.map(Duration::from_millis),
        threads: row.optional_number("threads")?,
    })
}

pub(super) fn read_outline(row: &Row) -> Result<Option<Outline>> {
    Ok(row.get::<Option<&str>>("outline")?.map(serde_json::from_str).transpose()?)
}

pub(super) fn read_job(row: &Row) -> Result<Job> {
    let text = |column: &str| row.get::<Option<&str>>(column);
    let number = |column: &str| row.optional_number::<u64>(column);
    let state = parse(row.get("state")?)?;
    let attempts = row.number("attempts")?;
    let memory = ByteSize(row.number("memory")?);
    let date = |millis: u64| humantime::format_rfc3339_seconds(time(millis.min(LATEST)));
    let of_memory = number("fails_at")?.filter(|_| state == State::Queued).map(|end| {
        format!(
            "a worker with {memory} of memory for jobs; no live one has that, and unless one \
             starts, the job fails at {}",
            date(end)
        )
    });
    // A try at a bucket that is away may take long, and ends no wait.
    let is_held = state == State::Queued || state == State::Running && number("unread")? > Some(0);
    let of_outage = text("waits_for")?.zip(number("waits_until")?).filter(|_| is_held);
    let of_outage =
        of_outage.map(|(what, end)| format!("{what}; the job waits for that until {}", date(end)));
    let has_twins = state == State::Succeeded || number("unrelated")? == Some(1);
    Ok(Job {
        id: parse(row.get("id")?)?,
        state,
        phase: text("phase")?.map(parse).transpose()?,
        attempts,
        created: time(row.number("created_at")?),
        started: number("started_at")?.map(time),
        ended: number("ended_at")?.map(time),
        outcome: text("outcome")?.map(serde_json::from_str).transpose()?,
        request_id: row.get("request_id")?,
        terms: read_terms(row)?,
        cached: has_twins && attempts == 0,
        last_fault: row.get("last_fault")?,
        waits_for: of_memory.or(of_outage),
        outline: read_outline(row)?,
        place: text("batch")?.map(parse).transpose()?.zip(number("batch_row")?),
    })
}

// `owner || ''` keeps PostgreSQL to the index of ids, also before it has statistics.
impl Store {
    pub(crate) async fn job(&self, owner: &str, id: Uuid) -> Result<Option<Job>> {
        let query = sql!("SELECT * FROM jobs WHERE id = $1 AND owner || '' = $2");
        self.database.read(query.bind(id.to_string()).bind(owner)).await?.first(read_job)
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
