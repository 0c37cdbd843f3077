//! Measures the service over real sockets: `cargo bench --bench load [-- PART…]`, where a part is
//! `rate`, `status`, `size`, `memory`, `cancel`, `fair`, `owners`, `floods`, `idle`, `batch` or
//! `shuffled`. It needs Linux, and 3 GB of temporary space. With `CHIASMA_TEST_POSTGRES=1`, the last
//! six run on PostgreSQL.

mod batch;
mod crowds;
mod shuffled;

use std::io::Write;
use std::time::{Duration, Instant};

use chiasma_support::harness::*;
use chiasma_support::v1;
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqliteSynchronous};
use sqlx::{ConnectOptions, Connection, Executor};
use tokio::task::JoinSet;
use v1::{Phase, State};

const CLIENTS: u64 = 64;
const SPELL: Duration = Duration::from_secs(3);

#[tokio::main(flavor = "current_thread")]
async fn main() {
    chiasma_support::deadline::lift();
    let parts: Vec<_> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    let runs = |part: &str| parts.is_empty() || parts.iter().any(|asked| asked == part);
    if runs("rate") {
        rate().await;
    }
    if runs("status") {
        status_while_solving().await;
    }
    if runs("size") {
        size().await;
    }
    if runs("memory") {
        memory().await;
    }
    if runs("cancel") {
        cancel().await;
    }
    if runs("fair") {
        crowds::fair().await;
    }
    if runs("owners") {
        crowds::owners().await;
    }
    if runs("floods") {
        crowds::floods().await;
    }
    if runs("idle") {
        crowds::idle().await;
    }
    if runs("batch") {
        batch::batch().await;
    }
    if runs("shuffled") {
        shuffled::shuffled().await;
    }
}

/// Each client submits a tiny job of its own and waits for it, again and again. Any error, a busy
/// database included, ends the run.
async fn rate() {
    let place = Place::sqlite();
    let options =
        SqliteConnectOptions::new().filename(place.path("bare.db")).create_if_missing(true);
    let options = options.journal_mode(SqliteJournalMode::Wal).synchronous(SqliteSynchronous::Full);
    let mut bare = options.connect().await.unwrap();
    bare.execute("CREATE TABLE rows (value)").await.unwrap();

    let server = place.serve("");
    let (mut commits, mut jobs) = (0.0, 0.0);
    // In turns, so that both see the same machine.
    for round in 0..3 {
        let (start, mut count) = (Instant::now(), 0);
        while start.elapsed() < SPELL {
            sqlx::query("INSERT INTO rows VALUES (1)").execute(&mut bare).await.unwrap();
            count += 1;
        }
        commits += f64::from(count) / start.elapsed().as_secs_f64() / 3.0;

        let (start, mut clients) = (Instant::now(), JoinSet::new());
        for number in 0..CLIENTS {
            let mut client = server.client().await;
            clients.spawn(async move {
                let mut count = 0;
                while start.elapsed() < SPELL {
                    let id = submit(&mut client, tiny(round << 40 | count << 8 | number)).await;
                    let job = ended(&mut client, &id).await;
                    assert!(job.state() == State::Succeeded && !job.cached);
                    count += 1;
                }
                count
            });
        }
        let count: u64 = clients.join_all().await.iter().sum();
        jobs += count as f64 / start.elapsed().as_secs_f64() / 3.0;
    }
    println!(
        "bare commits a second {commits:.0}, jobs a second {jobs:.0}, ratio {:.2}",
        jobs / commits
    );
}

fn large(seed: u64) -> v1::SubmitRequest {
    request(&dna(seed, 30_000_000), &dna(seed + 1, 20_000_000))
}

/// Each client asks 20 times a second, while every worker solves.
async fn status_while_solving() {
    let place = Place::sqlite();
    let server = place.serve("");
    let client = &mut server.client().await;
    let cores = std::thread::available_parallelism().unwrap().get() as u64;
    let requests: Vec<_> = (0..2 * cores).map(|n| large(2 * n)).collect();
    let mut ids = Vec::new();
    for request in requests {
        ids.push(submit(client, request).await);
    }
    let (start, mut clients) = (Instant::now(), JoinSet::new());
    for number in 0..CLIENTS {
        let (mut client, id) = (server.client().await, ids[0].clone());
        clients.spawn(async move {
            let mut times = Vec::new();
            tokio::time::sleep(Duration::from_millis(50 * number / CLIENTS)).await;
            while start.elapsed() < 3 * SPELL {
                let asked = Instant::now();
                status(&mut client, &id, 0).await;
                times.push(asked.elapsed());
                tokio::time::sleep(Duration::from_millis(50)).await;
            }
            times
        });
    }
    let mut times = clients.join_all().await.concat();
    let running = "SELECT count(*) FROM jobs WHERE state = 'running'";
    assert_eq!(place.count(running).await as u64, cores, "the workers ran out of work");
    times.sort();
    let [median, p99] = [50, 99].map(|percent| times[times.len() * percent / 100]);
    println!(
        "Status while all cores solve: median {median:.1?}, p99 {p99:.1?}, of {}",
        times.len()
    );
}

