//! The command line behind a real nginx.

use std::process::{Child, Command, Stdio};

use chiasma_support::cluster::free_port;
use chiasma_support::harness::*;

use crate::jobs::cancel;

const MANUAL: &str = include_str!("../../docs/operations.md");

/// Killed when dropped.
struct Nginx {
    process: Child,
    url: String,
}

impl Nginx {
    /// `settings` has the server's default address, which is replaced. A stream may be quiet for `patience`.
    async fn start(place: &Place, server: &Server, settings: &str, patience: &str) -> Self {
        let (port, address) = (free_port(), server.url.trim_start_matches("http://"));
        let settings = settings.replace("127.0.0.1:50051", address);
        let folders = ["client_body", "proxy", "fastcgi", "scgi", "uwsgi"];
        let folders: String = folders.map(|it| format!("{it}_temp_path tmp;")).concat();
        let whole = format!(
            "daemon off; master_process off; pid nginx.pid; error_log nginx.log; events {{}}
             http {{ access_log off; {folders} grpc_read_timeout {patience};
                     server {{ listen 127.0.0.1:{port} http2; {settings} }} }}"
        );
        place.write("nginx.conf", whole);
        let mut command = Command::new("/usr/sbin/nginx");
        command.arg("-p").arg(place.path("")).args(["-c", "nginx.conf", "-e", "nginx.log"]);
        let process = command.spawn().expect("nginx should be installed");
        until(async || std::net::TcpStream::connect(("127.0.0.1", port)).is_ok()).await;
        Self { process, url: format!("http://127.0.0.1:{port}") }
    }
}

impl Drop for Nginx {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

const BARE: &str = "location / { grpc_pass grpc://127.0.0.1:50051; }";

fn cuts(place: &Place) -> usize {
    place.read("nginx.log").matches("upstream timed out").count()
}

#[tokio::test]
#[ignore = "needs nginx: run tests/postgres.sh"]
async fn a_quiet_stream_is_kept_open_or_else_resumed_for_ever() {
    for (keep_alive, patience) in [("1s", "3s"), ("1h", "200ms")] {
        let place = Place::new();
        let server = place.serve(&format!("--workers 0 --keep-alive {keep_alive}"));
        let nginx = Nginx::start(&place, &server, BARE, patience).await;
        let client = &mut server.client().await;
        let id = submit(client, tiny(1)).await;
        let batch = crate::batches::submit_batch(client, crate::batches::family(2)).await;
        let streams = [format!("watch {id}"), format!("events --batch {batch}")].map(|args| {
            let mut command = place.command(&format!("{args} --server {}", nginx.url));
            command.stdout(Stdio::piped()).spawn().unwrap()
        });
        if keep_alive == "1s" {
            status(client, &id, 7).await;
            assert_eq!(cuts(&place), 0);
        } else {
            until(async || cuts(&place) > 60).await;
        }
        cancel(client, &id).await;
        let _worker = place.worker("");
        for stream in streams {
            let output = stream.wait_with_output().unwrap();
            let lines = String::from_utf8(output.stdout).unwrap();
            assert!(output.status.success() && lines.lines().count() == 2, "{lines}");
        }
    }
}

#[tokio::test]
#[ignore = "needs nginx: run tests/postgres.sh"]
async fn a_large_upload_needs_the_manuals_settings_and_says_so() {
    let place = Place::new();
    place.write("a.fa", crate::uploads::genome(1));
    let server = place.serve("");
    let bare = Nginx::start(&place, &server, BARE, "60s").await;
    let said = place.fail(&format!("upload a.fa --server {}", bare.url));
    assert!(said.contains("HTTP 413") && said.contains("client_max_body_size 0"), "{said}");

    let settings = MANUAL.split("```nginx").nth(1).unwrap().split("```").next().unwrap();
    let nginx = Nginx::start(&place, &server, settings, "60s").await;
    assert_eq!(place.json(&format!("submit a.fa a.fa --wait --server {}", nginx.url))["steps"], 0);
}
