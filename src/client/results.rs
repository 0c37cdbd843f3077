//! Fetches a result, resuming a broken stream where it stopped.

use anyhow::{Result, ensure};
use chiasma_core::pipeline::Solved;
use chiasma_core::script::{Bound, Script};
use chiasma_core::synteny::Restoring;
use tonic::Status;

use super::Client;
use crate::job::Summary;
use crate::proto::v1::FetchRequest;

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
            wanted == Wanted::Summary || script.steps.len() as u64 == summary.steps,
            "the server sent only part of the script"
        );
        Ok(Solved { summary, script, comparison })
    }
}
