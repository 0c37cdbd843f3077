//! Streams an owner's jobs as they end.

use std::sync::Arc;

use futures_util::stream;
use tokio::sync::watch;
use tonic::codegen::BoxStream;
use tonic::{Code, Status};

use super::error::{invalid, status, stopping};
use super::paging::{Seal, those_that_fit};
use super::service::Service;
use super::submit::labels;
use crate::proto::v1::{Ending, EventsRequest, EventsResponse};
use crate::store::{Cursor, Filter};

struct Listener {
    service: Service,
    owner: Arc<str>,
    filter: Filter,
    seal: Seal,
    /// The last ending that has been sent or passed over.
    after: Cursor,
    last_ending: watch::Receiver<Cursor>,
    next: Next,
}

#[derive(PartialEq)]
enum Next {
    /// A message, even an empty one, which tells the client where it stands.
    Greet,
    Read,
    Wait,
    End,
}

impl Service {
    pub(super) async fn listen(
        &self,
        owner: Arc<str>,
        request: EventsRequest,
    ) -> Result<BoxStream<EventsResponse>, Status> {
        let batch = self.batch_if_named(&owner, &request.batch_id).await?.map(|batch| batch.id);
        let filter = Filter { state: None, labels: labels(request.labels)?, batch };
        let seal = Seal::new(&owner);
        let after = match request.cursor.as_str() {
            "" => Cursor::default(),
            "now" => self.store.latest_cursor(&owner).await?,
            text => {
                seal.read_cursor(text).ok_or_else(|| invalid("cursor is not from your Events"))?
            }
        };
        self.check_cursor(&owner, after).await?;
        let (service, last_ending) = (self.clone(), self.store.last_ending(&owner));
        let listener =
            Listener { service, owner, filter, seal, after, last_ending, next: Next::Greet };
        let messages = stream::try_unfold(listener, async |mut listener| {
            let stop = listener.service.stop.clone();
            let message =
                stop.run_until_cancelled(listener.message()).await.ok_or_else(stopping)??;
            Ok(message.map(|message| (message, listener)))
        });
        Ok(self.kept_alive(Box::pin(messages), |last| EventsResponse {
            endings: Vec::new(),
            cursor: last.cursor.clone(),
        }))
    }

    async fn check_cursor(&self, owner: &str, cursor: Cursor) -> Result<(), Status> {
        if self.store.can_resume(owner, cursor).await? {
            return Ok(());
        }
        let message = "the cursor is from another database, or this one has been restored to an \
                       earlier time; start again with none";
        Err(status(Code::OutOfRange, "OFFSET_OUT_OF_RANGE", message))
    }
}

impl Listener {
    async fn message(&mut self) -> Result<Option<EventsResponse>, Status> {
        loop {
            match self.next {
                Next::End => return Ok(None),
                // After a restore, the last ending may also be an earlier one.
                Next::Wait => {
                    while self.last_ending.changed().await.is_ok()
                        && *self.last_ending.borrow() == self.after
                    {}
                }
                Next::Greet | Next::Read => {}
            }
            let is_first = self.next == Next::Greet;
            // Boxed, so that a stream which waits is small.
            let endings = Box::pin(self.read()).await?;
            if is_first || !endings.is_empty() {
                let cursor = self.seal.write_cursor(self.after);
                return Ok(Some(EventsResponse { endings, cursor }));
            }
        }
    }

    async fn read(&mut self) -> Result<Vec<Ending>, Status> {
        let _turn = self.service.listening.acquire().await;
        // In this order: the endings then include all up to `last`, and all of a batch that has ended.
        let last = self.service.store.latest_cursor(&self.owner).await?;
        let mut has_ended = false;
        if let Some(id) = self.filter.batch {
            has_ended = self.service.batch(&self.owner, id).await?.ended.is_some();
        }
        let found = self.service.store.endings(&self.owner, &self.filter, self.after).await?;
        // Last, since the database may have been restored under this stream at any moment.
        self.service.check_cursor(&self.owner, self.after).await?;
        let cursors: Vec<_> = found.jobs.iter().map(|&(cursor, _)| cursor).collect();
        let endings = those_that_fit(found.jobs.into_iter().map(|(cursor, job)| Ending {
            job: Some(job.into()),
            cursor: self.seal.write_cursor(cursor),
        }));
        (self.after, self.next) = if endings.len() < cursors.len() {
            (cursors[endings.len() - 1], Next::Read)
        } else if has_ended && !found.has_more {
            (found.reached.max(last), Next::End)
        } else if found.has_more || found.reached > last {
            // In the second case the batch may have ended meanwhile, and no later ending would tell.
            (found.reached, Next::Read)
        } else {
            (last, Next::Wait)
        };
        Ok(endings)
    }
}
