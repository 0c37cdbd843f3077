//! What one owner's backlog, many owners, and large, unread or idle calls cost the others.

use std::time::{Duration, Instant};

use chiasma_support::harness::*;
use chiasma_support::v1;
use sqlx::{AssertSqlSafe, Executor};
use tokio::task::JoinSet;

const WORKERS: usize = 2;

/// Copies of the one stored job, as queued jobs of `owners` owners. Keys start at 2.
async fn queue_copies(place: &Place, jobs: u64, owners: u64) {
    let id = match place.is_postgres() {
        true => "'00000000-0000-7000-8000-' || lpad(n::TEXT, 12, '0')",
        false => "printf('00000000-0000-7000-8000-%012d', n)",
    };
    let copies = format!(
        "WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < {jobs})
         INSERT INTO jobs (id, owner, content, labels, priority, bytes, chunks, uploads, state, created_at)
         SELECT {id}, 'owner-' || (n % {owners}), content, '{{}}', 2147483647, 0, 1, 0, 'queued', created_at
         FROM numbers, jobs WHERE key = 1;
         INSERT INTO request_chunks
         SELECT key, 0, data FROM jobs, request_chunks WHERE key > 1 AND job = 1"
    );
    if place.is_postgres() {
        // The triggers would update each owner's row a thousand times in one transaction.
        let all = format!(
            "SET session_replication_role = replica; {copies}; DELETE FROM usage; DELETE FROM turns;
             INSERT INTO usage SELECT owner, count(*), 1000000 FROM jobs GROUP BY owner;
             INSERT INTO turns (owner, is_open) SELECT owner, 1 FROM usage"
        );
        let mut database = place.shared_database().await;
        database.execute(AssertSqlSafe(all)).await.unwrap();
        database.execute("VACUUM ANALYZE").await.unwrap();
        database.execute("CHECKPOINT").await.unwrap();
    } else {
        let all = format!("PRAGMA cache_size = -500000; {copies}; PRAGMA wal_checkpoint(TRUNCATE)");
        place.database().await.execute(AssertSqlSafe(all)).await.unwrap();
    }
}

async fn backlog(job: v1::SubmitRequest, jobs: u64, owners: u64) -> Place {
    let place = Place::new();
    let server = place.serve("");
    let client = &mut server.client().await;
    let id = submit(client, job).await;
    ended(client, &id).await;
    drop(server);
    queue_copies(&place, jobs, owners).await;
    place
}

pub async fn fair() {
    let letters = dna(1, 60_000);
    let place = backlog(request(&letters, &dna(2, 100_000)), 10_000, 1).await;
    let server = place.serve(&format!("--workers {WORKERS}"));
    let client = &mut server.client().await;
    let mut waits = Vec::new();
    for seed in 0..20 {
        tokio::time::sleep(Duration::from_millis(200 + 7 * seed)).await;
        let start = Instant::now();
        let id = submit(client, tiny(seed)).await;
        ended(client, &id).await;
        waits.push(start.elapsed());
    }
    waits.sort();
    let most = |column: &str| {
        format!(
            "SELECT max((SELECT count(*) FROM jobs WHERE owner = 'owner-0' AND {column} > tiny.created_at
                         AND {column} < tiny.started_at)) FROM jobs AS tiny WHERE owner = '' AND key > 1"
        )
    };
    let length =
        "SELECT CAST(avg(ended_at - started_at) AS BIGINT) FROM jobs WHERE owner = 'owner-0'";
    println!(
        "behind 10,000 jobs of {} ms on {WORKERS} workers, a tiny job takes {:.0?} (median), {:.0?} \
         (longest); while it waits, at most {} of them start and {} end",
        place.count(length).await,
        waits[10],
        waits[19],
        place.count(most("started_at").leak()).await,
        place.count(most("ended_at").leak()).await,
    );
}

pub async fn owners() {
    let places = [backlog(tiny(0), 30_000, 1).await, backlog(tiny(0), 1_000_000, 1000).await];
    let mut rates = [0.0; 2];
    let done = "SELECT count(*) FROM jobs WHERE ended_at IS NOT NULL";
    for side in [0, 1].repeat(3) {
        let _worker = places[side].worker("");
        tokio::time::sleep(Duration::from_millis(300)).await;
        let (before, start) = (places[side].count(done).await, Instant::now());
        tokio::time::sleep(Duration::from_secs(2)).await;
        rates[side] +=
            (places[side].count(done).await - before) as f64 / start.elapsed().as_secs_f64() / 3.0;
    }
    let [few, many] = rates;
    println!(
        "tiny jobs a second: {few:.0} of 1 owner's 30,000, {many:.0} of 1,000 owners' 1,000,000, ratio {:.2}",
        many / few
    );
}

