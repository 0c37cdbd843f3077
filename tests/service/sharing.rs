//! Owners and jobs that compete for workers and their memory.

use chiasma_support::harness::*;
use chiasma_support::v1::{self, ErrorReason, Phase, State};

use crate::workers::{large, proteins};

fn start(job: &v1::Job) -> (i64, i32) {
    job.start_time.map(|time| (time.seconds, time.nanos)).unwrap()
}

/// It fits in 200 MiB, but beside no other job.
fn larger(seed: u64) -> v1::SubmitRequest {
    proteins(seed, 3_000_000, 2_400_000)
}

/// A job that keeps its worker and some memory, and its stopped solver. No worker may have an idle one.
async fn stuck_job(server: &Server, client: &mut Client, seed: u64) -> (String, u32) {
    let (others, mut solver) = (server.solvers(), None);
    let freeze = until(async || {
        // One that has not yet become a solver would keep the server waiting in `spawn`.
        let is_solver = |pid: &u32| {
            std::fs::read_to_string(format!("/proc/{pid}/cmdline"))
                .is_ok_and(|it| it.contains("solver"))
        };
        solver = server.solvers().into_iter().find(|pid| !others.contains(pid) && is_solver(pid));
        solver.inspect(|&solver| signal(solver, libc::SIGSTOP)).is_some()
    });
    let (id, ()) = tokio::join!(submit(client, large(seed)), freeze);
    (id, solver.unwrap())
}

#[tokio::test]
async fn a_backlog_of_any_priority_does_not_hold_up_another_owner() {
    let place = Place::new();
    place.write_tokens(&["busy", "other"]);
    let server = place.serve("--workers 1 --tokens tokens");
    let (busy, other) = (&mut server.client_of("busy").await, &mut server.client_of("other").await);
    let solver = server.freeze_solver_through(busy).await;
    let first = submit(busy, tiny(0)).await;
    until_running(busy, &first).await;
    let mut backlog = Vec::new();
    for seed in 1..20 {
        backlog.push(submit(busy, v1::SubmitRequest { priority: i32::MAX, ..tiny(seed) }).await);
    }
    let id = submit(other, v1::SubmitRequest { priority: -1, ..tiny(0) }).await;
    signal(solver, libc::SIGCONT);
    let started = start(&ended(other, &id).await);
    for id in backlog {
        assert!(started <= start(&ended(busy, &id).await));
    }
}

#[tokio::test]
async fn weights_come_from_the_tokens_and_follow_a_reload() {
    let place = Place::new();
    place.write("tokens", format!("a {} weight=3\nb {}\n", token("a"), token("b")));
    let server = place.serve("--workers 0 --tokens tokens");
    assert_eq!(place.count("SELECT weight FROM turns WHERE owner = 'a'").await, 3);
    place.write_tokens(&["a"]);
    server.signal(libc::SIGHUP);
    until(async || place.count("SELECT weight FROM turns WHERE owner = 'a'").await == 1).await;
    place.write("tokens", format!("a {} weight=0\n", token("a")));
    assert!(place.fail("serve --listen 127.0.0.1:0 --tokens tokens").contains("from 1 to 1000"));
}

#[tokio::test]
async fn a_job_waits_for_a_worker_that_can_hold_it() {
    let place = Place::new();
    let server = place.serve("--workers 1 --memory 96MiB --worker-wait 1h");
    let client = &mut server.client().await;
    let ids = [submit(client, large(1)).await, submit(client, large(3)).await];
    for id in &ids {
        until(async || !status(client, id, 0).await.waits_for.is_empty()).await;
    }
    let shown = place.run(&format!("status {} --server {}", ids[0], server.url));
    assert!(shown.contains("awaits   a worker with 114.8 MiB of memory"), "{shown}");
    let small = submit(client, tiny(1)).await;
    assert_eq!(ended(client, &small).await.state(), State::Succeeded);

    let mut worker = place.worker("--memory 200MiB");
    for id in &ids {
        let job = ended(client, id).await;
        assert_eq!((job.state(), job.attempts, &*job.waits_for), (State::Succeeded, 1, ""));
    }
    worker.signal(libc::SIGTERM);
    assert!(worker.exits_cleanly().await);
    drop(server);
    let server = place.serve("--workers 1 --memory 96MiB --worker-wait 0s");
    let client = &mut server.client().await;
    let id = submit(client, large(5)).await;
    assert_eq!(error(&ended(client, &id).await).0, ErrorReason::TooLarge);
}

