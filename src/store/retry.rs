//! A new job from the stored inputs of one that has failed or was cancelled.
//!
//! In a batch, the new job takes the old one's row. The old one's `replaced` is 0 while it holds the row,
//! 2 while it holds it and is *due* for a retry that feeding will make, and 1 after that.

use uuid::Uuid;

use super::jobs::read_job;
use super::query::{Row, Session, parse, sql};
use super::quota::{Decision, Usage, check_pairs, lock_usage};
use super::submit::{Accepted, earlier};
use super::{Quota, Refusal, Result, Store};
use crate::job::State;

impl Store {
    pub(crate) async fn retry(
        &self,
        owner: &str,
        id: Uuid,
        request_id: Option<String>,
        quota: Quota,
    ) -> Decision<Accepted> {
        let asked = (owner.to_owned(), id, request_id, quota);
        let decision = self.database.add(asked, |db, (owner, id, request_id, quota)| {
            Box::pin(retry(db, owner, *id, request_id.as_deref(), *quota))
        });
        Ok(decision.await?.inspect(|accepted| self.tell_of(accepted)))
    }
}

async fn retry(
    mut db: Session<'_>,
    owner: &str,
    id: Uuid,
    request_id: Option<&str>,
    quota: Quota,
) -> Decision<Accepted> {
    let lock =
        sql!("SELECT * FROM jobs WHERE id = $1 AND owner || '' = $2" [postgres "FOR UPDATE"]);
    let Some(row) = db.run(&lock.bind(id.to_string()).bind(owner)).await?.rows.pop() else {
        return Ok(Err(Refusal::NoJob(id)));
    };
    let old = read_job(&row)?;
    if !matches!(old.state, State::Failed | State::Cancelled) {
        return Ok(Err(Refusal::NotRetriable(id, old.state)));
    }
    let mut usage = lock_usage(&mut db, owner).await?;
    if let Some((job, content)) = earlier(&mut db, owner, request_id).await? {
        let same =
            job.id != id && job.terms == old.terms && content == row.get::<&[u8]>("content")?;
        let repeated = same.then_some(Accepted::before(job.id));
        return Ok(repeated.ok_or(Refusal::RequestIdTaken("job", job.id)));
    }
    if let Some(id) = successor(&mut db, &row).await? {
        return Ok(Ok(Accepted::before(id)));
    }
    // One that is due counts as open already.
    if old.place.is_some()
        && row.get::<i64>("replaced")? != 2
        && let Err(refusal) = check_pairs(&mut db, owner, usage, 1).await?
    {
        return Ok(Err(refusal));
    }
    let quota = usage.quota(quota);
    run_again(&mut db, &row, request_id, &mut usage, quota).await
}

/// The retry that a job has already, unless it is to have another.
async fn successor(db: &mut Session<'_>, old: &Row) -> Result<Option<Uuid>> {
    let query = match old.get::<Option<&str>>("batch")? {
        Some(batch) => sql!(
            "SELECT id FROM jobs" [sqlite "INDEXED BY jobs_by_row"]
            "WHERE batch = $1 AND batch_row = $2 AND key + 0 > $3 ORDER BY key + 0 LIMIT 1"
        )
        .bind(batch)
        .bind(old.get::<i64>("batch_row")?)
        .bind(old.get::<i64>("key")?),
        None => sql!(
            "SELECT id FROM jobs WHERE origin = $1 AND state || '' NOT IN ('failed', 'cancelled')"
        )
        .bind(old.get::<Option<i64>>("origin")?.unwrap_or(old.get("key")?)),
    };
    db.run(&query).await?.first(|row| parse(row.get("id")?))
}

/// The `old` job must be locked, and so must `usage`, which is kept up to date.
pub(super) async fn run_again(
    db: &mut Session<'_>,
    old: &Row,
    request_id: Option<&str>,
    usage: &mut Usage,
    quota: Quota,
) -> Decision<Accepted> {
    if let Err(refusal) = usage.add(quota, 1, old.number("bytes")?) {
        return Ok(Err(refusal));
    }
    let (id, old_key) = (Uuid::now_v7(), old.get::<i64>("key")?);
    let insert = sql!(
        "INSERT INTO jobs (id, request_id, state, created_at, batch, batch_row, owner, content,
                           problem, outline, labels, priority, time_limit, threads, bytes, chunks,
                           uploads, unread, origin)
         SELECT $2, $3, 'queued', (SELECT now FROM clock), batch, batch_row, owner, content, problem,
                outline, labels, priority, time_limit, threads, bytes, chunks, uploads, unread,
                CASE WHEN batch IS NULL THEN coalesce(origin, key) END
         FROM jobs WHERE key = $1 RETURNING key"
    );
    let insert = insert.bind(old_key).bind(id.to_string()).bind(request_id);
    let key: i64 = db.run(&insert).await?.one()?.get("key")?;
    for copy in [
        sql!(
            "INSERT INTO request_chunks SELECT $2, number, data FROM request_chunks WHERE job = $1"
        ),
        sql!("INSERT INTO job_uploads SELECT $2, number, upload FROM job_uploads WHERE job = $1"),
    ] {
        db.run(&copy.bind(old_key).bind(key)).await?;
    }
    if let Some(batch) = old.get::<Option<&str>>("batch")? {
        db.run(&sql!("UPDATE jobs SET replaced = 1 WHERE key = $1").bind(old_key)).await?;
        let uncount = match (old.get::<i64>("replaced")?, parse(old.get("state")?)?) {
            (0, State::Failed) => {
                Some(sql!("UPDATE batches SET failed = failed - 1 WHERE id = $1"))
            }
            (0, _) => Some(sql!("UPDATE batches SET cancelled = cancelled - 1 WHERE id = $1")),
            (2, _) => Some(sql!("UPDATE batches SET again = again - 1 WHERE id = $1")),
            // Its retry has been deleted, which left the row empty.
            _ => None,
        };
        if let Some(uncount) = uncount {
            db.run(&uncount.bind(batch)).await?;
        }
    }
    Ok(Ok(Accepted { id, cached: false, has_unread: old.get::<i64>("unread")? > 0 }))
}
