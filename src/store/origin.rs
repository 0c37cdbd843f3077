//! Whether a database is chiasma's own, and no newer than this build.

use super::query::{Session, sql};
use super::{Result, StoreError};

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
