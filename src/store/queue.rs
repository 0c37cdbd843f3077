//! Jobs in, and leases on them.

use std::time::Duration;

use uuid::Uuid;

use super::job::parse;
use super::{Result, Store, StoreError, StoredInput, millis, now};
use crate::report::Settings;
use crate::solver::Phase;

/// One worker's right to one job. It is void once the job has been claimed again.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lease {
    pub(super) key: i64,
    pub(crate) attempt: u32,
}

pub(crate) struct Claim {
    pub(crate) id: String,
    pub(crate) lease: Lease,
}

impl Store {
    pub(crate) async fn submit(&self, options: &Settings, inputs: &[StoredInput]) -> Result<Uuid> {
        let id = Uuid::now_v7();
        let options = serde_json::to_string(options).map_err(std::io::Error::from)?;
        let mut transaction = self.begin().await?;
        let key: i64 = sqlx::query_scalar(
            "INSERT INTO jobs (id, options, created_at) VALUES ($1, $2, $3) RETURNING key",
        )
        .bind(id.to_string())
        .bind(options)
        .bind(now())
        .fetch_one(&mut *transaction)
        .await?;
        for (number, input) in (0i64..).zip(inputs) {
            sqlx::query("INSERT INTO inputs VALUES ($1, $2, $3, $4, $5)")
                .bind(key)
                .bind(number)
                .bind(input.side.name())
                .bind(input.kind.name())
                .bind(&input.name)
                .execute(&mut *transaction)
                .await?;
            for (chunk, data) in (0i64..).zip(&input.chunks) {
                sqlx::query("INSERT INTO input_chunks VALUES ($1, $2, $3, $4)")
                    .bind(key)
                    .bind(number)
                    .bind(chunk)
                    .bind(data)
                    .execute(&mut *transaction)
                    .await?;
            }
        }
        transaction.commit().await?;
        self.queued.notify_one();
        Ok(id)
    }

    /// Resolves when this process has queued a job.
    pub(crate) async fn queued(&self) {
        self.queued.notified().await;
    }

    /// Takes the oldest job that is queued, or whose worker has let its lease run out.
    pub(crate) async fn claim(&self, term: Duration) -> Result<Option<Claim>> {
        let mut transaction = self.begin().await?;
        let claimed: Option<(i64, String, u32)> = sqlx::query_as(
            "UPDATE jobs SET state = 'running', phase = $3, attempts = attempts + 1,
                             started_at = $1, lease_until = $1 + $2
             WHERE key = (SELECT key FROM jobs
                          WHERE ended_at IS NULL AND (state = 'queued' OR lease_until < $1)
                          ORDER BY key LIMIT 1)
             RETURNING key, id, attempts",
        )
        .bind(now())
        .bind(millis(term))
        .bind(Phase::Reading.name())
        .fetch_optional(&mut *transaction)
        .await?;
        transaction.commit().await?;
        Ok(claimed.map(|(key, id, attempt)| Claim { id, lease: Lease { key, attempt } }))
    }

    /// Extends a lease and records the phase. Returns whether the lease still held.
    pub(crate) async fn renew(&self, lease: Lease, term: Duration, phase: Phase) -> Result<bool> {
        let mut transaction = self.begin().await?;
        let updated = sqlx::query(
            "UPDATE jobs SET lease_until = $3, phase = $4
             WHERE key = $1 AND attempts = $2 AND state = 'running'",
        )
        .bind(lease.key)
        .bind(lease.attempt)
        .bind(now() + millis(term))
        .bind(phase.name())
        .execute(&mut *transaction)
        .await?;
        transaction.commit().await?;
        Ok(updated.rows_affected() == 1)
    }

    /// Puts a job back in the queue, as if this attempt had not been made.
    pub(crate) async fn hand_back(&self, lease: Lease) -> Result<()> {
        sqlx::query(
            "UPDATE jobs SET state = 'queued', phase = NULL, lease_until = NULL,
                             attempts = attempts - 1
             WHERE key = $1 AND attempts = $2 AND state = 'running'",
        )
        .bind(lease.key)
        .bind(lease.attempt)
        .execute(&self.writer)
        .await?;
        Ok(())
    }

    /// What a worker needs to run a job.
    pub(crate) async fn request(&self, lease: Lease) -> Result<(Settings, Vec<StoredInput>)> {
        let options: String = sqlx::query_scalar("SELECT options FROM jobs WHERE key = $1")
            .bind(lease.key)
            .fetch_one(&self.readers)
            .await?;
        let rows: Vec<(i64, String, String, String)> = sqlx::query_as(
            "SELECT number, side, kind, name FROM inputs WHERE job = $1 ORDER BY number",
        )
        .bind(lease.key)
        .fetch_all(&self.readers)
        .await?;

        let mut inputs = Vec::new();
        for (number, side, kind, name) in rows {
            let chunks = sqlx::query_scalar(
                "SELECT data FROM input_chunks WHERE job = $1 AND input = $2 ORDER BY number",
            );
            let chunks = chunks.bind(lease.key).bind(number);
            inputs.push(StoredInput {
                side: parse(&side)?,
                kind: parse(&kind)?,
                name,
                chunks: chunks.fetch_all(&self.readers).await?,
            });
        }
        let options = serde_json::from_str(&options).map_err(StoreError::damaged)?;
        Ok((options, inputs))
    }
}
