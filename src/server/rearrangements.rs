//! Streams the events of a job or of a whole batch. A page is read only when the client has room for it.

use std::collections::VecDeque;
use std::sync::Arc;

use chiasma_core::Alphabet;
use chiasma_core::synteny::EventPage;
use futures_util::{TryStreamExt, stream};
use tonic::codegen::BoxStream;
use tonic::{Code, Status};
use uuid::Uuid;

use super::error::{blocking, invalid, status};
use super::fetch::summary;
use super::service::{Service, batch_id, job_id, no_batch};
use super::table::check_row_offset;
use super::whole::{Room, while_wanted};
use crate::job::{BatchRow, Outcome, Settings, State, Summary};
use crate::proto::Mirrored;
use crate::proto::v1::{FetchRearrangementsRequest, FetchRearrangementsResponse as Part};
use crate::store::Content;
use crate::store::{StoreError, TableReader, decompress};

/// The events of one job that has succeeded.
struct Pages {
    service: Service,
    owner: Arc<str>,
    id: Uuid,
    summary: Summary,
    /// What each message says of whose they are.
    heading: Part,
    next: Next,
}

enum Next {
    First,
    /// The stored page of this number, or a later one.
    Stored(u32),
    /// Those that were worked out from a script.
    Recovered(VecDeque<EventPage>, Room),
    End,
}

impl Service {
    pub(super) async fn rearrangements(
        &self,
        owner: Arc<str>,
        request: FetchRearrangementsRequest,
    ) -> Result<BoxStream<Part>, Status> {
        match (&*request.job_id, &*request.batch_id, request.row_offset) {
            ("", "", _) => Err(invalid("give job_id or batch_id")),
            ("", batch, skip) => self.of_batch(owner, batch_id(batch)?, skip).await,
            (job, "", 0) => {
                let id = job_id(job)?;
                let summary = summary(self.job(&owner, id).await?)?;
                check_has_events(&summary.options)?;
                let state = State::Succeeded.encode();
                let heading = Part { job_id: id.to_string(), state, ..Part::default() };
                Ok(self.pages(owner, id, summary, heading))
            }
            _ => Err(invalid("job_id goes with neither batch_id nor row_offset")),
        }
    }

    async fn of_batch(
        &self,
        owner: Arc<str>,
        id: Uuid,
        skip: u64,
    ) -> Result<BoxStream<Part>, Status> {
        let batch = self.batch(&owner, id).await?;
        check_has_events(&batch.settings)?;
        check_row_offset(&batch, skip)?;
        let (pairs, reader) =
            (batch.counts.pairs, TableReader::new(self.store.clone(), &owner, &batch));
        let start = (self.clone(), owner, reader, VecDeque::new(), skip);
        let rows =
            stream::try_unfold(start, move |(this, owner, mut reader, mut rows, row)| async move {
                if row == pairs {
                    return Ok::<_, Status>(None);
                }
                let permit = this.decoding.acquire().await;
                if rows.is_empty() {
                    rows.extend(reader.rows(row).await?.into_iter().flatten());
                }
                let BatchRow { pair, state, job, outcome } =
                    rows.pop_front().ok_or_else(|| no_batch(id))?;
                let [initial, target] = reader.names_of(pair).await?.ok_or_else(|| no_batch(id))?;
                drop(permit);
                let heading = Part {
                    job_id: job.map(|id| id.to_string()).unwrap_or_default(),
                    state: state.map_or(0, State::encode),
                    row: Some(row),
                    initial,
                    target,
                    ..Part::default()
                };
                let parts: BoxStream<Part> = match (job, outcome) {
                    (Some(job), Some(Outcome::Summary(summary))) => {
                        this.pages(owner.clone(), job, summary, heading)
                    }
                    _ => Box::pin(stream::iter([Ok(heading)])),
                };
                Ok(Some((parts, (this, owner, reader, rows, row + 1))))
            });
        Ok(Box::pin(rows.try_flatten()))
    }

    fn pages(&self, owner: Arc<str>, id: Uuid, summary: Summary, heading: Part) -> BoxStream<Part> {
        let pages = Pages { service: self.clone(), owner, id, summary, heading, next: Next::First };
        Box::pin(stream::try_unfold(pages, |mut pages| async move {
            Ok(pages.next().await?.map(|page| (pages.heading.with(&page), pages)))
        }))
    }
}

fn check_has_events(settings: &Settings) -> Result<(), Status> {
    if settings.has_blocks() || settings.history || settings.alphabet == Alphabet::Markers {
        return Ok(());
    }
    let message = "rearrangements are named only for gene orders, or with the option compare, history or blocks";
    Err(status(Code::FailedPrecondition, "REPORT_DOES_NOT_FIT", message))
}

impl Pages {
    async fn next(&mut self) -> Result<Option<EventPage>, Status> {
        match std::mem::replace(&mut self.next, Next::End) {
            Next::First => match self.stored(0).await? {
                Some(page) => Ok(Some(page)),
                None => self.recover().await,
            },
            Next::Stored(from) => {
                let Some(page) = self.stored(from).await? else {
                    // A job that was deleted meanwhile must not look like the end of its events.
                    self.service.job(&self.owner, self.id).await?;
                    return Err(StoreError::damaged("a job's last events are missing").into());
                };
                Ok(Some(page))
            }
            Next::Recovered(pages, room) => Ok(self.first_of(pages, room)),
            Next::End => Ok(None),
        }
    }

    async fn stored(&mut self, from: u32) -> Result<Option<EventPage>, Status> {
        let _permit = self.service.decoding.acquire().await;
        let Some((number, data)) =
            self.service.store.comparison_chunk(self.id, from, [Content::EVENTS; 2]).await?
        else {
            return Ok(None);
        };
        let read = move || Ok(EventPage::read(&decompress(&data)?).map_err(StoreError::Damaged)?);
        let page = blocking(read).await?;
        self.next = if page.is_last { Next::End } else { Next::Stored(number + 1) };
        Ok(Some(page))
    }

    /// For a job that a release before 0.3 ran.
    async fn recover(&mut self) -> Result<Option<EventPage>, Status> {
        let (whole, room) = self.service.load(&self.owner, self.id, &self.summary).await?;
        let (pages, room) = while_wanted(move |is_wanted| {
            Ok((whole.into_comparison(is_wanted)?.event_pages(), room))
        })
        .await?;
        Ok(self.first_of(pages.into(), room))
    }

    fn first_of(&mut self, mut pages: VecDeque<EventPage>, room: Room) -> Option<EventPage> {
        let first = pages.pop_front();
        if !pages.is_empty() {
            self.next = Next::Recovered(pages, room);
        }
        first
    }
}
