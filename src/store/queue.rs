//! Leases on jobs: taken, kept, and given up.

use std::cmp::Reverse;
use std::time::Duration;

use sqlx::Row;
use sqlx::sqlite::SqliteRow;
use uuid::Uuid;

use super::job::parse;
use super::{Draft, Outcome, Result, Store, millis, now};
use crate::pipeline::{Failure, Reason};
use crate::solver::Phase;

/// One worker's right to one job. It is void once the job has left the state it was claimed in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lease {
    pub(crate) id: Uuid,
    pub(crate) attempt: u32,
    pub(super) key: i64,
    pub(super) fence: i64,
    /// Set on a lease that was found lapsed, which may be taken only if it has not been renewed.
    pub(super) lapsed_at: Option<i64>,
}

pub(crate) struct Claim {
    pub(crate) lease: Lease,
    priority: i32,
    pub(crate) time_limit: Option<Duration>,
    /// Since it was submitted.
    pub(crate) waited: Duration,
    /// The request has this many chunks, and a small one has no more than the first.
    pub(crate) chunks: u32,
    pub(crate) first_chunk: Vec<u8>,
    pub(crate) uploads: u32,
    /// The bytes that its owner has stored.
    pub(crate) stored: u64,
}

/// What happens to a job after a system fault.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Retry {
    pub(crate) attempts: u32,
    /// The wait after the first attempt. It doubles with each, up to 64 times this.
    pub(crate) delay: Duration,
}

impl Lease {
    pub(super) fn from_row(row: &SqliteRow) -> Result<Self> {
        Ok(Self {
            id: parse(row.try_get("id")?)?,
            attempt: row.try_get("attempts")?,
            key: row.try_get("key")?,
            fence: row.try_get("fence")?,
            lapsed_at: None,
        })
    }
}

impl Claim {
    fn from_row(row: &SqliteRow) -> Result<Self> {
        Ok(Self {
            lease: Lease::from_row(row)?,
            priority: row.try_get("priority")?,
            time_limit: row.try_get::<Option<_>, _>("time_limit")?.map(Duration::from_millis),
            waited: Duration::from_millis(row.try_get("waited")?),
            chunks: row.try_get("chunks")?,
            first_chunk: row.try_get("data")?,
            uploads: row.try_get("uploads")?,
            stored: row.try_get("stored")?,
        })
    }
}

impl Store {
    /// Resolves when this process has queued a job.
    pub(crate) async fn queued(&self) {
        self.queued.notified().await;
    }

    /// Takes the first jobs in the queue. An attempt counts from now, so that a job that kills its
    /// worker cannot do so for ever.
    pub(crate) async fn claim(&self, term: Duration, most: u32) -> Result<Vec<Claim>> {
        // With a bare parameter as its LIMIT, SQLite would prepare the statement again each time.
        let rows = self.writer.write((term, most), |db, &(term, most)| {
            let query = sqlx::query(
                "UPDATE jobs SET state = 'running', phase = $3, fence = fence + 1,
                                 attempts = attempts + 1, started_at = $1, lease_until = $1 + $2
                 WHERE key IN (SELECT key FROM jobs INDEXED BY jobs_queued
                               WHERE state = 'queued' AND not_before <= $1
                               ORDER BY priority DESC, key LIMIT $4 + 0)
                 RETURNING key, id, fence, attempts, priority, time_limit, chunks, uploads,
                     max($1 - created_at, 0) AS waited,
                     (SELECT bytes FROM usage WHERE usage.owner = jobs.owner) AS stored,
                     (SELECT data FROM request_chunks WHERE job = key AND number = 0) AS data",
            );
            let query = query.bind(now()).bind(millis(term)).bind(Phase::Reading.name()).bind(most);
            Box::pin(async move { Ok(query.fetch_all(db).await?) })
        });
        let mut claims = rows.await?.iter().map(Claim::from_row).collect::<Result<Vec<_>>>()?;
        claims.sort_by_key(|claim| (Reverse(claim.priority), claim.lease.key));
        claims.iter().for_each(|claim| self.announce(claim.lease.id, false));
        Ok(claims)
    }

