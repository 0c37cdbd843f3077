//! Files that are sent once, in chunks, and named by their digests.

use std::collections::{BTreeMap, BTreeSet};
use std::time::SystemTime;

use sha2::{Digest as _, Sha256};

use super::jobs::time;
use super::query::{Row, Session, sql};
use super::quota::{Decision, lock_usage};
use super::{CHUNK, Quota, Result, Store, decompress};
use crate::job::Digest;

#[derive(Clone, Copy, Debug)]
pub(crate) struct StoredUpload {
    pub(crate) key: i64,
    pub(crate) size: u64,
    pub(crate) stored: u64,
    pub(crate) complete: bool,
    /// What it counts for in its owner's quota.
    bytes: u64,
}

impl StoredUpload {
    pub(super) fn from_row(row: &Row) -> Result<Self> {
        Ok(Self {
            key: row.get("key")?,
            size: row.number("size")?,
            stored: row.number("stored")?,
            complete: row.get::<i64>("complete")? == 1,
            bytes: row.number("bytes")?,
        })
    }
}

pub(super) type Uploads = BTreeMap<Digest, StoredUpload>;

pub(crate) enum Change {
    /// The stored bytes have been found to have the digest.
    Complete,
    /// Unless a job or a batch names it.
    Delete,
}

impl Store {
    /// Looking counts as a use, so that the upload is still there for the job that follows.
    pub(crate) async fn upload(
        &self,
        owner: &str,
        digest: &Digest,
    ) -> Result<Option<StoredUpload>> {
        let name = (owner.to_owned(), digest.clone());
        let found = self.database.transact(name, |mut db, (owner, digest)| {
            Box::pin(async move { touch(&mut db, owner, digest).await })
        });
        found.await
    }

    /// Refuses a file that cannot fit, before it is read to find its digest. One that has the size of an
    /// upload may be that upload, and so needs room only for what that lacks.
    pub(crate) async fn check_room(&self, owner: &str, size: u64, quota: Quota) -> Decision<()> {
        let usage = self.usage(owner).await?;
        let Err(refusal) = usage.quota(quota).has_room(usage.bytes, size) else {
            return Ok(Ok(()));
        };
        let query = sql!(
            "SELECT 1 FROM uploads WHERE owner = $1 AND size = $2 AND size - bytes <= $3 LIMIT 1"
        );
        let room = usage.quota(quota).bytes.saturating_sub(usage.bytes);
        let like_it =
            self.database.read(query.bind(owner).bind(size as i64).bind(room as i64)).await?;
        Ok(if like_it.rows.is_empty() { Err(refusal) } else { Ok(()) })
    }

    /// The upload to go on with. An unfinished one of another size was a mistake, and is replaced.
    pub(crate) async fn begin_upload(
        &self,
        owner: &str,
        digest: &Digest,
        size: u64,
        quota: Quota,
    ) -> Decision<StoredUpload> {
        let new = (owner.to_owned(), digest.clone(), size, quota);
        let begun = self.database.add(new, |db, (owner, digest, size, quota)| {
            Box::pin(begin(db, owner, digest, *size, *quota))
        });
        begun.await
    }

    /// Stores the chunk at `offset`, unless another stream of the same file has got there first.
    /// Returns whether it did. An upload counts by what has come, so others may have taken the room
    /// that it began with.
    pub(crate) async fn add_upload_chunk(
        &self,
        key: i64,
        offset: u64,
        data: Vec<u8>,
        quota: Quota,
    ) -> Decision<bool> {
        let added =
            self.database.add((key, offset, data, quota), |db, (key, offset, data, quota)| {
                Box::pin(add_chunk(db, *key, *offset, data, *quota))
            });
        added.await
    }

    /// An owner's uploads whose digests come after `after`, with their digests and last uses.
    pub(crate) async fn uploads(
        &self,
        owner: &str,
        after: &str,
        most: u32,
    ) -> Result<Vec<(String, StoredUpload, SystemTime)>> {
        let query =
            sql!("SELECT * FROM uploads WHERE owner = $1 AND digest > $2 ORDER BY digest LIMIT $3");
        let read = |row: &Row| {
            Ok((row.get("digest")?, StoredUpload::from_row(row)?, time(row.number("used_at")?)))
        };
        let found = self.database.read(query.bind(owner).bind(after).bind(most)).await?;
        found.rows.iter().map(read).collect()
    }

    pub(crate) async fn upload_chunk(&self, key: i64, number: u32) -> Result<Option<Vec<u8>>> {
        let query = sql!("SELECT data FROM upload_chunks WHERE upload = $1 AND number = $2");
        self.database.read(query.bind(key).bind(number)).await?.first(|row| row.get("data"))
    }

    /// Makes the upload complete, or deletes it if it lacks the digest that is `claimed`. Returns the
    /// one that it has, or `None` if it is gone. Unless the caller has stored every chunk, and so
    /// `knows` that digest, they are read back.
    pub(crate) async fn complete_upload(
        &self,
        upload: StoredUpload,
        claimed: &Digest,
        knows: Option<Digest>,
    ) -> Result<Option<Digest>> {
        let found = if knows.is_some() { knows } else { self.stored_digest(upload).await? };
        let Some(found) = found else { return Ok(None) };
        let change = if found == *claimed { Change::Complete } else { Change::Delete };
        let is_there = self.change_upload(upload.key, change).await?;
        Ok((is_there || found != *claimed).then_some(found))
    }

