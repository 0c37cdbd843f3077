//! Opens a database, and brings its schema up to date.

use std::fs::File;
use std::path::Path;
use std::time::Duration;

use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};

use super::{Result, Store};

impl Store {
    pub(crate) async fn open(path: &Path) -> Result<Self> {
        // sqlx takes no lock on SQLite, and servers that start together would both migrate. The
        // lock is a file of its own, as closing the database file would drop SQLite's locks.
        let lock = File::create(path.with_added_extension("lock"))?;
        let lock = tokio::task::spawn_blocking(|| lock.lock().map(|()| lock));
        let _lock = lock.await.map_err(std::io::Error::other)??;

        let options =
            SqliteConnectOptions::new().filename(path).busy_timeout(Duration::from_secs(60));
        // FULL, because NORMAL can lose an acknowledged commit in a power cut.
        let writing = (options.clone().create_if_missing(true))
            .journal_mode(SqliteJournalMode::Wal)
            .synchronous(SqliteSynchronous::Full);
        let writer = SqlitePoolOptions::new().max_connections(1);
        let writer = writer.connect_with(writing).await?;
        sqlx::migrate!().run(&writer).await?;

        let readers = SqlitePoolOptions::new().max_connections(4);
        Ok(Self {
            writer,
            readers: readers.connect_with(options.read_only(true)).await?,
            queued: Default::default(),
            ended: Default::default(),
        })
    }

    /// Closes the writer last, so that it folds the write-ahead log into the database file.
    pub(crate) async fn close(&self) {
        self.readers.close().await;
        self.writer.close().await;
    }
}
