//! New batches: once for each request id, and within the owner's quota.

use uuid::Uuid;

use super::PackedBatch;
use crate::store::jobs::{bind_terms, read_terms};
use crate::store::query::{Session, parse, sql};
use crate::store::quota::{Decision, ROW_BYTES, Usage, check_pairs, lock_usage};
use crate::store::uploads::touch_complete;
use crate::store::{Refusal, Store, Submission};

/// The batches of one owner that still have jobs to make. Each round of feeding looks at all.
const MOST_FEEDING: u64 = 1000;

impl Store {
    pub(crate) async fn submit_batch(&self, new: Submission<PackedBatch>) -> Decision<Uuid> {
        let decision = self.database.add(new, |db, new| Box::pin(submit(db, new)));
        decision.await.inspect(|_| self.hints.batch_added.notify_one())
    }
}

async fn submit(mut db: Session<'_>, new: &Submission<PackedBatch>) -> Decision<Uuid> {
    let Submission { owner, request_id, terms, request, quota } = new;
    let (owner, request_id) = (owner.as_str(), request_id.as_deref());
    let uploads = touch_complete(&mut db, owner, request.uploads.iter().collect()).await?;
    let mut usage = lock_usage(&mut db, owner).await?;

    let earlier = sql!("SELECT * FROM batches WHERE owner = $1 AND request_id = $2");
    if let Some(row) = db.run(&earlier.bind(owner).bind(request_id)).await?.rows.first() {
        let id = parse(row.get("id")?)?;
        let same = read_terms(row)? == *terms && row.get::<&[u8]>("content")? == request.content;
        return Ok(same.then_some(id).ok_or(Refusal::RequestIdTaken("batch", id)));
    }
    if let Some(digest) = request.uploads.iter().find(|digest| !uploads.contains_key(digest)) {
        return Ok(Err(Refusal::NoUpload(digest.clone())));
    }
    let (id, quota) = (Uuid::now_v7(), usage.quota(*quota));
    if let Err(refusal) = check_room(&mut db, owner, usage, &id.to_string(), request.pairs).await? {
        return Ok(Err(refusal));
    } else if quota.open_jobs == 0 {
        return Ok(Err(Refusal::QueueFull { limit: 0 }));
    }
    let pages = request.pages.iter().map(|(.., data)| data.len()).sum::<usize>();
    let bytes = ROW_BYTES + serde_json::to_string(&terms.labels)?.len() + pages;
    if let Err(refusal) = usage.add(quota, 0, bytes as u64) {
        return Ok(Err(refusal));
    }

    let insert = sql!(
        "INSERT INTO batches (labels, priority, time_limit, threads, id, owner, request_id, content,
                              settings, crossing, genomes, pairs, due, bytes, created_at, changed_at)
         SELECT $1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $12, $13, now, now FROM clock"
    );
    let insert = (bind_terms(insert, terms)?.bind(id.to_string()).bind(owner).bind(request_id))
        .bind(&request.content[..])
        .bind(serde_json::to_string(&request.settings)?)
        .bind(request.crossing.as_ref().map(serde_json::to_string).transpose()?.as_deref())
        .bind(request.genomes as i64)
        .bind(request.pairs as i64)
        .bind(bytes as i64);
    db.run(&insert).await?;
    for (kind, first, data) in &request.pages {
        let insert = sql!("INSERT INTO batch_pages VALUES ($1, $2, $3, $4)").bind(id.to_string());
        db.run(&insert.bind(*kind).bind(*first as i64).bind(&data[..])).await?;
    }
    for (digest, upload) in &uploads {
        let insert = sql!("INSERT INTO batch_uploads VALUES ($1, $2, $3)").bind(id.to_string());
        db.run(&insert.bind(digest.as_str()).bind(upload.key)).await?;
    }
    let count = sql!("UPDATE usage SET bytes = bytes + $2 WHERE owner = $1");
    db.run(&count.bind(owner).bind(bytes as i64)).await.map(|_| Ok(id))
}

/// Whether the batch `id` may have `more` open pairs. `usage` must be locked.
pub(super) async fn check_room(
    db: &mut Session<'_>,
    owner: &str,
    usage: Usage,
    id: &str,
    more: u64,
) -> Decision<()> {
    let feeding = sql!(
        "SELECT count(*) AS count FROM batches WHERE owner = $1 AND (fed < due OR again > 0) AND id <> $2"
    );
    if db.run(&feeding.bind(owner).bind(id)).await?.one()?.number::<u64>("count")? >= MOST_FEEDING {
        return Ok(Err(Refusal::TooManyBatches { limit: MOST_FEEDING }));
    }
    check_pairs(db, owner, usage, more).await
}
