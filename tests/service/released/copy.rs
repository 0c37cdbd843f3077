//! A copy of a released database behind today's servers, and the calls of its owners.

use chiasma_support::harness::{Client, Server};
use sqlx::{AssertSqlSafe, Connection, Executor};

use super::*;

/// URLs in the released databases name files in the directory of the node that reads them.
pub const URLS: &str = "--allow-url file:///proc/self/cwd/";

/// A server takes up a lapsed lease at once, so a running job can be seen only if it is held.
#[derive(Clone, Copy, PartialEq)]
pub enum Lease {
    /// The servers also get the release's limits, under which its batches stand still.
    Held,
    Lapsed,
}

pub struct Store {
    with_tokens: Server,
    without_tokens: Server,
    record: Value,
    pub problems: Value,
    pub place: Place,
}

fn token(name: &str) -> String {
    format!("the-test-token-of-{name}")
}

impl Lease {
    /// It runs on the released schema, before anything is migrated.
    fn statement(self) -> String {
        let until = if matches!(self, Self::Held) { 1u64 << 50 } else { 0 };
        format!("UPDATE jobs SET lease_until = {until} WHERE state = 'running'")
    }
}

async fn copy_sqlite(release: &Release, place: &Place, lease: Lease) {
    place.write("chiasma.db", release.read("sqlite.bin"));
    let mut database = place.database().await;
    database.execute(AssertSqlSafe(lease.statement())).await.unwrap();
    database.close().await.unwrap();
}

impl Store {
    /// On SQLite, unless tests/postgres.sh asks for PostgreSQL. It has no workers.
    pub async fn open(release: &Release, lease: Lease) -> Self {
        let place = Place::new();
        if !place.is_postgres() {
            copy_sqlite(release, &place, lease).await;
            return Self::serve(release, place, "sqlite.json", lease);
        }
        // The dump clears its connection's search path, so each gets a connection of its own.
        for sql in [String::from_utf8(release.read("postgres.sql")).unwrap(), lease.statement()] {
            place.shared_database().await.execute(AssertSqlSafe(sql)).await.unwrap();
        }
        Self::serve(release, place, "postgres.json", lease)
    }

    /// The SQLite file, moved into PostgreSQL.
    pub async fn import(release: &Release, lease: Lease) -> Self {
        let place = Place::postgres();
        copy_sqlite(release, &place, lease).await;
        place.run("import chiasma.db");
        Self::serve(release, place, "sqlite.json", lease)
    }

    fn serve(release: &Release, place: Place, record: &str, lease: Lease) -> Self {
        release.copy_files(&place);
        let record = release.json(record);
        let names = items(&record["owners"]).iter().map(|owner| text(&owner["usage"]["owner"]));
        let lines = names.filter(|it| !it.is_empty()).map(|it| format!("{it} {}\n", token(it)));
        place.write("tokens", lines.collect::<String>());
        // The records grow older with each day, and must not expire.
        let keep = "--keep-jobs 500y --keep-uploads 500y";
        let limits = record["limits"].as_str().filter(|_| lease == Lease::Held).unwrap_or_default();
        let flags = &format!("--workers 0 --retry-delay 0s {keep} {URLS} {limits}");
        Self {
            with_tokens: place.serve(&format!("{flags} --tokens tokens")),
            without_tokens: place.serve(flags),
            record,
            problems: release.json("problems.json"),
            place,
        }
    }

    pub fn owners(&self) -> impl Iterator<Item = Owner<'_>> {
        items(&self.record["owners"]).iter().map(|record| {
            let name = text(&record["usage"]["owner"]);
            Owner {
                name,
                usage: &record["usage"],
                jobs: items(&record["jobs"]),
                uploads: items(&record["uploads"]),
                batches: record.get("batches").map_or(&[], items),
                endings: record.get("endings").map_or(&[], items),
                server: if name.is_empty() { &self.without_tokens } else { &self.with_tokens },
                place: &self.place,
            }
        })
    }
}

/// What the release recorded of an owner. The one with no name called a server without tokens.
pub struct Owner<'a> {
    pub name: &'a str,
    pub usage: &'a Value,
    /// Newest first, each with its request and its `status`.
    pub jobs: &'a [Value],
    pub uploads: &'a [Value],
    /// Newest first, each with its command, its `status` and its `table`. The first release had none.
    pub batches: &'a [Value],
    /// Oldest first, each with its `job` and its `cursor`. The first release had none.
    pub endings: &'a [Value],
    server: &'a Server,
    place: &'a Place,
}

impl Owner<'_> {
    fn connected(&self, args: &str) -> String {
        format!("{args} --server {} --token {}", self.server.url, token(self.name))
    }

    pub fn run(&self, args: &str) -> String {
        self.place.run(&self.connected(args))
    }

    pub fn json(&self, args: &str) -> Value {
        self.place.json(&self.connected(args))
    }

    pub async fn client(&self) -> Client {
        self.server.client().await
    }

    pub fn request<T>(&self, message: T) -> tonic::Request<T> {
        let mut request = tonic::Request::new(message);
        let bearer = format!("Bearer {}", token(self.name));
        request.metadata_mut().insert("authorization", bearer.parse().unwrap());
        request
    }
}
