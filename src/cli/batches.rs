//! Batches: waiting for one, and showing it as lines of text or as JSON.

use std::time::Duration;

use anyhow::Result;
use chiasma_core::prose::number;
use serde_json::{Value, json};

use super::jobs::{HELD, labels, options, print_rows, time};
use super::output::{note, print};
use super::progress::Indicator;
use crate::client::Client;
use crate::job::{Batch, Outcome, PairCounts, State};

/// How often a wait looks at the counts.
const LOOK: Duration = Duration::from_secs(1);

/// The batch as it stands, or with `wait` once it has ended.
pub(super) async fn follow(client: &Client, id: &str, wait: bool) -> Result<Batch> {
    let mut batch = client.batch(id, Duration::ZERO).await?;
    if !wait {
        return Ok(batch);
    }
    let (progress, mut told) = (Indicator::of_pairs(batch.counts.pairs), false);
    while batch.ended.is_none() {
        progress.set(batch.counts.ended());
        if let Some(need) = batch.waits_for.as_ref().filter(|_| !told) {
            progress.aside(|| note(format_args!("the batch awaits {need}")));
        }
        told = batch.waits_for.is_some();
        batch = client.batch(id, LOOK).await?;
    }
    Ok(batch)
}

/// Queues a batch's failed and cancelled pairs again, and gives `show` the id of each new job that it can
/// have at once.
pub(super) async fn retry(
    client: &Client,
    id: &str,
    mut show: impl FnMut(&str) -> Result<()>,
) -> Result<()> {
    let (batch, mut old) = (client.batch(id, Duration::ZERO).await?, Vec::new());
    let (mut jobless, mut unrelated) = (0_u64, 0_u64);
    let read = client.table(&batch, |_, row| match (row.state, row.job, row.outcome) {
        (_, _, Some(Outcome::Error(failure))) if failure.unrelated => unrelated += 1,
        (Some(State::Failed | State::Cancelled), Some(job), _) => old.push(job.to_string()),
        (Some(State::Cancelled), None, _) => jobless += 1,
        _ => {}
    });
    read.await?;
    let (queued, mut shown) = (client.retry_batch(id).await?, 0);
    // Each of these gives the job that the server has made meanwhile, or makes it now.
    for job in &old {
        match queued {
            Some(_) => match client.try_retry(job, None).await? {
                Ok(new) => show(&new)?,
                Err(_) => break,
            },
            None => show(&client.retry(job, None).await?)?,
        }
        shown += 1;
    }
    match queued.map(|queued| queued.saturating_sub(shown)) {
        Some(later @ 1..) => note(format_args!(
            "pairs that are queued too, and get their jobs as there is room: {}",
            number(later)
        )),
        None if jobless > 0 => note(format_args!(
            "warning: pairs that were cancelled before they had a job: {}. This server cannot resume \
             those, so submit the batch again; what has succeeded is not solved twice",
            number(jobless)
        )),
        _ if shown == 0 && unrelated == 0 => {
            note("no pair of this batch has failed or was cancelled")
        }
        _ => {}
    }
    if unrelated > 0 {
        note(format_args!(
            "pairs that are unrelated, and are not tried again: {}",
            number(unrelated)
        ));
    }
    Ok(())
}

fn by_state(counts: PairCounts) -> [(&'static str, u64); 6] {
    let PairCounts { queued, running, succeeded, failed, cancelled, deleted, .. } = counts;
    [
        ("queued", queued),
        ("running", running),
        ("succeeded", succeeded),
        ("failed", failed),
        ("cancelled", cancelled),
        ("deleted", deleted),
    ]
}

pub(super) fn counts_in_words(counts: PairCounts) -> String {
    let states = by_state(counts).into_iter().filter(|&(_, count)| count > 0);
    let states = states.map(|(state, count)| format!("{} {state}", number(count)));
    states.collect::<Vec<_>>().join(", ")
}

fn to_json(batch: &Batch) -> Value {
    let mut value = json!({
        "id": batch.id.to_string(),
        "genomes": batch.genomes,
        "pairs": batch.counts.pairs,
        "create_time": time(batch.created),
        "end_time": batch.ended.map(time),
        "options": batch.settings,
        "threads": batch.terms.threads,
        "request_id": batch.request_id,
        "labels": batch.terms.labels,
        "priority": batch.terms.priority,
        "time_limit_seconds": batch.terms.time_limit.map(|limit| limit.as_secs_f64()),
        "waits_for": batch.waits_for,
    });
    by_state(batch.counts).into_iter().for_each(|(state, count)| value[state] = count.into());
    value
}

pub(super) fn show(batch: &Batch, as_json: bool) -> Result<()> {
    if as_json {
        return print(format_args!("{:#}", to_json(batch)));
    }
    print_rows([
        ("batch", Some(batch.id.to_string())),
        ("genomes", Some(number(batch.genomes))),
        ("pairs", Some(counts_in_words(batch.counts))),
        ("awaits", batch.waits_for.clone()),
        ("options", options(&batch.settings)),
        ("labels", labels(&batch.terms)),
        ("created", Some(time(batch.created))),
        ("ended", batch.ended.map(time)),
    ])
}

pub(super) fn show_list(batches: &[Batch], as_json: bool) -> Result<()> {
    if as_json {
        return print(format_args!("{:#}", Value::from_iter(batches.iter().map(to_json))));
    }
    batches.iter().try_for_each(|Batch { id, created, counts, terms, waits_for, .. }| {
        let (counts, labels) = (counts_in_words(*counts), labels(terms));
        let rest =
            Vec::from_iter(labels.as_deref().into_iter().chain(waits_for.as_ref().map(|_| HELD)))
                .join("  ");
        print(format!("{id}  {}  {counts}  {rest}", time(*created)).trim_end())
    })
}
