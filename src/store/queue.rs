//! Leases on jobs: kept, and given up.

use std::time::Duration;

use super::hints::{Hint, slot};
use super::query::{Query, sql};
use super::{Lease, PendingResult, Result, Store, millis};
use crate::job::{Failure, Outcome, Phase, Reason};

/// What happens to a job after a system fault.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Retry {
    pub(crate) attempts: u32,
    /// The wait after the first attempt. It doubles with each, up to 64 times this.
    pub(crate) delay: Duration,
}

impl Store {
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

    /// Puts a job back in the queue, as if this attempt had not been made. `need` has the bytes of
    /// memory that it has been found to need, and its error in case no worker has them.
    pub(crate) async fn hand_back(
        &self,
        lease: Lease,
        need: Option<(u64, &Failure)>,
    ) -> Result<bool> {
        let query = sql!(
            "UPDATE jobs SET state = 'queued', phase = NULL, lease_until = NULL,
                             attempts = attempts - 1,
                             started_at = CASE WHEN attempts > 1 THEN started_at END,
                             memory = coalesce($4, memory), shortfall = coalesce($5, shortfall)
             WHERE key = $1 AND fence = $2 AND phase IS NOT NULL"
        );
        let shortfall = need.map(|(_, failure)| serde_json::to_string(failure)).transpose()?;
        let query = lease.bind(query).bind(need.map(|(bytes, _)| bytes as i64));
        let handed = self.update(lease, query.bind(shortfall.as_deref())).await;
        handed.inspect(|_| self.hints.give(Hint::Queued))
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
                .finish(lease, &outcome, &PendingResult::default())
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
