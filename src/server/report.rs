//! Makes a report from a stored script. It needs no inputs, so it works for any job that has one.

use std::sync::{Arc, PoisonError};

use bytesize::ByteSize;
use chiasma_core::pipeline::memory;
use chiasma_core::report::{Format, Map};
use chiasma_core::script::Script;
use chiasma_core::script::file::Line;
use tokio::sync::Semaphore;
use tonic::codegen::BoxStream;
use tonic::{Code, Status};

use super::error::{blocking, invalid, status};
use super::fetch::summary;
use super::service::Service;
use crate::job::Job;
use crate::proto::Mirrored;
use crate::proto::v1::{ReportRequest, ReportResponse};
use crate::store::StoreError;

const MESSAGE: usize = 1 << 19;
/// An owner's further reports wait, so that they do not stand in line for memory before every job.
const AT_ONCE: usize = 2;

impl Service {
    pub(super) async fn draw(
        &self,
        owner: Arc<str>,
        job: Job,
        request: ReportRequest,
    ) -> Result<BoxStream<ReportResponse>, Status> {
        let format = Format::decode(request.format)?.ok_or_else(|| invalid("format is missing"))?;
        let (id, summary) = (job.id, summary(job)?);
        let min_block = Some(request.min_block).filter(|&size| size > 0);
        let fit = summary.check_reports([format], min_block);
        fit.map_err(|why| status(Code::FailedPrecondition, "REPORT_DOES_NOT_FIT", why))?;
        // A block takes about as much room as a step.
        let size = summary.steps + summary.blocks.map_or(0, |blocks| blocks.count);
        let (needed, budget) = (memory::to_report(size), self.policy.memory.bytes());
        if needed > budget {
            let (needed, budget) = (ByteSize(needed), ByteSize(budget));
            let message = format!(
                "the report needs about {needed} of memory, and this server has {budget}; \
                 `chiasma fetch` makes it on your own machine"
            );
            return Err(status(Code::ResourceExhausted, "REPORT_TOO_LARGE", message));
        }
        let turnstile = {
            let mut owners = self.reports.lock().unwrap_or_else(PoisonError::into_inner);
            owners.entry(owner.clone()).or_insert_with(|| Semaphore::new(AT_ONCE).into()).clone()
        };
        let place = turnstile.acquire_owned().await;
        let memory = self.policy.memory.reserve(needed).await;

        let (mut chunks, mut next) = (Vec::new(), 0);
        while let Some((number, chunk)) = self.store.script_chunk(id, next, 0).await? {
            chunks.push(chunk);
            next = number + 1;
        }
        // A job that was deleted meanwhile must not look like a short script.
        self.job(&owner, id).await?;
        let text = blocking(move || {
            // Here, because this goes on if the call is dropped.
            let mut held = (place, memory);
            let mut script = Script::default();
            for chunk in chunks {
                for line in chunk.lines()? {
                    if !matches!(line, Line::Header(_) | Line::Word(_) | Line::ClosedWord(_)) {
                        script.add(line).map_err(StoreError::Damaged)?;
                    }
                }
            }
            let map = Map::new(&script, min_block);
            let map = map.map_err(|error| StoreError::Damaged(error.to_string()))?;
            let text = format.show(&map, &summary.description()).to_string().into_bytes();
            drop(map);
            drop(script);
            held.1.shrink_to(text.capacity() as u64);
            Ok((text, held))
        });
        let (text, held) = text.await?;
        let parts = (0..text.len()).step_by(MESSAGE).map(move |start| {
            // The text counts until it has been read.
            let _held = &held;
            Ok(ReportResponse { data: text[start..text.len().min(start + MESSAGE)].into() })
        });
        Ok(Box::pin(tokio_stream::iter(parts)))
    }
}
