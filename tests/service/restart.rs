use crate::harness::{Place, dna, ended, fetch, request, submit, until_running};
use crate::v1::State;

#[tokio::test]
async fn queued_and_running_jobs_finish_after_a_kill() {
    let place = Place::new();
    let server = place.serve("--workers 1 --lease 1s");
    let client = &mut server.client().await;
    let done = submit(client, request("AACC", "CCAA")).await;
    ended(client, &done).await;
    let result = fetch(client, &done, 0).await.unwrap();
    let running = submit(client, request(&dna(1, 2_000_000), &dna(2, 1_000_000))).await;
    let queued = submit(client, request("AACC", "CACA")).await;
    until_running(client, &running).await;
    drop(server);
    let open = "SELECT count(*) FROM jobs WHERE ended_at IS NULL";
    assert_eq!(place.count(open).await, 2);

    let server = place.serve("");
    let client = &mut server.client().await;
    for (id, attempts) in [(&queued, 1), (&running, 2)] {
        let job = ended(client, id).await;
        assert_eq!((job.state(), job.attempts), (State::Succeeded, attempts));
    }
    assert_eq!(fetch(client, &done, 0).await.unwrap(), result);
}

#[tokio::test]
async fn sigterm_hands_running_jobs_back() {
    let place = Place::new();
    let mut server = place.serve("--lease 1h");
    let client = &mut server.client().await;
    let id = submit(client, request(&dna(1, 2_000_000), &dna(2, 1_000_000))).await;
    until_running(client, &id).await;
    server.signal(libc::SIGTERM);
    let exit = tokio::task::spawn_blocking(move || server.process.wait());
    assert!(exit.await.unwrap().unwrap().success());

    let server = place.serve("");
    let job = ended(&mut server.client().await, &id).await;
    assert_eq!((job.state(), job.attempts), (State::Succeeded, 1));
}
