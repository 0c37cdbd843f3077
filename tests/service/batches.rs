//! Batches, and Cancel and Delete of many jobs.

use std::collections::HashMap;

use chiasma_support::harness::*;
use chiasma_support::v1::{self, State};
use tonic::Code;

use crate::jobs::{cancel, delete, retry};

pub fn of_inputs(inputs: impl IntoIterator<Item = v1::Input>) -> v1::SubmitBatchRequest {
    let genome = |input| v1::Genome { input: Some(input), ..Default::default() };
    v1::SubmitBatchRequest {
        genomes: inputs.into_iter().map(genome).collect(),
        ..Default::default()
    }
}

/// All against all, of genomes called g0, g1 and so on.
pub fn family(genomes: u64) -> v1::SubmitBatchRequest {
    of_inputs((0..genomes).map(|seed| sequence(&format!("g{seed}"), &dna(seed, 60))))
}

pub fn study(value: &str) -> HashMap<String, String> {
    [("study".into(), value.into())].into()
}

pub async fn submit_batch(client: &mut Client, request: v1::SubmitBatchRequest) -> String {
    client.submit_batch(request).await.unwrap().into_inner().batch_id
}

async fn try_batch(client: &mut Client, id: &str, seconds: i64) -> tonic::Result<v1::Batch> {
    let wait = Some(prost_types::Duration { seconds, nanos: 0 });
    let response =
        client.batch_status(v1::BatchStatusRequest { batch_id: id.into(), wait }).await?;
    Ok(response.into_inner().batch.unwrap())
}

pub async fn batch(client: &mut Client, id: &str) -> v1::Batch {
    try_batch(client, id, 0).await.unwrap()
}

pub async fn batch_ended(client: &mut Client, id: &str) -> v1::Batch {
    let batch = try_batch(client, id, 120).await.unwrap();
    assert!(batch.end_time.is_some(), "{batch:?}");
    batch
}

/// The names and the rows.
pub async fn table(
    client: &mut Client,
    id: &str,
    row_offset: u64,
) -> tonic::Result<(Vec<String>, Vec<v1::BatchRow>)> {
    let request = v1::FetchBatchRequest { batch_id: id.into(), row_offset };
    let (mut parts, mut names, mut rows) =
        (client.fetch_batch(request).await?.into_inner(), Vec::new(), Vec::new());
    while let Some(part) = parts.message().await? {
        names.extend(part.genomes);
        rows.extend(part.rows);
    }
    Ok((names, rows))
}

pub async fn open_jobs(client: &mut Client) -> u64 {
    client.info(v1::InfoRequest {}).await.unwrap().into_inner().open_jobs
}

#[tokio::test]
async fn each_shape_of_batch_has_its_pairs_and_their_own_results() {
    let place = Place::new();
    let server = place.serve("");
    let client = &mut server.client().await;
    let listed = vec![v1::Pair { initial: 2, target: 0 }, v1::Pair { initial: 1, target: 1 }];
    for (request, pairs) in [
        (family(3), "01 02 10 12 20 21"),
        (v1::SubmitBatchRequest { initial: Some(1), ..family(3) }, "10 12"),
        (v1::SubmitBatchRequest { target: Some(0), ..family(3) }, "10 20"),
        (v1::SubmitBatchRequest { pairs: listed, ..family(3) }, "20 11"),
    ] {
        let id = submit_batch(client, request).await;
        let succeeded = batch_ended(client, &id).await.succeeded;
        let (names, rows) = table(client, &id, 0).await.unwrap();
        assert_eq!((names.join(" "), rows.len() as u64), ("g0 g1 g2".into(), succeeded));
        assert_eq!(table(client, &id, 1).await.unwrap(), (names, rows[1..].to_vec()));
        assert_eq!(refusal(table(client, &id, succeeded + 1).await).0, Code::OutOfRange);
        let mut found = Vec::new();
        for (number, row) in (0..).zip(rows) {
            let (pair, job) = (row.pair.unwrap(), status(client, &row.job_id, 0).await);
            let Some(v1::batch_row::Outcome::Summary(summary)) = row.outcome else { panic!() };
            assert_eq!(summary.steps == 0, pair.initial == pair.target);
            assert_eq!(job.outcome, Some(v1::job::Outcome::Summary(summary)));
            assert_eq!((&job.batch_id, job.row), (&id, Some(number)));
            assert_eq!(job.target[0].name, format!("g{}", pair.target));
            found.push(format!("{}{}", pair.initial, pair.target));
        }
        assert_eq!(found.join(" "), pairs);
    }
}

