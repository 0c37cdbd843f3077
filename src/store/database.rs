//! All that the logic of jobs asks of a database.

use super::query::{Answer, Query, Work};
use super::{Postgres, Result, Sqlite};

#[derive(Clone)]
pub(super) enum Database {
    Sqlite(Sqlite),
    Postgres(Postgres),
}

impl Database {
    pub(super) async fn read(&self, query: Query) -> Result<Answer> {
        match self {
            Self::Sqlite(sqlite) => sqlite.read(&query).await,
            Self::Postgres(postgres) => postgres.run(&query).await,
        }
    }

    /// Returns once the statement is committed.
    pub(super) async fn write(&self, query: Query) -> Result<Answer> {
        match self {
            Self::Sqlite(_) => {
                self.transact(query, |mut db, query| Box::pin(async move { db.run(query).await }))
                    .await
            }
            Self::Postgres(postgres) => postgres.run(&query).await,
        }
    }

    /// Runs `work` in a transaction, and returns once that is committed. `work` may be rolled back
    /// and run again. On SQLite it has the database to itself; on PostgreSQL each statement sees
    /// the latest commits, so it must lock the rows that it relies on.
    pub(super) async fn transact<D: Send + Sync + 'static, T: Send + 'static>(
        &self,
        data: D,
        work: Work<D, T>,
    ) -> Result<T> {
        match self {
            Self::Sqlite(sqlite) => sqlite.transact(data, work, false).await,
            Self::Postgres(postgres) => postgres.transact(&data, work).await,
        }
    }

    /// The same for work that stores inputs or results. On SQLite this alone is refused when room
    /// runs short, so that jobs can still be ended and deleted.
    pub(super) async fn add<D: Send + Sync + 'static, T: Send + 'static>(
        &self,
        data: D,
        work: Work<D, T>,
    ) -> Result<T> {
        match self {
            Self::Sqlite(sqlite) => sqlite.transact(data, work, true).await,
            Self::Postgres(postgres) => postgres.transact(&data, work).await,
        }
    }

    pub(super) async fn is_full(&self) -> Result<bool> {
        match self {
            Self::Sqlite(sqlite) => sqlite.is_full().await,
            Self::Postgres(postgres) => Ok(postgres.was_full()),
        }
    }

    pub(super) async fn until_broken(&self) {
        match self {
            Self::Sqlite(sqlite) => sqlite.until_broken().await,
            Self::Postgres(postgres) => postgres.until_broken().await,
        }
    }

    pub(super) async fn close(&self) {
        match self {
            Self::Sqlite(sqlite) => sqlite.close().await,
            Self::Postgres(postgres) => postgres.close().await,
        }
    }
}
