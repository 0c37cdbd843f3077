//! Retries of jobs and of whole batches, and the failures that need none.

use chiasma_support::harness::*;
use chiasma_support::v1::{self, ErrorReason, State};
use futures_util::future::join_all;

use crate::batches::{batch, batch_ended, family, of_inputs, open_jobs, submit_batch, table};
use crate::compare::{ANCESTOR, DESCENDANT};
use crate::jobs::{cancel, delete, retry};
use crate::outages::{comparing, tracing};
use crate::urls::{by_url, url_of};

async fn retry_batch(client: &mut Client, id: &str) -> u64 {
    let request = v1::RetryBatchRequest { batch_id: id.into() };
    client.retry_batch(request).await.unwrap().into_inner().count
}

async fn cancel_batch(client: &mut Client, id: &str) -> u64 {
    let request = v1::CancelRequest { batch_id: id.into(), ..Default::default() };
    client.cancel(request).await.unwrap().into_inner().count
}

/// Several at once, through two nodes. They must all give the same job.
async fn race(servers: &[Server; 2], id: &str) -> String {
    let calls = (0..6).map(async |number| {
        let request_id = if number < 2 { String::new() } else { format!("{id}-{number}") };
        retry(&mut servers[number % 2].client().await, id, &request_id).await.unwrap()
    });
    let mut ids = join_all(calls).await;
    ids.dedup();
    assert_eq!(ids.len(), 1);
    ids.remove(0)
}

#[tokio::test]
async fn a_job_of_a_batch_is_retried_once_and_never_outside_it() {
    let place = Place::new();
    let servers = [0; 2].map(|_| place.serve("--workers 0"));
    let client = &mut servers[0].client().await;
    let id = submit_batch(client, family(2)).await;
    until(async || open_jobs(client).await == 2).await;
    let old = table(client, &id, 0).await.unwrap().1[1].job_id.clone();
    assert_eq!(refusal(retry(client, &old, "").await).1, "JOB_NOT_RETRIABLE");
    cancel(client, &old).await;
    let new = race(&servers, &old).await;
    cancel(client, &new).await;
    assert_eq!(retry(client, &old, "later").await.unwrap(), new);

    delete(client, &new).await.unwrap();
    let last = race(&servers, &old).await;
    assert_eq!(table(client, &id, 0).await.unwrap().1[1].job_id, last);
    let counts = batch(client, &id).await;
    assert_eq!((counts.queued, counts.cancelled, counts.deleted), (2, 0, 0));
    assert_eq!(cancel_batch(client, &id).await, 2);
    client.delete(v1::DeleteRequest { batch_id: id, ..Default::default() }).await.unwrap();
    assert_eq!(place.count("SELECT count(*) FROM jobs").await, 0);
}

#[tokio::test]
async fn any_other_job_is_retried_anew_only_if_its_retry_has_come_to_nothing() {
    let place = Place::new();
    let servers = [0; 2].map(|_| place.serve("--workers 0"));
    let client = &mut servers[0].client().await;
    let old = submit(client, tiny(1)).await;
    cancel(client, &old).await;
    let first = race(&servers, &old).await;
    cancel(client, &first).await;
    let second = race(&servers, &first).await;
    assert_eq!(retry(client, &old, "").await.unwrap(), second);
    cancel(client, &second).await;
    assert_ne!(retry(client, &old, "").await.unwrap(), second);
    assert_eq!(open_jobs(client).await, 1);
}