#[tokio::test]
async fn a_wrong_batch_is_refused_and_a_repeated_one_is_the_same() {
    let place = Place::new();
    let server = place.serve("--workers 0");
    let client = &mut server.client().await;
    let with = |input| of_inputs([sequence("", "AC"), input]);
    let missing = v1::input::Content::Upload(crate::uploads::digest(b"missing"));
    let pairs = vec![v1::Pair { initial: 0, target: 2 }];
    for (request, message) in [
        (family(1), "needs two genomes"),
        (v1::SubmitBatchRequest { pairs: pairs.clone(), ..family(2) }, "there is no genome 2"),
        (v1::SubmitBatchRequest { pairs, target: Some(1), ..family(3) }, "cannot go with"),
        (v1::SubmitBatchRequest { initial: Some(1), target: Some(1), ..family(3) }, "no pair"),
        (with(v1::Input::default()), "genomes[1] has no content"),
        (with(sequence("", &dna(0, 1 << 21))), "genomes[1], which is no upload"),
        (with(v1::Input { name: String::new(), content: Some(missing) }), "no complete upload"),
    ] {
        let refused = client.submit_batch(request).await.unwrap_err();
        assert!(refused.message().contains(message), "{refused}");
    }

    let named = |genomes| v1::SubmitBatchRequest { request_id: "once".into(), ..family(genomes) };
    assert_eq!(submit_batch(client, named(3)).await, submit_batch(client, named(3)).await);
    assert_eq!(refusal(client.submit_batch(named(4)).await).1, "REQUEST_ID_REUSED");
    assert_eq!(place.count("SELECT count(*) FROM batches").await, 1);
}

#[tokio::test]
async fn a_batch_keeps_within_the_open_jobs_and_leaves_room_for_others() {
    let place = Place::new();
    place.write_tokens(&["ada", "ben"]);
    let server = place.serve("--workers 0 --max-open-jobs 6 --tokens tokens");
    let (ada, ben) = (&mut server.client_of("ada").await, &mut server.client_of("ben").await);
    let id = submit_batch(ada, v1::SubmitBatchRequest { labels: study("7"), ..family(8) }).await;
    until(async || open_jobs(ada).await == 3).await;
    let rows = table(ada, &id, 0).await.unwrap().1;
    assert_eq!(rows.iter().filter(|row| !row.job_id.is_empty()).count(), 3);
    assert!(rows.iter().all(|row| row.state() == State::Queued));
    assert_eq!(batch(ada, &id).await.queued, 56);
    for seed in 0..3 {
        submit(ada, tiny(seed)).await;
    }

    let batch_id = || id.clone();
    let gone = (Code::NotFound, "BATCH_NOT_FOUND".to_owned());
    assert_eq!(refusal(try_batch(ben, &id, 0).await), gone);
    assert_eq!(refusal(table(ben, &id, 0).await), gone);
    assert_eq!(
        refusal(ben.events(v1::EventsRequest { batch_id: batch_id(), ..Default::default() }).await),
        gone
    );
    assert_eq!(
        refusal(ben.list(v1::ListRequest { batch_id: batch_id(), ..Default::default() }).await),
        gone
    );
    assert_eq!(
        refusal(ben.cancel(v1::CancelRequest { batch_id: batch_id(), ..Default::default() }).await),
        gone
    );
    assert_eq!(
        refusal(ben.delete(v1::DeleteRequest { batch_id: batch_id(), ..Default::default() }).await),
        gone
    );
    assert_eq!(refusal(retry(ben, &rows[0].job_id, "").await).0, Code::NotFound);
    let by_label = v1::CancelRequest { labels: study("7"), ..Default::default() };
    assert_eq!(ben.cancel(by_label).await.unwrap().into_inner().count, 0);
    assert_eq!(
        ben.list_batches(v1::ListBatchesRequest::default()).await.unwrap().into_inner().batches,
        []
    );

    let passing = submit(ben, tiny(0)).await;
    let _worker = place.worker("");
    let (passed, done) = (ended(ben, &passing).await, batch_ended(ada, &id).await);
    assert_eq!(done.succeeded, 56);
    let time = |stamp: Option<prost_types::Timestamp>| stamp.map(|it| (it.seconds, it.nanos));
    assert!(time(passed.end_time) < time(done.end_time));
}

