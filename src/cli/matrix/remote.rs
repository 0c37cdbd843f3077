//! A matrix as a batch on a server.

use std::time::Duration;

use anyhow::{Context, Result};
use chiasma_core::sequence::list::GenomeFile;

use super::members::Member;
use super::table::{PairTable, tell_of};
use crate::cli::batches::{counts_in_words, follow};
use crate::cli::inputs::source;
use crate::cli::output::note;
use crate::client::{Client, check_batch_echo};
use crate::job::{BatchRow, Outcome, Settings};
use crate::proto::v1;

/// Adds the genomes to `request`, and returns the batch's id.
pub(super) async fn submit(
    client: &Client,
    files: &[GenomeFile],
    members: Vec<Member>,
    settings: &Settings,
    mut request: v1::SubmitBatchRequest,
) -> Result<String> {
    client.check_has_batches()?;
    let inputs = client.uploaded(files.iter().map(|it| source(it.path.as_os_str()))).await?;
    request.genomes.extend(members.into_iter().map(|Member { name, file, pick }| v1::Genome {
        name,
        input: Some(inputs[file].clone()),
        pick: pick.unwrap_or_default(),
    }));
    let id = client.submit_batch(request).await?;
    let batch = client.batch(&id, Duration::ZERO).await?;
    check_batch_echo(settings, &batch, &client.info.version)
        .with_context(|| format!("batch {id}"))?;
    Ok(id)
}

/// The table as it stands, or with `wait` once the batch has ended.
pub(super) async fn table(client: &Client, id: &str, wait: bool) -> Result<PairTable> {
    let batch = follow(client, id, wait).await?;
    let (mut pairs, mut figures) = (Vec::new(), Vec::new());
    let read = client.table(&batch, |names, BatchRow { pair, outcome, .. }| {
        let solved = match &outcome {
            Some(Outcome::Summary(summary)) => Some(Ok(summary)),
            Some(Outcome::Error(failure)) => Some(Err(failure.message.as_str())),
            _ => None,
        };
        solved.into_iter().for_each(|solved| tell_of(names, pair, solved));
        pairs.push(pair);
        figures.push(solved.and_then(Result::ok).map(Into::into));
    });
    let mut table = PairTable::new(read.await?, pairs, batch.settings.has_blocks());
    figures.into_iter().enumerate().for_each(|(row, figures)| table.set(row, figures));
    if batch.counts.succeeded + batch.counts.failed < batch.counts.pairs {
        note(format_args!("the batch's pairs: {}", counts_in_words(batch.counts)));
    }
    Ok(table)
}
