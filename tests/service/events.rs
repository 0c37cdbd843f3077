//! The stream of an owner's endings.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use chiasma_support::harness::*;
use chiasma_support::v1::{self, EventsRequest};
use tonic::{Code, Streaming};

use crate::batches::{family, study, submit_batch};
use crate::jobs::cancel;

pub fn after(cursor: &str) -> EventsRequest {
    EventsRequest { cursor: cursor.into(), ..Default::default() }
}

pub async fn listen(client: &mut Client, request: EventsRequest) -> Streaming<v1::EventsResponse> {
    client.events(request).await.unwrap().into_inner()
}

/// At least `count` endings, or all up to the end of the stream.
pub async fn take(events: &mut Streaming<v1::EventsResponse>, count: usize) -> Vec<v1::Ending> {
    let mut endings = Vec::new();
    while endings.len() < count
        && let Some(message) = events.message().await.unwrap()
    {
        endings.extend(message.endings);
    }
    endings
}

pub fn ids(endings: &[v1::Ending]) -> Vec<&str> {
    endings.iter().map(|ending| ending.job.as_ref().unwrap().id.as_str()).collect()
}

#[tokio::test]
async fn a_cursor_goes_on_through_kills_and_on_other_nodes() {
    let place = Place::new();
    let serve = || {
        place.serve("--workers 1 --lease 1s --retry-delay 0s --max-attempts 99 --max-open-jobs 8")
    };
    let idle = place.serve("--workers 0 --max-open-jobs 8");
    let batch_id = submit_batch(&mut idle.client().await, family(9)).await;
    let of_batch = |cursor: &str| EventsRequest { batch_id: batch_id.clone(), ..after(cursor) };
    let mut seen: Vec<v1::Ending> = Vec::new();
    for round in 0..6 {
        let doomed = serve();
        let client = &mut [&doomed, &idle][round % 2].client().await;
        let mut events = listen(client, of_batch(seen.last().map_or("", |it| &it.cursor))).await;
        let count = if round < 5 { 7 } else { usize::MAX };
        seen.extend(take(&mut events, count).await.into_iter().take(count));
    }
    let mut rows: Vec<_> = seen.iter().map(|it| it.job.as_ref().unwrap().row.unwrap()).collect();
    rows.sort();
    assert_eq!(rows, (0..72).collect::<Vec<_>>());
    let again = take(&mut listen(&mut idle.client().await, of_batch("")).await, usize::MAX).await;
    assert_eq!(again, seen);
}

#[tokio::test]
async fn every_kind_of_ending_comes_and_only_to_its_owner_and_its_labels() {
    let place = Place::new();
    place.write_tokens(&["ada", "ben"]);
    let server = place.serve("--workers 0 --tokens tokens");
    let (ada, ben) = (&mut server.client_of("ada").await, &mut server.client_of("ben").await);
    let labelled = |job| v1::SubmitRequest { labels: study("7"), ..job };
    let earlier = submit(ada, labelled(tiny(0))).await;
    cancel(ada, &earlier).await;
    let mut events = listen(ada, EventsRequest { labels: study("7"), ..after("now") }).await;
    let start = events.message().await.unwrap().unwrap();
    assert_eq!(start.endings, []);

    let mut expected = vec![submit(ada, labelled(tiny(1))).await];
    cancel(ada, &expected[0]).await;
    let _worker = place.worker("");
    for job in [tiny(2), tiny(2), request("A", "Z")] {
        let of_ben = submit(ben, labelled(job.clone())).await;
        ended(ben, &of_ben).await;
        let id = submit(ada, labelled(job.clone())).await;
        ended(ada, &id).await;
        expected.push(id);
        let unlabelled = submit(ada, job).await;
        ended(ada, &unlabelled).await;
    }
    assert_eq!(ids(&take(&mut events, 4).await), expected);
    let all = take(&mut listen(ada, after("")).await, 8).await;
    assert_eq!((all.len(), ids(&all)[0]), (8, earlier.as_str()));

    assert_eq!(refusal(ben.events(after(&start.cursor)).await).0, Code::InvalidArgument);
    assert_eq!(refusal(ada.events(after("x")).await).0, Code::InvalidArgument);
    assert_eq!(refusal(ada.events(after(&(start.cursor + "00"))).await).0, Code::OutOfRange);
}

#[tokio::test]
async fn the_command_outlasts_a_restart_and_repeats_nothing() {
    let place = Place::new();
    // An address of its own, so that no other test takes the port during the restart.
    let first = place.start(place.command("serve --workers 0 --listen 127.0.17.1:0"));
    let client = &mut first.client().await;
    let batch = submit_batch(client, family(3)).await;
    let url = first.url.clone();
    let mut jobs = Vec::new();
    until(async || {
        jobs = client.list(v1::ListRequest::default()).await.unwrap().into_inner().jobs;
        !jobs.is_empty()
    })
    .await;
    cancel(client, &jobs[0].id).await;
    let mut command = place.command(&format!("events --batch {batch} --server {url}"));
    let mut process = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(process.stdout.take().unwrap()).lines().map(Result::unwrap);
    let line = lines.next().unwrap();
    assert!(line.contains(&jobs[0].id) && line.contains("cancelled"), "{line}");

    drop(first);
    let address = url.trim_start_matches("http://");
    let _second = place.start(place.command(&format!("serve --listen {address}")));
    let rest: Vec<_> = lines.collect();
    assert!(process.wait().unwrap().success());
    assert!(rest.len() == 5 && rest.iter().all(|line| line.contains("succeeded")), "{rest:?}");
    let cursor = rest[3].split(' ').next().unwrap();
    let last = place.json(&format!("events --batch {batch} --cursor {cursor} --server {url}"));
    assert!(
        rest[4].starts_with(&format!("{}  {}", last["cursor"], last["job"]["id"]).replace('"', ""))
    );
}
