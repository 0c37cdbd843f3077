//! Outcomes in, and scripts out.

use uuid::Uuid;

use super::{Lease, Result, ScriptChunk, State, Store, now};
use crate::pipeline::Failure;
use crate::report::Summary;

type Outcome = std::result::Result<(Summary, Vec<ScriptChunk>), Failure>;

impl Store {
    /// Ends a job in one commit. Returns `false`, and stores nothing, if the lease is void.
    pub(crate) async fn finish(&self, lease: Lease, outcome: &Outcome) -> Result<bool> {
        let (state, summary, chunks, error) = match outcome {
            Ok((summary, chunks)) => {
                let summary = serde_json::to_string(summary).map_err(std::io::Error::from)?;
                (State::Succeeded, Some(summary), &chunks[..], None)
            }
            Err(failure) => (State::Failed, None, &[][..], Some(failure)),
        };
        let mut transaction = self.begin().await?;
        let updated = sqlx::query(
            "UPDATE jobs SET state = $3, phase = NULL, lease_until = NULL, ended_at = $4,
                             summary = $5, error_reason = $6, error_message = $7
             WHERE key = $1 AND attempts = $2 AND state = 'running'",
        )
        .bind(lease.key)
        .bind(lease.attempt)
        .bind(state.name())
        .bind(now())
        .bind(summary)
        .bind(error.map(|error| error.reason.name()))
        .bind(error.map(|error| &error.message))
        .execute(&mut *transaction)
        .await?;
        if updated.rows_affected() == 0 {
            return Ok(false);
        }
        for (number, chunk) in (0i64..).zip(chunks) {
            sqlx::query("INSERT INTO script_chunks VALUES ($1, $2, $3, $4)")
                .bind(lease.key)
                .bind(number)
                .bind(chunk.last_step)
                .bind(&chunk.data)
                .execute(&mut *transaction)
                .await?;
        }
        transaction.commit().await?;
        self.ended.send_replace(());
        Ok(true)
    }

    /// The first chunk from number `from` on that holds more than the first `skip` steps, and its
    /// number. A chunk a query keeps no transaction open while a slow client reads.
    pub(crate) async fn script_chunk(
        &self,
        id: Uuid,
        from: u32,
        skip: u32,
    ) -> Result<Option<(u32, ScriptChunk)>> {
        let row: Option<(u32, Option<u32>, Vec<u8>)> = sqlx::query_as(
            "SELECT number, last_step, data FROM script_chunks
             WHERE job = (SELECT key FROM jobs WHERE id = $1) AND number >= $2
               AND (last_step IS NULL OR last_step > $3)
             ORDER BY number LIMIT 1",
        )
        .bind(id.to_string())
        .bind(from)
        .bind(skip)
        .fetch_optional(&self.readers)
        .await?;
        Ok(row.map(|(number, last_step, data)| (number, ScriptChunk { last_step, data })))
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::pipeline::Reason;
    use crate::report::Settings;
    use crate::solver::Phase;

    #[tokio::test]
    async fn only_the_latest_lease_can_end_a_job() {
        let directory = tempfile::tempdir().unwrap();
        let store = Store::open(&directory.path().join("jobs.db")).await.unwrap();
        let id = store.submit(&Settings::default(), &[]).await.unwrap();
        let hour = Duration::from_secs(3600);

        let lapsed = store.claim(Duration::ZERO).await.unwrap().unwrap().lease;
        let current = loop {
            if let Some(claim) = store.claim(hour).await.unwrap() {
                break claim.lease;
            }
        };
        assert!(store.claim(hour).await.unwrap().is_none());
        assert!(!store.renew(lapsed, hour, Phase::Storing).await.unwrap());

        let failure = |message: &str| Err(Failure::new(Reason::Internal, message));
        assert!(!store.finish(lapsed, &failure("late")).await.unwrap());
        assert!(store.finish(current, &failure("first")).await.unwrap());
        assert!(!store.finish(current, &failure("again")).await.unwrap());
        let job = store.job(id).await.unwrap().unwrap();
        assert_eq!((job.attempts, job.error.unwrap().message), (2, "first".into()));
    }
}
