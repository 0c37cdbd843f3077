//! All that the logic of jobs asks of a database.

use std::pin::Pin;

use super::query::{Answer, Query, Session, sql};
use super::{Postgres, Result, Sqlite, StoreError};

pub(super) type Running<'a, T> = Pin<Box<dyn Future<Output = Result<T>> + Send + 'a>>;
pub(super) type Work<D, T> = for<'a> fn(Session<'a>, &'a D) -> Running<'a, T>;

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

/// Refuses a database that this build does not know, given the names of its tables. Returns how
/// many migrations it has had.
pub(super) async fn check_origin(
    mut db: Session<'_>,
    tables: &[String],
    migrator: &sqlx::migrate::Migrator,
) -> Result<usize> {
    if tables.is_empty() {
        return Ok(0);
    } else if !tables.iter().any(|name| name == "_sqlx_migrations") {
        return Err(StoreError::Unfit("it is another program's database"));
    }
    let rows = db.run(&sql!("SELECT version, checksum FROM _sqlx_migrations")).await?.rows;
    for row in &rows {
        let applied: (i64, &[u8]) = (row.get("version")?, row.get("checksum")?);
        if !migrator.iter().any(|known| (known.version, &*known.checksum) == applied) {
            return Err(StoreError::Unfit("it is from a newer chiasma, or another program"));
        }
    }
    Ok(rows.len())
}
