//! Jobs of every kind, under random kills and outages of the disk, the bucket and the database.
//!
//! The nodes have their default number of attempts, and the disk that fills is a real one, which takes root.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, HashMap, HashSet};
use std::io::Write;
use std::process::{Child, Command};
use std::time::Duration;

use chiasma_support::cluster::free_port;
use chiasma_support::harness::*;
use chiasma_support::v1::{self, State};
use futures_util::future::join_all;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sqlx::{AssertSqlSafe, ConnectOptions, Connection, Executor};
use tokio::time::{Instant, sleep};
use tonic::Code;

use crate::batches::of_inputs;
use crate::bucket::{Bucket, Mood};
use crate::events::after;
use crate::outages::{comparing, tracing};
use crate::urls::{by_url, url_of};

const OWNERS: [&str; 2] = ["ada", "ben"];
/// The jobs of one round of `Soak::submit`.
const ROUND: u64 = 50;
/// How far the submissions run ahead of the endings, so that faults meet both.
const AHEAD: usize = 300;
const TICK: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fault {
    Kill,
    Disk,
    Bucket,
    Database,
}

/// Started again whenever it has ended, as by a supervisor.
struct Node(Command, Child);

impl Node {
    fn revive(&mut self) {
        if self.1.try_wait().unwrap().is_some() {
            self.1 = self.0.spawn().unwrap();
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        self.1.kill().ok();
        self.1.wait().ok();
    }
}

/// A small disk, which only this thread and the processes that it starts from now on can see.
fn mount(folder: &std::path::Path) {
    std::fs::create_dir(folder).unwrap();
    let script = "mount --make-rprivate / && mount -t tmpfs -o size=400m,mode=700 none \"$0\"";
    assert!(Command::new("sh").args(["-c", script]).arg(folder).status().unwrap().success());
}

struct Soak {
    place: Place,
    disk: std::path::PathBuf,
    bucket: Bucket,
    url: String,
    submitted: Cell<usize>,
    /// The jobs that were submitted by themselves, and each batch with a row.
    promised: RefCell<HashSet<(String, Option<u64>)>>,
    seen: RefCell<Vec<v1::Job>>,
}

impl Soak {
    async fn start() -> (Self, Vec<Node>) {
        // SAFETY: it takes a plain integer, and changes only this thread's view of the mounts.
        assert_eq!(unsafe { libc::unshare(libc::CLONE_NEWNS) }, 0, "this test needs root");
        let (place, bucket, port) = (Place::new(), Bucket::start(), free_port());
        let disk =
            if place.is_postgres() { place.cluster().path("disk") } else { place.path("disk") };
        mount(&disk);
        let mut database = disk.join("jobs.db").display().to_string();
        if place.is_postgres() {
            std::os::unix::fs::chown(&disk, Some(place.cluster().user), None).unwrap();
            let mut first = place.shared_database().await;
            let space = format!("CREATE TABLESPACE small LOCATION '{}'", disk.display());
            first.execute(AssertSqlSafe(space)).await.unwrap();
            first.execute("CREATE DATABASE soak TABLESPACE small").await.unwrap();
            database = place.cluster().url.replace("/postgres", "/soak");
        }
        place.write_tokens(&OWNERS);
        let serve = format!("serve --listen 127.0.0.1:{port} --tokens tokens");
        let nodes = [&*serve, "worker", "worker"].map(|role| {
            let flags = format!("--workers 1 --lease 2s --database {database}");
            let mut command = bucket.read_by(
                place.command(&format!("{role} {flags} --allow-url {}", url_of(&place, ""))),
            );
            let log = std::fs::File::options().create(true).append(true).open(place.path("log"));
            let log = log.unwrap();
            let child = command.stdout(log.try_clone().unwrap()).stderr(log).spawn().unwrap();
            Node(command, child)
        });
        let (url, (submitted, promised, seen)) =
            (format!("http://127.0.0.1:{port}"), Default::default());
        (Self { place, disk, bucket, url, submitted, promised, seen }, nodes.into())
    }

    /// Repeats a call for as long as the server is away or full.
    async fn call<T>(
        &self,
        owner: &str,
        mut call: impl AsyncFnMut(Client) -> tonic::Result<T>,
    ) -> T {
        let client = lazy_client(&self.url, owner);
        loop {
            match call(client.clone()).await {
                Ok(answer) => return answer,
                Err(status) => {
                    let is_away =
                        [Code::Unavailable, Code::ResourceExhausted].contains(&status.code());
                    assert!(is_away || std::error::Error::source(&status).is_some(), "{status}");
                    sleep(4 * TICK).await;
                }
            }
        }
    }

