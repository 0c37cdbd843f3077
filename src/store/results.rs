//! Outcomes in, and results out.

use uuid::Uuid;

use super::hints::{Hint, slot};
use super::query::{Session, Work, sql};
use super::{ChunkKind, Content, Lease, Result, ResultChunk, Store, VERSION};
use crate::job::{Outcome, State};

/// A script is written in commits of about this size, so that it holds up no other write for long.
pub(super) const COMMIT_BYTES: usize = 4 << 20;

/// A script and any comparison, on their way into the database. No job names it before `finish`; until then
/// its row names the attempt that writes it, in the columns `draft_job` and `draft_fence`.
#[derive(Clone, Default)]
pub(crate) struct PendingResult {
    key: Option<i64>,
    written: u32,
    written_bytes: usize,
    unwritten: Vec<ResultChunk>,
}

impl PendingResult {
    pub(crate) fn push(&mut self, chunk: ResultChunk) {
        self.unwritten.push(chunk);
    }

    fn unwritten_bytes(&self) -> usize {
        self.unwritten.iter().map(|chunk| chunk.data.len()).sum()
    }

    /// Writes the chunks that wait, and returns the script's key; or `None` if the lease is void, or a
    /// restore has taken back chunks that were written.
    async fn write(&self, db: &mut Session<'_>, lease: Lease, last: bool) -> Result<Option<i64>> {
        // A write whose answer was lost may have been committed.
        if self.key.is_some() && !last {
            let query = sql!(
                "SELECT 1 FROM script_chunks WHERE script = $1 AND number = $2 UNION ALL
                 SELECT 1 FROM comparison_chunks WHERE script = $1 AND number = $2"
            );
            if !db.run(&query.bind(self.key).bind(self.written)).await?.rows.is_empty() {
                return Ok(self.key);
            }
        }
        // The job stays locked, so that the lease cannot pass on before the commit.
        let query = match self.key {
            None if self.written > 0 => return Ok(None),
            None => sql!(
                "INSERT INTO scripts (owner, bytes, draft_job, draft_fence)
                 SELECT owner, $3, $4, $2 FROM jobs WHERE key = $1 AND fence = $2
                     AND phase IS NOT NULL" [postgres "FOR UPDATE"] "RETURNING key"
            ),
            Some(_) => sql!(
                "UPDATE scripts SET bytes = bytes + $3, draft_job = $4
                 WHERE key = $5 AND draft_fence = $2 AND bytes = $6 AND EXISTS (
                     SELECT 1 FROM jobs WHERE key = $1 AND fence = $2
                         AND phase IS NOT NULL" [postgres "FOR UPDATE"] ") RETURNING key"
            ),
        };
        let query = query.bind(lease.key).bind(lease.fence).bind(self.unwritten_bytes() as i64);
        let query = query.bind((!last).then_some(lease.key)).bind(self.key);
        let query = query.bind(self.written_bytes as i64);
        let Some(key) = db.run(&query).await?.key()? else { return Ok(None) };
        for (number, chunk) in (self.written..).zip(&self.unwritten) {
            let (query, mark) = match chunk.kind {
                ChunkKind::Script { last_step } => (
                    sql!("INSERT INTO script_chunks VALUES ($1, $2, $3, $4)"),
                    last_step.map(i64::from),
                ),
                ChunkKind::Comparison(content) => {
                    (sql!("INSERT INTO comparison_chunks VALUES ($1, $2, $3, $4)"), Some(content.0))
                }
            };
            db.run(&query.bind(key).bind(number).bind(mark).bind(&chunk.data[..])).await?;
        }
        Ok(Some(key))
    }
}