/// A figure of the server's memory, in MiB.
pub fn figure(server: &Server, name: &str) -> u64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", server.process.id())).unwrap();
    let field = status.split(name).nth(1).and_then(|rest| rest.split_whitespace().next());
    field.unwrap().parse::<u64>().unwrap() >> 10
}

/// The longest that a Status takes, until `work` is done.
async fn served_meanwhile(server: &Server, id: &str, work: impl Future) -> Duration {
    let (client, mut longest) = (&mut server.client().await, Duration::ZERO);
    let ask = async {
        loop {
            let start = Instant::now();
            status(client, id, 0).await;
            longest = longest.max(start.elapsed());
            tokio::time::sleep(Duration::from_millis(20)).await;
        }
    };
    tokio::select! { _ = work => {}, () = ask => {} }
    longest
}

pub async fn floods() {
    let place = Place::new();
    let server = place.serve("");
    let client = &mut server.client().await;
    let job_id = submit(client, request("ACGT", &dna(1, 3_000_000))).await;
    ended(client, &job_id).await;
    drop(server);

    for (count, size) in [(16, 70_000_000), (3, 134_000_000)] {
        let (server, mut calls) = (place.serve("--workers 0"), JoinSet::new());
        let large = std::sync::Arc::new(request(&dna(2, size), "A"));
        for _ in 0..count {
            let (mut client, large) = (server.client().await, large.clone());
            calls.spawn(async move {
                while let Err(status) = client.submit((*large).clone()).await {
                    assert_eq!(status.code(), tonic::Code::Unavailable, "{status}");
                    tokio::time::sleep(Duration::from_secs(2)).await;
                }
            });
        }
        let longest = served_meanwhile(&server, &job_id, calls.join_all()).await;
        let peak = figure(&server, "VmHWM:");
        println!(
            "{count} requests of {size} bytes, until all are taken: {peak} MiB; Status {longest:.0?}"
        );
    }

    let server = place.serve("--workers 0");
    let unread = async {
        let mut streams = Vec::new();
        for _ in 0..600 {
            let request =
                v1::FetchRequest { job_id: job_id.clone(), step_offset: 0, with_comparison: false };
            streams.push(server.slow_client().await.fetch(request).await);
        }
        tokio::time::sleep(Duration::from_secs(8)).await;
        fetch(&mut server.client().await, &job_id, 0).await.unwrap();
    };
    let longest = served_meanwhile(&server, &job_id, unread).await;
    println!("600 unread Fetches: {} MiB; Status {longest:.0?}", figure(&server, "VmHWM:"));
}

/// It needs a limit of 11,000 open files.
pub async fn idle() {
    let place = Place::new();
    let server = place.serve("--workers 0");
    let (client, mut held) = (server.client().await, Vec::new());
    for seeds in (0..5000).collect::<Vec<_>>().chunks(100) {
        let mut calls = JoinSet::new();
        for &seed in seeds {
            let (mut watcher, mut idle) = (client.clone(), server.client().await);
            calls.spawn(async move {
                let job_id = submit(&mut idle, tiny(seed)).await;
                let watch = watcher.watch(v1::WatchRequest { job_id }).await;
                let mut changes = watch.unwrap().into_inner();
                changes.message().await.unwrap();
                (idle, changes)
            });
        }
        held.extend(calls.join_all().await);
    }
    // In hundredths of a second.
    let used = || {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", server.process.id())).unwrap();
        stat.split(' ').skip(13).take(2).map(|ticks| ticks.parse::<f64>().unwrap()).sum::<f64>()
    };
    // Long enough for each connection's ping.
    let (before, seconds) = (used(), 60);
    tokio::time::sleep(Duration::from_secs(seconds)).await;
    let open = std::fs::read_dir(format!("/proc/{}/fd", server.process.id())).unwrap().count();
    println!(
        "5,000 idle connections and 5,000 Watches: {:.1}% of a core, {} MiB, {open} files",
        (used() - before) / seconds as f64,
        figure(&server, "VmHWM:")
    );
}
