//! API nodes and workers that share nothing but their database.

use std::collections::HashSet;
use std::ops::Range;

use chiasma_support::harness::*;
use chiasma_support::v1::{self, State};
use tokio::task::{JoinHandle, JoinSet};
use tonic::Code;
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::{HealthCheckRequest, health_client::HealthClient};

use crate::jobs::cancel;
use crate::uploads::{genome, naming, send, start, stored, upload_part};

const SETTINGS: &str = "--lease 3s --retry-delay 0s --max-attempts 100";

pub async fn health(node: &Server, service: &str) -> ServingStatus {
    let request = HealthCheckRequest { service: service.into() };
    HealthClient::new(node.channel().await).check(request).await.unwrap().get_ref().status()
}

#[tokio::test]
async fn any_api_node_answers_for_any_job() {
    let (place, bytes) = (Place::new(), genome(1));
    let nodes = [place.serve("--workers 0"), place.serve("--workers 0")];
    let (one, other) = (&mut nodes[0].client().await, &mut nodes[1].client().await);
    upload_part(one, &bytes, 2_500_000).await;
    let (offset, _) = stored(other, &bytes).await;
    assert_eq!(offset, 2 << 20);
    send(other, start(&bytes, offset), &bytes[offset..], true).await.unwrap();

    let id = submit(one, naming(&bytes, &dna(2, 100))).await;
    let watch = other.watch(v1::WatchRequest { job_id: id.clone() }).await;
    let mut changes = watch.unwrap().into_inner();
    let mut worker = place.worker("--lease 1h");
    let mut states = Vec::new();
    while let Some(change) = changes.message().await.unwrap() {
        states.push(change.job.unwrap().state());
    }
    assert_eq!((states[0], states[states.len() - 1]), (State::Queued, State::Succeeded));
    assert_eq!(fetch(one, &id, 0).await.unwrap(), fetch(other, &id, 0).await.unwrap());

    let solver = worker.freeze_solver_through(one).await;
    let id = submit(one, tiny(1)).await;
    until_running(one, &id).await;
    assert_eq!(cancel(other, &id).await.state(), State::Cancelled);
    until(async || !is_alive(solver)).await;

    assert_eq!(place.run(&format!("health --server {}", worker.url)), "serving\n");
    let calls = worker.client().await.info(v1::InfoRequest {}).await;
    assert_eq!(refusal(calls).0, Code::Unimplemented);
    worker.signal(libc::SIGTERM);
    assert!(worker.exits_cleanly().await);
    assert!(place.fail(&format!("health --server {}", worker.url)).contains("cannot reach"));
    assert!(place.fail("worker --workers 0").contains("needs --workers 1 or more"));
}

/// Submits a job for each seed, through each node in turn. No error but UNAVAILABLE is borne.
fn feed(clients: &[Client; 2], seeds: Range<u64>) -> JoinHandle<Vec<String>> {
    let mut lanes = JoinSet::new();
    for lane in 0..4 {
        let (mut clients, seeds) = (clients.clone(), seeds.clone());
        lanes.spawn(async move {
            let mut ids = Vec::new();
            for seed in seeds.skip(lane).step_by(4) {
                let request = v1::SubmitRequest { request_id: seed.to_string(), ..tiny(seed) };
                ids.push(loop {
                    clients.swap(0, 1);
                    match clients[0].submit(request.clone()).await {
                        Ok(accepted) => break accepted.into_inner().job_id,
                        Err(status) => assert_eq!(status.code(), Code::Unavailable, "{status}"),
                    }
                });
            }
            ids
        });
    }
    tokio::spawn(async { lanes.join_all().await.concat() })
}

/// A worker, its stopped solver process, and the job that it is stuck with.
async fn stuck_worker(place: &Place, client: &mut Client, seed: u64) -> (Server, u32, String) {
    let worker = place.worker(SETTINGS);
    let solver = worker.freeze_solver_through(client).await;
    let id = submit(client, tiny(seed)).await;
    until_running(client, &id).await;
    (worker, solver, id)
}

#[tokio::test(flavor = "multi_thread")]
#[ignore = "needs PostgreSQL: run tests/postgres.sh"]
async fn a_thousand_jobs_finish_once_through_a_kill_a_freeze_and_a_restart() {
    let place = Place::postgres();
    let nodes = [0, 1].map(|_| place.serve(&format!("--workers 0 {SETTINGS}")));
    let clients = [nodes[0].client().await, nodes[1].client().await];
    let client = &mut clients[0].clone();
    let jobs = async || place.count("SELECT count(*) FROM jobs").await;
    let (killed, _, orphan) = stuck_worker(&place, client, 0).await;
    let (frozen, solver, taken_over) = stuck_worker(&place, client, 1).await;
    let steady = place.worker(SETTINGS);

    let first = feed(&clients, 4..500);
    until(async || jobs().await > 100).await;
    drop(killed);
    let replacement = place.worker(SETTINGS);
    // The solver's result then waits in its pipe, for a worker whose lease has run out.
    frozen.signal(libc::SIGSTOP);
    signal(solver, libc::SIGCONT);
    let job = ended(client, &taken_over).await;
    assert!(job.attempts > 1 && ended(client, &orphan).await.attempts > 1);
    frozen.signal(libc::SIGCONT);
    let is_refusal = |line: &str| line.contains(&taken_over) && line.contains("dropped");
    until(async || place.read("log").lines().any(is_refusal)).await;
    let mut ids = first.await.unwrap();

    let during = feed(&clients, 500..900);
    until(async || jobs().await > 600).await;
    place.cluster().stop();
    let after = feed(&clients, 900..1000);
    for mut client in clients.clone() {
        let status = client.status(v1::StatusRequest { job_id: orphan.clone(), wait: None }).await;
        assert_eq!(refusal(status), (Code::Unavailable, "DATABASE_UNAVAILABLE".into()));
    }
    let all = [&nodes[0], &nodes[1], &frozen, &steady, &replacement];
    for node in all {
        until(async || health(node, "").await == ServingStatus::NotServing).await;
        assert_eq!(health(node, "liveness").await, ServingStatus::Serving);
    }
    assert!(place.fail(&format!("health --server {}", steady.url)).contains("is not serving"));
    place.cluster().start();
    for node in all {
        until(async || health(node, "").await == ServingStatus::Serving).await;
    }
    ids.extend([during.await.unwrap(), after.await.unwrap()].concat());

    for (id, mut client) in ids.iter().zip(clients.into_iter().cycle()) {
        assert_eq!(ended(&mut client, id).await.state(), State::Succeeded);
        let parts = fetch(&mut client, id, 0).await.unwrap();
        let steps: usize = parts.iter().map(|part| part.steps.len()).sum();
        assert_eq!(steps as u64, parts[0].summary.as_ref().unwrap().steps);
    }
    assert_eq!(ended(client, &taken_over).await, job);
    for count in [
        "SELECT count(*) FROM jobs",
        "SELECT count(DISTINCT content) FROM jobs WHERE state = 'succeeded'",
        "SELECT count(*) FROM scripts",
    ] {
        assert_eq!(place.count(count).await, 1000, "{count}");
    }
    let (log, mut finished) = (place.read("log"), HashSet::new());
    for line in log.lines().filter(|line| line.contains("succeeded")) {
        let id = line.split("job_id=").nth(1).unwrap().split(' ').next();
        assert!(finished.insert(id), "finished twice: {line}");
    }
    assert!(!log.contains(&place.cluster().password));
}
