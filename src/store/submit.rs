//! New jobs: once for each request id, within the owner's quota, and from the cache if possible.

use std::collections::BTreeSet;

use uuid::Uuid;

use super::cache::find_twin;
use super::hints::{Hint, slot};
use super::jobs::{bind_terms, read_job};
use super::query::{Session, sql};
use super::quota::{Decision, ROW_BYTES, Usage, lock_usage};
use super::uploads::{Uploads, touch_complete};
use super::{PackedRequest, Quota, Refusal, Result, Store, VERSION};
use crate::job::{Job, State, Terms};

/// `R` is what is asked for.
pub(crate) struct Submission<R = PackedRequest> {
    pub(crate) owner: String,
    pub(crate) request_id: Option<String>,
    pub(crate) terms: Terms,
    pub(crate) request: R,
    pub(crate) quota: Quota,
}

pub(crate) struct Accepted {
    pub(crate) id: Uuid,
    /// Whether this call made the job, and answered it from the cache.
    pub(crate) cached: bool,
    /// Whether this call made it, and it has URLs to read.
    pub(super) has_unread: bool,
}

impl Accepted {
    /// A job that an earlier call has made.
    pub(super) fn before(id: Uuid) -> Self {
        Self { id, cached: false, has_unread: false }
    }
}

impl Store {
    pub(crate) async fn submit(&self, submission: Submission) -> Decision<Accepted> {
        let decision = self.database.add(submission, |db, new| Box::pin(submit(db, new))).await?;
        Ok(decision.inspect(|accepted| self.tell_of(accepted)))
    }

    pub(super) fn tell_of(&self, new: &Accepted) {
        self.hints.give(match new {
            Accepted { cached: true, .. } => Hint::Finished(slot(new.id)),
            Accepted { has_unread: true, .. } => Hint::Unread,
            _ => Hint::Queued,
        });
    }
}

async fn submit(mut db: Session<'_>, new: &Submission) -> Decision<Accepted> {
    let Submission { owner, request_id, terms, request, quota } = new;
    let pinned = request.outline.urls().filter_map(|(_, input)| input.digest.as_ref());
    let digests: BTreeSet<_> = request.uploads.iter().chain(pinned).collect();
    let uploads = touch_complete(&mut db, owner, digests).await?;
    let mut usage = lock_usage(&mut db, owner).await?;
    if let Some((job, content)) = earlier(&mut db, owner, request_id.as_deref()).await? {
        let same = job.terms == *terms && content == request.content;
        let repeated = same.then_some(Accepted::before(job.id));
        return Ok(repeated.ok_or(Refusal::RequestIdTaken("job", job.id)));
    }
    let quota = usage.quota(*quota);
    add_job(&mut db, new, None, &uploads, &mut usage, quota).await
}

/// The job that has a request id, and the hash of its request.
pub(super) async fn earlier(
    db: &mut Session<'_>,
    owner: &str,
    request_id: Option<&str>,
) -> Result<Option<(Job, Vec<u8>)>> {
    let Some(request_id) = request_id else { return Ok(None) };
    let query = sql!("SELECT * FROM jobs WHERE owner = $1 AND request_id = $2");
    let found = db.run(&query.bind(owner).bind(request_id)).await?;
    found.first(|row| Ok((read_job(row)?, row.get("content")?)))
}

/// `usage` must be locked, and is kept up to date. `place` is a batch, and the job's row in it. Every
/// check comes before the job's first row, so a refusal stores nothing.
pub(super) async fn add_job(
    db: &mut Session<'_>,
    new: &Submission,
    place: Option<(Uuid, u64)>,
    uploads: &Uploads,
    usage: &mut Usage,
    quota: Quota,
) -> Decision<Accepted> {
    let Submission { owner, request_id, terms, request, .. } = new;
    let (mut outline, problem) = (request.outline.clone(), request.problem());
    let twin = find_twin(db, owner, problem, &outline).await?;
    let state = twin.as_ref().map_or(State::Queued, |twin| twin.state);
    let success = twin.as_ref().filter(|_| state == State::Succeeded);
    for (index, input) in outline.inputs.iter_mut().enumerate() {
        let stored = || Some(uploads.get(input.digest.as_ref()?)?.size);
        let of_twin = || success?.outline.inputs.get(index)?.size;
        input.size = input.size.or_else(stored).or_else(of_twin);
    }

    // A job that has succeeded is never retried, so it keeps no inputs. An unread URL has no upload yet.
    let (mut chunks, mut keys) = (&[][..], Vec::new());
    if success.is_none() {
        chunks = &request.chunks;
        for digest in &request.uploads {
            let Some(upload) = uploads.get(digest) else {
                return Ok(Err(Refusal::NoUpload(digest.clone())));
            };
            keys.push(Some(upload.key));
        }
        keys.extend(outline.urls().map(|(_, it)| Some(uploads.get(it.digest.as_ref()?)?.key)));
    }
    let outline = serde_json::to_string(&outline)?;
    let texts = 2 * serde_json::to_string(&terms.labels)?.len() + outline.len();
    let bytes = (ROW_BYTES + texts + chunks.iter().map(Vec::len).sum::<usize>()) as u64;
    if let Err(refusal) = usage.add(quota, twin.is_none().into(), bytes) {
        return Ok(Err(refusal));
    }

    let (id, cached) = (Uuid::now_v7(), twin.is_some());
    let unread = keys.iter().filter(|key| key.is_none()).count();
    let insert = sql!(
        "INSERT INTO jobs (labels, priority, time_limit, threads, id, owner, request_id, content,
                           problem, outline, batch, batch_row, bytes, chunks, uploads, unread, state,
                           outcome, version, script, unrelated, created_at, ended_at)
         SELECT $1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $19,
                $20, $21, now, CASE WHEN $18 IS NOT NULL THEN now END
         FROM clock RETURNING key"
    );
    let insert = (bind_terms(insert, terms)?.bind(id.to_string()).bind(owner.as_str()))
        .bind(request_id.as_deref())
        .bind(&request.content[..])
        .bind(problem)
        .bind(outline)
        .bind(place.map(|(batch, _)| batch.to_string()).as_deref())
        .bind(place.map(|(_, row)| row as i64))
        .bind(bytes as i64)
        .bind(chunks.len() as i64)
        .bind(keys.len() as i64)
        .bind(unread as i64)
        .bind(state.name())
        .bind(twin.as_ref().map(|twin| twin.outcome.as_str()))
        .bind(cached.then_some(VERSION))
        .bind(twin.and_then(|twin| twin.script))
        .bind(i64::from(state == State::Failed));
    let key: i64 = db.run(&insert).await?.one()?.get("key")?;
    for (number, data) in (0i64..).zip(chunks) {
        let insert = sql!("INSERT INTO request_chunks VALUES ($1, $2, $3)");
        db.run(&insert.bind(key).bind(number).bind(&data[..])).await?;
    }
    for (number, upload) in (0i64..).zip(keys).filter(|(_, upload)| upload.is_some()) {
        let insert = sql!("INSERT INTO job_uploads VALUES ($1, $2, $3)");
        db.run(&insert.bind(key).bind(number).bind(upload)).await?;
    }
    Ok(Ok(Accepted { id, cached, has_unread: unread > 0 }))
}