    pub(crate) async fn request_chunk(&self, lease: Lease, number: u32) -> Result<Vec<u8>> {
        let query =
            sqlx::query_scalar("SELECT data FROM request_chunks WHERE job = $1 AND number = $2");
        Ok(query.bind(lease.key).bind(number).fetch_one(&self.readers).await?)
    }

    /// The key of one of the uploads that a job names.
    pub(crate) async fn job_upload(&self, lease: Lease, number: u32) -> Result<i64> {
        let query =
            sqlx::query_scalar("SELECT upload FROM job_uploads WHERE job = $1 AND number = $2");
        Ok(query.bind(lease.key).bind(number).fetch_one(&self.readers).await?)
    }

    /// Whether a lease still holds, found without a write.
    pub(crate) async fn holds(&self, lease: Lease) -> Result<bool> {
        let query =
            sqlx::query("SELECT 1 FROM jobs WHERE key = $1 AND fence = $2 AND state = 'running'");
        let row = query.bind(lease.key).bind(lease.fence).fetch_optional(&self.readers).await?;
        Ok(row.is_some())
    }

    /// Extends a lease and records the phase. Returns whether the lease still held.
    pub(crate) async fn renew(&self, lease: Lease, term: Duration, phase: Phase) -> Result<bool> {
        let sql = "UPDATE jobs SET lease_until = $3, phase = $4
                   WHERE key = $1 AND fence = $2 AND state = 'running'";
        self.update(sql, lease, term, phase.name().into()).await
    }

    /// Puts a job back in the queue, as if this attempt had not been made.
    pub(crate) async fn hand_back(&self, lease: Lease) -> Result<bool> {
        let sql = "UPDATE jobs SET state = 'queued', phase = NULL, lease_until = NULL,
                                   attempts = attempts - 1,
                                   started_at = CASE WHEN attempts > 1 THEN started_at END
                   WHERE key = $1 AND fence = $2 AND state = 'running'";
        let handed = self.update(sql, lease, Duration::ZERO, String::new()).await;
        handed.inspect(|_| self.queued.notify_one())
    }

    /// Ends an attempt that met a system fault. Returns whether the job will be tried again, or
    /// `None` if the lease was void.
    pub(crate) async fn fault(
        &self,
        lease: Lease,
        retry: Retry,
        fault: &str,
    ) -> Result<Option<bool>> {
        if lease.attempt >= retry.attempts {
            let message = format!("gave up after attempt {}: {fault}", lease.attempt);
            let outcome = Outcome::Error(Failure::new(Reason::Internal, message));
            return Ok(self.finish(lease, &outcome, Draft::default()).await?.then_some(false));
        }
        let sql = "UPDATE jobs SET state = 'queued', phase = NULL, lease_until = NULL,
                                   not_before = $3, last_fault = $4
                   WHERE key = $1 AND fence = $2 AND state = 'running'
                     AND ($5 IS NULL OR lease_until < $5)";
        let delay = retry.delay.saturating_mul(1 << lease.attempt.saturating_sub(1).min(6));
        Ok(self.update(sql, lease, delay, fault.into()).await?.then_some(true))
    }

    /// `sql` gets the key, the fence, the time `after` now, `text` and `lapsed_at`.
    async fn update(
        &self,
        sql: &'static str,
        lease: Lease,
        after: Duration,
        text: String,
    ) -> Result<bool> {
        let updated =
            self.writer.write((sql, lease, after, text), |db, (sql, lease, after, text)| {
                let query = sqlx::query(*sql).bind(lease.key).bind(lease.fence);
                let query = query.bind(now() + millis(*after)).bind(text).bind(lease.lapsed_at);
                Box::pin(async move { Ok(query.execute(db).await?.rows_affected() == 1) })
            });
        updated.await.inspect(|_| self.announce(lease.id, false))
    }
}
