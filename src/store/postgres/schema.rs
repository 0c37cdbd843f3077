//! The first connections to a database: is it fit for use, and is a pooler in between?

use std::io::ErrorKind;

use sqlx::postgres::{PgConnectOptions, PgSslMode};
use sqlx::{ConnectOptions, Connection, Executor, PgConnection, Row};
use tokio::time::timeout;

use super::{ANSWER_WITHIN, silent};
use crate::store::migrations::of_postgres;
use crate::store::origin::check_origin;
use crate::store::query::Session;
use crate::store::{Result, StoreError};

/// Frees the locks of a node that freezes while it migrates or imports.
pub(super) const PATIENCE: &str = "SET LOCAL idle_in_transaction_session_timeout = '30s'";
/// Nodes that start together take turns. The number spells "migrate".
const LOCK: &str = "SELECT pg_advisory_xact_lock(30796665483392101)";
const NO_HBA_ENTRY: &str = "28000";
/// The pool's other users can upset any one of them.
const PROBES: usize = 16;

/// It is made without a pool, which would hide the cause of a failure behind a timeout. It keeps no
/// statements, since a pooler may give each of its transactions another session.
async fn connect(options: &PgConnectOptions) -> Result<sqlx::Result<PgConnection>> {
    let options = options.clone().statement_cache_capacity(0);
    timeout(ANSWER_WITHIN, options.connect()).await.map_err(|_| silent())
}

/// A connection, and the options that gave it. As in libpq, `prefer` does without TLS if the server
/// offers that and then refuses it.
async fn negotiate(options: &PgConnectOptions) -> Result<(PgConnection, PgConnectOptions)> {
    let error = match connect(options).await? {
        Ok(connection) => return Ok((connection, options.clone())),
        Err(error) => error,
    };
    // No other error counts, or a server that is just starting could cost a node its TLS for good.
    let is_refusal = match &error {
        sqlx::Error::Tls(_) => true,
        sqlx::Error::Io(error) => error.kind() == ErrorKind::InvalidData,
        sqlx::Error::Database(error) => error.code().is_some_and(|code| code == NO_HBA_ENTRY),
        _ => false,
    };
    let plain = options.clone().ssl_mode(PgSslMode::Disable);
    if is_refusal
        && matches!(options.get_ssl_mode(), PgSslMode::Prefer)
        && let Ok(connection) = connect(&plain).await?
    {
        tracing::warn!(%error, "TLS to the database has failed, so this node does without");
        return Ok((connection, plain));
    }
    Err(error.into())
}

/// A connection to a database whose schema is up to date, and the options for further ones.
pub(super) async fn migrated(
    options: &PgConnectOptions,
) -> Result<(PgConnection, PgConnectOptions)> {
    let (mut connection, options) = negotiate(options).await?;
    let mut db = connection.begin().await?;
    for statement in ["SET TRANSACTION ISOLATION LEVEL READ COMMITTED", PATIENCE, LOCK] {
        db.execute(statement).await?;
    }
    let encoding: String = sqlx::query_scalar("SHOW server_encoding").fetch_one(&mut *db).await?;
    if encoding != "UTF8" {
        return Err(StoreError::Unfit("its encoding is not UTF8"));
    }
    let tables = "SELECT tablename::TEXT FROM pg_tables WHERE schemaname = current_schema()";
    let tables = sqlx::query_scalar(tables).fetch_all(&mut *db).await?;
    let mut migrator = of_postgres();
    if check_origin(Session::Postgres(&mut db, false), &tables, &migrator).await?
        < migrator.iter().len()
    {
        // Its own lock is of the session.
        migrator.set_locking(false).run(&mut *db).await?;
    }
    db.commit().await?;
    Ok((connection, options))
}

async fn session_of(db: &mut PgConnection) -> Result<i32> {
    Ok(db.fetch_one("SELECT pg_backend_pid()").await?.try_get(0)?)
}

/// Whether connections share sessions, as through PgBouncer in transaction mode. Nothing tells of
/// that but this: a connection does not get its own session again. So two take theirs in one order,
/// and give them back in either, which swaps them whether the pool is a stack or a queue.
pub(super) async fn shares_sessions(
    one: &mut PgConnection,
    options: &PgConnectOptions,
) -> Result<bool> {
    let mut other = connect(options).await??;
    let own = [session_of(one).await?, session_of(&mut other).await?];
    let mut is_shared = own[0] == own[1];
    for probe in 0..PROBES {
        if is_shared {
            break;
        }
        let mut both = [&mut *one, &mut other];
        for (db, own) in both.iter_mut().zip(own) {
            db.execute("BEGIN").await?;
            is_shared |= session_of(db).await? != own;
        }
        both.rotate_left(probe % 2);
        for db in both {
            db.execute("COMMIT").await?;
        }
    }
    other.close().await?;
    Ok(is_shared)
}
