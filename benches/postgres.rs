//! Measures what one PostgreSQL server can feed. With no arguments, `cargo bench --bench postgres`
//! gives claims a second for 1 to 32 worker processes; with `-- INITIAL.fa TARGET.fa`, what such a
//! job costs the database. It needs Linux, and PostgreSQL with `pg_stat_statements`.

use std::time::{Duration, Instant};

use chiasma_support::harness::*;
use sqlx::{Executor, PgConnection};
use tokio::time::sleep;

const SPELL: Duration = Duration::from_secs(5);
/// Jobs that have ended, under the queue.
const STORED: i64 = 200_000;
const QUEUED: i64 = 40_000;

#[tokio::main(flavor = "current_thread")]
async fn main() {
    chiasma_support::deadline::lift();
    let place = Place::postgres();
    place.cluster().set("shared_preload_libraries = 'pg_stat_statements'");
    place.cluster().stop();
    place.cluster().start();
    let mut database = place.shared_database().await;
    database.execute("CREATE EXTENSION pg_stat_statements").await.unwrap();
    let files: Vec<_> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    match &files[..] {
        [] => claims(&place, &mut database).await,
        [initial, target] => cost(&place, &mut database, initial, target).await,
        _ => panic!("give no arguments, or INITIAL.fa TARGET.fa"),
    }
}

/// Running totals of the server's work.
struct Meter {
    at: Instant,
    cpu_seconds: f64,
    log_bytes: f64,
    statements: f64,
    claims: f64,
    claimed: f64,
}

impl Meter {
    async fn read(place: &Place, database: &mut PgConnection) -> Self {
        let totals = sqlx::query_as(
            "SELECT (pg_current_wal_lsn() - '0/0')::FLOAT8, sum(calls)::FLOAT8,
                    coalesce(sum(calls) FILTER (WHERE query LIKE $1), 0)::FLOAT8,
                    coalesce(sum(rows) FILTER (WHERE query LIKE $1), 0)::FLOAT8
             FROM pg_stat_statements",
        );
        let (log_bytes, statements, claims, claimed) =
            totals.bind("UPDATE jobs%fence = fence +%").fetch_one(database).await.unwrap();
        let read = |path: String| std::fs::read_to_string(path).unwrap_or_default();
        let pids = std::fs::read_to_string(place.cluster().path("data/postmaster.pid")).unwrap();
        let parent = pids.lines().next().unwrap();
        let children = read(format!("/proc/{parent}/task/{parent}/children"));
        // Each process's own time and its ended children's, in hundredths of a second.
        let ticks = children.split_whitespace().chain([parent]).map(|pid| {
            let stat = read(format!("/proc/{pid}/stat"));
            stat.split(' ').skip(13).take(4).map(|field| field.parse::<f64>().unwrap()).sum::<f64>()
        });
        let cpu_seconds = ticks.sum::<f64>() / 100.0;
        Self { at: Instant::now(), cpu_seconds, log_bytes, statements, claims, claimed }
    }

    fn seconds_since(&self, start: &Self) -> f64 {
        (self.at - start.at).as_secs_f64()
    }
}

/// Workers drain a queue of tiny jobs. Each is claimed, solved and finished.
async fn claims(place: &Place, database: &mut PgConnection) {
    let server = place.serve("--workers 1");
    let client = &mut server.client().await;
    let id = submit(client, tiny(0)).await;
    ended(client, &id).await;
    drop(server);
    let api = place.serve("--workers 0");
    add_copies(database, STORED, "cancelled").await;

    println!(
        "| Workers | Jobs claimed a second | Claim statements a second | Database CPU a job |"
    );
    for count in [1, 2, 4, 8, 16, 32] {
        let queued = place.count("SELECT open_jobs FROM usage").await;
        add_copies(database, QUEUED - queued, "queued").await;
        let mut workers: Vec<_> = (0..count).map(|_| place.worker("--log-level warn")).collect();
        sleep(SPELL / 5).await;
        let start = Meter::read(place, database).await;
        sleep(SPELL).await;
        let end = Meter::read(place, database).await;
        workers.iter().for_each(|worker| worker.signal(libc::SIGTERM));
        for worker in &mut workers {
            assert!(worker.exits_cleanly().await);
        }
        assert!(place.count("SELECT open_jobs FROM usage").await > 0, "the queue ran out");
        let (seconds, jobs) = (end.seconds_since(&start), end.claimed - start.claimed);
        println!(
            "| {count} | {:.0} | {:.0} | {:.2} ms |",
            jobs / seconds,
            (end.claims - start.claims) / seconds,
            1000.0 * (end.cpu_seconds - start.cpu_seconds) / jobs,
        );
    }
    drop(api);
    let faults = "SELECT count(*) FROM jobs WHERE attempts > 1 OR state = 'failed'";
    assert_eq!(place.count(faults).await, 0, "{}", place.read("log"));
}

/// Copies of the first job. Counting them one by one in a single transaction would take minutes.
async fn add_copies(database: &mut PgConnection, count: i64, state: &str) {
    database.execute("SET session_replication_role = replica").await.unwrap();
    let copies = sqlx::query(
        "WITH added AS (
             INSERT INTO jobs (id, owner, content, labels, priority, bytes, chunks, uploads, state,
                               created_at, ended_at)
             SELECT gen_random_uuid(), owner, sha256(random()::TEXT::BYTEA), labels, 0, 0, 1, 0, $2,
                    created_at, CASE WHEN $2 <> 'queued' THEN ended_at END
             FROM jobs, generate_series(1, $1) WHERE key = 1 RETURNING key)
         INSERT INTO request_chunks SELECT key, 0, data FROM added, request_chunks WHERE job = 1",
    );
    copies.bind(count).bind(state).execute(&mut *database).await.unwrap();
    let count = "UPDATE usage SET open_jobs = (SELECT count(*) FROM jobs WHERE ended_at IS NULL)";
    database.execute(count).await.unwrap();
    database.execute("UPDATE turns SET is_open = 1").await.unwrap();
    database.execute("VACUUM ANALYZE").await.unwrap();
}

/// A job's whole life, with its reference on the server already: upload the target, solve, fetch
/// the script, and delete both.
async fn cost(place: &Place, database: &mut PgConnection, initial: &str, target: &str) {
    const JOBS: u32 = 10;
    for (file, name) in [(initial, "initial"), (target, "target")] {
        std::fs::copy(file, place.path(name)).unwrap();
    }
    let (api, _worker) = (place.serve("--workers 0"), place.worker(""));
    let run = |args: &str| place.run(&format!("{args} --server {}", api.url));
    let reference = run("upload initial");
    let (start, mut working) = (Meter::read(place, database).await, 0);
    for _ in 0..JOBS {
        let sample = run("upload target");
        let id = run(&format!("submit {reference} {sample}"));
        run(&format!("fetch {id} --wait --script script.tsv"));
        working += sqlx::query_scalar::<_, i64>("SELECT ended_at - started_at FROM jobs")
            .fetch_one(&mut *database)
            .await
            .unwrap();
        run(&format!("delete {id}"));
        run(&format!("delete {sample}"));
    }
    let (end, jobs) = (Meter::read(place, database).await, f64::from(JOBS));
    println!(
        "a job: worker {:.2} s, database CPU {:.0} ms, write-ahead log {:.1} MB, statements {:.0}",
        working as f64 / 1000.0 / jobs,
        1000.0 * (end.cpu_seconds - start.cpu_seconds) / jobs,
        (end.log_bytes - start.log_bytes) / 1e6 / jobs,
        (end.statements - start.statements) / jobs,
    );
}
