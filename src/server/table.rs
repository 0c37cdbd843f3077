//! Streams a batch's table. A part is read only when the client has room for it.

use futures_util::{StreamExt, stream};
use tonic::codegen::BoxStream;
use tonic::{Code, Status};

use super::error::status;
use super::paging::those_that_fit;
use super::service::{Service, no_batch};
use crate::job::Batch;
use crate::proto::v1::FetchBatchResponse;
use crate::store::TableReader;

pub(super) fn check_row_offset(batch: &Batch, skip: u64) -> Result<(), Status> {
    let pairs = batch.counts.pairs;
    if skip <= pairs {
        return Ok(());
    }
    let message = format!("row_offset is {skip}, and the table has {pairs} rows");
    Err(status(Code::OutOfRange, "OFFSET_OUT_OF_RANGE", message))
}

impl Service {
    pub(super) fn table(
        &self,
        owner: &str,
        batch: Batch,
        skip: u64,
    ) -> Result<BoxStream<FetchBatchResponse>, Status> {
        let (id, genomes, pairs) = (batch.id, batch.genomes, batch.counts.pairs);
        check_row_offset(&batch, skip)?;
        let reader = TableReader::new(self.store.clone(), owner, &batch);
        let start = (reader, self.decoding.clone(), 0, skip);
        let rest =
            stream::try_unfold(start, move |(mut reader, turns, mut name, mut row)| async move {
                let (turn, mut part) = (turns.acquire().await, FetchBatchResponse::default());
                if name < genomes {
                    part.genomes = reader.names(name).await?.ok_or_else(|| no_batch(id))?;
                    name += part.genomes.len() as u64;
                } else if row < pairs {
                    let rows = reader.rows(row).await?.ok_or_else(|| no_batch(id))?;
                    part.rows = those_that_fit(rows.into_iter().map(Into::into));
                    row += part.rows.len() as u64;
                } else {
                    return Ok(None);
                }
                drop(turn);
                Ok(Some((part, (reader, turns, name, row))))
            });
        let first = FetchBatchResponse { batch: Some(batch.into()), ..Default::default() };
        Ok(Box::pin(stream::iter([Ok(first)]).chain(rest)))
    }
}
