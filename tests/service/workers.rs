use chiasma_support::harness::*;
use chiasma_support::v1::{self, ErrorReason, Phase, State};
use sqlx::Executor;

use crate::jobs::cancel;

pub fn large(seed: u64) -> v1::SubmitRequest {
    proteins(seed, 2_000_000, 1_500_000)
}

/// They are no DNA, so their memory is estimated once.
pub fn proteins(seed: u64, initial: usize, target: usize) -> v1::SubmitRequest {
    let protein = |seed, length| dna(seed, length).replace('A', "E").replace('T', "L");
    request(&protein(seed, initial), &protein(seed + 1, target))
}

async fn until_solving(client: &mut Client, id: &str) {
    let early = [Phase::Unspecified, Phase::WaitingForMemory, Phase::Reading];
    until(async || !early.contains(&status(client, id, 0).await.phase())).await;
}

async fn still_works(client: &mut Client) {
    let id = submit(client, tiny(0)).await;
    assert_eq!(ended(client, &id).await.state(), State::Succeeded);
}

#[tokio::test]
async fn cancel_kills_the_solver_also_from_another_server() {
    let place = Place::new();
    let (server, other) = (place.serve("--workers 1 --lease 1h"), place.serve("--workers 0"));
    let client = &mut server.client().await;
    for (seed, asked) in [(1, &server), (2, &other)] {
        let solver = server.freeze_solver().await;
        let id = submit(client, tiny(seed)).await;
        until_running(client, &id).await;
        assert_eq!(cancel(&mut asked.client().await, &id).await.state(), State::Cancelled);
        until(async || !is_alive(solver)).await;
    }
    still_works(client).await;
}

#[tokio::test]
async fn a_long_job_holds_up_none_that_were_claimed_with_it() {
    let place = Place::new();
    let queue = place.serve("--workers 0");
    let client = &mut queue.client().await;
    let mut ids = Vec::new();
    for seed in 0..12 {
        ids.push(submit(client, if seed == 4 { large(seed) } else { tiny(seed) }).await);
    }
    let busy = place.serve("--workers 1");
    until_solving(client, &ids[4]).await;
    signal(busy.solvers()[0], libc::SIGSTOP);
    let _other = place.serve("");
    for id in [&ids[..4], &ids[5..]].concat() {
        assert_eq!(ended(client, &id).await.attempts, 1);
    }
    assert_eq!(status(client, &ids[4], 0).await.state(), State::Running);
}

#[tokio::test]
async fn the_time_limit_kills_the_solver_and_is_not_retried() {
    let place = Place::new();
    let server = place.serve("--workers 1");
    let client = &mut server.client().await;
    let solver = server.freeze_solver().await;
    let time_limit = Some(prost_types::Duration { seconds: 0, nanos: 200_000_000 });
    let id = submit(client, v1::SubmitRequest { time_limit, ..large(1) }).await;
    let job = ended(client, &id).await;
    assert_eq!(
        error(&job),
        (ErrorReason::TimeLimit, "the job ran for longer than its limit of 200ms")
    );
    assert_eq!(job.attempts, 1);
    until(async || !is_alive(solver)).await;
    still_works(client).await;
}

#[tokio::test]
async fn a_dead_solver_is_retried_after_a_wait_and_only_so_often() {
    let place = Place::new();
    let server = place.serve("--workers 1 --max-attempts 3 --retry-delay 300ms");
    let client = &mut server.client().await;
    let solver = server.freeze_solver().await;
    let id = submit(client, tiny(1)).await;
    // A renewal shows that the worker has handed the job to this process.
    let renewed = "SELECT count(*) FROM jobs WHERE lease_until > started_at + 10001";
    until(async || place.count(renewed).await == 1).await;
    signal(solver, libc::SIGKILL);
    let job = ended(client, &id).await;
    assert_eq!((job.state(), job.attempts), (State::Succeeded, 2));
    assert!(job.last_fault.starts_with("the solver process died (signal: 9"), "{}", job.last_fault);

    let id = submit(client, large(1)).await;
    until(async || {
        server.solvers().into_iter().for_each(|solver| signal(solver, libc::SIGKILL));
        status(client, &id, 0).await.end_time.is_some()
    })
    .await;
    let job = ended(client, &id).await;
    assert!(error(&job).1.starts_with("gave up after attempt 3: the solver process died"));
    let waited = "SELECT started_at - created_at FROM jobs WHERE state = 'failed'";
    assert!(place.count(waited).await >= 300 + 600);
    still_works(client).await;
}

