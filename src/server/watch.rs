//! Calls that wait for a job to change.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::mpsc;
use tokio::time::timeout;
use tokio_stream::wrappers::ReceiverStream;
use tonic::codegen::BoxStream;
use tonic::{Code, Status};
use uuid::Uuid;

use super::error::status;
use super::service::Service;
use crate::job::Job;
use crate::proto::v1::WatchResponse;
use crate::store::POLL;

impl Service {
    /// The job once it has ended, or as it stands after `wait` or when the server stops.
    pub(super) async fn wait(&self, owner: &str, id: Uuid, wait: Duration) -> Result<Job, Status> {
        let mut give_up = std::pin::pin!(timeout(wait, self.stop.cancelled()));
        let mut changes = self.store.changes(id);
        loop {
            let ends = *changes.borrow();
            let job = self.job(owner, id).await?;
            if job.state.has_ended() {
                return Ok(job);
            }
            tokio::select! {
                () = async { timeout(POLL, changes.wait_for(|&now| now != ends)).await.ok(); } => {}
                _ = &mut give_up => return self.job(owner, id).await,
            }
        }
    }

    pub(super) async fn follow(
        &self,
        owner: Arc<str>,
        id: Uuid,
    ) -> Result<BoxStream<WatchResponse>, Status> {
        let mut changes = self.store.changes(id);
        let mut job = self.job(&owner, id).await?;
        let (this, (sender, receiver)) = (self.clone(), mpsc::channel(1));
        tokio::spawn(async move {
            let follow = async {
                while sender.send(Ok(WatchResponse { job: Some(job.clone().into()) })).await.is_ok()
                    && !job.state.has_ended()
                {
                    let sent = job.clone();
                    while job == sent && !sender.is_closed() {
                        timeout(POLL, changes.changed()).await.ok();
                        job = this.job(&owner, id).await?;
                    }
                }
                Ok(())
            };
            let stopping = || Err(status(Code::Unavailable, "STOPPING", "the server is stopping"));
            if let Err(error) = this.stop.run_until_cancelled(follow).await.unwrap_or_else(stopping)
            {
                sender.send(Err(error)).await.ok();
            }
        });
        Ok(Box::pin(ReceiverStream::new(receiver)))
    }
}
