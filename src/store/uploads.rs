//! Files that are sent once, in chunks, and named by their digests.

use super::query::{Row, Session, sql};
use super::quota::{Decision, lock_usage};
use super::{CHUNK, Quota, Result, Store};
use crate::job::Digest;

#[derive(Clone, Copy, Debug)]
pub(crate) struct StoredUpload {
    pub(crate) key: i64,
    pub(crate) size: u64,
    pub(crate) stored: u64,
    pub(crate) complete: bool,
}

impl StoredUpload {
    fn from_row(row: &Row) -> Result<Self> {
        Ok(Self {
            key: row.get("key")?,
            size: row.number("size")?,
            stored: row.number("stored")?,
            complete: row.get::<i64>("complete")? == 1,
        })
    }
}

pub(crate) enum Change {
    /// The stored bytes have been found to have the digest.
    Complete,
    /// Unless a job names it.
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

    /// The upload to go on with. An unfinished one of another size was a mistake, and is replaced.
    pub(crate) async fn begin_upload(
        &self,
        owner: &str,
        digest: &Digest,
        size: u64,
        quota: Quota,
    ) -> Decision<StoredUpload> {
        let new = (owner.to_owned(), digest.clone(), size, quota);
        let begun = self.database.transact(new, |db, (owner, digest, size, quota)| {
            Box::pin(begin(db, owner, digest, *size, *quota))
        });
        begun.await
    }

    /// Stores the chunk at `offset`, unless another stream of the same file has got there first.
    pub(crate) async fn add_upload_chunk(
        &self,
        key: i64,
        offset: u64,
        data: Vec<u8>,
    ) -> Result<()> {
        let chunk = (key, offset as i64, data);
        let added = self.database.transact(chunk, |mut db, &(key, offset, ref data)| {
            Box::pin(async move {
                let moved = sql!(
                    "UPDATE uploads SET stored =" [sqlite "min"] [postgres "least"] "(size, $2 + $3),
                                        used_at = (SELECT now FROM clock)
                     WHERE key = $1 AND stored = $2"
                );
                if db.run(&moved.bind(key).bind(offset).bind(CHUNK as i64)).await?.changed {
                    let insert = sql!("INSERT INTO upload_chunks VALUES ($1, $2, $3)").bind(key);
                    db.run(&insert.bind(offset / CHUNK as i64).bind(&data[..])).await?;
                }
                Ok(())
            })
        });
        added.await
    }

    pub(crate) async fn upload_chunk(&self, key: i64, number: u32) -> Result<Option<Vec<u8>>> {
        let query = sql!("SELECT data FROM upload_chunks WHERE upload = $1 AND number = $2");
        self.database.read(query.bind(key).bind(number)).await?.first(|row| row.get("data"))
    }

    /// Returns whether the change could be made.
    pub(crate) async fn change_upload(&self, key: i64, change: Change) -> Result<bool> {
        let query = match change {
            Change::Complete => sql!("UPDATE uploads SET complete = 1 WHERE key = $1"),
            Change::Delete => sql!(
                "DELETE FROM uploads
                 WHERE key = $1 AND NOT EXISTS (SELECT 1 FROM job_uploads WHERE upload = $1)"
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
    let (_, stored) = lock_usage(&mut db, owner).await?;
    if old.is_none() {
        // Another node may have begun it while this one waited for the lock.
        let look = sql!("SELECT * FROM uploads WHERE owner = $1 AND digest = $2");
        old =
            db.run(&look.bind(owner).bind(digest.as_str())).await?.first(StoredUpload::from_row)?;
    }
    if let Some(upload) = old.filter(|old| old.complete || old.size == size) {
        return Ok(Ok(upload));
    }
    if let Err(refusal) = quota.has_room(stored - old.map_or(0, |old| old.size), size) {
        return Ok(Err(refusal));
    }
    db.run(&sql!("DELETE FROM uploads WHERE key = $1").bind(old.map(|old| old.key))).await?;
    let insert = sql!(
        "INSERT INTO uploads (owner, digest, size, used_at) SELECT $1, $2, $3, now FROM clock
         RETURNING key"
    );
    let insert = insert.bind(owner).bind(digest.as_str()).bind(size as i64);
    let key = db.run(&insert).await?.one()?.get("key")?;
    Ok(Ok(StoredUpload { key, size, stored: 0, complete: false }))
}

/// Records a use of an upload, which also locks it.
pub(super) async fn touch(
    db: &mut Session<'_>,
    owner: &str,
    digest: &Digest,
) -> Result<Option<StoredUpload>> {
    let query = sql!(
        "UPDATE uploads SET used_at = (SELECT now FROM clock) WHERE owner = $1 AND digest = $2
         RETURNING key, size, stored, complete"
    );
    db.run(&query.bind(owner).bind(digest.as_str())).await?.first(StoredUpload::from_row)
}