#[tokio::test]
async fn heartbeats_keep_a_job_and_a_frozen_server_loses_it() {
    let place = Place::sqlite();
    let slow = place.serve("--workers 1 --lease 2s");
    let solver = slow.freeze_solver().await;
    let id = submit(&mut slow.client().await, tiny(1)).await;
    let renewed =
        "SELECT count(*) FROM jobs WHERE attempts = 1 AND lease_until > started_at + 4500";
    until(async || place.count(renewed).await == 1).await;

    // The lock shows that the server is not frozen in the middle of a write.
    let mut database = place.database().await;
    database.execute("BEGIN IMMEDIATE").await.unwrap();
    slow.signal(libc::SIGSTOP);
    database.execute("ROLLBACK").await.unwrap();
    signal(solver, libc::SIGCONT);

    let server = place.serve("--retry-delay 0s");
    let client = &mut server.client().await;
    let job = ended(client, &id).await;
    assert_eq!((job.state(), job.attempts), (State::Succeeded, 2));
    slow.signal(libc::SIGCONT);
    until(async || place.read("log").contains("dropped")).await;
    assert_eq!(ended(client, &id).await, job);
    assert_eq!(place.count("SELECT count(*) FROM scripts").await, 2);
}

#[tokio::test]
async fn a_job_that_can_never_fit_or_takes_too_much_fails_alone() {
    let place = Place::new();
    let server = place.serve("--memory 96MiB --worker-wait 0s");
    let client = &mut server.client().await;
    let id = submit(client, large(1)).await;
    let message = "the job needs about 114.8 MiB of memory, and this server has 96.0 MiB for jobs";
    assert_eq!(error(&ended(client, &id).await), (ErrorReason::TooLarge, message));

    // The reading alone takes more than there is, before any estimate can be made.
    let headers = zstd::encode_all(">x\nA\n".repeat(15_000_000).as_bytes(), 1).unwrap();
    let id =
        submit(client, v1::SubmitRequest { initial: vec![file("", headers)], ..tiny(1) }).await;
    let job = ended(client, &id).await;
    assert_eq!(error(&job).0, ErrorReason::OutOfMemory);
    assert!(error(&job).1.ends_with("and this server has 96.0 MiB for jobs"));
    still_works(client).await;
}

#[tokio::test]
async fn the_estimate_for_dna_follows_the_differences() {
    let place = Place::new();
    let server = place.serve("--workers 2 --memory 140MiB --worker-wait 0s");
    let client = &mut server.client().await;
    let initial = dna(1, 4_000_000);
    let mut ids = Vec::new();
    // A suffix array fits none of these. The last two fit, but not at once.
    for new in [1_000_000, 300_000, 300_001] {
        let target = [&initial[new..], &dna(2, new)].concat();
        let [initial, target] = [&initial, &target].map(|letters| {
            vec![file("", zstd::encode_all(format!(">x\n{letters}").as_bytes(), 1).unwrap())]
        });
        ids.push(submit(client, v1::SubmitRequest { initial, target, ..tiny(1) }).await);
    }
    assert_eq!(error(&ended(client, &ids[0]).await).0, ErrorReason::TooLarge);
    for id in &ids[1..] {
        let job = ended(client, id).await;
        assert_eq!((job.state(), job.attempts), (State::Succeeded, 1));
    }
}
