//! Retries a whole batch. Its failed and cancelled jobs are only marked as due, and feeding then makes
//! their retries as the owner has room. It takes many small commits, and can be done again if it breaks off.

use uuid::Uuid;

use super::submit::check_room;
use super::wake_waiters;
use crate::store::query::{Row, Session, sql};
use crate::store::quota::{Decision, lock_usage};
use crate::store::{Result, Store, StoreError, VERSION};

/// The rows that one commit looks at.
const AT_ONCE: i64 = 500;

impl Store {
    /// Returns how many pairs this has queued again. The batch must be the owner's.
    pub(crate) async fn retry_batch(&self, owner: &str, id: Uuid) -> Decision<u64> {
        let batch = || (owner.to_owned(), id.to_string());
        let resumed = self.database.transact(batch(), |db, it| Box::pin(resume(db, &it.0, &it.1)));
        let Resumed { mut pairs, rows_to_mark, stops } = match resumed.await? {
            Ok(resumed) => resumed,
            Err(refusal) => return Ok(Err(refusal)),
        };
        // Each row is passed once, so a retry that fails meanwhile is not marked in its turn.
        for first in (0..rows_to_mark).step_by(AT_ONCE as usize) {
            let rows = (batch(), first..rows_to_mark.min(first + AT_ONCE), stops);
            let marked = self.database.transact(rows, |db, ((owner, id), rows, stops)| {
                Box::pin(mark(db, owner, id, rows.clone(), *stops))
            });
            pairs += marked.await?;
        }
        self.hints.batch_added.notify_one();
        Ok(Ok(pairs))
    }

    /// Returns how many jobs were due. They are failed or cancelled again, as they were before.
    pub(super) async fn call_off_retries(&self, owner: &str, id: Uuid) -> Result<u64> {
        let mut count = 0;
        while self.stored_batch(owner, id).await?.is_some_and(|batch| batch.again > 0) {
            let batch = (owner.to_owned(), id.to_string());
            count +=
                self.database.transact(batch, |db, it| Box::pin(unmark(db, &it.0, &it.1))).await?;
        }
        Ok(count)
    }
}

#[derive(Default)]
struct Resumed {
    /// Those that a cancel had kept from being jobs.
    pairs: u64,
    rows_to_mark: i64,
    /// The cancels so far. After a further one, no more is marked.
    stops: i64,
}

async fn resume(mut db: Session<'_>, owner: &str, id: &str) -> Decision<Resumed> {
    let usage = lock_usage(&mut db, owner).await?;
    let look = sql!(
        "SELECT fed, stops, pairs - due AS stopped, failed + cancelled - CASE WHEN $2 = 0 THEN 0 ELSE (
             SELECT count(*) FROM jobs
             WHERE batch = $1 AND replaced = 0 AND unrelated = 1 AND version = $3) END AS ended
         FROM batches WHERE id = $1"
    );
    // Only a limit on pairs needs the exact number, which takes a look at each job.
    let look = look.bind(id).bind(i64::from(usage.max_pairs.is_some())).bind(VERSION);
    let Some(batch) = db.run(&look).await?.rows.pop() else {
        return Ok(Ok(Resumed::default()));
    };
    let (stopped, ended) = (batch.number::<u64>("stopped")?, batch.number::<u64>("ended")?);
    if stopped + ended > 0
        && let Err(refusal) = check_room(&mut db, owner, usage, id, stopped + ended).await?
    {
        return Ok(Err(refusal));
    }
    db.run(&sql!("UPDATE batches SET due = pairs WHERE id = $1").bind(id)).await?;
    let rows_to_mark = if ended > 0 { batch.get("fed")? } else { 0 };
    Ok(Ok(Resumed { pairs: stopped, rows_to_mark, stops: batch.get("stops")? }))
}

async fn mark(
    mut db: Session<'_>,
    owner: &str,
    id: &str,
    rows: std::ops::Range<i64>,
    stops: i64,
) -> Result<u64> {
    // What this version has found unrelated, it would find so again.
    let mark = sql!(
        "UPDATE jobs SET replaced = 2 WHERE key" [sqlite "IN ("] [postgres "= ANY (ARRAY("]
            "SELECT key FROM jobs" [sqlite "INDEXED BY jobs_by_row"]
            "WHERE batch = $1 AND batch_row >= $2 AND batch_row < $3 AND replaced = 0
               AND state IN ('failed', 'cancelled') AND NOT (unrelated = 1 AND version = $4)
               AND (SELECT stops FROM batches WHERE id = $1) = $5
             ORDER BY batch_row" [postgres "FOR UPDATE)"] ") RETURNING state"
    );
    let mark = mark.bind(id).bind(rows.start).bind(rows.end).bind(VERSION).bind(stops);
    let jobs = db.run(&mark).await?.rows;
    let count = recount(&mut db, owner, id, &jobs, 1).await?;
    // Now that the usage is locked, no cancel can come between this and the commit.
    let is_stopped =
        sql!("SELECT 1 FROM batches WHERE id = $1 AND stops <> $2").bind(id).bind(stops);
    if count > 0 && !db.run(&is_stopped).await?.rows.is_empty() {
        return Err(StoreError::LostRace(sqlx::Error::RowNotFound));
    }
    Ok(count)
}

async fn unmark(mut db: Session<'_>, owner: &str, id: &str) -> Result<u64> {
    let unmark = sql!(
        "UPDATE jobs SET replaced = 0 WHERE key" [sqlite "IN ("] [postgres "= ANY (ARRAY("]
            "SELECT key FROM jobs" [sqlite "INDEXED BY jobs_again"]
            "WHERE batch = $1 AND replaced = 2
             ORDER BY batch_row LIMIT $2" [postgres "FOR UPDATE)"] ") RETURNING state"
    );
    let jobs = db.run(&unmark.bind(id).bind(AT_ONCE)).await?.rows;
    let count = recount(&mut db, owner, id, &jobs, -1).await?;
    wake_waiters(&mut db, owner).await.map(|()| count)
}

/// Moves `jobs` among those that are due, or with a negative `sign` back. Returns their number.
async fn recount(
    db: &mut Session<'_>,
    owner: &str,
    id: &str,
    jobs: &[Row],
    sign: i64,
) -> Result<u64> {
    if jobs.is_empty() {
        return Ok(0);
    }
    let failed = jobs.iter().filter(|job| job.get("state").is_ok_and(|it: &str| it == "failed"));
    let (all, failed) = (sign * jobs.len() as i64, sign * failed.count() as i64);
    lock_usage(db, owner).await?;
    let recount = sql!(
        "UPDATE batches SET again = again + $2, failed = failed - $3, cancelled = cancelled - $2 + $3,
                            changed_at = (SELECT now FROM clock)
         WHERE id = $1"
    );
    db.run(&recount.bind(id).bind(all).bind(failed)).await.map(|_| jobs.len() as u64)
}
