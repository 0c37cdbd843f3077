use std::io::{Read, Write};

use chiasma_support::harness::*;
use chiasma_support::v1::{self, State};
use sqlx::{Connection, Executor};
use tonic::Code;
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::{HealthCheckRequest, health_client::HealthClient};

use crate::jobs::delete;
use crate::uploads::{genome, naming, stored, upload, upload_part};

#[tokio::test]
async fn sigterm_ends_intake_and_lets_a_running_job_finish() {
    let place = Place::new();
    let mut server = place.serve("--workers 1 --grace 1h");
    let client = &mut server.client().await;
    let solver = server.freeze_solver().await;
    let running = submit(client, tiny(1)).await;
    until_running(client, &running).await;
    submit(client, tiny(2)).await;
    server.signal(libc::SIGTERM);
    signal(solver, libc::SIGTERM);
    until(async || client.info(v1::InfoRequest {}).await.is_err()).await;
    assert!(client.submit(tiny(3)).await.is_err());
    signal(solver, libc::SIGCONT);
    assert!(server.exits_cleanly().await);
    assert_eq!(place.count("SELECT count(*) FROM jobs WHERE state = 'succeeded'").await, 2);
    assert_eq!(place.count("SELECT count(*) FROM jobs WHERE state = 'queued'").await, 1);
}

#[tokio::test]
async fn sigterm_hands_back_what_is_left_and_exits_with_streams_open() {
    let place = Place::new();
    let mut server = place.serve("--workers 1 --grace 200ms --lease 1h");
    let client = &mut server.client().await;
    let solver = server.freeze_solver().await;
    let id = submit(client, tiny(1)).await;
    until_running(client, &id).await;
    let mut uploader = server.client().await;
    tokio::spawn(async move { uploader.upload(tokio_stream::pending()).await });
    let mut changes =
        client.watch(v1::WatchRequest { job_id: id.clone() }).await.unwrap().into_inner();
    changes.message().await.unwrap();

    server.signal(libc::SIGTERM);
    assert_eq!(refusal(changes.message().await), (Code::Unavailable, "STOPPING".into()));
    assert!(server.exits_cleanly().await);
    until(async || !is_alive(solver)).await;

    let server = place.serve("");
    let job = ended(&mut server.client().await, &id).await;
    assert_eq!((job.state(), job.attempts), (State::Succeeded, 1));
}

#[tokio::test]
async fn a_full_database_gives_a_clear_error_and_loses_nothing() {
    let place = Place::sqlite();
    let server = place.serve("--max-database-size 700kB --outage-wait 1s");
    let client = &mut server.client().await;
    let kept = submit(client, tiny(1)).await;
    ended(client, &kept).await;
    let result = fetch(client, &kept, 0).await.unwrap();

    let full = (Code::ResourceExhausted, "DISK_FULL".to_owned());
    assert_eq!(refusal(upload(client, &genome(1)).await), full);
    assert_eq!(refusal(client.submit(request(&dna(1, 3_000_000), "A")).await), full);
    let id = submit(client, request("ACGT", &dna(2, 400_000))).await;
    let job = ended(client, &id).await;
    assert!(error(&job).1.starts_with("gave up after 1s of waiting for room on the disk"));

    assert_eq!(fetch(client, &kept, 0).await.unwrap(), result);
    delete(client, &id).await.unwrap();
    let id = submit(client, tiny(2)).await;
    assert_eq!(ended(client, &id).await.state(), State::Succeeded);
}

#[tokio::test]
async fn retention_removes_what_is_old_and_unused_and_the_space_is_reused() {
    let place = Place::sqlite();
    let [named, unnamed, abandoned] = [1, 2, 3].map(genome);
    let server = place.serve("--workers 0");
    let client = &mut server.client().await;
    upload(client, &named).await.unwrap();
    upload(client, &unnamed).await.unwrap();
    upload_part(client, &abandoned, 2 << 20).await;
    let id = submit(client, naming(&named, "ACGT")).await;
    let pages = place.count("PRAGMA page_count").await;

    let tidy = place.serve("--workers 0 --keep-jobs 0s --keep-uploads 0s");
    until(async || place.count("SELECT count(*) FROM uploads").await == 1).await;
    assert_eq!(stored(client, &named).await, (named.len(), true));
    assert_eq!(status(client, &id, 0).await.state(), State::Queued);
    let worker = place.serve("");
    until(async || place.count("SELECT sum(bytes) FROM usage").await == 0).await;
    assert_eq!(refusal(fetch(client, &id, 0).await).0, Code::NotFound);

    drop((tidy, worker));
    upload(client, &unnamed).await.unwrap();
    assert_eq!(place.count("PRAGMA page_count").await, pages);
}

