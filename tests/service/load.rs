//! Clients that are many, idle, slow or large. `cargo bench --bench load` measures what they cost.

use std::io::Read;
use std::net::TcpStream;

use chiasma_support::harness::*;
use chiasma_support::v1::{self, State};
use tonic::Code;
use tonic::codec::CompressionEncoding::Gzip;
use tonic::codegen::{Bytes, Service};

use crate::uploads::{digest, genome, upload, upload_part};

fn unavailable(reason: &str) -> (Code, String) {
    (Code::Unavailable, reason.into())
}

/// A Submit that announces `size` bytes, and sends none of them. Gives the status that ends it.
async fn half_sent(server: &Server, owner: &str, size: u32) -> tonic::Status {
    let head = Bytes::from([&[0], &size.to_be_bytes()[..]].concat());
    let parts = tokio_stream::StreamExt::chain(
        tokio_stream::once(Ok::<_, std::io::Error>(head)),
        tokio_stream::pending(),
    );
    let request = hyper::Request::post(format!("{}/chiasma.v1.ChiasmaService/Submit", server.url))
        .header("content-type", "application/grpc")
        .header("authorization", format!("Bearer {}", token(owner)))
        .body(tonic::body::Body::new(axum::body::Body::from_stream(parts)));
    let mut channel = server.channel().await;
    std::future::poll_fn(|context| channel.poll_ready(context)).await.unwrap();
    let response = channel.call(request.unwrap()).await.unwrap();
    tonic::Status::from_header_map(response.headers()).unwrap()
}

#[tokio::test]
async fn large_requests_are_refused_past_their_share_while_others_are_served() {
    let place = Place::new();
    place.write_tokens(&["greedy", "other"]);
    let server = place.serve("--tokens tokens --stall-limit 1h");
    let mut calls = [(); 2].map(|()| Box::pin(half_sent(&server, "greedy", 100_000_000)));
    let [one, two] = &mut calls;
    let refused = tokio::select! { status = one => status, status = two => status };
    assert_eq!(refusal::<()>(Err(refused)), unavailable("BUSY"));

    for (owner, size) in [("greedy", 80), ("other", 3_000_000)] {
        let client = &mut server.client_of(owner).await;
        let letters = dna(1, size);
        let id = submit(client, request(&letters, &letters[9..70])).await;
        assert_eq!(ended(client, &id).await.state(), State::Succeeded);
    }
}

#[tokio::test]
async fn a_stalled_request_or_response_is_ended() {
    let place = Place::new();
    let server = place.serve("--stall-limit 1s");
    assert_eq!(refusal::<()>(Err(half_sent(&server, "", 500).await)), unavailable("STALLED"));
    let client = &mut server.client().await;
    assert_eq!(refusal(client.upload(tokio_stream::pending()).await), unavailable("STALLED"));

    let job_id = submit(client, request("ACGT", &dna(1, 500_000))).await;
    ended(client, &job_id).await;
    let request =
        v1::FetchRequest { job_id: job_id.clone(), step_offset: 0, with_comparison: false };
    let mut unread = server.slow_client().await.fetch(request).await.unwrap().into_inner();
    until(async || place.read("log").contains("whose client had stopped reading")).await;
    while let Ok(part) = unread.message().await {
        assert!(part.is_some(), "a stream that was cut off must not look whole");
    }
    assert!(fetch(client, &job_id, 0).await.unwrap().len() > 2);
}

#[tokio::test]
async fn idle_connections_make_way_and_leave_files_for_jobs() {
    let place = Place::new();
    let mut command = place.wrapped("ulimit -n 250", "serve --listen 127.0.0.1:0 --workers 1");
    command.env("CHIASMA_MAX_ATTEMPTS", "1");
    let server = place.start(command);
    let address = server.url.strip_prefix("http://").unwrap();
    let mut idle: Vec<_> = (0..400).map(|_| TcpStream::connect(address).unwrap()).collect();
    let client = &mut server.client().await;
    let id = submit(client, tiny(1)).await;
    assert_eq!(ended(client, &id).await.state(), State::Succeeded);
    // This returns since the server has closed it.
    idle[0].read_to_end(&mut Vec::new()).unwrap();
    assert_eq!(place.read("log").matches("too many connections").count(), 1);
}

