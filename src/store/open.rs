//! Opens a database, and brings its schema up to date.

use std::fs::File;
use std::path::Path;
use std::time::Duration;

use sqlx::migrate::Migrator;
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{ConnectOptions, Connection};

use super::{Result, Store, StoreError, Writer};

static MIGRATOR: Migrator = sqlx::migrate!();
const PAGE: u64 = 4096;

impl Store {
    /// The file is not let grow past `max_size`.
    pub(crate) async fn open(path: &Path, max_size: Option<u64>) -> Result<Self> {
        // sqlx takes no lock on SQLite, and servers that start together would both migrate. The
        // lock is a file of its own, as closing the database file would drop SQLite's locks.
        let lock = File::create(path.with_added_extension("lock"))?;
        let lock = tokio::task::spawn_blocking(|| lock.lock().map(|()| lock));
        let _lock = lock.await.map_err(std::io::Error::other)??;

        let options = SqliteConnectOptions::new().filename(path).disable_statement_logging();
        let options = options.busy_timeout(Duration::from_secs(60));
        let reading = options.clone().read_only(true);
        if path.exists() {
            check_origin(&reading).await?;
        }

        // FULL, because NORMAL can lose an acknowledged commit in a power cut.
        let mut writing = (options.create_if_missing(true))
            .journal_mode(SqliteJournalMode::Wal)
            .synchronous(SqliteSynchronous::Full)
            .pragma("journal_size_limit", (64 << 20).to_string())
            .pragma("cache_size", "-16384")
            .pragma("temp_store", "memory");
        if let Some(size) = max_size {
            writing = writing.pragma("max_page_count", (size / PAGE).max(1).to_string());
        }
        let mut writer = writing.connect().await?;
        MIGRATOR.run(&mut writer).await?;

        let readers = SqlitePoolOptions::new().max_connections(4).test_before_acquire(false);
        Ok(Self {
            writer: Writer::new(writer),
            readers: readers.connect_with(reading).await?,
            queued: Default::default(),
            changed: (0..1024).map(|_| Default::default()).collect(),
        })
    }

    /// Closes the writer last, so that it folds the write-ahead log into the database file.
    pub(crate) async fn close(&self) {
        self.readers.close().await;
        self.writer.close().await;
    }
}

/// Looks, with a connection that cannot write, whether the database is one that this build knows.
async fn check_origin(reading: &SqliteConnectOptions) -> Result<()> {
    let mut db = reading.connect().await?;
    let tables = sqlx::query_scalar("SELECT name FROM sqlite_schema WHERE type = 'table'");
    let tables: Vec<String> = tables.fetch_all(&mut db).await?;
    if tables.iter().any(|name| name == "_sqlx_migrations") {
        let applied = sqlx::query_as("SELECT version, checksum FROM _sqlx_migrations");
        let applied: Vec<(i64, Vec<u8>)> = applied.fetch_all(&mut db).await?;
        for (version, checksum) in applied {
            if !MIGRATOR.iter().any(|known| known.version == version && *known.checksum == checksum)
            {
                return Err(StoreError::Foreign("it is from a newer chiasma, or another program"));
            }
        }
    } else if !tables.is_empty() {
        return Err(StoreError::Foreign("it is another program's database"));
    }
    Ok(db.close().await?)
}