    async fn stored_digest(&self, upload: StoredUpload) -> Result<Option<Digest>> {
        let mut hash = Sha256::new();
        for number in 0..upload.size.div_ceil(CHUNK as u64) as u32 {
            let Some(frame) = self.upload_chunk(upload.key, number).await? else { return Ok(None) };
            let add = move || decompress(&frame).map(|bytes| hash.chain_update(bytes));
            hash = tokio::task::spawn_blocking(add).await.map_err(std::io::Error::other)??;
        }
        Ok(Some(hash.into()))
    }

    /// All of an owner's that no job or batch names, one a commit.
    pub(crate) async fn delete_unnamed_uploads(&self, owner: &str) -> Result<()> {
        let mut after = String::new();
        loop {
            let page = self.uploads(owner, &after, 100).await?;
            let Some((last, ..)) = page.last() else { return Ok(()) };
            after = last.clone();
            for (_, upload, _) in page {
                self.change_upload(upload.key, Change::Delete).await?;
            }
        }
    }

    /// Returns whether the change could be made.
    pub(crate) async fn change_upload(&self, key: i64, change: Change) -> Result<bool> {
        let query = match change {
            Change::Complete => sql!("UPDATE uploads SET complete = 1 WHERE key = $1"),
            Change::Delete => sql!(
                "DELETE FROM uploads
                 WHERE key = $1 AND NOT EXISTS (SELECT 1 FROM job_uploads WHERE upload = $1)
                   AND NOT EXISTS (SELECT 1 FROM batch_uploads WHERE upload = $1)"
            ),
        };
        Ok(self.database.write(query.bind(key)).await?.changed)
    }
}

async fn begin(
    mut db: Session<'_>,
    owner: &str,
    digest: &Digest,
    size: u64,
    quota: Quota,
) -> Decision<StoredUpload> {
    let mut old = touch(&mut db, owner, digest).await?;
    let usage = lock_usage(&mut db, owner).await?;
    if old.is_none() {
        // Another node may have begun it while this one waited for the lock.
        let look = sql!("SELECT * FROM uploads WHERE owner = $1 AND digest = $2");
        old =
            db.run(&look.bind(owner).bind(digest.as_str())).await?.first(StoredUpload::from_row)?;
    }
    if let Some(upload) = old.filter(|old| old.complete || old.size == size) {
        return Ok(Ok(upload));
    }
    if let Err(refusal) =
        usage.quota(quota).has_room(usage.bytes - old.map_or(0, |old| old.bytes), size)
    {
        return Ok(Err(refusal));
    }
    db.run(&sql!("DELETE FROM uploads WHERE key = $1").bind(old.map(|old| old.key))).await?;
    let insert = sql!(
        "INSERT INTO uploads (owner, digest, size, used_at) SELECT $1, $2, $3, now FROM clock
         RETURNING key"
    );
    let insert = insert.bind(owner).bind(digest.as_str()).bind(size as i64);
    let key = db.run(&insert).await?.one()?.get("key")?;
    Ok(Ok(StoredUpload { key, size, stored: 0, complete: false, bytes: 0 }))
}

async fn add_chunk(
    mut db: Session<'_>,
    key: i64,
    offset: u64,
    data: &[u8],
    quota: Quota,
) -> Decision<bool> {
    let lock = sql!("SELECT * FROM uploads WHERE key = $1 AND stored = $2" [postgres "FOR UPDATE"]);
    let found = db.run(&lock.bind(key).bind(offset as i64)).await?;
    let Some(upload) = found.first(StoredUpload::from_row)? else { return Ok(Ok(false)) };
    let end = upload.size.min(offset + CHUNK as u64);
    let more = end.saturating_sub(upload.bytes);
    let usage = lock_usage(&mut db, found.one()?.get("owner")?).await?;
    if let (1.., Err(refusal)) = (more, usage.quota(quota).has_room(usage.bytes, more)) {
        return Ok(Err(refusal));
    }
    let moved = sql!(
        "UPDATE uploads SET stored = $2, bytes = bytes + $3, used_at = (SELECT now FROM clock)
         WHERE key = $1"
    );
    db.run(&moved.bind(key).bind(end as i64).bind(more as i64)).await?;
    let insert = sql!("INSERT INTO upload_chunks VALUES ($1, $2, $3)").bind(key);
    db.run(&insert.bind((offset / CHUNK as u64) as i64).bind(data)).await.map(|_| Ok(true))
}

/// Records a use of an upload, which also locks it.
pub(super) async fn touch(
    db: &mut Session<'_>,
    owner: &str,
    digest: &Digest,
) -> Result<Option<StoredUpload>> {
    let query = sql!(
        "UPDATE uploads SET used_at = (SELECT now FROM clock) WHERE owner = $1 AND digest = $2
         RETURNING key, size, stored, complete, bytes"
    );
    db.run(&query.bind(owner).bind(digest.as_str())).await?.first(StoredUpload::from_row)
}

/// Gives those that are complete. It goes in order, so that two transactions cannot deadlock.
pub(super) async fn touch_complete(
    db: &mut Session<'_>,
    owner: &str,
    digests: BTreeSet<&Digest>,
) -> Result<Uploads> {
    let mut complete = Uploads::new();
    for digest in digests {
        let upload = touch(db, owner, digest).await?.filter(|upload| upload.complete);
        complete.extend(upload.map(|upload| (digest.clone(), upload)));
    }
    Ok(complete)
}
