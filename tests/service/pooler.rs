//! PostgreSQL behind a real PgBouncer.

use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use chiasma_support::cluster::{Cluster, free_port};
use chiasma_support::harness::*;
use chiasma_support::v1::State;
use sqlx::{Connection, Executor, Row};

use crate::uploads::{genome, naming, upload};

/// Killed when dropped.
struct Pooler {
    process: Child,
    url: String,
}

impl Pooler {
    /// With its defaults, but for the mode, and shorter waits for a server that is away.
    async fn start(cluster: &Cluster, mode: &str) -> Self {
        let port = free_port();
        let (start, address) = cluster.url.split_once("127.0.0.1:").unwrap();
        let behind = address.strip_suffix("/postgres").unwrap();
        cluster.write("users", &format!("\"chiasma\" \"{}\"\n", cluster.password));
        let settings = format!(
            "[databases]\npostgres = host=127.0.0.1 port={behind}\n[pgbouncer]\npool_mode = {mode}\n\
             listen_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n\
             auth_type = scram-sha-256\nauth_file = users\nserver_login_retry = 2\n\
             query_wait_timeout = 3\n"
        );
        cluster.write("pooler.ini", &settings);
        let mut command = Command::new("/usr/sbin/pgbouncer");
        command.arg("pooler.ini").current_dir(cluster.path("")).uid(cluster.user);
        let process = command.stderr(Stdio::null()).spawn().expect("PgBouncer should be installed");
        until(async || std::net::TcpStream::connect(("127.0.0.1", port)).is_ok()).await;
        Self { process, url: format!("{start}127.0.0.1:{port}/postgres") }
    }
}

impl Drop for Pooler {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

#[tokio::test]
#[ignore = "needs PostgreSQL and PgBouncer: run tests/postgres.sh"]
async fn nodes_work_through_pgbouncer_in_either_mode() {
    for mode in ["session", "transaction"] {
        let place = Place::postgres();
        let pooler = Pooler::start(place.cluster(), mode).await;
        let database = format!("--database {}", pooler.url);
        let (server, _worker) = std::thread::scope(|scope| {
            let worker = scope.spawn(|| place.worker(&database));
            (place.serve(&format!("--workers 1 {database}")), worker.join().unwrap())
        });
        let bytes = genome(1);
        upload(&mut server.client().await, &bytes).await.unwrap();
        let mut calls = tokio::task::JoinSet::new();
        for request in (0..40).map(tiny).chain([naming(&bytes, "ACGTAC")]) {
            let mut client = server.client().await;
            let log = place.path("log");
            calls.spawn(async move {
                let id = submit(&mut client, request).await;
                let job = ended(&mut client, &id).await;
                let log = std::fs::read_to_string(log).unwrap();
                assert_eq!((job.state(), job.attempts), (State::Succeeded, 1), "{mode}: {log}");
                fetch(&mut client, &id, 0).await.unwrap();
            });
        }
        calls.join_all().await;
        let log = place.read("log");
        assert!(!log.contains("ERROR"), "{log}");
        assert_eq!(log.matches("a pooler shares").count(), if mode == "session" { 0 } else { 2 });

        // The pool's other users get their sessions as they expect them.
        let options = pooler.url.parse::<sqlx::postgres::PgConnectOptions>().unwrap();
        let mut other =
            sqlx::PgConnection::connect_with(&options.extra_float_digits(None)).await.unwrap();
        assert_eq!(other.fetch_one("SHOW enable_seqscan").await.unwrap().get::<&str, _>(0), "on");
    }
}

#[tokio::test]
#[ignore = "needs PostgreSQL and PgBouncer: run tests/postgres.sh"]
async fn a_result_outlasts_an_outage_behind_pgbouncer() {
    let place = Place::postgres();
    let pooler = Pooler::start(place.cluster(), "transaction").await;
    let flags = format!("--lease 4s --max-attempts 1 --database {}", pooler.url);
    let (server, _other) = (
        place.serve(&format!("--workers 1 {flags}")),
        place.serve(&format!("--workers 0 {flags}")),
    );
    let client = &mut server.client().await;
    let solver = server.freeze_solver().await;
    let id = submit(client, tiny(0)).await;
    until_running(client, &id).await;

    place.cluster().stop();
    signal(solver, libc::SIGCONT);
    // Longer than the lease.
    tokio::time::sleep(std::time::Duration::from_secs(6)).await;
    place.cluster().start();
    until(async || place.count("SELECT count(*) FROM jobs WHERE ended_at IS NULL").await == 0)
        .await;
    until(async || client.info(chiasma_support::v1::InfoRequest {}).await.is_ok()).await;
    let job = ended(client, &id).await;
    assert_eq!((job.state(), job.attempts), (State::Succeeded, 1), "{}", place.read("log"));
}
