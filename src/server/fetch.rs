//! Streams a stored result, a chunk a message.

use tokio::sync::mpsc;
use tokio_stream::wrappers::ReceiverStream;
use tonic::codegen::BoxStream;
use tonic::{Code, Status};
use uuid::Uuid;

use super::error::{blocking, status};
use crate::proto::v1::FetchResponse;
use crate::script::file::Line;
use crate::store::{Job, Store};

type Sender = mpsc::Sender<Result<FetchResponse, Status>>;

pub(super) fn stream(
    store: Store,
    job: Job,
    skip: u64,
) -> Result<BoxStream<FetchResponse>, Status> {
    let Some(summary) = job.summary else {
        let message = match job.error {
            Some(error) => format!("job {} failed: {error}", job.id),
            None => format!("job {} is {}, so it has no result", job.id, job.state),
        };
        return Err(status(Code::FailedPrecondition, "JOB_NOT_SUCCEEDED", message));
    };
    let steps = summary.steps;
    if skip > steps {
        let message = format!("step_offset is {skip}, and the script has {steps} steps");
        return Err(status(Code::OutOfRange, "OFFSET_OUT_OF_RANGE", message));
    }

    let first = FetchResponse { summary: Some(summary.into()), ..Default::default() };
    // A slow client holds the reading back, so memory stays flat.
    let (sender, receiver) = mpsc::channel(2);
    tokio::spawn(async move {
        if let Err(error) = send(&store, job.id, skip as u32, first, &sender).await {
            sender.send(Err(error)).await.ok();
        }
    });
    Ok(Box::pin(ReceiverStream::new(receiver)))
}

async fn send(
    store: &Store,
    id: Uuid,
    skip: u32,
    mut part: FetchResponse,
    sender: &Sender,
) -> Result<(), Status> {
    let mut next = 0;
    while sender.send(Ok(part)).await.is_ok() {
        let Some((number, chunk)) = store.script_chunk(id, next, skip).await? else {
            break;
        };
        next = number + 1;
        part = blocking(move || {
            let wanted = |line: &Line| !matches!(*line, Line::Step(number, _) if number <= skip);
            let lines = chunk.lines()?.into_iter().filter(wanted);
            Ok(FetchResponse::from_lines(lines))
        })
        .await?;
    }
    Ok(())
}