#[tokio::test]
async fn calls_and_busy_connections_are_refused_past_their_limits() {
    let place = Place::new();
    place.write_tokens(&["greedy", "other"]);
    let server = place.serve("--workers 0 --tokens tokens --max-calls 3 --max-connections 2");
    let mut watches = Vec::new();
    for owner in ["greedy", "other"] {
        let client = &mut server.client_of(owner).await;
        let request = v1::WatchRequest { job_id: submit(client, tiny(1)).await };
        for _ in 0..3 {
            watches.push(client.watch(request.clone()).await.unwrap());
        }
        assert_eq!(refusal(client.watch(request).await), unavailable("BUSY"));
    }
    let line = format!("info --server {} --token {}", server.url, token("other"));
    assert!(place.fail(&line).contains("cannot reach"));
    watches.truncate(3);
    until(async || place.command(&line).output().unwrap().status.success()).await;
}

#[tokio::test]
async fn gzip_requests_are_taken_up_to_the_size_that_they_expand_to() {
    let place = Place::new();
    let server = place.serve("");
    let client = &mut server.client().await.send_compressed(Gzip);
    upload(client, &genome(1)).await.unwrap();
    let id = submit(client, tiny(1)).await;
    assert_eq!(ended(client, &id).await.state(), State::Succeeded);
    let bomb = v1::SubmitRequest { initial: vec![file("", vec![0; 129 << 20])], ..tiny(1) };
    assert_eq!(refusal(client.submit(bomb).await).0, Code::OutOfRange);
}

#[tokio::test]
async fn a_wait_ends_before_the_callers_deadline() {
    let place = Place::new();
    let server = place.serve("--workers 0");
    let client = &mut server.client().await;
    let wait = Some(prost_types::Duration { seconds: 3600, nanos: 0 });
    let mut call =
        tonic::Request::new(v1::StatusRequest { job_id: submit(client, tiny(1)).await, wait });
    call.set_timeout(std::time::Duration::from_secs(3));
    assert_eq!(client.status(call).await.unwrap().into_inner().job.unwrap().state(), State::Queued);
}

#[tokio::test]
async fn an_abandoned_upload_counts_for_what_has_come_and_can_be_found() {
    let place = Place::new();
    let server = place.serve("--max-stored 5MB");
    let (client, to) = (&mut server.client().await, format!("--server {}", server.url));
    let [abandoned, whole] = [1, 2].map(genome);
    upload_part(client, &abandoned, 1_500_000).await;
    assert_eq!(place.json(&format!("info {to}"))["stored_bytes"], 1 << 20);
    upload(client, &whole).await.unwrap();

    let line = format!("unfinished: 1048576 of {} bytes", abandoned.len());
    let listed = place.run(&format!("uploads {to}"));
    assert!(listed.lines().any(|it| it.starts_with(&digest(&abandoned)) && it.ends_with(&line)));
    let mut request = v1::ListUploadsRequest { page_size: 1, page_token: String::new() };
    let first = client.list_uploads(request.clone()).await.unwrap().into_inner();
    request.page_token = first.next_page_token;
    let last = client.list_uploads(request).await.unwrap().into_inner();
    assert!(first.uploads[0].digest < last.uploads[0].digest && last.next_page_token.is_empty());

    place.run(&format!("delete {} {to}", digest(&abandoned)));
    let listed = place.json(&format!("uploads {to}"));
    assert_eq!((&listed[0]["digest"], listed.get(1)), (&digest(&whole).into(), None));
}
