//! *Feeding*: makes jobs of the next pairs of batches, and the retries that are due, as their owners have
//! room. Any number of nodes may do it at once.

use std::collections::{HashMap, HashSet};

use uuid::Uuid;

use super::StoredBatch;
use super::pages::PageReader;
use crate::job::{BatchGenome, Content, Digest, Request};
use crate::store::query::{Session, parse, sql};
use crate::store::quota::{Usage, lock_usage};
use crate::store::retry::run_again;
use crate::store::submit::{Accepted, add_job};
use crate::store::uploads::{StoredUpload, Uploads};
use crate::store::{PackedRequest, Quota, Refusal, Result, Store, StoreError, Submission};

/// The open jobs of one batch: enough for many workers, and few for the owner's later jobs to wait
/// behind.
const WINDOW: u64 = 1000;
/// What one commit adds, so that it holds up no other write for long.
const MOST_JOBS: u64 = 50;
const MOST_BYTES: usize = 2 << 20;

/// The jobs for some rows of a batch, from row `first` on.
struct Portion {
    owner: String,
    batch: Uuid,
    first: u64,
    quota: Quota,
    jobs: Vec<Submission>,
    /// The batch holds these, so they stay.
    uploads: Uploads,
}

impl Quota {
    /// Batches leave half of an owner's open jobs to those that are submitted one by one.
    fn for_batches(self) -> Self {
        Self { open_jobs: self.open_jobs.div_ceil(2), ..self }
    }
}

impl Store {
    /// For each owner who has room, the batch to feed next; or `None` if no batch has jobs to make.
    pub(crate) async fn hungry(&self, quota: Quota) -> Result<Option<Vec<(String, Uuid)>>> {
        let query = sql!(
            "SELECT id, open, needs, usage.*
             FROM batches" [sqlite "INDEXED BY batches_feeding CROSS"]
            "JOIN usage ON usage.owner = batches.owner
             WHERE fed < due OR again > 0 ORDER BY batches.owner, priority DESC, key"
        );
        let rows = self.database.read(query).await?.rows;
        let (mut hungry, mut owners) = (Vec::new(), HashSet::new());
        for row in &rows {
            let (owner, usage) = (row.get::<&str>("owner")?, Usage::from_row(row)?);
            let quota = usage.quota(quota).for_batches();
            let has_room = row.number::<u64>("open")? + MOST_JOBS <= WINDOW
                && usage.open_jobs < quota.open_jobs
                && quota.has_room(usage.bytes, row.number("needs")?).is_ok();
            if has_room && owners.insert(owner) {
                hungry.push((owner.into(), parse(row.get("id")?)?));
            }
        }
        Ok((!rows.is_empty()).then_some(hungry))
    }

    /// Resolves when this node has taken a batch.
    pub(crate) async fn batch_added(&self) {
        self.hints.batch_added.notified().await;
    }

    /// Makes one commit's worth of jobs, and returns them.
    pub(crate) async fn feed(&self, owner: &str, id: Uuid, quota: Quota) -> Result<Vec<Accepted>> {
        let Some(stored) = self.stored_batch(owner, id).await? else { return Ok(Vec::new()) };
        let usage = self.usage(owner).await?;
        let quota = usage.quota(quota).for_batches();
        let added = if stored.again > 0 {
            let due = (owner.to_owned(), id.to_string(), quota);
            self.database.add(due, |db, it| Box::pin(add_retries(db, &it.0, &it.1, it.2))).await?
        } else {
            let room = quota.open_jobs.saturating_sub(usage.open_jobs);
            let portion = match self.portion(owner, stored, room.min(MOST_JOBS), quota).await {
                Err(_) if self.stored_batch(owner, id).await?.is_none() => return Ok(Vec::new()),
                portion => portion?,
            };
            self.database.add(portion, |db, portion| Box::pin(add(db, portion))).await?
        };
        added.iter().for_each(|job| self.tell_of(job));
        Ok(added)
    }

    async fn portion(
        &self,
        owner: &str,
        StoredBatch { batch, crossing, fed, due, .. }: StoredBatch,
        most: u64,
        quota: Quota,
    ) -> Result<Portion> {
        let missing = || StoreError::damaged("a part of a batch is missing");
        let mut pairs = PageReader::new(batch.id);
        let mut sides = [(); 2].map(|()| PageReader::<BatchGenome>::new(batch.id));
        let (mut jobs, mut bytes, mut held) = (Vec::new(), 0, HashMap::new());
        for row in fed..due.min(fed + most) {
            let [initial, target] = pairs.pair(self, crossing, row).await?.ok_or_else(missing)?;
            let mut genomes = [
                sides[0].get(self, initial.into()).await?.ok_or_else(missing)?,
                sides[1].get(self, target.into()).await?.ok_or_else(missing)?,
            ];
            for genome in &mut genomes {
                self.find_upload(batch.id, &mut genome.content, &mut held).await?;
            }
            let request = PackedRequest::new(Request::of_pair(genomes, &batch.settings))?;
            bytes += request.chunks.iter().map(Vec::len).sum::<usize>();
            let (owner, terms) = (owner.into(), batch.terms.clone());
            jobs.push(Submission { owner, request_id: None, terms, request, quota });
            if bytes > MOST_BYTES {
                break;
            }
            // Packing is CPU work, of some milliseconds at most.
            tokio::task::yield_now().await;
        }
        let uploads = held.into_values().flatten().collect();
        Ok(Portion { owner: owner.into(), batch: batch.id, first: fed, quota, jobs, uploads })
    }

