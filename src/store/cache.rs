//! Answers a job with the result of its *twin*: an identical job of the same owner that has succeeded
//! under this version, or has found the genomes unrelated.

use super::hints::{Hint, slot};
use super::jobs::read_outline;
use super::pins::lock_job;
use super::query::{Session, sql};
use super::quota::lock_usage;
use super::{Lease, Result, Store, VERSION};
use crate::job::{Outcome, Outline, State};

pub(super) struct Twin {
    pub(super) state: State,
    /// As JSON, and with the new job's file names.
    pub(super) outcome: String,
    pub(super) script: Option<i64>,
    pub(super) outline: Outline,
}

/// The owner's usage must be locked, which keeps the twin's script from being removed.
pub(super) async fn find_twin(
    db: &mut Session<'_>,
    owner: &str,
    problem: Option<[u8; 32]>,
    outline: &Outline,
) -> Result<Option<Twin>> {
    // With bare parameters, SQLite would prepare the statement again for each job.
    let query = sql!(
        "SELECT outcome, script, outline FROM jobs" [sqlite "INDEXED BY jobs_cached"]
        [sqlite "WHERE problem = ifnull($1, NULL) AND owner = $2 || '' AND version = $3 || ''"]
        [postgres "WHERE problem = $1 AND owner = $2 AND version = $3"]
        "AND (state = 'succeeded' OR unrelated = 1)
         ORDER BY key DESC LIMIT 1"
    );
    let found = db.run(&query.bind(problem).bind(owner).bind(VERSION)).await?;
    let Some(row) = found.rows.first() else { return Ok(None) };
    let Some(twin) = read_outline(row)? else { return Ok(None) };
    let mut outcome = serde_json::from_str(row.get("outcome")?)?;
    match &mut outcome {
        Outcome::Summary(summary) => match outline.reword(&twin, &summary.warnings) {
            Some(warnings) => summary.warnings = warnings,
            None => return Ok(None),
        },
        // The message may name the twin's files anywhere.
        Outcome::Error(failure) if !outline.names().eq(twin.names()) => {
            failure.message =
                "the genomes are unrelated, or too distant to be matched, as a job on \
                               the same files has found"
                    .into();
        }
        _ => {}
    }
    let (state, outcome) = (State::from(&outcome), serde_json::to_string(&outcome)?);
    Ok(Some(Twin { state, outcome, script: row.get("script")?, outline: twin }))
}

impl Store {
    /// For a job whose inputs were not known until it ran. Returns whether it had a twin, and so has
    /// ended.
    pub(crate) async fn finish_from_twin(&self, lease: Lease) -> Result<bool> {
        let ended = self.database.transact(lease, |db, lease| Box::pin(finish(db, *lease))).await?;
        if ended {
            self.hints.give(Hint::Finished(slot(lease.id)));
        }
        Ok(ended)
    }
}

async fn finish(mut db: Session<'_>, lease: Lease) -> Result<bool> {
    let Some((job, outline)) = lock_job(&mut db, lease).await? else { return Ok(false) };
    let owner = job.get("owner")?;
    lock_usage(&mut db, owner).await?;
    let Some(twin) = find_twin(&mut db, owner, outline.problem(), &outline).await? else {
        return Ok(false);
    };
    // A job that has a result with no attempt is one from the cache.
    let query = sql!(
        "UPDATE jobs SET state = $5, unrelated = $6, phase = NULL, lease_until = NULL, attempts = 0,
                         outcome = $2, version = $3, script = $4, ended_at = (SELECT now FROM clock)
         WHERE key = $1"
    );
    let query = query.bind(lease.key).bind(twin.outcome).bind(VERSION).bind(twin.script);
    let query = query.bind(twin.state.name()).bind(i64::from(twin.state == State::Failed));
    Ok(db.run(&query).await?.changed)
}
