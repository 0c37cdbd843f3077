//! What a large batch costs the server, and another owner.

use std::time::{Duration, Instant};

use chiasma_support::harness::*;
use chiasma_support::v1;

use crate::crowds::figure;

/// A list of this many pairs, of which no two are alike, nor have a genome in common.
fn pairs(count: u32) -> v1::SubmitBatchRequest {
    let inputs = (0..count.into()).map(tiny).flat_map(|job| [job.initial, job.target].concat());
    v1::SubmitBatchRequest {
        genomes: inputs.map(|it| v1::Genome { input: Some(it), ..Default::default() }).collect(),
        pairs: (0..count).map(|n| v1::Pair { initial: 2 * n, target: 2 * n + 1 }).collect(),
        ..Default::default()
    }
}

pub async fn batch() {
    for count in [10_000, 100_000] {
        let place = Place::new();
        place.write_tokens(&["bulk", "other"]);
        let server = place.serve("--tokens tokens --workers 0");
        let mut bulk = server.client_of("bulk").await;
        let (request, start) = (pairs(count), Instant::now());
        let batch_id = bulk.submit_batch(request).await.unwrap().into_inner().batch_id;
        let (accepted, at_submit) = (start.elapsed(), figure(&server, "VmHWM:"));

        // So that the request's memory does not count as that of the run.
        drop(server);
        let server = place.serve("--tokens tokens");
        let (mut bulk, mut other) =
            (server.client_of("bulk").await, server.client_of("other").await);
        let (start, mut waits, mut endings) = (Instant::now(), Vec::new(), 0);
        let request = v1::EventsRequest { batch_id: batch_id.clone(), ..Default::default() };
        let mut events = bulk.events(request).await.unwrap().into_inner();
        let listen = async {
            while let Some(message) = events.message().await.unwrap() {
                endings += message.endings.len();
            }
        };
        let pass = async {
            for seed in 0.. {
                tokio::time::sleep(Duration::from_millis(50)).await;
                let asked = Instant::now();
                let id = submit(&mut other, tiny(seed)).await;
                ended(&mut other, &id).await;
                waits.push(asked.elapsed());
            }
        };
        tokio::select! { () = listen => {}, () = pass => {} }
        let ran = start.elapsed();

        let (request, mut solved) = (v1::FetchBatchRequest { batch_id, row_offset: 0 }, 0);
        let mut parts = bulk.fetch_batch(request).await.unwrap().into_inner();
        while let Some(part) = parts.message().await.unwrap() {
            solved += part.rows.iter().filter(|row| row.state() == v1::State::Succeeded).count();
        }
        assert_eq!([endings, solved], [count as usize; 2]);
        waits.sort();
        println!(
            "{count} pairs: accepted in {accepted:.2?} with {at_submit} MiB; run in {ran:.1?}, and \
             the table read in {:.1?}, with {} MiB; another owner's job takes {:.0?} (median), \
             {:.0?} (longest of {})",
            start.elapsed() - ran,
            figure(&server, "VmHWM:"),
            waits[waits.len() / 2],
            waits[waits.len() - 1],
            waits.len(),
        );
    }
}
