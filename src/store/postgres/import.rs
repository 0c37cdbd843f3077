//! Copies a SQLite store into PostgreSQL, in one transaction.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use futures_util::TryStreamExt;
use sqlx::sqlite::SqliteRow;
use sqlx::{AssertSqlSafe, Connection, Executor, PgConnection, Row, SqliteConnection};

use super::schema::{PATIENCE, migrated};
use crate::store::location::check_path;
use crate::store::{CHUNK, Location, StoreError, sqlite};

/// Each comes after those that it refers to.
const TABLES: [&str; 15] = [
    "usage",
    "turns",
    "scripts",
    "script_chunks",
    "comparison_chunks",
    "uploads",
    "upload_chunks",
    "batches",
    "batch_pages",
    "batch_uploads",
    "jobs",
    "endings",
    "labels",
    "request_chunks",
    "job_uploads",
];

/// COPY's binary format starts with a signature, no flags and no extension.
const HEADER: &[u8] = b"PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0";

/// Returns how many jobs and uploads there were. The file stays as it is, but for its schema, which
/// is brought up to date.
pub(crate) async fn import(file: &Path, to: &Location) -> Result<(u64, u64)> {
    let Location::Postgres(options) = to else { bail!("--database must be a postgres:// URL") };
    check_path(&file.to_string_lossy(), "FILE is a path; give the URL as --database")?;
    let mut source = sqlite::alone(file).await.with_context(|| format!("cannot take {file:?}"))?;
    let (mut db, _) = migrated(options).await.with_context(|| format!("cannot open {to}"))?;

    // The triggers would count everything again, on top of the copy of `usage`.
    db.execute("BEGIN").await?;
    db.execute(PATIENCE).await?;
    for table in TABLES {
        db.execute(AssertSqlSafe(format!("LOCK TABLE {table}"))).await?;
        db.execute(AssertSqlSafe(format!("ALTER TABLE {table} DISABLE TRIGGER USER"))).await?;
    }
    let held = db.fetch_optional(
        "SELECT 1 FROM jobs UNION ALL SELECT 1 FROM uploads UNION ALL SELECT 1 FROM batches LIMIT 1",
    );
    ensure!(held.await?.is_none(), "{to} already holds jobs or uploads; it has not been changed");
    db.execute("DELETE FROM scripts; DELETE FROM usage; DELETE FROM turns").await?;

    let (mut jobs, mut uploads) = (0, 0);
    for table in TABLES {
        let rows = copy(&mut source, &mut db, table).await;
        let rows = rows.with_context(|| format!("cannot copy {table}, so nothing was imported"))?;
        match table {
            "jobs" => jobs = rows,
            "uploads" => uploads = rows,
            _ => {}
        }
        db.execute(AssertSqlSafe(format!("ALTER TABLE {table} ENABLE TRIGGER USER"))).await?;
        db.execute(AssertSqlSafe(format!("ANALYZE {table}"))).await?;
    }
    // Past the keys of removed rows too, which page tokens may still name.
    let last_keys = sqlx::query_as("SELECT name, seq FROM sqlite_sequence WHERE seq > 0");
    let last_keys: Vec<(String, i64)> = last_keys.fetch_all(&mut source).await?;
    for (table, key) in last_keys {
        let set = sqlx::query("SELECT setval(pg_get_serial_sequence($1, 'key'), $2)");
        set.bind(table).bind(key).execute(&mut db).await?;
    }
    db.execute("COMMIT").await?;
    db.close().await?;
    source.close().await?;
    Ok((jobs, uploads))
}

/// Streams the rows, so that memory stays flat.
async fn copy(source: &mut SqliteConnection, db: &mut PgConnection, table: &str) -> Result<u64> {
    let columns = sqlx::query_as(
        "SELECT attname::TEXT, atttypid::REGTYPE::TEXT FROM pg_attribute
         WHERE attrelid = $1::REGCLASS AND attnum > 0 AND NOT attisdropped ORDER BY attnum",
    );
    let columns: Vec<(String, String)> = columns.bind(table).fetch_all(&mut *db).await?;
    let mut sink = db.copy_in_raw(&format!("COPY {table} FROM STDIN (FORMAT binary)")).await?;
    let mut rows = source.fetch(AssertSqlSafe(format!("SELECT * FROM {table}")));
    let mut bytes = HEADER.to_vec();
    while let Some(row) = rows.try_next().await? {
        encode(&row, &columns, &mut bytes)?;
        if bytes.len() >= CHUNK {
            sink.send(std::mem::take(&mut bytes)).await?;
        }
    }
    bytes.extend((-1i16).to_be_bytes());
    sink.send(bytes).await?;
    Ok(sink.finish().await.map_err(StoreError::from)?)
}

/// A row is its number of fields, and then each field's length, or -1 for NULL, and its bytes.
fn encode(row: &SqliteRow, columns: &[(String, String)], bytes: &mut Vec<u8>) -> Result<()> {
    ensure!(row.len() == columns.len(), "the two databases differ in their columns");
    bytes.extend(i16::try_from(columns.len())?.to_be_bytes());
    for (name, kind) in columns {
        let number;
        let field: Option<&[u8]> = if kind == "bigint" {
            number = row.try_get::<Option<i64>, _>(name.as_str())?.map(i64::to_be_bytes);
            number.as_ref().map(|number| &number[..])
        } else {
            row.try_get(name.as_str())?
        };
        bytes.extend(field.map_or(Ok(-1), |field| i32::try_from(field.len()))?.to_be_bytes());
        bytes.extend(field.unwrap_or_default());
    }
    Ok(())
}
