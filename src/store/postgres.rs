//! The store that several machines share. PostgreSQL does all of the coordination.

mod import;
mod relay;

use std::sync::Arc;
use std::time::Duration;

pub(crate) use import::import;
use sqlx::migrate::Migrator;
use sqlx::pool::PoolConnection;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::{ConnectOptions, Connection, Executor, PgConnection, PgPool};
use tokio::time::timeout;

use self::relay::Relay;
use super::origin::check_origin;
use super::query::{Answer, Query, Session, Work};
use super::{Hints, Result, Role, StoreError};

static MIGRATOR: Migrator = sqlx::migrate!("migrations/postgres");

pub(super) const FULL: &str = "53100";
/// The server is stopping, has crashed, is starting, has no connection to spare, is a standby, or
/// has ended a transaction that stood still.
pub(super) const AWAY: [&str; 6] = ["57P01", "57P02", "57P03", "53300", "25006", "25P03"];
/// A deadlock, a lock that was not granted in time, or a row that another transaction added or
/// removed after this one had looked.
pub(super) const LOST_A_RACE: [&str; 4] = ["40P01", "55P03", "23503", "23505"];
const MOST_RACES: u32 = 5;

const CONNECT_WITHIN: Duration = Duration::from_secs(5);
/// A server whose machine is gone sends no error.
const ANSWER_WITHIN: Duration = Duration::from_secs(60);
/// A connection that has been idle for longer is tried before it is used.
const TRUSTED_FOR: Duration = Duration::from_millis(200);
const CONNECTIONS_FOR_CALLS: usize = 8;

/// The first timeout frees the locks of a node that froze in a transaction, and the second keeps its
/// other connections from taking them in turn. Every statement is written for an index, and a plan
/// that was made while a table was small would go on scanning it.
const SETTINGS: &str = "
    SET idle_in_transaction_session_timeout = '5s'; SET lock_timeout = '2s';
    SET default_transaction_isolation = 'read committed'; SET tcp_keepalives_idle = 60;
    SET enable_seqscan = off; SET enable_bitmapscan = off; SET enable_sort = off;
    SET enable_mergejoin = off; SET enable_hashjoin = off;
    SET max_parallel_workers_per_gather = 0; SET jit = off";
/// Likewise for a node that freezes while it migrates or imports.
const MIGRATION_SETTINGS: &str =
    "SET idle_session_timeout = '30s'; SET idle_in_transaction_session_timeout = '30s'";

#[derive(Clone)]
pub(super) struct Postgres {
    pool: PgPool,
    relay: Arc<Relay>,
}

impl Postgres {
    pub(super) async fn open(
        options: &PgConnectOptions,
        role: Role,
        hints: Arc<Hints>,
    ) -> Result<Self> {
        migrated(options).await?.close().await?;
        let most = 1 + role.workers + usize::from(role.answers_calls) * CONNECTIONS_FOR_CALLS;
        let pool = (PgPoolOptions::new().max_connections(most as u32))
            .acquire_timeout(CONNECT_WITHIN)
            .acquire_slow_threshold(CONNECT_WITHIN)
            .test_before_acquire(false)
            .before_acquire(|db, usage| {
                Box::pin(async move { Ok(usage.idle_for < TRUSTED_FOR || db.ping().await.is_ok()) })
            })
            .after_connect(|db, _| Box::pin(async { db.execute(SETTINGS).await.map(drop) }))
            .connect_lazy_with(options.clone());
        Ok(Self { relay: Arc::new(Relay::start(pool.clone(), role, hints)), pool })
    }

    /// One statement, which is its own transaction.
    pub(super) async fn run(&self, query: &Query) -> Result<Answer> {
        run(&self.pool, query).await
    }

    pub(super) async fn transact<D: Sync, T>(&self, data: &D, work: Work<D, T>) -> Result<T> {
        with_connection(&self.pool, data, work, true).await
    }

    pub(super) async fn close(&self) {
        self.relay.stop().await;
        self.pool.close().await;
    }
}

async fn run(pool: &PgPool, query: &Query) -> Result<Answer> {
    let work: Work<Query, Answer> = |mut db, query| Box::pin(async move { db.run(query).await });
    with_connection(pool, query, work, false).await
}

async fn with_connection<D: Sync, T>(
    pool: &PgPool,
    data: &D,
    work: Work<D, T>,
    as_transaction: bool,
) -> Result<T> {
    let mut races = 0;
    loop {
        let mut loan = Loan { db: pool.acquire().await?, is_clean: false };
        let attempt = async {
            if as_transaction {
                loan.db.execute("BEGIN").await?;
            }
            let value = work(Session::Postgres(&mut loan.db), data).await?;
            if as_transaction {
                loan.db.execute("COMMIT").await?;
            }
            Ok(value)
        };
        match timeout(ANSWER_WITHIN, attempt).await.unwrap_or_else(|_| Err(silent())) {
            Err(StoreError::LostRace(_)) if races < MOST_RACES => races += 1,
            Err(StoreError::LostRace(error)) => return Err(StoreError::Away(error.to_string())),
            done => {
                loan.is_clean = done.is_ok();
                return done;
            }
        }
    }
}

/// A connection whose work failed or was cut off is closed, which rolls its transaction back.
struct Loan {
    db: PoolConnection<sqlx::Postgres>,
    is_clean: bool,
}

impl Drop for Loan {
    fn drop(&mut self) {
        if !self.is_clean {
            self.db.close_on_drop();
        }
    }
}

fn silent() -> StoreError {
    StoreError::Away("it does not answer".into())
}

/// A connection to a database whose schema is up to date. It is made without a pool, which would
/// hide the cause of a failure behind a timeout.
async fn migrated(options: &PgConnectOptions) -> Result<PgConnection> {
    let mut db = timeout(ANSWER_WITHIN, options.connect()).await.map_err(|_| silent())??;
    db.execute(MIGRATION_SETTINGS).await?;
    let encoding: String = sqlx::query_scalar("SHOW server_encoding").fetch_one(&mut db).await?;
    if encoding != "UTF8" {
        return Err(StoreError::Unfit("its encoding is not UTF8"));
    }
    let tables = "SELECT tablename::TEXT FROM pg_tables WHERE schemaname = current_schema()";
    let tables = sqlx::query_scalar(tables).fetch_all(&mut db).await?;
    if check_origin(Session::Postgres(&mut db), &tables, &MIGRATOR).await? < MIGRATOR.iter().len() {
        // Under an advisory lock, so nodes that start together take turns.
        MIGRATOR.run(&mut db).await?;
    }
    Ok(db)
}
