//! What keeps a database in order, and tells how it is doing.

use std::time::Duration;

use super::{Lease, Result, Store, millis, now};

/// Each removes a little, so that other writes get their turn. The time is `$1` for jobs and `$2`
/// for uploads. SQLite reuses the freed pages.
const REMOVALS: [&str; 3] = [
    "DELETE FROM jobs WHERE key IN (SELECT key FROM jobs WHERE ended_at < $1 LIMIT 50)",
    "DELETE FROM uploads WHERE key = (
         SELECT key FROM uploads WHERE used_at < $2
             AND NOT EXISTS (SELECT 1 FROM job_uploads WHERE upload = key) LIMIT 1)",
    "DELETE FROM scripts WHERE key = (
         SELECT key FROM scripts WHERE draft_job IS NOT NULL AND NOT EXISTS (
             SELECT 1 FROM jobs
             WHERE jobs.key = draft_job AND fence = draft_fence AND state = 'running') LIMIT 1)",
];

impl Store {
    /// The leases that their workers have let run out.
    pub(crate) async fn lapsed(&self) -> Result<Vec<Lease>> {
        let query = sqlx::query(
            "SELECT key, id, fence, attempts FROM jobs WHERE state = 'running' AND lease_until < $1",
        );
        let lapsed_at = Some(now());
        let rows = query.bind(lapsed_at).fetch_all(&self.readers).await?;
        rows.iter().map(|row| Ok(Lease { lapsed_at, ..Lease::from_row(row)? })).collect()
    }

    /// Removes old jobs, unused uploads, and the scripts of attempts that did not finish.
    pub(crate) async fn remove_expired(
        &self,
        keep_jobs: Duration,
        keep_uploads: Duration,
    ) -> Result<()> {
        let before = [keep_jobs, keep_uploads].map(|keep| now() - millis(keep));
        for sql in REMOVALS {
            let remove_some = || {
                self.writer.write((sql, before), |db, &(sql, [jobs, uploads])| {
                    let query = sqlx::query(sql).bind(jobs).bind(uploads);
                    Box::pin(async move { Ok(query.execute(db).await?.rows_affected()) })
                })
            };
            while remove_some().await? > 0 {}
        }
        Ok(())
    }

    /// The numbers of queued and of running jobs.
    pub(crate) async fn depth(&self) -> Result<(i64, i64)> {
        let query = sqlx::query_as(
            "SELECT (SELECT count(*) FROM jobs INDEXED BY jobs_queued WHERE state = 'queued'),
                    (SELECT count(*) FROM jobs INDEXED BY jobs_running WHERE state = 'running')",
        );
        Ok(query.fetch_one(&self.readers).await?)
    }

    /// Succeeds if the database can be read, and its write lock taken.
    pub(crate) async fn ping(&self) -> Result<()> {
        sqlx::query("SELECT 1 FROM jobs LIMIT 1").fetch_optional(&self.readers).await?;
        self.writer.write((), |_, ()| Box::pin(async { Ok(()) })).await
    }
}