    /// Puts the upload that a batch holds for some content into `held`, and pins a URL to it.
    async fn find_upload(
        &self,
        batch: Uuid,
        content: &mut Content,
        held: &mut HashMap<String, Option<(Digest, StoredUpload)>>,
    ) -> Result<()> {
        let source = match content {
            Content::Upload(digest) | Content::Url { digest: Some(digest), .. } => {
                digest.to_string()
            }
            Content::Url { url, digest: None } => url.clone(),
            Content::Sequence(_) | Content::File(_) => return Ok(()),
        };
        if !held.contains_key(&source) {
            let query = sql!(
                "SELECT uploads.* FROM batch_uploads JOIN uploads ON key = upload
                 WHERE batch = $1 AND source = $2"
            );
            let found =
                self.database.read(query.bind(batch.to_string()).bind(source.as_str())).await?;
            let found =
                found.first(|row| Ok((parse(row.get("digest")?)?, StoredUpload::from_row(row)?)));
            held.insert(source.clone(), found?);
        }
        if let (Content::Url { digest, .. }, Some((pinned, _))) = (content, &held[&source]) {
            *digest = Some(pinned.clone());
        }
        Ok(())
    }
}

async fn add(mut db: Session<'_>, portion: &Portion) -> Result<Vec<Accepted>> {
    let Portion { owner, batch, first, quota, jobs, uploads } = portion;
    let mut usage = lock_usage(&mut db, owner).await?;
    // Another node may have fed it meanwhile, or a caller cancelled it.
    let is_due = sql!("SELECT 1 FROM batches WHERE id = $1 AND fed = $2 AND fed < due");
    if db.run(&is_due.bind(batch.to_string()).bind(*first as i64)).await?.rows.is_empty() {
        return Ok(Vec::new());
    }
    let mut fed = Fed::default();
    for (row, job) in (*first..).zip(jobs) {
        let place = Some((*batch, row));
        if !fed.take(add_job(&mut db, job, place, uploads, &mut usage, *quota).await?)? {
            break;
        }
    }
    let moved = sql!("UPDATE batches SET fed = fed + $2, needs = $3 WHERE id = $1");
    db.run(&moved.bind(batch.to_string()).bind(fed.jobs.len() as i64).bind(fed.needs as i64))
        .await?;
    Ok(fed.jobs)
}

async fn add_retries(
    mut db: Session<'_>,
    owner: &str,
    batch: &str,
    quota: Quota,
) -> Result<Vec<Accepted>> {
    let due = sql!(
        "SELECT key, batch, state, replaced, bytes, unread FROM jobs" [sqlite "INDEXED BY jobs_again"]
        "WHERE batch = $1 AND replaced = 2 ORDER BY batch_row LIMIT $2"
        [postgres "FOR UPDATE SKIP LOCKED"]
    );
    let due = db.run(&due.bind(batch).bind(MOST_JOBS as i64)).await?.rows;
    let (mut usage, mut fed) = (lock_usage(&mut db, owner).await?, Fed::default());
    let most_bytes = usage.bytes + MOST_BYTES as u64;
    for old in &due {
        if usage.bytes > most_bytes
            || !fed.take(run_again(&mut db, old, None, &mut usage, quota).await?)?
        {
            break;
        }
    }
    let needs = sql!("UPDATE batches SET needs = $2 WHERE id = $1");
    db.run(&needs.bind(batch).bind(fed.needs as i64)).await.map(|_| fed.jobs)
}

/// What one commit has added.
#[derive(Default)]
struct Fed {
    jobs: Vec<Accepted>,
    /// The bytes of the next job, if there was no room for them.
    needs: u64,
}

impl Fed {
    /// Returns whether there may be room for more.
    fn take(&mut self, decision: std::result::Result<Accepted, Refusal>) -> Result<bool> {
        let was_accepted = decision.is_ok();
        match decision {
            Ok(accepted) => self.jobs.push(accepted),
            Err(Refusal::QueueFull { .. }) => {}
            Err(Refusal::StorageFull { more, .. }) => self.needs = more,
            Err(refusal) => return Err(StoreError::damaged(refusal)),
        }
        Ok(was_accepted)
    }
}