#[tokio::test]
async fn a_newer_or_foreign_database_is_refused_untouched() {
    let place = Place::sqlite();
    drop(place.serve(""));
    for (change, message) in [
        ("INSERT INTO _sqlx_migrations VALUES (9999, '', 0, 1, x'00', 0)", "from a newer chiasma"),
        ("DROP TABLE _sqlx_migrations", "another program's database"),
    ] {
        let mut database = place.database().await;
        database.execute(change).await.unwrap();
        database.close().await.unwrap();
        let before = std::fs::read(place.path("chiasma.db")).unwrap();
        assert!(place.fail("serve --listen 127.0.0.1:0").contains(message));
        assert!(std::fs::read(place.path("chiasma.db")).unwrap() == before);
    }
}

#[tokio::test]
async fn health_follows_the_database() {
    let place = Place::sqlite();
    let server = place.serve("");
    let mut health = HealthClient::new(server.channel().await);
    let mut states = health.watch(HealthCheckRequest::default()).await.unwrap().into_inner();
    let mut next = async || states.message().await.unwrap().unwrap().status();
    assert_eq!(next().await, ServingStatus::Serving);
    let mut database = place.database().await;
    database.execute("BEGIN IMMEDIATE").await.unwrap();
    assert_eq!(next().await, ServingStatus::NotServing);
    database.execute("ROLLBACK").await.unwrap();
    assert_eq!(next().await, ServingStatus::Serving);
}

pub fn metrics_address(server: &mut Server) -> String {
    server.lines.next().unwrap().unwrap().split('/').nth(2).unwrap().into()
}

pub fn metrics(address: &str) -> String {
    let mut socket = std::net::TcpStream::connect(address).unwrap();
    socket.write_all(b"GET /metrics HTTP/1.0\r\n\r\n").unwrap();
    let mut page = String::new();
    socket.read_to_string(&mut page).unwrap();
    page
}

#[tokio::test]
async fn variables_set_up_json_logs_and_metrics() {
    let place = Place::new();
    let help = place.run("serve --help");
    let flags = help.lines().filter_map(|line| line.trim().strip_prefix("--")?.split(' ').next());
    for flag in flags {
        assert!(
            help.contains(&format!("[env: CHIASMA_{}", flag.to_uppercase().replace('-', "_"))),
            "{flag}"
        );
    }

    let mut command = place.command("serve");
    command.envs([("CHIASMA_LISTEN", "127.0.0.1:0"), ("CHIASMA_METRICS_LISTEN", "127.0.0.1:0")]);
    command.envs([("CHIASMA_LOG_FORMAT", "json"), ("CHIASMA_WORKERS", "1")]);
    command.env("CHIASMA_MAX_OPEN_JOBS", "8");
    let mut server = place.start(command);
    let client = &mut server.client().await;
    server.freeze_solver().await;
    let running = submit(client, tiny(1)).await;
    until_running(client, &running).await;
    submit(client, tiny(2)).await;
    crate::batches::submit_batch(client, crate::batches::family(300)).await;
    until(async || place.count("SELECT count(*) FROM jobs WHERE state = 'queued'").await == 3)
        .await;

    let page = metrics(&metrics_address(&mut server));
    for sample in [
        "chiasma_jobs{state=\"queued\"} 3\n",
        "chiasma_backlog 89701\n",
        "chiasma_backlog_held 0\n",
        "chiasma_jobs{state=\"running\"} 1\n",
        "chiasma_wait_seconds_count ",
        "chiasma_phase_seconds_count{phase=\"indexing\"} 1\n",
        "chiasma_outcomes_total{outcome=\"succeeded\"} 1\n",
    ] {
        assert!(page.contains(sample), "{sample}: {page}");
    }

    let log = place.read("log");
    let events: Vec<serde_json::Value> =
        log.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let done = events.iter().find(|event| event["message"] == "succeeded").unwrap();
    assert_eq!(done["span"]["job_id"], events[0]["job_id"]);
    assert!(done["span"]["job_id"].is_string());
}