    /// An input that comes in one of three ways.
    fn input(&self, name: String, letters: &str, way: u64) -> v1::Input {
        let fasta = format!(">{name}\n{letters}\n");
        match way % 3 {
            0 => by_url(&self.bucket.put(&name, fasta)),
            1 => file(&name, fasta),
            _ => {
                self.place.write(&name, fasta);
                by_url(&url_of(&self.place, &name))
            }
        }
    }

    /// A batch of 20 pairs, a comparison, a history, a long script and 27 tiny jobs.
    async fn submit(&self, round: u64) {
        let (owner, seed) = (OWNERS[round as usize % 2], 1000 * round);
        let input = |number, letters: &str| {
            self.input(format!("g{}", seed + number), letters, round + number)
        };
        let genomes = (0..5).map(|number| input(number, &dna(seed + number, 200)));
        let pairs = v1::SubmitBatchRequest { request_id: seed.to_string(), ..of_inputs(genomes) };
        let id =
            self.call(owner, async |mut client| client.submit_batch(pairs.clone()).await).await;
        let id = id.into_inner().batch_id;
        self.promised.borrow_mut().extend((0..20).map(|row| (id.clone(), Some(row))));

        let root = dna(seed + 5, 30_000);
        let moved = |at: usize| [&root[..at], &root[at + 5000..], &root[at..at + 5000]].concat();
        let [a, b, c] = [input(5, &root), input(6, &moved(4000)), input(7, &moved(15_000))];
        let mut jobs = vec![comparing([a.clone(), b.clone()]), tracing([a, b, c])];
        jobs.push(request("ACGT", &dna(seed + 8, 200_000)));
        jobs.extend((10..37).map(|number| match number % 4 {
            0 => v1::SubmitRequest {
                initial: vec![input(number, &dna(seed + number, 80))],
                ..tiny(seed + number)
            },
            _ => tiny(seed + number),
        }));
        for (number, job) in (seed..).zip(jobs) {
            let job = v1::SubmitRequest { request_id: number.to_string(), ..job };
            let id = self.call(owner, async |mut client| client.submit(job.clone()).await).await;
            self.promised.borrow_mut().insert((id.into_inner().job_id, None));
        }
    }

    async fn submit_all(&self, rounds: impl Iterator<Item = u64>) {
        for round in rounds {
            while self.submitted.get() > self.seen.borrow().len() + AHEAD {
                sleep(TICK).await;
            }
            self.submitted.set(self.submitted.get() + ROUND as usize);
            self.submit(round).await;
        }
    }

    /// For ever, and from its cursor after each break.
    async fn follow(&self, owner: &str) {
        let mut cursor = String::new();
        self.call(owner, async |mut client| {
            let mut stream = client.events(after(&cursor)).await?.into_inner();
            loop {
                let message = stream.message().await?.expect("the stream has no end");
                self.seen.borrow_mut().extend(message.endings.into_iter().flat_map(|it| it.job));
                cursor = message.cursor;
            }
        })
        .await
    }

