//! The migrations of both databases. sqlx's macro could list them, but would have the build compile
//! both drivers a second time.

use sqlx::SqlStr;
use sqlx::migrate::{Migration, MigrationType, Migrator};

/// Each file is named `VERSION_DESCRIPTION.sql`, and both databases have it.
macro_rules! migrator {
    ($database:literal) => {
        migrator!($database: "0001_jobs", "0002_sharing_and_batches", "0003_comparisons_and_outages")
    };
    ($database:literal: $($name:literal),+) => {
        Migrator::with_migrations(vec![$(migration(
            $name,
            include_str!(concat!("../../migrations/", $database, "/", $name, ".sql")),
        )),+])
    };
}

pub(super) fn of_sqlite() -> Migrator {
    migrator!("sqlite")
}

pub(super) fn of_postgres() -> Migrator {
    migrator!("postgres")
}

fn migration(name: &str, sql: &'static str) -> Migration {
    let (version, description) = name.split_once('_').expect("a name starts with its version");
    let version = version.parse().expect("a version is a number");
    let (description, sql) = (description.replace('_', " "), SqlStr::from_static(sql));
    Migration::new(version, description.into(), MigrationType::Simple, sql, false)
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;

    #[tokio::test]
    async fn they_are_what_sqlx_finds_in_the_folders() {
        for (folder, listed) in [("sqlite", of_sqlite()), ("postgres", of_postgres())] {
            let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("migrations").join(folder);
            let facts = |it: &Migration| (it.version, it.description.clone(), it.checksum.clone());
            let found = Migrator::new(folder).await.unwrap();
            assert!(listed.iter().map(facts).eq(found.iter().map(facts)));
        }
    }
}
