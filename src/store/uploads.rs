//! Files that are sent once, in chunks, and named by their digests.

use sqlx::SqliteConnection;

use super::submit::Decision;
use super::{CHUNK, Digest, Quota, Result, Store, now};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Upload {
    pub(crate) key: i64,
    pub(crate) size: u64,
    pub(crate) stored: u64,
    pub(crate) complete: bool,
}

pub(crate) enum Change {
    /// The stored bytes have been found to have the digest.
    Complete,
    /// Unless a job names it.
    Delete,
}

impl Store {
    /// Looking counts as a use, so that the upload is still there for the job that follows.
    pub(crate) async fn upload(&self, owner: &str, digest: &Digest) -> Result<Option<Upload>> {
        let name = (owner.to_owned(), digest.clone());
        self.writer.write(name, |db, (owner, digest)| Box::pin(touch(db, owner, digest))).await
    }

    /// The upload to go on with. An unfinished one of another size was a mistake, and is replaced.
    pub(crate) async fn begin_upload(
        &self,
        owner: &str,
        digest: &Digest,
        size: u64,
        quota: Quota,
    ) -> Decision<Upload> {
        let new = (owner.to_owned(), digest.clone(), size, quota);
        let begun = self.writer.write(new, |db, (owner, digest, size, quota)| {
            Box::pin(async move {
                let old = touch(db, owner, digest).await?;
                if let Some(upload) = old.filter(|old| old.complete || old.size == *size) {
                    return Ok(Ok(upload));
                }
                let usage = sqlx::query_scalar("SELECT bytes FROM usage WHERE owner = $1");
                let stored: u64 = usage.bind(owner).fetch_optional(&mut *db).await?.unwrap_or(0);
                if let Err(refusal) = quota.has_room(stored - old.map_or(0, |old| old.size), *size)
                {
                    return Ok(Err(refusal));
                }
                let removed = sqlx::query("DELETE FROM uploads WHERE key = $1");
                removed.bind(old.map(|old| old.key)).execute(&mut *db).await?;
                let added =
                    "INSERT INTO uploads (owner, digest, size, used_at) VALUES ($1, $2, $3, $4)";
                let added = sqlx::query(added).bind(owner).bind(&digest.0).bind(*size as i64);
                let key = added.bind(now()).execute(db).await?.last_insert_rowid();
                Ok(Ok(Upload { key, size: *size, stored: 0, complete: false }))
            })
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
        let added = self.writer.write((key, offset as i64, data), |db, (key, offset, data)| {
            Box::pin(async move {
                let moved = sqlx::query(
                    "UPDATE uploads SET stored = min(size, stored + $3), used_at = $4
                     WHERE key = $1 AND stored = $2",
                );
                let moved = moved.bind(key).bind(offset).bind(CHUNK as i64).bind(now());
                if moved.execute(&mut *db).await?.rows_affected() == 1 {
                    let query = sqlx::query("INSERT INTO upload_chunks VALUES ($1, $2, $3)");
                    query.bind(key).bind(offset / CHUNK as i64).bind(data).execute(db).await?;
                }
                Ok(())
            })
        });
        added.await
    }

    pub(crate) async fn upload_chunk(&self, key: i64, number: u32) -> Result<Option<Vec<u8>>> {
        let query =
            sqlx::query_scalar("SELECT data FROM upload_chunks WHERE upload = $1 AND number = $2");
        Ok(query.bind(key).bind(number).fetch_optional(&self.readers).await?)
    }

    /// Returns whether the change could be made.
    pub(crate) async fn change_upload(&self, key: i64, change: Change) -> Result<bool> {
        let sql = match change {
            Change::Complete => "UPDATE uploads SET complete = 1 WHERE key = $1",
            Change::Delete => {
                "DELETE FROM uploads
                 WHERE key = $1 AND NOT EXISTS (SELECT 1 FROM job_uploads WHERE upload = $1)"
            }
        };
        let changed = self.writer.write((sql, key), |db, &(sql, key)| {
            Box::pin(async move {
                Ok(sqlx::query(sql).bind(key).execute(db).await?.rows_affected() == 1)
            })
        });
        changed.await
    }
}

async fn touch(db: &mut SqliteConnection, owner: &str, digest: &Digest) -> Result<Option<Upload>> {
    let query = sqlx::query_as(
        "UPDATE uploads SET used_at = $3 WHERE owner = $1 AND digest = $2
         RETURNING key, size, stored, complete",
    );
    let row = query.bind(owner).bind(&digest.0).bind(now()).fetch_optional(db).await?;
    Ok(row.map(|(key, size, stored, complete)| Upload { key, size, stored, complete }))
}
