//! Batches. Only a few of a batch's pairs are open jobs at a time: `feed` makes more as those end.
//!
//! Whatever changes a batch's row holds the lock on its owner's usage.

mod again;
mod feed;
mod pages;
mod submit;
mod table;

use bytesize::ByteSize;
pub(crate) use pages::PackedBatch;
pub(crate) use table::TableReader;
use uuid::Uuid;

use super::hints::Hint;
use super::jobs::{read_terms, time};
use super::list::Page;
use super::query::{Row, Session, parse, sql};
use super::quota::lock_usage;
use super::{Result, Store};
use crate::job::{Batch, Crossing, Labels, PairCounts};

/// A batch, and how it makes jobs.
struct StoredBatch {
    batch: Batch,
    /// `None` if its pairs are listed.
    crossing: Option<Crossing>,
    /// The rows before this have been made jobs.
    fed: u64,
    /// The rows from this on never will be.
    due: u64,
    /// How many of its jobs are due for a retry.
    again: u64,
}

/// Batches that meet a condition, each with the number of its running jobs, and what any job waits for.
macro_rules! select {
    ($condition:literal) => {
        sql!(
            "SELECT *, (SELECT count(*) FROM jobs" [sqlite "INDEXED BY jobs_by_state"]
                       "WHERE jobs.owner = batches.owner AND state = 'running'
                          AND batch || '' = batches.id) AS running,
                       (SELECT waits_for FROM jobs" [sqlite "INDEXED BY jobs_waiting"]
                       "WHERE jobs.owner = batches.owner AND batch = batches.id
                          AND waits_for IS NOT NULL AND ended_at IS NULL
                          AND (phase IS NULL OR unread > 0) LIMIT 1) AS waits_for
             FROM batches WHERE" $condition
        )
    };
}

impl StoredBatch {
    fn from_row(row: &Row) -> Result<Self> {
        let number = |column: &str| row.number::<u64>(column);
        let (pairs, fed, due) = (number("pairs")?, number("fed")?, number("due")?);
        let (again, running) = (number("again")?, number("running")?);
        let open = number("open")? + again;
        let (succeeded, failed, cancelled) =
            (number("succeeded")?, number("failed")?, number("cancelled")?);
        let counts = PairCounts {
            pairs,
            queued: (due + open).saturating_sub(fed + running),
            running,
            succeeded,
            failed,
            cancelled: cancelled + pairs.saturating_sub(due),
            deleted: fed.saturating_sub(open + succeeded + failed + cancelled),
        };
        let waits_for = Some(number("needs")?)
            .filter(|&needs| needs > 0 && (fed < due || again > 0))
            .map(|needs| format!("room to store {} more; delete jobs or uploads", ByteSize(needs)))
            .or(row.get("waits_for")?);
        let batch = Batch {
            id: parse(row.get("id")?)?,
            genomes: number("genomes")?,
            counts,
            created: time(number("created_at")?),
            ended: (fed == due && open == 0).then_some(time(number("changed_at")?)),
            settings: serde_json::from_str(row.get("settings")?)?,
            request_id: row.get("request_id")?,
            terms: read_terms(row)?,
            waits_for,
        };
        let crossing =
            row.get::<Option<&str>>("crossing")?.map(serde_json::from_str).transpose()?;
        Ok(Self { batch, crossing, fed, due, again })
    }
}

impl Store {
    async fn stored_batch(&self, owner: &str, id: Uuid) -> Result<Option<StoredBatch>> {
        let query = select!("id = $1 AND owner || '' = $2").bind(id.to_string()).bind(owner);
        self.database.read(query).await?.first(StoredBatch::from_row)
    }

    pub(crate) async fn batch(&self, owner: &str, id: Uuid) -> Result<Option<Batch>> {
        Ok(self.stored_batch(owner, id).await?.map(|stored| stored.batch))
    }

    /// Looks at `size` batches, and gives those that have the labels.
    pub(crate) async fn batches(
        &self,
        owner: &str,
        labels: &Labels,
        below: i64,
        size: u32,
    ) -> Result<Page<Batch>> {
        let query = select!("owner = $1 AND key < $2 ORDER BY key DESC LIMIT $3");
        let rows = self.database.read(query.bind(owner).bind(below).bind(size + 1)).await?.rows;
        let mut page = Page { items: Vec::new(), next: None };
        for row in rows.iter().take(size as usize) {
            let (key, batch) = (row.get("key")?, StoredBatch::from_row(row)?.batch);
            page.items.extend(batch.terms.has(labels).then_some((key, batch)));
            page.next = (rows.len() > size as usize).then_some(key);
        }
        Ok(page)
    }

    /// Returns how many pairs this keeps from getting a job.
    pub(super) async fn stop_feeding(&self, owner: &str, id: Uuid) -> Result<u64> {
        let batch = (owner.to_owned(), id.to_string());
        let unfed = self.database.transact(batch, |db, (owner, id)| Box::pin(stop(db, owner, id)));
        let pairs = unfed.await? + self.call_off_retries(owner, id).await?;
        self.hints.give(Hint::Finished(0));
        Ok(pairs)
    }

    /// Unless it has jobs, or has yet to make some. Returns whether it is gone now.
    pub(super) async fn remove_batch(&self, owner: &str, id: Uuid) -> Result<bool> {
        let batch = (owner.to_owned(), id.to_string());
        self.database.transact(batch, |db, (owner, id)| Box::pin(remove(db, owner, id))).await
    }
}

async fn stop(mut db: Session<'_>, owner: &str, id: &str) -> Result<u64> {
    lock_usage(&mut db, owner).await?;
    let unfed = sql!("SELECT due - fed AS unfed FROM batches WHERE id = $1").bind(id);
    let unfed = db.run(&unfed).await?.first(|row| row.number("unfed"))?.unwrap_or(0);
    db.run(&sql!("UPDATE batches SET stops = stops + 1 WHERE id = $1").bind(id)).await?;
    if unfed > 0 {
        let stop = sql!(
            "UPDATE batches SET due = fed, changed_at = (SELECT now FROM clock) WHERE id = $1"
        );
        db.run(&stop.bind(id)).await?;
        wake_waiters(&mut db, owner).await?;
    }
    Ok(unfed)
}

/// For a batch that may have ended with no job's ending.
async fn wake_waiters(db: &mut Session<'_>, owner: &str) -> Result<()> {
    db.run(&sql!("UPDATE usage SET endings = endings + 1 WHERE owner = $1").bind(owner))
        .await
        .map(drop)
}

async fn remove(mut db: Session<'_>, owner: &str, id: &str) -> Result<bool> {
    lock_usage(&mut db, owner).await?;
    let remove = sql!(
        "DELETE FROM batches
         WHERE id = $1 AND fed = due AND NOT EXISTS (SELECT 1 FROM jobs WHERE batch = $1)
         RETURNING bytes"
    );
    let Some(bytes) = db.run(&remove.bind(id)).await?.first(|row| row.get::<i64>("bytes"))? else {
        return Ok(false);
    };
    let free = sql!("UPDATE usage SET bytes = bytes - $2 WHERE owner = $1");
    Ok(db.run(&free.bind(owner).bind(bytes)).await?.changed)
}
