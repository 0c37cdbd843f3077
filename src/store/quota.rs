//! What each owner uses, and may use.

use uuid::Uuid;

use super::query::{Row, Session, sql};
use super::{Result, Store};
use crate::job::Digest;

/// The limits for each owner.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quota {
    pub(crate) open_jobs: u64,
    pub(crate) bytes: u64,
}

/// Why a job or an upload is not taken.
#[derive(Debug)]
pub(crate) enum Refusal {
    RequestIdTaken(Uuid),
    NoUpload(Digest),
    QueueFull { limit: u64 },
    StorageFull { stored: u64, more: u64, limit: u64 },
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
    /// An owner's open jobs and stored bytes.
    pub(crate) async fn usage(&self, owner: &str) -> Result<(u64, u64)> {
        let query = sql!("SELECT open_jobs, bytes FROM usage WHERE owner = $1").bind(owner);
        Ok(self.database.read(query).await?.first(usage)?.unwrap_or_default())
    }
}

fn usage(row: &Row) -> Result<(u64, u64)> {
    Ok((row.number("open_jobs")?, row.number("bytes")?))
}

/// An owner's open jobs and stored bytes. Until the transaction ends, no other adds, ends or
/// removes anything of theirs. It must lock no job or upload after this, or two could deadlock.
pub(super) async fn lock_usage(db: &mut Session<'_>, owner: &str) -> Result<(u64, u64)> {
    let lock = sql!("SELECT open_jobs, bytes FROM usage WHERE owner = $1" [postgres "FOR UPDATE"]);
    if let Some(usage) = db.run(&lock.bind(owner)).await?.first(usage)? {
        return Ok(usage);
    }
    let add = sql!(
        "INSERT INTO usage VALUES ($1, 0, 0) ON CONFLICT (owner) DO UPDATE SET bytes = usage.bytes
         RETURNING open_jobs, bytes"
    );
    usage(db.run(&add.bind(owner)).await?.one()?)
}
