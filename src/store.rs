//! All SQL. The database is the service's only state.
//!
//! The logic of jobs is written once, on `database` and `query`. Only `sqlite` and `postgres` know
//! which of the two is in use.
//!
//! A worker *claims* a job, and then holds a *lease* on it, which runs out unless it is renewed. A claim
//! raises the job's *fence*, a counter that each later write must name, so a worker that has lost its
//! lease cannot store a result. Quotas and request ids are exact since each owner has a row of usage,
//! which a transaction locks when it adds, ends or removes something of theirs.

mod batches;
mod cache;
mod chunks;
mod claim;
mod database;
mod endings;
mod hints;
mod jobs;
mod lease;
mod list;
mod location;
mod lookout;
mod migrations;
mod origin;
mod owners;
mod pins;
mod postgres;
mod query;
mod queue;
mod quota;
mod request;
mod results;
mod retry;
mod routing;
mod sqlite;
mod submit;
mod sweep;
#[cfg(all(test, target_os = "linux"))]
mod tests;
mod upkeep;
mod uploads;
mod waiting;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

pub(crate) use batches::{PackedBatch, TableReader};
pub(crate) use chunks::{
    CHUNK, ChunkKind, Content, ResultChunk, compress, compress_upload, decompress,
};
pub(crate) use claim::{Claim, Demand};
pub(crate) use endings::Cursor;
pub(crate) use lease::Lease;
pub(crate) use list::{Filter, Page};
pub(crate) use location::{Location, has_private_roots, may_hold_password};
pub(crate) use owners::{GREATEST_WEIGHT, Share};
pub(crate) use postgres::import;
pub(crate) use queue::Retry;
pub(crate) use quota::{Quota, Refusal};
pub(crate) use request::{PackedRequest, Unpacked};
pub(crate) use results::PendingResult;
pub(crate) use sqlite::backup;
pub(crate) use submit::Submission;
use tokio::sync::watch;
pub(crate) use upkeep::Retention;
pub(crate) use uploads::{Change, StoredUpload};
use uuid::Uuid;
pub(crate) use waiting::Wait;

use self::database::Database;
use self::endings::Listeners;
use self::hints::Hints;
use self::lookout::Lookout;
use self::postgres::Postgres;
use self::sqlite::Sqlite;

/// How often a waiter looks for a change that no hint has told of.
pub(crate) const POLL: Duration = Duration::from_millis(500);
const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Debug, thiserror::Error)]
pub(crate) enum StoreError {
    #[error("the database's disk is full, or the database has reached its size limit")]
    Full,
    /// Trying again later may help. A write that ends so may have been committed.
    #[error("{0}")]
    Away(String),
    /// The transaction was rolled back, and can be run again at once.
    #[error("{0}")]
    LostRace(sqlx::Error),
    #[error("{0}")]
    Database(sqlx::Error),
    #[error(transparent)]
    Migration(#[from] sqlx::migrate::MigrateError),
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error("stored data is damaged: {0}")]
    Damaged(String),
    #[error("{0}; it has not been changed")]
    Unfit(&'static str),
}

impl StoreError {
    pub(crate) fn damaged(error: impl ToString) -> Self {
        Self::Damaged(error.to_string())
    }
}

impl From<sqlx::Error> for StoreError {
    fn from(error: sqlx::Error) -> Self {
        let code = error.as_database_error().and_then(|error| error.code());
        if sqlite::is_corruption(&error) || code.as_deref().is_some_and(postgres::is_corruption) {
            return Self::Damaged(format!("{error}; restore the database from a backup"));
        }
        if let sqlx::Error::Io(_) | sqlx::Error::Tls(_) = error
            && let Some(advice) = crate::certificate::advice(&error.to_string(), "sslrootcert")
        {
            return Self::Away(advice);
        }
        match (&error, code.as_deref().unwrap_or_default()) {
            (_, sqlite::FULL | postgres::FULL) => Self::Full,
            (sqlx::Error::PoolTimedOut, _) => Self::Away("no connection could be had".into()),
            (sqlx::Error::Io(error), _) => Self::Away(error.to_string()),
            (sqlx::Error::Tls(_), _) => Self::Away(error.to_string()),
            (_, code) if sqlite::is_outage(&error) || postgres::is_outage(code) => {
                Self::Away(error.to_string())
            }
            (_, code) if postgres::LOST_A_RACE.contains(&code) => Self::LostRace(error),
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

/// What a node does, which sets the connections that it keeps and the hints that it listens for.
#[derive(Clone, Copy)]
pub(crate) struct Role {
    pub(crate) answers_calls: bool,
    pub(crate) workers: usize,
}

#[derive(Clone)]
pub(crate) struct Store {
    database: Database,
    hints: Arc<Hints>,
    lookout: Arc<Lookout>,
    listeners: Arc<Listeners>,
    /// As `check_health` last found it.
    is_full: Arc<AtomicBool>,
}

impl Store {
    /// Brings the schema up to date.
    pub(crate) async fn open(location: &Location, role: Role) -> Result<Self> {
        let hints = Arc::new(Hints::new());
        let database = match location {
            Location::Sqlite { path, max_size } => {
                Database::Sqlite(Sqlite::open(path, *max_size).await?)
            }
            Location::Postgres(options) => {
                Database::Postgres(Postgres::open(options, role, hints.clone()).await?)
            }
        };
        let (lookout, listeners, is_full) = Default::default();
        Ok(Self { database, hints, lookout, listeners, is_full })
    }

    /// Resolves if one of the store's own tasks has ended, and so it no longer works.
    pub(crate) async fn until_broken(self) {
        self.database.until_broken().await;
    }

    pub(crate) async fn close(&self) {
        self.database.close().await;
    }

    /// Signals when the job may have changed. The value rises if it may have ended.
    pub(crate) fn changes(&self, id: Uuid) -> watch::Receiver<u64> {
        self.hints.changes(id)
    }

    /// Signals when any job may have ended.
    pub(crate) fn any_ending(&self) -> watch::Receiver<()> {
        self.hints.endings()
    }

    /// Resolves when a job may have been queued.
    pub(crate) async fn queued(&self) {
        self.hints.queued().await;
    }

    /// The same for one that has URLs to read.
    pub(crate) async fn queued_unread(&self) {
        self.hints.unread.notified().await;
    }
}

/// Capped, so that a time and a duration can be added.
fn millis(duration: Duration) -> i64 {
    duration.as_millis().min(1 << 60) as i64
}
