//! Outcomes in, and scripts out.

use sqlx::SqliteConnection;
use uuid::Uuid;

use super::{Lease, Outcome, Result, ScriptChunk, State, Store, VERSION, now};

/// A script is written in commits of about this size, so that it holds up no other write for long.
const COMMIT_BYTES: usize = 4 << 20;

/// A script on its way into the database. No job names it before `finish`.
#[derive(Default)]
pub(crate) struct Draft {
    key: Option<i64>,
    written: u32,
    pending: Vec<ScriptChunk>,
}

impl Draft {
    fn pending_bytes(&self) -> usize {
        self.pending.iter().map(|chunk| chunk.data.len()).sum()
    }

    /// Writes what is pending, and returns the script's key; or `None` if the lease is void.
    async fn write(
        &self,
        db: &mut SqliteConnection,
        lease: Lease,
        last: bool,
    ) -> Result<Option<i64>> {
        let key = sqlx::query_scalar(
            "INSERT INTO scripts SELECT $3, owner, $4, $5, $2 FROM jobs
             WHERE key = $1 AND fence = $2 AND state = 'running'
             ON CONFLICT DO UPDATE SET bytes = bytes + $4, draft_job = $5
             RETURNING key",
        );
        let key = key.bind(lease.key).bind(lease.fence).bind(self.key);
        let key = key.bind(self.pending_bytes() as i64).bind((!last).then_some(lease.key));
        let Some(key) = key.fetch_optional(&mut *db).await? else { return Ok(None) };
        for (number, chunk) in (self.written..).zip(&self.pending) {
            let query = sqlx::query("INSERT INTO script_chunks VALUES ($1, $2, $3, $4)");
            let query = query.bind(key).bind(number).bind(chunk.last_step).bind(&chunk.data);
            query.execute(&mut *db).await?;
        }
        Ok(Some(key))
    }
}

impl Store {
    /// Adds the next chunk to a script. Under a void lease it is dropped, as `finish` will be.
    pub(crate) async fn extend(
        &self,
        lease: Lease,
        draft: &mut Draft,
        chunk: ScriptChunk,
    ) -> Result<()> {
        draft.pending.push(chunk);
        if draft.pending_bytes() >= COMMIT_BYTES {
            let written = draft.written + draft.pending.len() as u32;
            let part = (lease, std::mem::take(draft));
            let key = self
                .writer
                .write(part, |db, (lease, part)| Box::pin(part.write(db, *lease, false)));
            *draft = Draft { key: key.await?, written, pending: Vec::new() };
        }
        Ok(())
    }

    /// Ends a job in one commit. Returns `false`, and stores nothing, if the lease is void.
    pub(crate) async fn finish(
        &self,
        lease: Lease,
        outcome: &Outcome,
        draft: Draft,
    ) -> Result<bool> {
        let draft = matches!(outcome, Outcome::Summary(_)).then_some(draft);
        let end = (lease, outcome.state(), serde_json::to_string(outcome)?, draft);
        let ended = self.writer.write(end, |db, (lease, state, outcome, draft)| {
            Box::pin(finish(db, *lease, *state, outcome, draft.as_ref()))
        });
        ended.await.inspect(|_| self.announce(lease.id, true))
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
             WHERE script = (SELECT script FROM jobs WHERE id = $1) AND number >= $2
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

async fn finish(
    db: &mut SqliteConnection,
    lease: Lease,
    state: State,
    outcome: &str,
    draft: Option<&Draft>,
) -> Result<bool> {
    let script = match draft {
        Some(draft) => draft.write(db, lease, true).await?,
        None => None,
    };
    let updated = sqlx::query(
        "UPDATE jobs SET state = $3, phase = NULL, lease_until = NULL, ended_at = $4,
                         outcome = $5, version = $6, script = $7
         WHERE key = $1 AND fence = $2 AND state = 'running' AND ($8 IS NULL OR lease_until < $8)",
    );
    let updated = updated.bind(lease.key).bind(lease.fence).bind(state.name()).bind(now());
    let updated = updated.bind(outcome).bind(VERSION).bind(script).bind(lease.lapsed_at);
    Ok(updated.execute(db).await?.rows_affected() == 1)
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::pipeline::{Failure, Reason};
    use crate::solver::Phase;
    use crate::store::{Quota, Request, Retry, Submission, Task, Terms};

    #[tokio::test]
    async fn only_the_latest_lease_can_end_a_job_and_lost_drafts_are_removed() {
        let directory = tempfile::tempdir().unwrap();
        let store = Store::open(&directory.path().join("jobs.db"), None).await.unwrap();
        let submission = Submission {
            owner: "lab".into(),
            request_id: None,
            terms: Terms::default(),
            request: Request::pack(Task::Solve(Default::default()), Vec::new()).unwrap(),
            quota: Quota { open_jobs: 1, bytes: u64::MAX },
        };
        let id = store.submit(submission).await.unwrap().unwrap().id;
        let (_, stored) = store.usage("lab").await.unwrap();
        let hour = Duration::from_secs(3600);

        let lost = store.claim(hour, 1).await.unwrap()[0].lease;
        assert!(store.claim(hour, 1).await.unwrap().is_empty());
        let mut draft = Draft::default();
        for _ in 0..2 {
            let chunk = ScriptChunk { last_step: None, data: vec![0; COMMIT_BYTES] };
            store.extend(lost, &mut draft, chunk).await.unwrap();
        }
        store.remove_expired(hour, hour).await.unwrap();
        assert_eq!(store.usage("lab").await.unwrap(), (1, stored + 2 * COMMIT_BYTES as u64));

        assert!(store.renew(lost, Duration::ZERO, Phase::Storing).await.unwrap());
        let lapsed = loop {
            if let Some(lease) = store.lapsed().await.unwrap().pop() {
                break lease;
            }
        };
        assert!(store.renew(lost, hour, Phase::Storing).await.unwrap());
        for attempts in [1, 2] {
            let retry = Retry { attempts, delay: Duration::ZERO };
            assert_eq!(store.fault(lapsed, retry, "renewed since").await.unwrap(), None);
        }

        let retry = Retry { attempts: 2, delay: Duration::ZERO };
        assert_eq!(store.fault(lost, retry, "lapsed").await.unwrap(), Some(true));
        let current = store.claim(hour, 1).await.unwrap()[0].lease;
        assert!(!store.renew(lost, hour, Phase::Storing).await.unwrap());
        assert!(!store.hand_back(lost).await.unwrap());

        let failure = |message: &str| Outcome::Error(Failure::new(Reason::Internal, message));
        assert!(!store.finish(lost, &failure("late"), draft).await.unwrap());
        assert!(store.finish(current, &failure("first"), Draft::default()).await.unwrap());
        assert!(!store.finish(current, &failure("again"), Draft::default()).await.unwrap());
        let job = store.job("lab", id).await.unwrap().unwrap();
        assert_eq!((job.attempts, job.outcome), (2, Some(failure("first"))));
        store.remove_expired(hour, hour).await.unwrap();
        assert_eq!(store.usage("lab").await.unwrap(), (0, stored));
    }
}
