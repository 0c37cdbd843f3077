//! The store that several machines share. PostgreSQL does all of the coordination.
//!
//! A claim takes its jobs with `FOR UPDATE SKIP LOCKED`. Leases and all of a job's times come from the
//! server's clock. The server ends a transaction that stands still for 5 s, so a frozen node holds no
//! lock for long. `relay` wakes other nodes, and they also poll twice a second. A node that
//! cannot reach the server at start exits with the cause.

mod import;
mod relay;
mod schema;

use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::time::{Duration, Instant};

pub(crate) use import::import;
use sqlx::pool::PoolConnection;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::{Connection, Executor, PgPool};
use tokio::time::timeout;

use self::relay::Relay;
use super::query::{Answer, Query, Session, Work};
use super::{Hints, Result, Role, StoreError};

pub(super) const FULL: &str = "53100";
/// The starts of the codes that tell of an outage. The classes are a lost connection, which is also what
/// a pooler reports; a refused login, as while a password is changed; a lack of resources; a server
/// that stops or starts; and a disk that fails. The rest are a standby, a transaction that stood still,
/// and a database that is missing or closed, as during a restore.
const OUTAGES: [&str; 9] = ["08", "28", "53", "57", "58", "25006", "25P03", "3D000", "55000"];
/// A deadlock, a lock that was not granted in time, or a row that another transaction added or
/// removed after this one had looked.
pub(super) const LOST_A_RACE: [&str; 4] = ["40P01", "55P03", "23503", "23505"];
const MOST_RACES: u32 = 5;

const CONNECT_WITHIN: Duration = Duration::from_secs(5);
/// A server whose machine is gone sends no error.
const ANSWER_WITHIN: Duration = Duration::from_secs(60);
/// A connection that has been idle for longer is tried before it is used.
const TRUSTED_FOR: Duration = Duration::from_millis(200);
/// How long a node takes the disk for full after a write has found it so.
const FULL_FOR: Duration = Duration::from_secs(10);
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
/// Where connections share sessions, every statement is in a transaction that starts so.
static BEGIN_WITH_SETTINGS: LazyLock<String> = LazyLock::new(|| {
    format!("BEGIN ISOLATION LEVEL READ COMMITTED; {}", SETTINGS.replace("SET ", "SET LOCAL "))
});

pub(super) fn is_corruption(code: &str) -> bool {
    ["XX001", "XX002"].contains(&code)
}

pub(super) fn is_outage(code: &str) -> bool {
    // SQLite's codes are shorter.
    code.len() == 5 && OUTAGES.iter().any(|start| code.starts_with(start))
}

#[derive(Clone)]
pub(super) struct Postgres {
    pool: PgPool,
    /// Whether a pooler gives each transaction any session. Nothing can be listened for then.
    shares_sessions: bool,
    relay: Option<Arc<Relay>>,
    last_full: Arc<Mutex<Option<Instant>>>,
}

impl Postgres {
    pub(super) async fn open(
        options: &PgConnectOptions,
        role: Role,
        hints: Arc<Hints>,
    ) -> Result<Self> {
        let (mut first, options) = schema::migrated(options).await?;
        let shares_sessions = schema::shares_sessions(&mut first, &options).await?;
        first.close().await?;
        if shares_sessions {
            tracing::info!("a pooler shares the database's sessions, so nodes poll for changes");
        }
        let most = 1 + role.workers + usize::from(role.answers_calls) * CONNECTIONS_FOR_CALLS;
        let pool = (PgPoolOptions::new().max_connections(most as u32))
            .acquire_timeout(CONNECT_WITHIN)
            .acquire_slow_threshold(CONNECT_WITHIN)
            .test_before_acquire(false)
            .before_acquire(|db, usage| {
                Box::pin(async move { Ok(usage.idle_for < TRUSTED_FOR || db.ping().await.is_ok()) })
            })
            .after_connect(move |db, _| {
                Box::pin(async move {
                    if shares_sessions { Ok(()) } else { db.execute(SETTINGS).await.map(drop) }
                })
            })
            .connect_lazy_with(options);
        let relay = (!shares_sessions).then(|| Arc::new(Relay::start(pool.clone(), role, hints)));
        Ok(Self { pool, shares_sessions, relay, last_full: Arc::default() })
    }

    /// One statement, which is its own transaction.
    pub(super) async fn run(&self, query: &Query) -> Result<Answer> {
        run(&self.pool, query, self.shares_sessions).await.inspect_err(|error| self.note(error))
    }

    pub(super) async fn transact<D: Sync, T>(&self, data: &D, work: Work<D, T>) -> Result<T> {
        let done = with_connection(&self.pool, data, work, true, self.shares_sessions).await;
        done.inspect_err(|error| self.note(error))
    }

    fn note(&self, error: &StoreError) {
        if let StoreError::Full = error {
            *self.last_full.lock().unwrap_or_else(PoisonError::into_inner) = Some(Instant::now());
        }
    }

    /// PostgreSQL tells of its disk only by refusing a write.
    pub(super) fn was_full(&self) -> bool {
        let last_full = *self.last_full.lock().unwrap_or_else(PoisonError::into_inner);
        last_full.is_some_and(|then| then.elapsed() < FULL_FOR)
    }

    pub(super) async fn until_broken(&self) {
        match &self.relay {
            Some(relay) => relay.until_broken().await,
            None => std::future::pending().await,
        }
    }

    pub(super) async fn close(&self) {
        if let Some(relay) = &self.relay {
            relay.stop().await;
        }
        self.pool.close().await;
    }
}

async fn run(pool: &PgPool, query: &Query, shares_sessions: bool) -> Result<Answer> {
    let work: Work<Query, Answer> = |mut db, query| Box::pin(async move { db.run(query).await });
    with_connection(pool, query, work, shares_sessions, shares_sessions).await
}

async fn with_connection<D: Sync, T>(
    pool: &PgPool,
    data: &D,
    work: Work<D, T>,
    as_transaction: bool,
    shares_sessions: bool,
) -> Result<T> {
    let begin = if shares_sessions { BEGIN_WITH_SETTINGS.as_str() } else { "BEGIN" };
    let mut races = 0;
    loop {
        let mut loan = Loan { db: pool.acquire().await?, is_clean: false };
        let attempt = async {
            if as_transaction {
                loan.db.execute(begin).await?;
            }
            let value = work(Session::Postgres(&mut loan.db, !shares_sessions), data).await?;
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
