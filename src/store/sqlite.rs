//! The store on one machine: a file, one connection that writes, and a few that read.

mod backup;
mod room;
mod writer;

use std::fs::File;
use std::path::Path;
use std::time::Duration;

pub(crate) use backup::backup;
use sqlx::sqlite::{
    SqliteConnectOptions, SqliteError, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous,
};
use sqlx::{ConnectOptions, Connection, Executor, SqliteConnection, SqlitePool};

use self::room::Room;
use self::writer::Writer;
use super::migrations::of_sqlite;
use super::origin::check_origin;
use super::query::{Answer, Query, Session, Work};
use super::{Result, StoreError};

const BUSY: &str = "5";
pub(super) const FULL: &str = "13";
/// The primary codes for a damaged file, and for one that is no database.
const CORRUPT: [u8; 2] = [11, 26];
/// Those for a lock that is held for long, and for a disk that has turned read-only, fails or is gone.
const OUTAGES: [u8; 4] = [5, 8, 10, 14];

/// The low byte of SQLite's code.
fn primary_code(error: &sqlx::Error) -> Option<u8> {
    let own = error.as_database_error().filter(|it| it.try_downcast_ref::<SqliteError>().is_some());
    Some(own?.code()?.parse::<u32>().ok()? as u8)
}

pub(super) fn is_corruption(error: &sqlx::Error) -> bool {
    primary_code(error).is_some_and(|code| CORRUPT.contains(&code))
}

pub(super) fn is_outage(error: &sqlx::Error) -> bool {
    primary_code(error).is_some_and(|code| OUTAGES.contains(&code))
}

#[derive(Clone)]
pub(super) struct Sqlite {
    writer: Writer,
    readers: SqlitePool,
}

impl Sqlite {
    /// The file is not let grow past `max_size`.
    pub(super) async fn open(path: &Path, max_size: Option<u64>) -> Result<Self> {
        let writer = Writer::new(migrated(path).await?, Room::new(path, max_size));
        let readers = SqlitePoolOptions::new().max_connections(4).test_before_acquire(false);
        Ok(Self { writer, readers: readers.connect_with(options(path).read_only(true)).await? })
    }

    pub(super) async fn read(&self, query: &Query) -> Result<Answer> {
        Session::Sqlite(&mut *self.readers.acquire().await?).run(query).await
    }

    pub(super) async fn transact<D: Send + Sync + 'static, T: Send + 'static>(
        &self,
        data: D,
        work: Work<D, T>,
        needs_room: bool,
    ) -> Result<T> {
        self.writer.write(data, work, needs_room).await
    }

    pub(super) async fn is_full(&self) -> Result<bool> {
        self.writer.is_full().await
    }

    pub(super) async fn until_broken(&self) {
        self.writer.until_gone().await;
    }

    /// Closes the writer last, so that it folds the write-ahead log into the database file.
    pub(super) async fn close(&self) {
        self.readers.close().await;
        self.writer.close().await;
    }
}

/// The only connection to an existing store, which keeps all others out until it is closed.
pub(super) async fn alone(path: &Path) -> Result<SqliteConnection> {
    if !path.metadata()?.is_file() || path.metadata()?.len() == 0 {
        return Err(StoreError::Unfit("it is not a database"));
    }
    let mut db = migrated(path).await?;
    // In WAL mode every open connection holds a shared lock, also that of an idle server.
    let lock = "PRAGMA busy_timeout = 0; PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE";
    match db.execute(lock).await {
        Ok(_) => Ok(db),
        Err(sqlx::Error::Database(error)) if error.code().is_some_and(|code| code == BUSY) => {
            Err(StoreError::Unfit("a server or another program has it open"))
        }
        Err(error) => Err(error.into()),
    }
}

fn options(path: &Path) -> SqliteConnectOptions {
    let options = SqliteConnectOptions::new().filename(path).disable_statement_logging();
    options.busy_timeout(Duration::from_secs(60))
}

/// Refuses a file that is not chiasma's own. Returns how many migrations it has had.
async fn check_file(path: &Path) -> Result<usize> {
    let mut db = options(path).read_only(true).connect().await?;
    let tables = sqlx::query_scalar("SELECT name FROM sqlite_schema WHERE type = 'table'");
    let tables = tables.fetch_all(&mut db).await?;
    let migrations = check_origin(Session::Sqlite(&mut db), &tables, &of_sqlite()).await?;
    db.close().await?;
    Ok(migrations)
}

/// A connection that writes, to a database whose schema is up to date.
async fn migrated(path: &Path) -> Result<SqliteConnection> {
    // sqlx takes no lock on SQLite, and servers that start together would both migrate. The
    // lock is a file of its own, as closing the database file would drop SQLite's locks.
    let lock = File::create(path.with_added_extension("lock"))?;
    let lock = tokio::task::spawn_blocking(|| lock.lock().map(|()| lock));
    let _lock = lock.await.map_err(std::io::Error::other)??;

    if path.exists() {
        check_file(path).await?;
    }

    // FULL, because NORMAL can lose an acknowledged commit in a power cut. So can any sync on macOS
    // without `fullfsync`, which other systems ignore.
    let writing = (options(path).create_if_missing(true))
        .journal_mode(SqliteJournalMode::Wal)
        .synchronous(SqliteSynchronous::Full)
        .pragma("fullfsync", "on")
        .pragma("journal_size_limit", (64 << 20).to_string())
        .pragma("cache_size", "-16384")
        .pragma("temp_store", "memory");
    let mut db = writing.connect().await?;
    of_sqlite().run(&mut db).await?;
    Ok(db)
}
