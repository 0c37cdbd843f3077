use chiasma_support::harness::*;
use chiasma_support::v1::upload_request::{Finish, Part, Start};
use chiasma_support::v1::{self, State};
use sha2::{Digest, Sha256};
use tonic::Code;

pub fn digest(bytes: &[u8]) -> String {
    format!("sha256:{}", hex::encode(Sha256::digest(bytes)))
}

pub fn start(whole: &[u8], offset: usize) -> Part {
    Part::Start(Start { digest: digest(whole), size: whole.len() as u64, offset: offset as u64 })
}

pub async fn send(
    client: &mut Client,
    start: Part,
    data: &[u8],
    finish: bool,
) -> Result<(), tonic::Status> {
    let data = data.chunks(700_001).map(|part| Part::Data(part.into()));
    let parts = [start].into_iter().chain(data).chain(finish.then_some(Part::Finish(Finish {})));
    let parts: Vec<_> = parts.map(|part| v1::UploadRequest { part: Some(part) }).collect();
    client.upload(tokio_stream::iter(parts)).await.map(drop)
}

pub async fn upload(client: &mut Client, bytes: &[u8]) -> Result<(), tonic::Status> {
    send(client, start(bytes, 0), bytes, true).await
}

pub async fn stored(client: &mut Client, bytes: &[u8]) -> (usize, bool) {
    let status = client.upload_status(v1::UploadStatusRequest { digest: digest(bytes) }).await;
    let status = status.unwrap().into_inner();
    (status.stored as usize, status.complete)
}

pub async fn upload_part(client: &mut Client, bytes: &[u8], length: usize) {
    let broken = send(client, start(bytes, 0), &bytes[..length], false).await;
    assert_eq!(refusal(broken), (Code::Aborted, "UPLOAD_INTERRUPTED".into()));
}

pub fn genome(seed: u64) -> Vec<u8> {
    format!(">big\n{}\n>small\nACGT\n", dna(seed, 3_500_000)).into()
}

pub fn naming(bytes: &[u8], target: &str) -> v1::SubmitRequest {
    let content = Some(v1::input::Content::Upload(digest(bytes)));
    v1::SubmitRequest {
        initial: vec![v1::Input { name: String::new(), content }],
        ..request("", target)
    }
}

#[tokio::test]
async fn an_upload_resumes_after_a_kill_and_serves_many_jobs() {
    let (place, bytes) = (Place::new(), genome(1));
    let server = place.serve("");
    let client = &mut server.client().await;
    upload_part(client, &bytes, 2_500_000).await;
    let early = client.submit(naming(&bytes, "ACGT")).await;
    assert_eq!(refusal(early), (Code::FailedPrecondition, "UPLOAD_MISSING".into()));
    drop(server);

    let server = place.serve("");
    let client = &mut server.client().await;
    assert_eq!(stored(client, &bytes).await, (2 << 20, false));
    let beyond = send(client, start(&bytes, 3_000_000), &bytes[3_000_000..], true).await;
    assert_eq!(refusal(beyond).0, Code::OutOfRange);
    send(client, start(&bytes, 2_000_000), &bytes[2_000_000..], true).await.unwrap();
    assert_eq!(stored(client, &bytes).await, (bytes.len(), true));

    for target in ["ACGT", str::from_utf8(&bytes[3_000_000..3_000_100]).unwrap()] {
        let id = submit(client, naming(&bytes, target)).await;
        assert_eq!(ended(client, &id).await.state(), State::Succeeded);
    }
    let inline = v1::SubmitRequest { initial: vec![file("", bytes)], ..request("", "ACGT") };
    let id = submit(client, inline).await;
    assert!(status(client, &id, 0).await.cached);
}

#[tokio::test]
async fn wrong_bytes_never_become_an_upload_and_two_streams_make_one() {
    let (place, bytes) = (Place::new(), genome(1));
    let server = place.serve("");
    let (client, other) = (&mut server.client().await, &mut server.client().await);
    for data in [&bytes[1..], &[&bytes[..], b"A"].concat()] {
        assert_eq!(
            refusal(send(client, start(&bytes, 0), data, true).await).0,
            Code::InvalidArgument
        );
    }
    let wrong = send(client, start(&bytes, 0), &genome(2), true).await;
    assert_eq!(refusal(wrong), (Code::InvalidArgument, "DIGEST_MISMATCH".into()));
    assert_eq!(stored(client, &bytes).await, (0, false));

    let both = tokio::join!(upload(client, &bytes), upload(other, &bytes));
    both.0.and(both.1).unwrap();
    assert_eq!(place.count("SELECT count(*) FROM upload_chunks").await, 4);
}

#[tokio::test]
async fn submit_uploads_a_large_file_and_skips_what_the_server_has() {
    let (place, bytes) = (Place::new(), genome(1));
    let server = place.serve("");
    let to = format!("--server {}", server.url);
    place.write("a.fa", &bytes);
    place.write("b.fa", ">b\nACGT\n");
    upload_part(&mut server.client().await, &bytes, 1 << 20).await;
    assert_eq!(place.json(&format!("submit a.fa b.fa --wait {to}"))["steps"], 0);
    assert_eq!(place.count("SELECT count(*) FROM job_uploads").await, 1);

    // This server refuses any upload of that size, so success shows that none was begun.
    let strict = place.serve("--max-input-size 1kB --workers 0");
    let digest = place.run(&format!("upload a.fa --server {}", strict.url));
    assert_eq!(place.json(&format!("submit {digest} b.fa --wait {to}"))["steps"], 0);
}

#[tokio::test]
async fn a_stream_with_the_right_bytes_does_not_vouch_for_those_of_another() {
    let (place, [right, wrong]) = (Place::new(), [1, 2].map(genome));
    let server = place.serve("--workers 0");
    let (mut honest, client) = (server.client().await, &mut server.client().await);
    let (parts, stream) = tokio::sync::mpsc::channel(8);
    let stream = tokio_stream::wrappers::ReceiverStream::new(stream);
    let call = tokio::spawn(async move { honest.upload(stream).await });
    let put = async |part| parts.send(v1::UploadRequest { part: Some(part) }).await.unwrap();
    put(start(&right, 0)).await;
    until(async || place.count("SELECT count(*) FROM uploads").await == 1).await;

    send(client, start(&right, 0), &wrong[..1 << 20], false).await.unwrap_err();
    put(Part::Data(right.clone())).await;
    put(Part::Finish(Default::default())).await;
    assert_eq!(refusal(call.await.unwrap()).1, "DIGEST_MISMATCH");
}