#[tokio::test]
async fn small_jobs_pass_those_that_wait_for_memory() {
    let place = Place::new();
    let server = place.serve("--workers 2 --memory 200MiB");
    let client = &mut server.client().await;
    let (first, solver) = stuck_job(&server, client, 1).await;
    let mut ids = vec![first, submit(client, larger(3)).await];
    until(async || status(client, &ids[1], 0).await.phase() == Phase::WaitingForMemory).await;
    ids.push(submit(client, larger(5)).await);
    for seed in 0..3 {
        let small = submit(client, tiny(seed)).await;
        assert_eq!(ended(client, &small).await.state(), State::Succeeded);
    }
    assert_eq!(status(client, &ids[1], 0).await.phase(), Phase::WaitingForMemory);
    until(async || status(client, &ids[2], 0).await.state() == State::Queued).await;

    signal(solver, libc::SIGCONT);
    for id in ids {
        let job = ended(client, &id).await;
        assert_eq!((job.state(), job.attempts), (State::Succeeded, 1));
    }
}

/// Small jobs that overlap could keep a large one waiting for ever. So once those that it found running
/// have ended, no further one may start before it.
#[tokio::test]
async fn a_large_job_does_not_starve_among_small_ones_that_fit_only_without_it() {
    let place = Place::new();
    let server = place.serve("--workers 2 --memory 256MiB");
    let client = &mut server.client().await;
    let (elder, elders_solver) = stuck_job(&server, client, 1).await;
    let alone = submit(client, proteins(3, 4_500_000, 3_600_000)).await;
    until(async || status(client, &alone, 0).await.phase() == Phase::WaitingForMemory).await;
    let (passer, passers_solver) = stuck_job(&server, client, 5).await;
    signal(elders_solver, libc::SIGCONT);
    ended(client, &elder).await;

    // A seat is free, and so is the memory for it.
    let late = submit(client, tiny(0)).await;
    assert_eq!(status(client, &late, 3).await.end_time, None, "it has passed the large job");
    assert_eq!(status(client, &alone, 0).await.phase(), Phase::WaitingForMemory);

    signal(passers_solver, libc::SIGCONT);
    for id in [elder, passer, alone, late] {
        let job = ended(client, &id).await;
        assert_eq!((job.state(), job.attempts), (State::Succeeded, 1));
    }
}

#[tokio::test]
async fn a_job_that_is_cancelled_while_it_waits_for_memory_costs_no_worker() {
    let place = Place::new();
    let server = place.serve("--workers 2 --memory 200MiB");
    let client = &mut server.client().await;
    stuck_job(&server, client, 1).await;
    for seed in [3, 5] {
        let id = submit(client, larger(seed)).await;
        until(async || status(client, &id, 0).await.phase() == Phase::WaitingForMemory).await;
        crate::jobs::cancel(client, &id).await;
        let small = submit(client, tiny(seed)).await;
        assert_eq!(ended(client, &small).await.state(), State::Succeeded);
    }
}

#[tokio::test]
async fn reports_that_nobody_reads_hold_up_no_job() {
    let place = Place::new();
    let server = place.serve("--workers 1 --memory 256MiB --stall-limit 1h");
    let client = &mut server.client().await;
    let job_id = submit(client, request(&dna(1, 100_000), &dna(2, 100_000))).await;
    ended(client, &job_id).await;
    let (idle, mut calls) = (server.slow_client().await, tokio::task::JoinSet::new());
    for _ in 0..50 {
        let format = v1::ReportFormat::Paf.into();
        let request = v1::ReportRequest { job_id: job_id.clone(), format, min_block: 1 };
        let mut idle = idle.clone();
        calls.spawn(async move { idle.report(request).await });
    }
    let _unread = calls.join_next().await.unwrap().unwrap().unwrap();
    let small = submit(client, tiny(1)).await;
    assert_eq!(ended(client, &small).await.state(), State::Succeeded);
}