    /// One outage, of up to twice a lease, with kills on top; and then a calm.
    async fn disturb(&self, nodes: &mut [Node], fault: Fault, rng: &mut ChaCha8Rng) -> u32 {
        let (mut junk, mut lock) = (None, None);
        match fault {
            Fault::Kill => {}
            Fault::Disk => junk = Some(std::fs::File::create(self.disk.join("junk")).unwrap()),
            Fault::Bucket => {
                let moods =
                    [Mood::Dropping, Mood::Cutting, Mood::Silent, Mood::Refusing(503, "SlowDown")];
                self.bucket.set(moods[rng.random_range(0..moods.len())]);
            }
            Fault::Database if self.place.is_postgres() => self.place.cluster().stop(),
            Fault::Database => {
                let options =
                    sqlx::sqlite::SqliteConnectOptions::new().filename(self.disk.join("jobs.db"));
                let mut database = options.connect().await.unwrap();
                database.execute("BEGIN IMMEDIATE").await.unwrap();
                lock = Some(database);
            }
        }
        let mut kills = 0;
        for is_calm in [false, true] {
            let end = Instant::now() + Duration::from_millis(rng.random_range(1000..4000));
            if fault == Fault::Kill || rng.random_bool(0.25) {
                nodes[rng.random_range(0..nodes.len())].1.kill().unwrap();
                kills += 1;
            }
            while Instant::now() < end {
                // Again and again, so that it also takes what the server gives up of its reserve.
                while junk.as_mut().is_some_and(|file| file.write_all(&[1; 1 << 16]).is_ok()) {}
                sleep(TICK).await;
                nodes.iter_mut().for_each(Node::revive);
            }
            if is_calm {
                break;
            }
            self.bucket.set(Mood::Up);
            if junk.take().is_some() {
                std::fs::remove_file(self.disk.join("junk")).unwrap();
            } else if let Some(database) = lock.take() {
                database.close().await.unwrap();
            } else if fault == Fault::Database {
                self.place.cluster().start();
            }
        }
        kills
    }
}

async fn soak(jobs: u64, seed: u64) {
    let ((soak, mut nodes), start) = (Soak::start().await, Instant::now());
    let (rng, mut faults, mut kills) = (&mut ChaCha8Rng::seed_from_u64(seed), BTreeMap::new(), 0);
    let disturb = async {
        soak.call(OWNERS[0], async |mut client| client.info(v1::InfoRequest {}).await).await;
        let mut kinds = [Fault::Kill, Fault::Disk, Fault::Bucket, Fault::Database];
        while soak.seen.borrow().len() < jobs as usize {
            rand::seq::SliceRandom::shuffle(&mut kinds[..], rng);
            for fault in kinds {
                kills += soak.disturb(&mut nodes, fault, rng).await;
                *faults.entry(fault).or_insert(0) += 1;
            }
        }
    };
    let submit = join_all((0..4).map(|first| soak.submit_all((first..jobs / ROUND).step_by(4))));
    tokio::select! {
        _ = async { tokio::join!(disturb, submit) } => {}
        _ = join_all(OWNERS.map(|owner| soak.follow(owner))) => {}
    }

    let (seen, mut attempts) = (soak.seen.take(), BTreeMap::new());
    let mut promised = soak.promised.take();
    for job in &seen {
        assert_eq!(job.state(), State::Succeeded, "{job:?}");
        let name = if job.row.is_some() { &job.batch_id } else { &job.id };
        assert!(promised.remove(&(name.clone(), job.row)), "it is doubled: {job:?}");
        *attempts.entry(job.attempts).or_insert(0) += 1;
    }
    assert_eq!((promised.len(), seen.len() as u64), (0, jobs));
    let results: HashMap<_, _> = seen.into_iter().map(|job| (job.id, job.outcome)).collect();
    let mut stored = 0;
    for owner in OWNERS {
        let mut request = v1::ListRequest { page_size: 1000, ..Default::default() };
        loop {
            let page =
                soak.call(owner, async |mut client| client.list(request.clone()).await).await;
            let page = page.into_inner();
            assert!(page.jobs.iter().all(|job| results[&job.id] == job.outcome));
            stored += page.jobs.len();
            request.page_token = page.next_page_token;
            if request.page_token.is_empty() {
                break;
            }
        }
    }
    assert_eq!(stored as u64, jobs);
    let log = soak.place.read("log");
    assert!(!log.contains("panicked"));
    let waits =
        ["s3://lab", "room on the disk"].map(|it| log.matches(&format!("waits for {it}")).count());
    println!(
        "{jobs} jobs in {:.0?}; kills: {kills}, outages: {faults:?}, jobs by attempts: {attempts:?}, \
         logged waits for the bucket and the disk: {waits:?}",
        start.elapsed()
    );
    drop(nodes);
    soak.place.is_postgres().then(|| soak.place.cluster().stop());
    assert!(Command::new("umount").arg("--lazy").arg(&soak.disk).status().unwrap().success());
}

#[tokio::test]
#[ignore = "needs root: run tests/postgres.sh"]
async fn a_short_soak_loses_nothing() {
    soak(600, 1).await;
}

#[tokio::test]
#[ignore = "takes minutes, and needs root"]
async fn a_long_soak_loses_nothing() {
    chiasma_support::deadline::lift();
    soak(10_000, std::env::var("SEED").map_or(1, |seed| seed.parse().unwrap())).await;
}
