//! A disk that fills, a file that is damaged, a container that runs short, and the way back.

use std::io::{Seek, SeekFrom, Write};

use chiasma_support::harness::*;
use chiasma_support::v1::State;
use tonic::Code;
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_reflection::pb::v1::server_reflection_client::ServerReflectionClient;
use tonic_reflection::pb::v1::server_reflection_response::MessageResponse;
use tonic_reflection::pb::v1::{
    ServerReflectionRequest, server_reflection_request::MessageRequest,
};

use crate::jobs::{cancel, delete};
use crate::nodes::health;

#[tokio::test]
#[ignore = "needs user namespaces: run tests/postgres.sh"]
async fn on_a_full_disk_health_says_so_and_jobs_can_be_removed() {
    for is_filled_from_outside in [false, true] {
        let place = Place::sqlite();
        let serve = "serve --listen 127.0.0.1:0 --workers 0 --database disk/jobs.db";
        let mount = "mkdir disk && mount -t tmpfs -o size=32m none disk";
        let server = place.start(place.with_mounts(mount, serve));
        let client = &mut server.client().await;
        let job = |seed| request(&dna(seed, 1_000_000), "A");
        let mut ids = Vec::new();
        for seed in 0..10 {
            ids.push(submit(client, job(seed)).await);
        }
        if is_filled_from_outside {
            let junk = format!("/proc/{}/cwd/disk/junk", server.process.id());
            assert!(std::fs::write(junk, vec![1; 32 << 20]).is_err());
        }
        let refused = loop {
            match client.submit(job(ids.len() as u64)).await {
                Ok(accepted) => ids.push(accepted.into_inner().job_id),
                refused => break refused,
            }
        };
        assert_eq!(refusal(refused), (Code::ResourceExhausted, "DISK_FULL".into()));
        until(async || health(&server, "").await == ServingStatus::NotServing).await;

        for id in &ids {
            assert_eq!(cancel(client, id).await.state(), State::Cancelled);
            delete(client, id).await.unwrap();
        }
        until(async || health(&server, "").await == ServingStatus::Serving).await;
        submit(client, job(0)).await;
    }
}

#[tokio::test]
#[ignore = "needs user namespaces: run tests/postgres.sh"]
async fn a_solver_is_stopped_before_its_container_runs_out_of_memory() {
    let place = Place::sqlite();
    std::fs::create_dir(place.path("group")).unwrap();
    place.write("group/memory.max", (400 << 20).to_string());
    place.write("group/memory.stat", format!("anon {}\n", 380 << 20));
    let serve = "serve --listen 127.0.0.1:0 --memory 4GiB --max-attempts 1";
    let server = place.start(place.with_mounts("mount --bind group /sys/fs/cgroup", serve));
    let client = &mut server.client().await;
    assert!(place.read("log").contains("--memory is lowered to 300.0 MiB"));
    let headers = zstd::encode_all(">x\nA\n".repeat(3_000_000).as_bytes(), 1).unwrap();
    let id = submit(
        client,
        chiasma_support::v1::SubmitRequest { initial: vec![file("", headers)], ..tiny(1) },
    )
    .await;
    let job = ended(client, &id).await;
    assert!(error(&job).1.contains("its container was about to run out of memory"), "{job:?}");
    let id = submit(client, tiny(2)).await;
    assert_eq!(ended(client, &id).await.state(), State::Succeeded);
}

#[tokio::test]
async fn a_damaged_file_is_no_reason_to_call_again_and_a_backup_restores_it() {
    let place = Place::sqlite();
    let mut server = place.serve("--workers 1");
    let client = &mut server.client().await;
    let done = submit(client, tiny(1)).await;
    ended(client, &done).await;
    let result = fetch(client, &done, 0).await.unwrap();
    let solver = server.freeze_solver().await;
    let open = submit(client, tiny(2)).await;
    assert_eq!(place.run("backup copy.db"), "copied to \"copy.db\"; jobs: 3\n");
    assert!(place.fail("backup copy.db").contains("exists"));
    assert!(place.fail("backup new.db --database absent.db").contains("there is no database"));
    signal(solver, libc::SIGCONT);
    server.signal(libc::SIGTERM);
    assert!(server.exits_cleanly().await);

    let root = place.count("SELECT rootpage FROM sqlite_schema WHERE name = 'script_chunks'").await;
    let mut file = std::fs::File::options().write(true).open(place.path("chiasma.db")).unwrap();
    file.seek(SeekFrom::Start(4096 * (root as u64 - 1))).unwrap();
    file.write_all(&[0xff; 4096]).unwrap();
    let server = place.serve("--workers 0");
    let damaged = fetch(&mut server.client().await, &done, 0).await;
    assert_eq!(refusal(damaged), (Code::DataLoss, "DATA_DAMAGED".into()));
    assert!(place.fail("backup new.db").contains("damaged") && !place.path("new.db").exists());

    let server = place.serve("--database copy.db --retry-delay 0s");
    let client = &mut server.client().await;
    assert_eq!(fetch(client, &done, 0).await.unwrap(), result);
    assert_eq!(ended(client, &open).await.state(), State::Succeeded);
}

#[test]
fn a_sqlite_uri_is_no_path() {
    let place = Place::sqlite();
    for database in ["file:jobs.db?mode=memory", "sqlite:file::memory:", "file:jobs.db"] {
        let error = place.fail(&format!("serve --listen 127.0.0.1:0 --database {database}"));
        assert!(error.contains("\"file:\" starts a URI"), "{error}");
    }
}

#[tokio::test]
async fn a_node_that_stops_is_not_serving() {
    let place = Place::new();
    let (queue, worker) = (place.serve("--workers 0"), place.worker("--grace 1h"));
    let client = &mut queue.client().await;
    worker.freeze_solver_through(client).await;
    let id = submit(client, tiny(1)).await;
    until_running(client, &id).await;
    worker.signal(libc::SIGHUP);
    worker.signal(libc::SIGTERM);
    until(async || place.read("log").contains("stopping")).await;
    assert_eq!(health(&worker, "").await, ServingStatus::NotServing);
    assert_eq!(health(&worker, "liveness").await, ServingStatus::Serving);
}

#[tokio::test]
async fn reflection_describes_the_details_of_errors() {
    let place = Place::sqlite();
    let server = place.serve("--workers 0");
    let symbol = MessageRequest::FileContainingSymbol("google.rpc.ErrorInfo".into());
    let request = ServerReflectionRequest { host: String::new(), message_request: Some(symbol) };
    let mut reflection = ServerReflectionClient::new(server.channel().await);
    let answers = reflection.server_reflection_info(tokio_stream::once(request)).await;
    let answer = answers.unwrap().into_inner().message().await.unwrap().unwrap().message_response;
    assert!(matches!(answer, Some(MessageResponse::FileDescriptorResponse(_))));
}
