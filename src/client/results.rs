//! Fetches a result, resuming a broken stream where it stopped.

use anyhow::{Result, ensure};
use chiasma_core::script::{Bound, Script};
use tonic::Status;

use super::Client;
use crate::job::Summary;
use crate::proto::v1::FetchRequest;

impl Client {
    /// The summary, and the script if `whole`.
    pub(crate) async fn fetch(&self, id: &str, whole: bool) -> Result<(Summary, Script)> {
        let mut script = Script::default();
        let summary = self.call(async |stub| {
            let request =
                FetchRequest { job_id: id.into(), step_offset: script.steps.len() as u64 };
            let mut parts = stub.fetch(request).await?.into_inner();
            let summary = parts.message().await?.and_then(|part| part.summary);
            let summary = Summary::try_from(summary.unwrap_or_default())?;
            let steps = std::mem::take(&mut script).steps;
            (script.model, script.alphabet) = (summary.options.model, summary.alphabet);
            script.steps = steps;
            script.bound = summary.bound.map(|argument| Bound::new(summary.lower_bound, argument));
            while whole && let Some(part) = parts.message().await? {
                for line in part.into_lines() {
                    script.add(line?).map_err(Status::data_loss)?;
                }
            }
            Ok(summary)
        });
        let summary = summary.await?;
        ensure!(
            !whole || script.steps.len() as u64 == summary.steps,
            "the server sent only part of the script"
        );
        Ok((summary, script))
    }
}
