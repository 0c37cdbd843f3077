//! Kills servers and workers at random moments under load.

use std::collections::{BTreeMap, HashSet};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use chiasma::{Options, Sequences, solve};
use chiasma_support::harness::*;
use chiasma_support::v1::{self, State};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const CLIENTS: u64 = 6;
const SETTINGS: &str = "--lease 1s --retry-delay 0s --max-attempts 1000";

/// Mostly tiny, and some that run long enough to be killed in every phase.
fn genomes(seed: u64) -> (String, String) {
    let length = [100, 300, 2000, 60_000][seed as usize / CLIENTS as usize % 4];
    (dna(2 * seed, length), dna(2 * seed + 1, length / 2))
}

#[derive(Default)]
struct Seen {
    /// The id that was acknowledged for each seed.
    ids: BTreeMap<u64, String>,
    /// Jobs as they were when they were seen to have ended.
    ended: Vec<v1::Job>,
}

/// Submits and waits until the server dies. Returns the seed to go on with, which may have been
/// sent already.
async fn load(mut client: Client, mut seed: u64, seen: Arc<Mutex<Seen>>) -> u64 {
    loop {
        let (initial, target) = genomes(seed);
        let request =
            v1::SubmitRequest { request_id: seed.to_string(), ..request(&initial, &target) };
        let Ok(accepted) = client.submit(request).await else { return seed };
        let job_id = accepted.into_inner().job_id;
        seen.lock().unwrap().ids.insert(seed, job_id.clone());
        seed += CLIENTS;
        let wait = Some(prost_types::Duration { seconds: 60, nanos: 0 });
        let Ok(answer) = client.status(v1::StatusRequest { job_id, wait }).await else {
            return seed;
        };
        seen.lock().unwrap().ended.extend(answer.into_inner().job);
    }
}

/// Each round kills a server and a worker node, each after up to `longest` milliseconds.
async fn crash_run(rounds: usize, longest: u64) {
    let (place, rng) = (Place::new(), &mut ChaCha8Rng::seed_from_u64(1));
    let seen = Arc::new(Mutex::new(Seen::default()));
    let mut seeds: Vec<u64> = (0..CLIENTS).collect();
    let mut solvers = HashSet::new();
    let mut worker = place.worker(SETTINGS);
    for _ in 0..rounds {
        let server = place.serve(&format!("--workers 1 {SETTINGS}"));
        let mut clients = tokio::task::JoinSet::new();
        for &seed in &seeds {
            clients.spawn(load(server.client().await, seed, seen.clone()));
        }
        tokio::time::sleep(Duration::from_millis(rng.random_range(0..longest))).await;
        solvers.extend(worker.solvers());
        drop(worker);
        worker = place.worker(SETTINGS);
        tokio::time::sleep(Duration::from_millis(rng.random_range(0..longest))).await;
        solvers.extend(server.solvers());
        drop(server);
        seeds = clients.join_all().await;
    }

    drop(worker);
    let server = place.serve(SETTINGS);
    let client = &mut server.client().await;
    until(async || place.count("SELECT count(*) FROM jobs WHERE ended_at IS NULL").await == 0)
        .await;
    until(async || !solvers.iter().any(|&solver| is_alive(solver))).await;
    let Seen { ids, ended: early } = std::mem::take(&mut *seen.lock().unwrap());
    for job in &early {
        assert_eq!(&ended(client, &job.id).await, job, "a job changed after it had ended");
    }
    let mut retried = 0;
    for (&seed, id) in &ids {
        let job = ended(client, id).await;
        assert_eq!(job.state(), State::Succeeded);
        retried += usize::from(job.attempts > 1);

        place.run(&format!("fetch {id} --server {} --script s.tsv", server.url));
        let script = chiasma::Script::read(place.read("s.tsv").as_bytes()).unwrap();
        let (initial, target) = genomes(seed);
        let [initial, target] = [[initial], [target]].map(Sequences::<u8>::from_iter);
        assert_eq!(chiasma::verify(&initial, &target, &script), Ok(()));
        assert_eq!(
            script.steps,
            solve(&initial, &target, &Options::default()).unwrap().script().steps
        );
    }

    let jobs = place.count("SELECT count(*) FROM jobs").await;
    assert_eq!(place.count("SELECT count(*) FROM scripts WHERE draft_job IS NULL").await, jobs);
    assert_eq!(place.count("SELECT count(DISTINCT content) FROM jobs").await, jobs);
    let is_sound = "SELECT integrity_check = 'ok' FROM pragma_integrity_check";
    assert!(place.is_postgres() || place.count(is_sound).await == 1);
    assert!(retried > 0, "no kill met a running job");
    println!(
        "kills: {}, jobs acknowledged: {}, run again: {retried}, solver processes: {}",
        2 * rounds,
        ids.len(),
        solvers.len()
    );
}

#[tokio::test]
async fn a_few_kills_lose_nothing() {
    crash_run(8, 250).await;
}

#[tokio::test]
#[ignore = "takes minutes"]
async fn many_kills_lose_nothing() {
    crash_run(1000, 100).await;
}
