//! Which database a setting names. It may hold a password, so no message repeats it.

mod settings;
mod tls;

use std::fmt;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use sqlx::ConnectOptions;
use sqlx::postgres::PgConnectOptions;

use self::settings::{MALFORMED, Settings};

pub(crate) enum Location {
    Sqlite { path: PathBuf, max_size: Option<u64> },
    Postgres(Box<PgConnectOptions>),
}

impl Location {
    /// `text` is a PostgreSQL URL, or a path, bare or after `sqlite://` or `sqlite:`.
    pub(crate) fn parse(text: &str, max_size: Option<u64>) -> Result<Self> {
        if text.starts_with("postgres://") || text.starts_with("postgresql://") {
            ensure!(max_size.is_none(), "--max-database-size is for SQLite alone");
            return Ok(Self::Postgres(Box::new(postgres(text)?)));
        }
        let url = text.strip_prefix("sqlite://").or(text.strip_prefix("sqlite:"));
        ensure!(url.is_none_or(|url| !url.contains('?')), "--database takes no SQLite options");
        let path = url.unwrap_or(text);

        check_path(path, "--database takes the path of a SQLite file, or a postgres:// URL")?;
        Ok(Self::Sqlite { path: path.into(), max_size })
    }
}

/// Refuses what SQLite would not take for the file of that name. `usage` says what is expected.
pub(super) fn check_path(path: &str, usage: &'static str) -> Result<()> {
    ensure!(!may_hold_password(path) && !["", ":memory:"].contains(&path), usage);
    ensure!(
        !path.starts_with("file:"),
        "{usage}; to SQLite, \"file:\" starts a URI, which can mean a database in memory"
    );
    Ok(())
}

/// Whether what should be a name or a path looks like a mistyped URL.
pub(crate) fn may_hold_password(text: &str) -> bool {
    let has_user = text.split_once(':').is_some_and(|(_, rest)| rest.contains('@'));
    has_user || text.contains("://") || text.contains("password=")
}

/// Whether `text` is a PostgreSQL URL with authorities of its own, which are then the only ones to trust.
pub(crate) fn has_private_roots(text: &str) -> bool {
    Settings::read(text).is_ok_and(|settings| tls::private_roots(&settings).is_some())
}

fn postgres(url: &str) -> Result<PgConnectOptions> {
    let settings = Settings::read(url)?;
    settings.check_demands()?;
    let parse = |name: Option<&str>| {
        settings.for_the_driver(name).parse::<PgConnectOptions>().ok().context(MALFORMED)
    };
    // The name must be known before the password file is read, and the default is the user's.
    let unnamed = parse(None)?;
    let options = tls::strict(parse(Some(unnamed.get_username()))?, &settings)?;
    // PgBouncer refuses the parameter, and no float is stored.
    let mut options = options.extra_float_digits(None);
    let shown = [options.get_username(), options.get_host(), options.get_database().unwrap_or("")];
    ensure!(!shown.into_iter().any(may_hold_password), MALFORMED);
    if options.get_application_name().is_none() {
        options = options.application_name("chiasma");
    }
    Ok(options.disable_statement_logging())
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Sqlite { path, .. } => path.display().fmt(f),
            Self::Postgres(options) => {
                let name = options.get_database().unwrap_or(options.get_username());
                let socket = options.get_socket().map(|path| path.to_string_lossy());
                let host = socket.as_deref().unwrap_or(options.get_host());
                write!(f, "the database {name:?} at {host}:{}", options.get_port())
            }
        }
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_mangled_url_is_read_or_refused_and_its_password_is_never_shown() {
        let seeds = [
            "postgres://me:SECRET@db.test:5432/jobs?sslmode=disable&application_name=é+%20",
            "postgresql://me@[::1]:1/jobs?password=SECRET&options=-c+a%3Db&hostaddr=127.0.0.1",
            "postgres://me@/jobs?host=%2Frun%2Fdb&port=65535&sslmode=prefer#%00,",
        ];
        let mut read = 0;
        for url in chiasma_support::random::mangled(&seeds, 20_000) {
            let Ok(options) = postgres(&url) else { continue };
            read += 1;
            let shown = Location::Postgres(Box::new(options)).to_string();
            let is_password = url.contains("me:SECRET@") || url.contains("password=SECRET");
            assert!(!is_password || !shown.contains("SECRET"), "{url}");
        }
        assert!(read > 1000, "{read}");
    }
}
