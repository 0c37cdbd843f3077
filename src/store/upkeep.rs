//! What keeps a database in order, and tells how it is doing.

use std::sync::atomic::Ordering;
use std::time::Duration;

use super::query::{Query, Row, parse, sql};
use super::{Lease, Result, Store, StoreError, millis};
use crate::job::Backlog;

/// How long a job is kept after it or its batch has ended, and an upload after its last use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Retention {
    pub(crate) jobs: Duration,
    pub(crate) uploads: Duration,
}

/// Each removes a little, so that other writes get their turn. The age is `$1` for jobs and `$2`
/// for uploads. Old jobs are of many owners, so one node at a time removes them, or two could lock
/// the owners in different orders; the lock's number spells "chiasma".
const REMOVALS: [fn() -> Query; 4] = [
    || {
        sql!(
            "DELETE FROM jobs WHERE key" [sqlite "IN ("] [postgres "= ANY (ARRAY("]
                "SELECT key FROM jobs WHERE ended_at < (SELECT now FROM clock) - $1
                 AND (batch IS NULL OR (
                     SELECT fed = due AND open + again = 0 AND changed_at < (SELECT now FROM clock) - $1
                     FROM batches WHERE batches.id = jobs.batch))"
                [postgres "AND (SELECT pg_try_advisory_xact_lock(27980824510164321))"]
                "ORDER BY ended_at LIMIT 50" [postgres "FOR UPDATE SKIP LOCKED)"] ")"
        )
    },
    || {
        sql!(
            "DELETE FROM uploads WHERE key = (
                 SELECT key FROM uploads WHERE used_at < (SELECT now FROM clock) - $2
                     AND NOT EXISTS (SELECT 1 FROM job_uploads WHERE upload = key)
                     AND NOT EXISTS (SELECT 1 FROM batch_uploads WHERE upload = key)
                 LIMIT 1" [postgres "FOR UPDATE SKIP LOCKED"] ")"
        )
    },
    || {
        sql!(
            "DELETE FROM scripts WHERE key = (
                 SELECT key FROM scripts WHERE draft_job IS NOT NULL AND NOT EXISTS (
                     SELECT 1 FROM jobs
                     WHERE jobs.key = draft_job AND fence = draft_fence AND state = 'running')
                 LIMIT 1" [postgres "FOR UPDATE SKIP LOCKED"] ")"
        )
    },
    || {
        sql!(
            "DELETE FROM workers WHERE id = (
                 SELECT id FROM workers WHERE live_until < (SELECT now FROM clock)
                 LIMIT 1" [postgres "FOR UPDATE SKIP LOCKED"] ")"
        )
    },
];

impl Store {
    /// The leases that their workers have let run out.
    pub(crate) async fn lapsed(&self) -> Result<Vec<Lease>> {
        let query = sql!(
            "SELECT key, id, fence, attempts, (SELECT now FROM clock) AS now FROM jobs
             WHERE state = 'running' AND lease_until < (SELECT now FROM clock)"
        );
        let lapsed = |row: &Row| Ok(Lease { lapsed_at: row.get("now")?, ..Lease::from_row(row)? });
        self.database.read(query).await?.rows.iter().map(lapsed).collect()
    }

    /// Lets each lease hold for `term` at least, as after an outage in which none could be renewed.
    pub(crate) async fn extend_leases(&self, term: Duration) -> Result<()> {
        let query = sql!(
            "UPDATE jobs SET lease_until = (SELECT now FROM clock) + $1
             WHERE key" [sqlite "IN ("] [postgres "= ANY (ARRAY("]
                "SELECT key FROM jobs WHERE state = 'running'
                   AND lease_until < (SELECT now FROM clock) + $1"
                [postgres "FOR UPDATE SKIP LOCKED)"] ")"
        );
        self.database.write(query.bind(millis(term))).await.map(drop)
    }

    /// Removes old jobs and batches, unused uploads, the scripts of attempts that did not finish, and
    /// dead workers.
    pub(crate) async fn remove_expired(&self, keep: Retention) -> Result<()> {
        for removal in REMOVALS {
            let query = || removal().bind(millis(keep.jobs)).bind(millis(keep.uploads));
            while self.database.write(query()).await?.changed {}
        }
        let old = sql!(
            "SELECT owner, id FROM batches
             WHERE fed = due AND open + again = 0 AND changed_at < (SELECT now FROM clock) - $1
             LIMIT 10000"
        );
        for row in &self.database.read(old.bind(millis(keep.jobs))).await?.rows {
            self.remove_batch(row.get("owner")?, parse(row.get("id")?)?).await?;
        }
        Ok(())
    }

    /// `max_stored` is for the owners who have no limit of their own.
    pub(crate) async fn backlog(&self, max_stored: u64) -> Result<Backlog> {
        let query = sql!(
            "SELECT (SELECT count(*) FROM jobs" [sqlite "INDEXED BY jobs_queued"]
                    "WHERE state = 'queued') AS queued,
                    (SELECT count(*) FROM jobs" [sqlite "INDEXED BY jobs_running"]
                    "WHERE state = 'running') AS running,
                    (SELECT count(*) FROM jobs" [sqlite "INDEXED BY jobs_waiting"]
                    "WHERE waits_for IS NOT NULL AND ended_at IS NULL AND phase IS NULL)
                    + (SELECT CAST(coalesce(sum(due - fed + again), 0) AS BIGINT) FROM batches"
                    [sqlite "INDEXED BY batches_feeding"] "WHERE (fed < due OR again > 0) AND (
                        (SELECT usage.bytes + needs > coalesce(max_bytes, $1) FROM usage
                         WHERE usage.owner = batches.owner)
                        OR EXISTS (SELECT 1 FROM jobs" [sqlite "INDEXED BY jobs_waiting"]
                            "WHERE jobs.owner = batches.owner AND batch = batches.id
                               AND waits_for IS NOT NULL AND ended_at IS NULL) AND NOT EXISTS (
                            SELECT 1 FROM jobs" [sqlite "INDEXED BY jobs_queued"]
                            "WHERE jobs.owner = batches.owner AND state = 'queued'
                               AND batch || '' = batches.id AND waits_for IS NULL))) AS held,
                    (SELECT CAST(coalesce(sum(due - fed + again), 0) AS BIGINT) FROM batches"
                    [sqlite "INDEXED BY batches_feeding"] "WHERE fed < due OR again > 0) AS unfed"
        );
        let found = self.database.read(query.bind(max_stored as i64)).await?;
        let [queued, running, held, unfed] =
            ["queued", "running", "held", "unfed"].map(|column| found.one()?.get(column));
        Ok(Backlog { queued: queued?, running: running?, held: held?, unfed: unfed? })
    }

    /// Succeeds if the database can also take new jobs.
    pub(crate) async fn check_health(&self) -> Result<()> {
        self.ping().await?;
        let is_full = self.database.is_full().await?;
        self.is_full.store(is_full, Ordering::Relaxed);
        if is_full { Err(StoreError::Full) } else { Ok(()) }
    }

    /// At the last `check_health`.
    pub(crate) fn was_full(&self) -> bool {
        self.is_full.load(Ordering::Relaxed)
    }

    /// Succeeds if the database can be read and written.
    pub(super) async fn ping(&self) -> Result<()> {
        self.database.read(sql!("SELECT 1 FROM jobs WHERE key = 0")).await?;
        self.database.write(sql!("DELETE FROM jobs WHERE key = 0")).await.map(drop)
    }
}
