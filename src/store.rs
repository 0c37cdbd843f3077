//! All SQL. The database is the service's only state.

mod chunks;
mod job;
mod list;
mod open;
mod queue;
mod request;
mod results;
mod submit;
mod upkeep;
mod uploads;
mod writer;

use std::sync::Arc;
use std::time::{Duration, SystemTime};

pub(crate) use chunks::{CHUNK, ScriptChunk, compress, decompress};
pub(crate) use job::{Job, Labels, Outcome, State, Terms};
pub(crate) use list::Filter;
pub(crate) use queue::{Claim, Lease, Retry};
pub(crate) use request::{Content, Digest, Request, Side, Task, Unpacked};
pub(crate) use results::Draft;
use sqlx::SqlitePool;
pub(crate) use submit::{Quota, Refusal, Submission};
use tokio::sync::{Notify, watch};
pub(crate) use uploads::Change;
use uuid::Uuid;

use self::writer::Writer;

/// How often a waiter looks for a change that another process made.
pub(crate) const POLL: Duration = Duration::from_millis(500);
const VERSION: &str = env!("CARGO_PKG_VERSION");
const SQLITE_FULL: &str = "13";

#[derive(Debug, thiserror::Error)]
pub(crate) enum StoreError {
    #[error("the database's disk is full, or the database has reached its size limit")]
    Full,
    #[error("{0}")]
    Database(sqlx::Error),
    #[error(transparent)]
    Migration(#[from] sqlx::migrate::MigrateError),
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error("stored data is damaged: {0}")]
    Damaged(String),
    #[error("{0}; it has not been changed")]
    Foreign(&'static str),
}

impl StoreError {
    fn damaged(error: impl ToString) -> Self {
        Self::Damaged(error.to_string())
    }
}

impl From<sqlx::Error> for StoreError {
    fn from(error: sqlx::Error) -> Self {
        match error.as_database_error().and_then(|error| error.code()) {
            Some(code) if code == SQLITE_FULL => Self::Full,
            _ => Self::Database(error),
        }
    }
}

impl From<serde_json::Error> for StoreError {
    fn from(error: serde_json::Error) -> Self {
        Self::damaged(error)
    }
}

type Result<T> = std::result::Result<T, StoreError>;

#[derive(Clone)]
pub(crate) struct Store {
    writer: Writer,
    readers: SqlitePool,
    /// Hints from this process. Other processes give none, so whoever waits must also poll.
    queued: Arc<Notify>,
    /// Jobs share these by their ids, so that a change wakes few waiters but its own.
    changed: Arc<[watch::Sender<u64>]>,
}

impl Store {
    /// Signals when this process may have changed the job. The value rises if it may have ended.
    pub(crate) fn changes(&self, id: Uuid) -> watch::Receiver<u64> {
        self.signal(id).subscribe()
    }

    fn announce(&self, id: Uuid, has_ended: bool) {
        self.signal(id).send_modify(|ends| *ends += u64::from(has_ended));
    }

    fn signal(&self, id: Uuid) -> &watch::Sender<u64> {
        &self.changed[id.as_u64_pair().1 as usize % self.changed.len()]
    }
}

fn now() -> i64 {
    let elapsed = SystemTime::now().duration_since(SystemTime::UNIX_EPOCH);
    millis(elapsed.unwrap_or_default())
}

/// Capped, so that a time and a duration can be added.
fn millis(duration: Duration) -> i64 {
    duration.as_millis().min(1 << 60) as i64
}
