//! Renders a stored result. It needs no inputs, so it works for any job that has one.

use std::io;
use std::sync::Arc;

use chiasma_core::report::{self, Format};
use chiasma_core::synteny::Pages;
use tonic::codegen::BoxStream;
use tonic::{Code, Status};

use super::error::{blocking, invalid, status};
use super::fetch::summary;
use super::paging::FULL;
use super::service::Service;
use crate::job::Job;
use crate::proto::Mirrored;
use crate::proto::v1::{ReportRequest, ReportResponse};
use crate::store::Content;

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
        let fit = report::check(&summary, [format], min_block);
        fit.map_err(|why| status(Code::FailedPrecondition, "REPORT_DOES_NOT_FIT", why))?;

        if let Some(index) = Format::OF_HISTORIES
            .iter()
            .position(|&it| it == format)
            .filter(|_| summary.history.is_some())
        {
            return Ok(self.stored(owner, id, [Content::of_file(index); 2], |bytes| {
                ReportResponse { data: bytes.into() }
            }));
        }
        let (whole, room) = self.load(&owner, id, &summary).await?;
        if format.reads_pages(&summary) {
            return Ok(self.stream(owner, id, move |pages, out| {
                let _held = room;
                let map = whole.into_map(min_block).map_err(io::Error::other)?;
                format.write(&map, &summary, pages, out)
            }));
        }
        let text = blocking(move || {
            // Here, because this goes on if the call is dropped.
            let mut room = room;
            let mut text = Vec::new();
            let written =
                format.write(&whole.into_map(min_block)?, &summary, &Pages::default(), &mut text);
            written.map_err(|error| Status::internal(error.to_string()))?;
            room.shrink_to(text.capacity() as u64);
            Ok((text, room))
        });
        let (text, room) = text.await?;
        let parts = (0..text.len()).step_by(FULL).map(move |start| {
            // The text counts until it has been read.
            let _held = &room;
            Ok(ReportResponse { data: text[start..text.len().min(start + FULL)].into() })
        });
        Ok(Box::pin(tokio_stream::iter(parts)))
    }
}
