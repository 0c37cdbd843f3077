//! Streams a stored result, a chunk a message.

use std::sync::Arc;

use tokio::sync::mpsc;
use tokio_stream::wrappers::ReceiverStream;
use tonic::codegen::BoxStream;
use tonic::{Code, Status};
use uuid::Uuid;

use super::error::{blocking, status};
use super::service::Service;
use crate::job::{Job, Outcome, Summary};
use crate::proto::v1::FetchResponse;
use crate::script::file::Line;

type Sender = mpsc::Sender<Result<FetchResponse, Status>>;

/// Of a job that has a script.
pub(super) fn summary(job: Job) -> Result<Summary, Status> {
    let why = match job.outcome {
        Some(Outcome::Summary(summary)) => return Ok(summary),
        Some(Outcome::Verdict(_)) => "came from Verify; Status has its verdict".into(),
        Some(Outcome::Error(error)) => format!("failed: {error}"),
        None => format!("is {}, so it has no result", job.state),
    };
    Err(status(Code::FailedPrecondition, "NO_SCRIPT", format!("job {} {why}", job.id)))
}

impl Service {
    pub(super) fn result(
        &self,
        owner: Arc<str>,
        job: Job,
        skip: u64,
    ) -> Result<BoxStream<FetchResponse>, Status> {
        let (id, summary) = (job.id, summary(job)?);
        let steps = summary.steps;
        if skip > steps {
            let message = format!("step_offset is {skip}, and the script has {steps} steps");
            return Err(status(Code::OutOfRange, "OFFSET_OUT_OF_RANGE", message));
        }

        let first = FetchResponse { summary: Some(summary.into()), ..Default::default() };
        // A slow client holds the reading back, so memory stays flat.
        let (this, (sender, receiver)) = (self.clone(), mpsc::channel(2));
        tokio::spawn(async move {
            if let Err(error) = this.send(&owner, id, skip as u32, first, &sender).await {
                sender.send(Err(error)).await.ok();
            }
        });
        Ok(Box::pin(ReceiverStream::new(receiver)))
    }

    async fn send(
        &self,
        owner: &str,
        id: Uuid,
        skip: u32,
        mut part: FetchResponse,
        sender: &Sender,
    ) -> Result<(), Status> {
        let mut next = 0;
        while sender.send(Ok(part)).await.is_ok() {
            let Some((number, chunk)) = self.store.script_chunk(id, next, skip).await? else {
                // A job that was deleted meanwhile must not look like the end of its script.
                return self.job(owner, id).await.map(drop);
            };
            next = number + 1;
            part = blocking(move || {
                let wanted =
                    |line: &Line| !matches!(*line, Line::Step(number, _) if number <= skip);
                Ok(FetchResponse::from_lines(chunk.lines()?.into_iter().filter(wanted)))
            })
            .await?;
        }
        Ok(())
    }
}
