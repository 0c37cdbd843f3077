//! Leases on jobs: taken, kept, and given up.

use std::cmp::Reverse;
use std::time::Duration;

use super::hints::{Hint, slot};
use super::query::{Query, Row, sql};
use super::{Lease, PendingScript, Result, Store, millis};
use crate::job::{Failure, Outcome, Phase, Reason};

/// A job that a worker has taken, with what it needs to start.
pub(crate) struct Claim {
    pub(crate) lease: Lease,
    priority: i32,
    pub(crate) time_limit: Option<Duration>,
    /// Since it was submitted, if this is its first claim.
    pub(crate) waited: Option<Duration>,
    /// The request has this many chunks. The first comes along if the request is small.
    pub(crate) chunks: u32,
    pub(crate) first_chunk: Option<Vec<u8>>,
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

impl Claim {
    fn from_row(row: &Row) -> Result<Self> {
        let lease = Lease::from_row(row)?;
        let waited = Duration::from_millis(row.number("waited").unwrap_or(0));
        Ok(Self {
            lease,
            priority: row.number("priority")?,
            time_limit: row.optional_number("time_limit")?.map(Duration::from_millis),
            waited: (lease.fence == 1).then_some(waited),
            chunks: row.number("chunks")?,
            first_chunk: row.get("data")?,
            uploads: row.number("uploads")?,
            stored: row.number("stored")?,
        })
    }
}

impl Store {
    /// Takes the first jobs in the queue. An attempt counts from now, so that a job that kills its
    /// worker cannot do so for ever.
    pub(crate) async fn claim(&self, term: Duration, most: u32) -> Result<Vec<Claim>> {
        // PostgreSQL makes the array once; a plain subquery it may run again, and take more rows.
        // With a bare parameter as its LIMIT, SQLite would prepare the statement again each time.
        // The answer is kept small, or a frozen worker's full socket would hold up the commit.
        let query = sql!(
            "UPDATE jobs SET state = 'running', phase = $2, fence = fence + 1,
                             attempts = attempts + 1, started_at = (SELECT now FROM clock),
                             lease_until = (SELECT now FROM clock) + $1
             WHERE key" [sqlite "IN ("] [postgres "= ANY (ARRAY("]
                "SELECT key FROM jobs" [sqlite "INDEXED BY jobs_queued"]
                "WHERE state = 'queued' AND not_before <= (SELECT now FROM clock)
                 ORDER BY priority DESC, key LIMIT $3 + 0" [postgres "FOR UPDATE SKIP LOCKED)"] ")
             RETURNING key, id, fence, attempts, priority, time_limit, chunks, uploads,
                 started_at - created_at AS waited,
                 (SELECT bytes FROM usage WHERE usage.owner = jobs.owner) AS stored,
                 (SELECT data FROM request_chunks
                  WHERE job = key AND number = 0 AND length(data) <= 2048) AS data"
        );
        let query = query.bind(millis(term)).bind(Phase::Reading.name()).bind(most);
        let rows = self.database.write(query).await?.rows;
        let mut claims = rows.iter().map(Claim::from_row).collect::<Result<Vec<_>>>()?;
        claims.sort_by_key(|claim| (Reverse(claim.priority), claim.lease.key));
        claims.iter().for_each(|claim| self.hints.give(Hint::Changed(slot(claim.lease.id))));
        Ok(claims)
    }

    pub(crate) async fn request_chunk(&self, lease: Lease, number: u32) -> Result<Vec<u8>> {
        let query = sql!("SELECT data FROM request_chunks WHERE job = $1 AND number = $2");
        self.database.read(query.bind(lease.key).bind(number)).await?.one()?.get("data")
    }

    /// The key of one of the uploads that a job names.
    pub(crate) async fn job_upload(&self, lease: Lease, number: u32) -> Result<i64> {
        let query = sql!("SELECT upload FROM job_uploads WHERE job = $1 AND number = $2");
        self.database.read(query.bind(lease.key).bind(number)).await?.one()?.get("upload")
    }

    /// Whether a lease still holds, found without a write.
    pub(crate) async fn holds(&self, lease: Lease) -> Result<bool> {
        let query = sql!("SELECT 1 FROM jobs WHERE key = $1 AND fence = $2 AND phase IS NOT NULL");
        Ok(!self.database.read(query.bind(lease.key).bind(lease.fence)).await?.rows.is_empty())
    }

    /// Extends a lease and records the phase. Returns whether the lease still held.
    pub(crate) async fn renew(&self, lease: Lease, term: Duration, phase: Phase) -> Result<bool> {
        let query = sql!(
            "UPDATE jobs SET lease_until = (SELECT now FROM clock) + $4, phase = $5
             WHERE key = $1 AND fence = $2 AND phase IS NOT NULL"
        );
        self.update(lease, lease.bind(query).bind(millis(term)).bind(phase.name())).await
    }

    /// Puts a job back in the queue, as if this attempt had not been made.
    pub(crate) async fn hand_back(&self, lease: Lease) -> Result<bool> {
        let query = sql!(
            "UPDATE jobs SET state = 'queued', phase = NULL, lease_until = NULL,
                             attempts = attempts - 1,
                             started_at = CASE WHEN attempts > 1 THEN started_at END
             WHERE key = $1 AND fence = $2 AND phase IS NOT NULL"
        );
        self.update(lease, lease.bind(query)).await.inspect(|_| self.hints.give(Hint::Queued))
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
            return Ok(self
                .finish(lease, &outcome, &PendingScript::default())
                .await?
                .then_some(false));
        }
        let query = sql!(
            "UPDATE jobs SET state = 'queued', phase = NULL, lease_until = NULL,
                             not_before = (SELECT now FROM clock) + $4, last_fault = $5
             WHERE key = $1 AND fence = $2 AND phase IS NOT NULL
               AND ($3 IS NULL OR lease_until < $3)"
        );
        let delay = retry.delay.saturating_mul(1 << lease.attempt.saturating_sub(1).min(6));
        let query = lease.bind(query).bind(millis(delay)).bind(fault);
        Ok(self.update(lease, query).await?.then_some(true))
    }

    async fn update(&self, lease: Lease, query: Query) -> Result<bool> {
        let changed = self.database.write(query).await?.changed;
        self.hints.give(Hint::Changed(slot(lease.id)));
        Ok(changed)
    }
}
