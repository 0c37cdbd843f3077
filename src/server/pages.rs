//! Streams a report that is made from the pages of a comparison's alignments.
//!
//! A page is read only when the client has room for what it gives, so memory stays flat however large the report is.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};
use std::sync::Arc;

use chiasma_core::synteny::{PageKind, PageSource};
use futures_util::{StreamExt, stream};
use tokio::runtime::Handle;
use tokio::sync::mpsc;
use tonic::Status;
use tonic::codegen::BoxStream;
use uuid::Uuid;

use super::error::{blocking, internal};
use super::paging::FULL;
use super::service::Service;
use super::whole::{IsWanted, check_wanted};
use crate::proto::v1::ReportResponse;
use crate::store::decompress;

impl Service {
    /// `render` runs on a thread of its own, and stops if the call is dropped.
    pub(super) fn stream(
        &self,
        owner: Arc<str>,
        id: Uuid,
        render: impl FnOnce(&dyn PageSource, &mut dyn Write, IsWanted<'_>) -> io::Result<()>
        + Send
        + 'static,
    ) -> BoxStream<ReportResponse> {
        let (sender, mut parts) = mpsc::channel(1);
        let (service, runtime) = (self.clone(), Handle::current());
        let pages = StoredPages { service, owner, id, runtime, reader: sender.clone() };
        let rendering = tokio::spawn(blocking(move || {
            let mut out = BufWriter::with_capacity(FULL, Messages(sender));
            let written =
                render(&pages, &mut out, &|| pages.is_wanted()).and_then(|()| out.flush());
            written.map_err(|error| error.downcast().unwrap_or_else(internal))
        }));
        let fault = stream::once(rendering).filter_map(async |ended| {
            ended.unwrap_or_else(|error| Err(internal(error))).err().map(Err)
        });
        Box::pin(stream::poll_fn(move |context| parts.poll_recv(context)).map(Ok).chain(fault))
    }
}

struct Messages(mpsc::Sender<ReportResponse>);

impl Write for Messages {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let data = &bytes[..bytes.len().min(FULL)];
        self.0.blocking_send(ReportResponse { data: data.into() }).map_err(io::Error::other)?;
        Ok(data.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct StoredPages {
    service: Service,
    owner: Arc<str>,
    id: Uuid,
    runtime: Handle,
    /// Only to see whether it is closed.
    reader: mpsc::Sender<ReportResponse>,
}

impl StoredPages {
    fn is_wanted(&self) -> bool {
        !self.reader.is_closed()
    }

    /// The first page from the chunk `from` on, with its chunk's number.
    async fn next(&self, kind: PageKind, from: u32) -> Result<Option<(u32, Vec<u8>)>, Status> {
        check_wanted(&|| self.is_wanted())?;
        match self.service.store.comparison_chunk(self.id, from, [kind.into(); 2]).await? {
            Some((number, data)) => Ok(Some((number, decompress(&data)?))),
            // A job that was deleted meanwhile must not look like the end of its pages.
            None => self.service.job(&self.owner, self.id).await.map(|_| None),
        }
    }
}

impl PageSource for StoredPages {
    fn read(&self, kind: PageKind) -> Box<dyn Iterator<Item = io::Result<Cow<'_, [u8]>>> + '_> {
        let mut from = 0;
        Box::new(std::iter::from_fn(move || {
            let found = self.runtime.block_on(self.next(kind, from)).transpose()?;
            Some(found.map_err(io::Error::other).map(|(number, page)| {
                from = number + 1;
                page.into()
            }))
        }))
    }
}
