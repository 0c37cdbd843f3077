//! The calls that are about batches.

use std::time::Duration;

use anyhow::{Result, ensure};

use super::Client;
use crate::job::{Batch, BatchRow};
use crate::proto::v1;

impl Client {
    /// The request needs a `request_id`, since it may be sent twice.
    pub(crate) async fn submit_batch(&self, request: v1::SubmitBatchRequest) -> Result<String> {
        let response = self.call(async |stub| stub.submit_batch(request.clone()).await).await?;
        Ok(response.into_inner().batch_id)
    }

    /// The batch as it stands once it has ended, or after `wait`.
    pub(crate) async fn batch(&self, id: &str, wait: Duration) -> Result<Batch> {
        let request = v1::BatchStatusRequest { batch_id: id.into(), wait: Some(wait.try_into()?) };
        let response = self.call(async |stub| stub.batch_status(request.clone()).await).await?;
        Ok(response.into_inner().batch.try_into()?)
    }

    /// Returns how many pairs are queued again, or `None` if the server is too old for this.
    pub(crate) async fn retry_batch(&self, id: &str) -> Result<Option<u64>> {
        let request = v1::RetryBatchRequest { batch_id: id.into() };
        self.call(async |stub| match stub.retry_batch(request.clone()).await {
            Err(old) if old.code() == tonic::Code::Unimplemented => Ok(None),
            answer => Ok(Some(answer?.into_inner().count)),
        })
        .await
    }

    /// Asks once, so that a server which is away costs no wait.
    pub(crate) async fn is_batch(&self, id: &str) -> bool {
        let request = v1::BatchStatusRequest { batch_id: id.into(), wait: None };
        self.stub.clone().batch_status(request).await.is_ok()
    }

    pub(crate) async fn batches(
        &self,
        request: v1::ListBatchesRequest,
        limit: u32,
    ) -> Result<Vec<Batch>> {
        let batches = self.pages(limit, async |stub, page_size, page_token| {
            let request = v1::ListBatchesRequest { page_size, page_token, ..request.clone() };
            let page = stub.list_batches(request).await?.into_inner();
            Ok((page.batches, page.next_page_token))
        });
        batches.await?.into_iter().map(|batch| Ok(Some(batch).try_into()?)).collect()
    }

    /// Gives `take` the genomes' names with each row in turn, also if the stream breaks on the way.
    /// Returns the names.
    pub(crate) async fn table(
        &self,
        batch: &Batch,
        mut take: impl FnMut(&[String], BatchRow),
    ) -> Result<Vec<String>> {
        let mut row_offset = 0;
        let names = self.call(async |stub| {
            let request = v1::FetchBatchRequest { batch_id: batch.id.to_string(), row_offset };
            let (mut parts, mut names) =
                (stub.fetch_batch(request).await?.into_inner(), Vec::new());
            while let Some(part) = parts.message().await? {
                names.extend(part.genomes);
                for row in part.rows {
                    let row = BatchRow::try_from(row)?;
                    if row.pair.iter().any(|&genome| genome as usize >= names.len()) {
                        return Err(tonic::Status::data_loss(
                            "a row has a genome that is not named",
                        ));
                    }
                    take(&names, row);
                    row_offset += 1;
                }
            }
            Ok(names)
        });
        let names = names.await?;
        ensure!(row_offset == batch.counts.pairs, "the server sent only part of the table");
        Ok(names)
    }
}
