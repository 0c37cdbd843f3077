//! All SQL. The database is the service's only state.

mod chunks;
mod job;
mod open;
mod queue;
mod results;

use std::sync::Arc;
use std::time::{Duration, SystemTime};

pub(crate) use chunks::{ScriptChunk, Side, StoredInput};
pub(crate) use job::{Job, State};
pub(crate) use queue::Lease;
use sqlx::{Sqlite, SqlitePool, Transaction};
use tokio::sync::{Notify, watch};

#[derive(Debug, thiserror::Error)]
pub(crate) enum StoreError {
    #[error(transparent)]
    Database(#[from] sqlx::Error),
    #[error(transparent)]
    Migration(#[from] sqlx::migrate::MigrateError),
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error("stored data is damaged: {0}")]
    Damaged(String),
}

impl StoreError {
    fn damaged(error: impl ToString) -> Self {
        Self::Damaged(error.to_string())
    }
}

type Result<T> = std::result::Result<T, StoreError>;

#[derive(Clone)]
pub(crate) struct Store {
    /// One connection: writers wait their turn here, where SQLite would make them poll.
    writer: SqlitePool,
    readers: SqlitePool,
    /// Hints from this process. Other processes give none, so whoever waits must also poll.
    queued: Arc<Notify>,
    ended: watch::Sender<()>,
}

impl Store {
    /// A deferred transaction that reads and then writes would fail at once on a busy database.
    async fn begin(&self) -> Result<Transaction<'static, Sqlite>> {
        Ok(self.writer.begin_with("BEGIN IMMEDIATE").await?)
    }
}

fn now() -> i64 {
    let elapsed = SystemTime::now().duration_since(SystemTime::UNIX_EPOCH);
    millis(elapsed.unwrap_or_default())
}

fn millis(duration: Duration) -> i64 {
    i64::try_from(duration.as_millis()).unwrap_or(i64::MAX)
}
