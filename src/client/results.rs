//! Fetches a result, resuming a broken stream where it stopped.

use std::io;

use anyhow::{Result, ensure};
use chiasma_core::pipeline::Solved;
use chiasma_core::report::Format;
use chiasma_core::script::{Bound, Script};
use chiasma_core::synteny::Restoring;
use futures_util::{StreamExt, TryStreamExt};
use sha2::{Digest, Sha256};
use tonic::Status;

use super::Client;
use crate::job::Summary;
use crate::proto::Mirrored;
use crate::proto::v1::{FetchRequest, FetchScriptRequest, ReportRequest};

/// How much of a result is fetched. Each includes those before it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wanted {
    Summary,
    Script,
    /// With the comparison, if the job has one.
    All,
}

impl Client {
    pub(crate) async fn fetch(&self, id: &str, wanted: Wanted) -> Result<Solved> {
        let mut script = Script::default();
        let fetched = self.call(async |stub| {
            let request = FetchRequest {
                job_id: id.into(),
                step_offset: script.steps.len() as u64,
                with_comparison: wanted == Wanted::All,
            };
            let mut parts = stub.fetch(request).await?.into_inner();
            let summary = parts.message().await?.and_then(|part| part.summary);
            let summary = Summary::try_from(summary.unwrap_or_default())?;
            let steps = std::mem::take(&mut script).steps;
            (script.model, script.alphabet) = (summary.options.model, summary.alphabet);
            script.steps = steps;
            script.bound = summary.bound.map(|argument| Bound::new(summary.lower_bound, argument));
            let mut comparison = Restoring::default();
            while wanted != Wanted::Summary
                && let Some(part) = parts.message().await?
            {
                comparison.add(&part.comparison).map_err(Status::data_loss)?;
                for line in part.into_lines() {
                    script.add(line?).map_err(Status::data_loss)?;
                }
            }
            Ok((summary, comparison.finish().map_err(Status::data_loss)?))
        });
        let (summary, comparison) = fetched.await?;
        ensure!(
            wanted == Wanted::Summary
                || summary.history.is_some()
                || script.steps.len() as u64 == summary.steps,
            "the server sent only part of the script"
        );
        Ok(Solved { summary, script, comparison, pages: Default::default(), history: None })
    }

    /// Has the server render a report, or with no `format` send the script file. The outer error is the server's, and the inner one
    /// that of `out`.
    pub(crate) async fn download(
        &self,
        id: &str,
        format: Option<Format>,
        out: &mut dyn io::Write,
    ) -> Result<io::Result<()>> {
        // Each try renders the same, so a later one is only checked as far as an earlier one got.
        let (mut written, mut digest) = (0, Sha256::new());
        self.call(async |stub| {
            let mut parts = match format.map(Format::encode) {
                Some(format) => {
                    let request = ReportRequest { job_id: id.into(), format, min_block: 0 };
                    stub.report(request).await?.into_inner().map_ok(|it| it.data).boxed()
                }
                None => stub
                    .fetch_script(FetchScriptRequest { job_id: id.into() })
                    .await?
                    .into_inner()
                    .map_ok(|it| it.data)
                    .boxed(),
            };
            let (mut skipped, mut again) = (0, Sha256::new());
            let differs =
                || Status::data_loss("the server has changed during the report; fetch it again");
            while let Some(part) = parts.try_next().await? {
                let (old, new) = part.split_at(part.len().min(written - skipped));
                again.update(old);
                skipped += old.len();
                if !old.is_empty()
                    && skipped == written
                    && again.finalize_reset() != digest.clone().finalize()
                {
                    return Err(differs());
                }
                if let Err(error) = out.write_all(new) {
                    return Ok(Err(error));
                }
                digest.update(new);
                (written, skipped) = (written + new.len(), skipped + new.len());
            }
            if skipped == written { Ok(Ok(())) } else { Err(differs()) }
        })
        .await
    }
}
