//! Jobs that an outage or a full storage holds up. They go back to the queue at no cost in attempts, say
//! what they wait for, and are tried now and then.

use std::time::Duration;

use super::hints::{Hint, slot};
use super::query::{Session, sql};
use super::{Lease, Result, Store, millis};

/// Between tries, a job rests for a quarter of the time that it has waited, within these bounds.
const SHORTEST_REST: Duration = Duration::from_secs(1);
const LONGEST_REST: Duration = Duration::from_secs(30);
/// If all of an owner's jobs wait, one is tried this often, and wakes the others when it goes on. They
/// rest for longer, since each rest rewrites them all, but not for ever, since it may be cancelled.
const SCOUTS_REST: Duration = Duration::from_secs(5);
const COMMON_REST: Duration = Duration::from_secs(60);

#[derive(Clone)]
pub(crate) struct Wait {
    /// Completes "The job waits for". The jobs that one outage holds up have the same words.
    pub(crate) what: String,
    /// Whether all the queued jobs of the owner must wait for it.
    pub(crate) is_common: bool,
}

impl Wait {
    pub(crate) fn of_one(what: impl Into<String>) -> Self {
        Self { what: what.into(), is_common: false }
    }

    pub(crate) fn for_the_disk() -> Self {
        Self::of_one("room on the disk of the server's database")
    }
}

impl Store {
    /// Returns `false`, and does nothing, if the job has waited for `longest` or the lease is void.
    pub(crate) async fn put_off(
        &self,
        lease: Lease,
        wait: &Wait,
        longest: Duration,
    ) -> Result<bool> {
        let done = self.database.transact((lease, wait.clone(), longest), |db, it| {
            Box::pin(put_off(db, it.0, &it.1, it.2))
        });
        done.await.inspect(|_| self.hints.give(Hint::Changed(slot(lease.id))))
    }

    /// For a job that has got what it waited for. Those of its owner that wait for the same are due too.
    pub(crate) async fn end_wait(&self, lease: Lease, what: &str) -> Result<()> {
        let query = sql!(
            "UPDATE jobs SET waits_for = NULL, waits_until = NULL, not_before = 0
             WHERE key" [sqlite "IN ("] [postgres "= ANY (ARRAY("]
                "SELECT key FROM jobs" [sqlite "INDEXED BY jobs_waiting"]
                "WHERE owner = (SELECT owner FROM jobs WHERE key = $1) AND waits_for = $2
                   AND ended_at IS NULL" [postgres "FOR UPDATE SKIP LOCKED)"] ")"
        );
        self.database.write(query.bind(lease.key).bind(what)).await?;
        [Hint::Queued, Hint::Unread].into_iter().for_each(|hint| self.hints.give(hint));
        Ok(())
    }
}

async fn put_off(
    mut db: Session<'_>,
    lease: Lease,
    wait: &Wait,
    longest: Duration,
) -> Result<bool> {
    let own = sql!(
        "UPDATE jobs SET state = 'queued', phase = NULL, lease_until = NULL, attempts = attempts - 1,
             started_at = CASE WHEN attempts > 1 THEN started_at END,
             waits_for = $3, waits_until = coalesce(waits_until, now + $4),
             not_before = now +" [sqlite "min($6, max("] [postgres "least($6, greatest("]
                "$5, coalesce(now + $4 - waits_until, 0) / 4))
         FROM clock WHERE key = $1 AND fence = $2 AND phase IS NOT NULL
           AND (waits_until IS NULL OR waits_until > now)"
    );
    let own = own.bind(lease.key).bind(lease.fence).bind(wait.what.as_str()).bind(millis(longest));
    let rest = if wait.is_common { [SCOUTS_REST; 2] } else { [SHORTEST_REST, LONGEST_REST] };
    let waits = db.run(&own.bind(millis(rest[0])).bind(millis(rest[1]))).await?.changed;
    if waits && wait.is_common {
        let others = sql!(
            "UPDATE jobs SET not_before = now + $4, waits_for = $2,
                             waits_until = coalesce(waits_until, now + $3)
             FROM clock WHERE key" [sqlite "IN ("] [postgres "= ANY (ARRAY("]
                "SELECT key FROM jobs" [sqlite "INDEXED BY jobs_queued"]
                "WHERE owner = (SELECT owner FROM jobs WHERE key = $1) AND state = 'queued'
                   AND key <> $1 AND not_before <= (SELECT now FROM clock) + $5" [postgres "FOR UPDATE SKIP LOCKED)"] ")"
        );
        let others = others.bind(lease.key).bind(wait.what.as_str()).bind(millis(longest));
        db.run(&others.bind(millis(COMMON_REST)).bind(millis(SCOUTS_REST))).await?;
    }
    Ok(waits)
}