/// A store of copies of one job: a tenth of them queued at a low priority, and each with labels.
async fn filled(jobs: i64) -> Place {
    let place = Place::sqlite();
    let server = place.serve("");
    let client = &mut server.client().await;
    let id = submit(client, tiny(0)).await;
    ended(client, &id).await;
    drop(server);
    let mut database = place.database().await;
    database.execute("PRAGMA cache_size = -500000").await.unwrap();
    let copies = sqlx::query(
        "WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < $1)
         INSERT INTO jobs (id, owner, content, labels, priority, bytes, chunks, uploads, state,
                           created_at, ended_at, outcome, version, script)
         SELECT printf('%08x-0000-7000-8000-%012x', n, n), owner, randomblob(32),
                json_object('batch', '' || (n % 7), 'sample', '' || n), -1, 0, 1, 0,
                iif(n % 10, state, 'queued'), created_at, iif(n % 10, ended_at, NULL),
                iif(n % 10, outcome, NULL), version, iif(n % 10, script, NULL)
         FROM numbers, jobs WHERE key = 1",
    );
    copies.bind(jobs).execute(&mut database).await.unwrap();
    let requests = "INSERT INTO request_chunks SELECT key, 0, data FROM jobs, request_chunks
                    WHERE state = 'queued' AND job = 1";
    database.execute(requests).await.unwrap();
    database.close().await.unwrap();
    place
}

/// Claiming and listing with few and with many jobs stored.
async fn size() {
    let places = [filled(1000).await, filled(1_000_000).await];
    let servers = places.each_ref().map(|place| place.serve("--workers 0 --max-open-jobs 1000000"));
    let mut clients = [servers[0].client().await, servers[1].client().await];
    let report = |what: &str, times: [Vec<Duration>; 2]| {
        let [few, many] = times.map(|mut times| {
            times.sort();
            times[times.len() / 2]
        });
        println!(
            "{what}: {few:.1?} with 1,000 jobs, {many:.1?} with 1,000,000, ratio {:.2}",
            many.div_duration_f64(few)
        );
    };
    for (state, label) in [
        (State::Unspecified, None),
        (State::Queued, None),
        (State::Unspecified, Some(("batch", "3"))),
        (State::Unspecified, Some(("sample", "500"))),
        (State::Succeeded, Some(("batch", "3"))),
    ] {
        let labels = label.iter().map(|&(name, value)| (name.into(), value.into())).collect();
        let request = v1::ListRequest { state: state.into(), labels, ..Default::default() };
        let mut times = [Vec::new(), Vec::new()];
        for side in (0..400).map(|n| n % 2) {
            let start = Instant::now();
            assert!(
                !clients[side].list(request.clone()).await.unwrap().into_inner().jobs.is_empty()
            );
            times[side].push(start.elapsed());
        }
        report(&format!("List {state:?} {label:?}"), times);
    }

    // One worker claims and runs a job after another, so the time between ends bounds a claim's.
    let mut times = [Vec::new(), Vec::new()];
    for (round, side) in (0..10).map(|n| (n, n as usize % 2)) {
        let mut last = String::new();
        for n in 0..300 {
            last = submit(&mut clients[side], tiny(1 + round * 300 + n)).await;
        }
        let worker = places[side].serve("--workers 1");
        let client = &mut worker.client().await;
        let start = Instant::now();
        ended(client, &last).await;
        times[side].push(start.elapsed() / 300);
    }
    report("Claim, run and finish", times);
}

/// The server's own memory, in MB, at its highest while `work` runs.
async fn peak(server: &Server, work: impl Future) -> u64 {
    let mut highest = 0;
    let watch = async {
        loop {
            let status =
                std::fs::read_to_string(format!("/proc/{}/status", server.process.id())).unwrap();
            let field =
                status.split("RssAnon:").nth(1).and_then(|rest| rest.split_whitespace().next());
            highest = highest.max(field.unwrap().parse::<u64>().unwrap() / 1000);
            tokio::time::sleep(Duration::from_millis(5)).await;
        }
    };
    tokio::select! { _ = work => {}, () = watch => {} }
    highest
}

/// Each transfer is made at a tenth of the size too, each on a fresh server.
async fn memory() {
    let place = Place::sqlite();
    for megabytes in [100, 1000] {
        let mut file = std::fs::File::create(place.path("a.fa")).unwrap();
        (0..megabytes).for_each(|n| file.write_all(dna(n, 1_000_000).as_bytes()).unwrap());
        let server = place.serve("");
        let mut upload = tokio::process::Command::from(
            place.command(&format!("upload a.fa --server {}", server.url)),
        );
        let peak =
            peak(&server, async { assert!(upload.output().await.unwrap().status.success()) }).await;
        println!("upload of {megabytes} MB: server peak {peak} MB");
    }
    for length in [3_500_000, 42_000_000] {
        let server = place.serve("");
        let client = &mut server.client().await;
        let options =
            Some(v1::Options { strategy: v1::Strategy::Paper.into(), ..Default::default() });
        let job_id =
            submit(client, v1::SubmitRequest { options, ..request("ACGT", &dna(1, length)) }).await;
        ended(client, &job_id).await;
        drop(server);
        let (server, mut steps) = (place.serve(""), 0);
        let fetch = async {
            let request = v1::FetchRequest { job_id, step_offset: 0, with_comparison: false };
            let mut parts = server.client().await.fetch(request).await.unwrap().into_inner();
            while let Some(part) = parts.message().await.unwrap() {
                steps += part.steps.len();
            }
        };
        let peak = peak(&server, fetch).await;
        println!("fetch of {steps} steps: server peak {peak} MB");
    }
}

/// From a Cancel, through a second server, to the end of the solver process.
async fn cancel() {
    let place = Place::sqlite();
    let (server, other) = (place.serve("--workers 1"), place.serve("--workers 0"));
    let client = &mut other.client().await;
    for phase in [Phase::Indexing, Phase::Realizing, Phase::Verifying, Phase::Storing] {
        let job_id = submit(client, large(0)).await;
        until(async || status(client, &job_id, 0).await.phase() == phase).await;
        let (solver, start) = (server.solvers()[0], Instant::now());
        client.cancel(v1::CancelRequest { job_id, ..Default::default() }).await.unwrap();
        until(async || !is_alive(solver)).await;
        println!("cancel in {phase:?}: the process is gone after {:.2?}", start.elapsed());
    }
}