#[tokio::test]
async fn a_batch_waits_for_storage_and_goes_on_when_there_is_room() {
    let place = Place::new();
    let server = place.serve("--max-stored 100KB");
    let client = &mut server.client().await;
    let bytes = dna(1, 95_000).into_bytes();
    crate::uploads::upload(client, &bytes).await.unwrap();
    let id = submit_batch(client, family(4)).await;
    until(async || batch(client, &id).await.waits_for.contains("delete jobs or uploads")).await;
    let request = v1::DeleteUploadRequest { digest: crate::uploads::digest(&bytes) };
    client.delete_upload(request).await.unwrap();
    let done = batch_ended(client, &id).await;
    assert_eq!((done.succeeded, done.waits_for.as_str()), (12, ""));
}

#[tokio::test]
async fn queued_pairs_wait_while_results_have_filled_the_storage() {
    let place = Place::new();
    let server = place.serve("--workers 0 --max-stored 1MB");
    let client = &mut server.client().await;
    let id = submit_batch(client, family(3)).await;
    until(async || open_jobs(client).await == 6).await;
    let bytes = dna(1, 900_000).into_bytes();
    crate::uploads::upload(client, &bytes).await.unwrap();
    drop(server);

    let server = place.serve("--max-stored 500KB");
    let client = &mut server.client().await;
    until(async || place.count("SELECT count(*) FROM jobs WHERE not_before > 0").await == 6).await;
    let listed = client.list_batches(v1::ListBatchesRequest::default()).await.unwrap();
    for paused in [batch(client, &id).await, listed.into_inner().batches.remove(0)] {
        assert!(
            paused.failed == 0 && paused.waits_for.contains("too much is stored"),
            "{paused:?}"
        );
    }
    let request = v1::DeleteUploadRequest { digest: crate::uploads::digest(&bytes) };
    client.delete_upload(request).await.unwrap();
    assert_eq!(batch_ended(client, &id).await.succeeded, 6);
}

#[tokio::test]
async fn labels_cancel_and_delete_their_jobs_and_batches_and_no_others() {
    let place = Place::new();
    let server = place.serve("--workers 0 --max-open-jobs 10");
    let client = &mut server.client().await;
    let job = |value, seed| v1::SubmitRequest { labels: study(value), ..tiny(seed) };
    let (meant, spared) = (submit(client, job("7", 1)).await, submit(client, job("8", 2)).await);
    let id = submit_batch(client, v1::SubmitBatchRequest { labels: study("7"), ..family(5) }).await;
    until(async || open_jobs(client).await == 5).await;

    assert_eq!(refusal(client.cancel(v1::CancelRequest::default()).await).0, Code::InvalidArgument);
    assert_eq!(refusal(client.delete(v1::DeleteRequest::default()).await).0, Code::InvalidArgument);
    let both =
        v1::CancelRequest { job_id: meant.clone(), labels: study("7"), ..Default::default() };
    assert_eq!(refusal(client.cancel(both).await).0, Code::InvalidArgument);
    let whole = v1::DeleteRequest { batch_id: id.clone(), ..Default::default() };
    assert_eq!(refusal(client.delete(whole).await).1, "BATCH_NOT_ENDED");

    // A job of a batch that goes on is a row of its table, and stays.
    let first = table(client, &id, 0).await.unwrap().1[0].job_id.clone();
    cancel(client, &first).await;
    let url = &server.url;
    assert_eq!(place.run(&format!("delete --label study=7 --server {url}")), "jobs deleted: 0\n");
    assert_eq!(place.json(&format!("cancel --label study=7 --server {url}"))["count"], 20);
    assert_eq!(batch_ended(client, &id).await.cancelled, 20);
    assert_eq!(status(client, &meant, 0).await.state(), State::Cancelled);

    delete(client, &first).await.unwrap();
    assert_eq!(batch(client, &id).await.deleted, 1);
    assert_eq!(table(client, &id, 0).await.unwrap().1[0].state(), State::Unspecified);
    place.run(&format!("delete --label study=7 --server {url}"));
    assert_eq!(refusal(try_batch(client, &id, 0).await).0, Code::NotFound);
    assert_eq!(status(client, &spared, 0).await.state(), State::Queued);
    assert_eq!(place.count("SELECT count(*) FROM jobs").await, 1);
}