impl Store {
    /// Writes what waits of a script, if that is worth a commit. After an error it can be called
    /// again. Under a void lease the chunks are dropped, as `finish` will be.
    pub(crate) async fn flush(&self, lease: Lease, script: &mut PendingResult) -> Result<()> {
        if script.unwritten_bytes() >= COMMIT_BYTES {
            let written = script.written + script.unwritten.len() as u32;
            let written_bytes = script.written_bytes + script.unwritten_bytes();
            let key = self.database.add((lease, script.clone()), |mut db, (lease, part)| {
                Box::pin(async move { part.write(&mut db, *lease, false).await })
            });
            *script =
                PendingResult { key: key.await?, written, written_bytes, unwritten: Vec::new() };
        }
        Ok(())
    }

    /// Ends a job in one commit. Returns `false`, and stores nothing, if the lease is void.
    pub(crate) async fn finish(
        &self,
        lease: Lease,
        outcome: &Outcome,
        script: &PendingResult,
    ) -> Result<bool> {
        let script = matches!(outcome, Outcome::Summary(_)).then(|| script.clone());
        let has_script = script.is_some();
        let end = End {
            lease,
            state: State::from(outcome),
            outcome: serde_json::to_string(outcome)?,
            is_unrelated: matches!(outcome, Outcome::Error(failure) if failure.unrelated),
            script,
        };
        let work: Work<End, _> = |db, end| Box::pin(finish(db, end));
        let ended = match has_script {
            true => self.database.add(end, work).await,
            false => self.database.transact(end, work).await,
        };
        ended.inspect(|_| self.hints.give(Hint::Finished(slot(lease.id))))
    }

    /// The first chunk from number `from` on that holds more than the first `skip` steps, and its
    /// number. A chunk a query keeps no transaction open while a slow client reads.
    pub(crate) async fn script_chunk(
        &self,
        id: Uuid,
        from: u32,
        skip: u32,
    ) -> Result<Option<(u32, ResultChunk)>> {
        let query = sql!(
            "SELECT number, last_step, data FROM script_chunks
             WHERE script = (SELECT script FROM jobs WHERE id = $1) AND number >= $2
               AND (last_step IS NULL OR last_step > $3)
             ORDER BY number LIMIT 1"
        );
        self.database.read(query.bind(id.to_string()).bind(from).bind(skip)).await?.first(|row| {
            let kind = ChunkKind::Script { last_step: row.optional_number("last_step")? };
            Ok((row.number("number")?, ResultChunk { kind, data: row.get("data")? }))
        })
    }

    /// The same of a comparison, with content from the first to the last that is given. A job that an earlier release ran has none.
    pub(crate) async fn comparison_chunk(
        &self,
        id: Uuid,
        from: u32,
        [first, last]: [Content; 2],
    ) -> Result<Option<(u32, Vec<u8>)>> {
        let query = sql!(
            "SELECT number, data FROM comparison_chunks
             WHERE script = (SELECT script FROM jobs WHERE id = $1) AND number >= $2
               AND content BETWEEN $3 AND $4
             ORDER BY number LIMIT 1"
        );
        let query = query.bind(id.to_string()).bind(from).bind(first.0).bind(last.0);
        self.database.read(query).await?.first(|row| Ok((row.number("number")?, row.get("data")?)))
    }
}

struct End {
    lease: Lease,
    state: State,
    /// As JSON.
    outcome: String,
    is_unrelated: bool,
    script: Option<PendingResult>,
}

async fn finish(mut db: Session<'_>, end: &End) -> Result<bool> {
    let mut key = None;
    if let Some(script) = &end.script {
        key = script.write(&mut db, end.lease, true).await?;
        if key.is_none() {
            return Ok(false);
        }
    }
    let query = sql!(
        "UPDATE jobs SET state = $4, phase = NULL, lease_until = NULL, outcome = $5, version = $6,
                         script = $7, unrelated = $8, ended_at = (SELECT now FROM clock)
         WHERE key = $1 AND fence = $2 AND phase IS NOT NULL AND ($3 IS NULL OR lease_until < $3)"
    );
    let query = end.lease.bind(query).bind(end.state.name()).bind(end.outcome.as_str());
    Ok(db.run(&query.bind(VERSION).bind(key).bind(i64::from(end.is_unrelated))).await?.changed)
}