#[tokio::test]
async fn one_call_retries_and_resumes_a_batch_within_the_open_jobs() {
    let place = Place::new();
    let flags = format!("--max-open-jobs 8 --allow-url {}", url_of(&place, ""));
    let server = place.serve(&format!("--workers 0 {flags}"));
    let client = &mut server.client().await;
    let genomes = (0..6).map(|seed| by_url(&url_of(&place, &seed.to_string())));
    let id = submit_batch(client, of_inputs(genomes)).await;
    until(async || open_jobs(client).await == 4).await;
    assert_eq!(cancel_batch(client, &id).await, 30);
    assert_eq!((retry_batch(client, &id).await, retry_batch(client, &id).await), (30, 0));
    let worker = place.worker(&flags.replace("--max-open-jobs 8", ""));
    assert_eq!(batch_ended(client, &id).await.failed, 30);
    drop(worker);

    assert_eq!(retry_batch(client, &id).await, 30);
    until(async || open_jobs(client).await == 4).await;
    let (counts, rows) = (batch(client, &id).await, table(client, &id, 0).await.unwrap().1);
    assert_eq!((counts.queued, counts.failed, counts.end_time), (30, 0, None));
    assert!(rows.iter().all(|row| row.state() == State::Queued && row.outcome.is_none()));
    assert_eq!(cancel_batch(client, &id).await, 30);
    let counts = batch_ended(client, &id).await;
    assert_eq!((counts.failed, counts.cancelled), (26, 4));

    (0..6).for_each(|seed| place.write(&seed.to_string(), dna(seed, 60)));
    let said =
        place.command(&format!("retry --batch {id} --server {}", server.url)).output().unwrap();
    assert_eq!(String::from_utf8(said.stdout).unwrap().lines().count(), 8);
    assert!(String::from_utf8(said.stderr).unwrap().contains("as there is room: 22"));
    let _worker = place.worker(&flags.replace("--max-open-jobs 8", ""));
    assert_eq!(batch_ended(client, &id).await.succeeded, 30);
    assert_eq!(place.count("SELECT count(*) FROM jobs WHERE batch IS NULL").await, 0);
}

fn is_unrelated(job: &v1::Job) -> bool {
    matches!(&job.outcome, Some(v1::job::Outcome::Error(error)) if error.unrelated)
}

#[tokio::test]
async fn unrelated_genomes_are_told_from_a_corrupt_file_and_remembered() {
    let place = Place::new();
    let server = place.serve("");
    let client = &mut server.client().await;
    let stranger = |name| file(name, format!(">x\n{}\n", dna(1, 50_000)));
    let (known, corrupt) = (file("a.fa", ANCESTOR), file("c.fa", "<html>\n"));
    for kind in [comparing, tracing] {
        let mut jobs = Vec::new();
        for other in [stranger("b.fa"), stranger("b.fa"), corrupt.clone(), corrupt.clone()] {
            let id = submit(client, kind([known.clone(), other])).await;
            jobs.push(ended(client, &id).await);
        }
        let facts = jobs.iter().map(|job| (is_unrelated(job), job.cached));
        assert!(
            facts.eq([(true, false), (true, true), (false, false), (false, false)]),
            "{jobs:?}"
        );
        assert!(jobs.iter().all(|job| error(job).0 == ErrorReason::InvalidInput));
        // One from the cache keeps its inputs, so it can still be run.
        let again = retry(client, &jobs[1].id, "").await.unwrap();
        assert_eq!(ended(client, &again).await.outcome, jobs[0].outcome);
    }

    let options = Some(v1::Options { blocks: true, ..Default::default() });
    let collection = |genomes: &[v1::Input]| v1::SubmitBatchRequest {
        options: options.clone(),
        ..of_inputs(genomes.to_vec())
    };
    let first = submit_batch(client, collection(&[known.clone(), stranger("b.fa")])).await;
    assert_eq!(batch_ended(client, &first).await.failed, 2);
    let genomes = [known, stranger("renamed.fa"), file("d.fa", DESCENDANT)];
    let grown = submit_batch(client, collection(&genomes)).await;
    let counts = batch_ended(client, &grown).await;
    assert_eq!((counts.failed, counts.succeeded, retry_batch(client, &grown).await), (4, 2, 0));
    for row in table(client, &grown, 0).await.unwrap().1 {
        let (pair, job) = (row.pair.unwrap(), status(client, &row.job_id, 0).await);
        assert_eq!(job.cached, pair.initial.max(pair.target) < 2);
        assert!(!format!("{:?}", job.outcome).contains("b.fa"), "{job:?}");
    }
}
