//! New jobs: once for each request id, within the owner's quota, and from the cache if possible.

use sqlx::{Row, SqliteConnection};
use uuid::Uuid;

use super::{Digest, Job, Request, Result, Store, Terms, VERSION, millis, now};

/// What a job's own row and index entries count for, so that no job is free to keep.
const ROW_BYTES: usize = 2048;

/// The limits for each owner.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quota {
    pub(crate) open_jobs: u64,
    pub(crate) bytes: u64,
}

#[derive(Debug)]
pub(crate) enum Refusal {
    RequestIdTaken(Uuid),
    NoUpload(Digest),
    QueueFull { limit: u64 },
    StorageFull { stored: u64, more: u64, limit: u64 },
}

pub(crate) struct Submission {
    pub(crate) owner: String,
    pub(crate) request_id: Option<String>,
    pub(crate) terms: Terms,
    pub(crate) request: Request,
    pub(crate) quota: Quota,
}

pub(crate) struct Accepted {
    pub(crate) id: Uuid,
    /// Whether this call made the job, and answered it from the cache.
    pub(crate) cached: bool,
}

pub(super) type Decision<T> = Result<std::result::Result<T, Refusal>>;

impl Quota {
    pub(super) fn has_room(self, stored: u64, more: u64) -> std::result::Result<(), Refusal> {
        if stored.saturating_add(more) > self.bytes {
            return Err(Refusal::StorageFull { stored, more, limit: self.bytes });
        }
        Ok(())
    }
}

impl Store {
    pub(crate) async fn submit(&self, submission: Submission) -> Decision<Accepted> {
        let decision = self.writer.write(submission, |db, new| Box::pin(submit(db, new))).await;
        decision.inspect(|_| self.queued.notify_one())
    }

    /// An owner's open jobs and stored bytes.
    pub(crate) async fn usage(&self, owner: &str) -> Result<(u64, u64)> {
        let query = sqlx::query_as("SELECT open_jobs, bytes FROM usage WHERE owner = $1");
        Ok(query.bind(owner).fetch_optional(&self.readers).await?.unwrap_or_default())
    }
}

/// Every check comes before the first write, so a refusal stores nothing.
async fn submit(db: &mut SqliteConnection, new: &Submission) -> Decision<Accepted> {
    let Submission { owner, request_id, terms, request, quota } = new;
    let (earlier, cached, open_jobs, stored): (Option<i64>, Option<i64>, u64, u64) =
        sqlx::query_as(
            "SELECT (SELECT key FROM jobs WHERE owner = $1 AND request_id = $2),
                (SELECT key FROM jobs INDEXED BY jobs_cached
                 WHERE content = $3 AND owner = $1 AND version = $4 AND state = 'succeeded'),
                coalesce(sum(open_jobs), 0), coalesce(sum(bytes), 0)
         FROM usage WHERE owner = $1",
        )
        .bind(owner)
        .bind(request_id)
        .bind(&request.content[..])
        .bind(VERSION)
        .fetch_one(&mut *db)
        .await?;

    if let Some(key) = earlier {
        let row = sqlx::query("SELECT * FROM jobs WHERE key = $1").bind(key).fetch_one(db).await?;
        let job = Job::from_row(&row)?;
        let same = job.terms == *terms && row.try_get::<&[u8], _>("content")? == request.content;
        let repeated = same.then_some(Accepted { id: job.id, cached: false });
        return Ok(repeated.ok_or(Refusal::RequestIdTaken(job.id)));
    }

    // A job from the cache never runs, so it keeps no inputs.
    let (chunks, digests) = match cached {
        Some(_) => Default::default(),
        None => (&request.chunks[..], &request.uploads[..]),
    };
    let mut uploads = Vec::new();
    for digest in digests {
        let query = "SELECT key FROM uploads WHERE owner = $1 AND digest = $2 AND complete";
        let query = sqlx::query_scalar::<_, i64>(query).bind(owner).bind(&digest.0);
        match query.fetch_optional(&mut *db).await? {
            Some(key) => uploads.push(key),
            None => return Ok(Err(Refusal::NoUpload(digest.clone()))),
        }
    }
    if cached.is_none() && open_jobs >= quota.open_jobs {
        return Ok(Err(Refusal::QueueFull { limit: quota.open_jobs }));
    }
    let labels = serde_json::to_string(&terms.labels)?;
    let bytes = ROW_BYTES + 2 * labels.len() + chunks.iter().map(Vec::len).sum::<usize>();
    if let Err(refusal) = quota.has_room(stored, bytes as u64) {
        return Ok(Err(refusal));
    }

    let id = Uuid::now_v7();
    let inserted = sqlx::query(
        "INSERT INTO jobs (id, owner, request_id, content, labels, priority, time_limit, bytes,
                           chunks, uploads, created_at, state, ended_at, outcome, version, script)
         SELECT $1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, coalesce(state, 'queued'),
                CASE WHEN key IS NOT NULL THEN $11 END, outcome, version, script
         FROM (SELECT 1) LEFT JOIN jobs ON key = $12",
    )
    .bind(id.to_string())
    .bind(owner)
    .bind(request_id)
    .bind(&request.content[..])
    .bind(labels)
    .bind(terms.priority)
    .bind(terms.time_limit.map(millis))
    .bind(bytes as i64)
    .bind(chunks.len() as i64)
    .bind(uploads.len() as i64)
    .bind(now())
    .bind(cached);
    let key = inserted.execute(&mut *db).await?.last_insert_rowid();
    for (number, data) in (0i64..).zip(chunks) {
        let query = sqlx::query("INSERT INTO request_chunks VALUES ($1, $2, $3)");
        query.bind(key).bind(number).bind(data).execute(&mut *db).await?;
    }
    for (number, upload) in (0i64..).zip(uploads) {
        let query = sqlx::query("INSERT INTO job_uploads VALUES ($1, $2, $3)");
        query.bind(key).bind(number).bind(upload).execute(&mut *db).await?;
        let query = sqlx::query("UPDATE uploads SET used_at = $2 WHERE key = $1");
        query.bind(upload).bind(now()).execute(&mut *db).await?;
    }
    Ok(Ok(Accepted { id, cached: cached.is_some() }))
}
