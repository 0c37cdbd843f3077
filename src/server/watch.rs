//! Calls that wait for a job or a batch to change.

use std::sync::Arc;
use std::time::Duration;

use futures_util::{StreamExt, TryStreamExt, stream};
use tokio::time::{Instant, timeout};
use tonic::Status;
use tonic::codegen::BoxStream;
use uuid::Uuid;

use super::error::stopping;
use super::service::Service;
use crate::job::{Batch, Job};
use crate::proto::v1::WatchResponse;

/// A wait ends this long before the caller's deadline, or a fifth of the time if that is less.
const TIME_TO_ANSWER: Duration = Duration::from_millis(500);

impl Service {
    /// Resolves after `wait`, shortly before the caller's deadline, or when the server stops.
    async fn give_up(&self, wait: Duration, deadline: Option<Instant>) {
        let left = deadline.map(|deadline| deadline.duration_since(Instant::now()));
        let wait = left.map_or(wait, |left| wait.min(left - TIME_TO_ANSWER.min(left / 5)));
        timeout(wait, self.stop.cancelled()).await.ok();
    }

    /// As `wait`.
    pub(super) async fn wait_for_batch(
        &self,
        owner: &str,
        id: Uuid,
        wait: Duration,
        deadline: Option<Instant>,
    ) -> Result<Batch, Status> {
        let mut endings = self.store.last_ending(owner);
        let ended = async {
            loop {
                let turn = self.listening.acquire().await;
                let batch = self.batch(owner, id).await?;
                if batch.ended.is_some() {
                    return Ok(batch);
                }
                drop(turn);
                endings.changed().await.ok();
            }
        };
        tokio::select! {
            batch = ended => batch,
            () = self.give_up(wait, deadline) => self.batch(owner, id).await,
        }
    }

    /// The job once it has ended, or as it stands when it is time to `give_up`.
    pub(super) async fn wait(
        &self,
        owner: &str,
        id: Uuid,
        wait: Duration,
        deadline: Option<Instant>,
    ) -> Result<Job, Status> {
        let mut give_up = std::pin::pin!(self.give_up(wait, deadline));
        let mut changes = self.store.changes(id);
        loop {
            let ends = *changes.borrow();
            let job = self.job(owner, id).await?;
            if job.state.has_ended() {
                return Ok(job);
            }
            let _sighting = self.store.look_out_for(&job);
            tokio::select! {
                () = async { changes.wait_for(|&now| now != ends).await.ok(); } => {}
                () = &mut give_up => return self.job(owner, id).await,
            }
        }
    }

    pub(super) async fn follow(
        &self,
        owner: Arc<str>,
        id: Uuid,
    ) -> Result<BoxStream<WatchResponse>, Status> {
        let first = self.job(&owner, id).await?;
        let start = (self.clone(), owner, first.clone());
        let later = stream::try_unfold(start, async |(this, owner, sent)| {
            if sent.state.has_ended() {
                return Ok(None);
            }
            let next = this.stop.run_until_cancelled(this.next_change(&owner, &sent)).await;
            let job = next.ok_or_else(stopping)??;
            Ok(Some((job.clone(), (this, owner, job))))
        });
        let jobs = self.kept_alive(Box::pin(stream::iter([Ok(first)]).chain(later)), Job::clone);
        let this = self.clone();
        Ok(Box::pin(jobs.map_ok(move |mut job| {
            this.note_full_disk(&mut job);
            WatchResponse { job: Some(job.into()) }
        })))
    }

    /// Proxies cut a stream that is quiet for long, whatever pings pass on its connection. So in a pause
    /// this sends what `reminder` has made of the last item.
    pub(super) fn kept_alive<T: Send + 'static>(
        &self,
        items: BoxStream<T>,
        reminder: fn(&T) -> T,
    ) -> BoxStream<T> {
        let pause = self.keep_alive;
        Box::pin(stream::unfold((items, None::<T>), move |(mut items, last)| async move {
            let item = match last {
                Some(last) => timeout(pause, items.next()).await.unwrap_or(Some(Ok(last))),
                None => items.next().await,
            }?;
            let last = item.as_ref().ok().map(reminder);
            Some((item, (items, last)))
        }))
    }

    async fn next_change(&self, owner: &str, sent: &Job) -> Result<Job, Status> {
        let (mut changes, _sighting) = (self.store.changes(sent.id), self.store.look_out_for(sent));
        loop {
            let job = Box::pin(self.job(owner, sent.id)).await?;
            if job != *sent {
                return Ok(job);
            }
            changes.changed().await.ok();
        }
    }
}
