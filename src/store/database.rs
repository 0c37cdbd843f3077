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
            Self::Sqlite(sqlite) => {
                sqlite
                    .transact(query, |mut db, query| Box::pin(async move { db.run(query).await }))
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
            Self::Sqlite(sqlite) => sqlite.transact(data, work).await,
            Self::Postgres(postgres) => postgres.transact(&data, work).await,
        }
    }

    pub(super) async fn close(&self) {
        match self {
            Self::Sqlite(sqlite) => sqlite.close().await,
            Self::Postgres(postgres) => postgres.close().await,
        }
    }
}
