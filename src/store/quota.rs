//! What each owner uses, and may use.

use uuid::Uuid;

use super::query::{Row, Session, sql};
use super::{Result, Store};
use crate::job::{Digest, State};

/// The limits of an owner. A node passes its own around, which `Usage::quota` overrules.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quota {
    pub(crate) open_jobs: u64,
    pub(crate) bytes: u64,
}

/// What a job's or a batch's own row and index entries count for, so that none is free to keep.
pub(super) const ROW_BYTES: usize = 2048;

/// Why a job, a batch or an upload is not taken.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Refusal {
    /// By a job or a batch, with this id.
    #[error("{0} {1} has this request_id, and was another request")]
    RequestIdTaken(&'static str, Uuid),
    #[error("there is no complete upload {0}")]
    NoUpload(Digest),
    #[error("no job has the id {0}")]
    NoJob(Uuid),
    #[error("job {0} is {1}, and only one that is failed or cancelled can be retried")]
    NotRetriable(Uuid, State),
    #[error("you have {limit} queued and running jobs, which is the limit")]
    QueueFull { limit: u64 },
    #[error("you have {limit} batches whose pairs are not all jobs yet, which is the limit")]
    TooManyBatches { limit: u64 },
    #[error(
        "you have {open} queued and running pairs, these are {more} more, and the limit is {limit}"
    )]
    TooManyPairs { open: u64, more: u64, limit: u64 },
    #[error(
        "you have {stored} bytes stored, this needs {more} more, and the limit is {limit}; delete \
         jobs or uploads"
    )]
    StorageFull { stored: u64, more: u64, limit: u64 },
}

/// What an owner has against the quota, and any limits of their own.
#[derive(Clone, Copy, Default)]
pub(crate) struct Usage {
    pub(crate) open_jobs: u64,
    pub(crate) bytes: u64,
    max_open_jobs: Option<u64>,
    max_bytes: Option<u64>,
    pub(crate) max_pairs: Option<u64>,
}

impl Usage {
    /// Of a row that has the columns of `usage`.
    pub(super) fn from_row(row: &Row) -> Result<Self> {
        Ok(Self {
            open_jobs: row.number("open_jobs")?,
            bytes: row.number("bytes")?,
            max_open_jobs: row.optional_number("max_open_jobs")?,
            max_bytes: row.optional_number("max_bytes")?,
            max_pairs: row.optional_number("max_pairs")?,
        })
    }

    /// The owner's own limits, and where there are none the node's.
    pub(crate) fn quota(self, of_node: Quota) -> Quota {
        Quota {
            open_jobs: self.max_open_jobs.unwrap_or(of_node.open_jobs),
            bytes: self.max_bytes.unwrap_or(of_node.bytes),
        }
    }

    pub(super) fn add(
        &mut self,
        quota: Quota,
        open_jobs: u64,
        bytes: u64,
    ) -> std::result::Result<(), Refusal> {
        if open_jobs > 0 && self.open_jobs + open_jobs > quota.open_jobs {
            return Err(Refusal::QueueFull { limit: quota.open_jobs });
        }
        quota.has_room(self.bytes, bytes)?;
        (self.open_jobs, self.bytes) = (self.open_jobs + open_jobs, self.bytes + bytes);
        Ok(())
    }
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
    pub(crate) async fn usage(&self, owner: &str) -> Result<Usage> {
        let query = sql!("SELECT * FROM usage WHERE owner = $1").bind(owner);
        Ok(self.database.read(query).await?.first(Usage::from_row)?.unwrap_or_default())
    }
}

/// Until the transaction ends, no other adds, ends or removes anything of this owner's. It must lock
/// no job or upload after this, or two could deadlock.
pub(super) async fn lock_usage(db: &mut Session<'_>, owner: &str) -> Result<Usage> {
    let lock = sql!("SELECT * FROM usage WHERE owner = $1" [postgres "FOR UPDATE"]);
    if let Some(usage) = db.run(&lock.bind(owner)).await?.first(Usage::from_row)? {
        return Ok(usage);
    }
    let add = sql!(
        "INSERT INTO usage (owner, open_jobs, bytes) VALUES ($1, 0, 0)
         ON CONFLICT (owner) DO UPDATE SET bytes = usage.bytes RETURNING *"
    );
    Usage::from_row(db.run(&add.bind(owner)).await?.one()?)
}

/// Whether the owner's batches may have `more` open pairs. `usage` must be locked.
pub(super) async fn check_pairs(
    db: &mut Session<'_>,
    owner: &str,
    usage: Usage,
    more: u64,
) -> Decision<()> {
    let Some(limit) = usage.max_pairs else { return Ok(Ok(())) };
    let open = sql!(
        "SELECT CAST(coalesce(sum(due - fed + again + open), 0) AS BIGINT) AS count FROM batches
         WHERE owner = $1"
    );
    let open: u64 = db.run(&open.bind(owner)).await?.one()?.number("count")?;
    Ok(if open + more > limit { Err(Refusal::TooManyPairs { open, more, limit }) } else { Ok(()) })
}
