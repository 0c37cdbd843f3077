//! Renders a stored result. It needs no inputs, so it works for any job that has one.

use std::io;
use std::sync::Arc;

use chiasma_core::report::{self, Format};
use chiasma_core::synteny::Pages;
use tonic::codegen::BoxStream;
use tonic::{Code, Status};

use super::error::{internal, invalid, status};
use super::fetch::summary;
use super::paging::FULL;
use super::service::Service;
use super::whole::{IsWanted, check_wanted, while_wanted};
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
            return Ok(self.stream(owner, id, move |pages, out, is_wanted| {
                let _held = room;
                let map = whole.into_map(min_block, is_wanted).map_err(io::Error::other)?;
                format.write(&map, &summary, pages, out)
            }));
        }
        let text = while_wanted(move |is_wanted| {
            // Here, because this goes on for a moment if the call is dropped.
            let mut room = room;
            let (map, mut text) = (whole.into_map(min_block, is_wanted)?, Vec::new());
            let mut out = WhileWanted { out: &mut text, is_wanted };
            format.write(&map, &summary, &Pages::default(), &mut out).map_err(internal)?;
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

struct WhileWanted<'a> {
    out: &'a mut Vec<u8>,
    is_wanted: IsWanted<'a>,
}

impl io::Write for WhileWanted<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // Asking takes a lock, and most writes are of a few bytes.
        if self.out.len() / FULL != (self.out.len() + bytes.len()) / FULL {
            check_wanted(self.is_wanted).map_err(io::Error::other)?;
        }
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
