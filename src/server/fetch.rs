//! Streams a stored result, a chunk a message.

use std::sync::Arc;

use chiasma_core::script::file::Line;
use futures_util::{StreamExt, TryStreamExt, stream};
use tonic::codegen::BoxStream;
use tonic::{Code, Status};
use uuid::Uuid;

use super::error::{blocking, status};
use super::paging::FULL;
use super::service::Service;
use crate::job::{Job, Outcome, Summary};
use crate::proto::v1::{FetchRequest, FetchResponse, FetchScriptResponse};
use crate::store::{Content, ResultChunk, decompress};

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
        request: &FetchRequest,
    ) -> Result<BoxStream<FetchResponse>, Status> {
        let (id, summary) = (job.id, summary(job)?);
        let (steps, skip) = (summary.steps, request.step_offset);
        if skip > steps {
            let message = format!("step_offset is {skip}, and the script has {steps} steps");
            return Err(status(Code::OutOfRange, "OFFSET_OUT_OF_RANGE", message));
        }

        let is_history = summary.history.is_some();
        let first = FetchResponse { summary: Some(summary.into()), ..Default::default() };
        if is_history {
            return Ok(Box::pin(stream::iter([Ok(first)])));
        }
        let skip = skip as u32;
        let wanted = move |line: &Line| !matches!(*line, Line::Step(number, _) if number <= skip);
        let rest = self.chunks(owner.clone(), id, skip, move |chunk| {
            Ok(FetchResponse::from_lines(chunk.lines()?.into_iter().filter(wanted)))
        });
        let comparison = request.with_comparison.then(|| {
            self.stored(owner, id, Content::WHOLE, |bytes| FetchResponse {
                comparison: bytes.into(),
                ..Default::default()
            })
        });
        Ok(Box::pin(
            stream::iter([Ok(first)]).chain(rest).chain(stream::iter(comparison).flatten()),
        ))
    }

    /// The bytes of the chunks of a comparison or a history that have some `content`, each part as a `message`.
    pub(super) fn stored<T: Send + 'static>(
        &self,
        owner: Arc<str>,
        id: Uuid,
        content: [Content; 2],
        message: fn(&[u8]) -> T,
    ) -> BoxStream<T> {
        let chunks =
            stream::try_unfold((self.clone(), owner, 0), move |(this, owner, from)| async move {
                let permit = this.decoding.acquire().await;
                let Some((number, data)) = this.store.comparison_chunk(id, from, content).await?
                else {
                    return this.job(&owner, id).await.map(|_| None);
                };
                let text = blocking(move || Ok(decompress(&data)?)).await?;
                drop(permit);
                let parts: Vec<_> = text.chunks(FULL).map(message).map(Ok).collect();
                Ok(Some((stream::iter(parts), (this, owner, number + 1))))
            });
        Box::pin(chunks.try_flatten())
    }

    pub(super) fn script_file(
        &self,
        owner: Arc<str>,
        job: Job,
    ) -> Result<BoxStream<FetchScriptResponse>, Status> {
        let id = job.id;
        summary(job)?;
        let text = |chunk: ResultChunk| Ok(FetchScriptResponse { data: decompress(&chunk.data)? });
        Ok(self.chunks(owner, id, 0, text))
    }

    /// A message for each chunk that holds more than the first `skip` steps. A chunk is read only
    /// when the client has room for it, so memory stays flat.
    fn chunks<T: Send + 'static>(
        &self,
        owner: Arc<str>,
        id: Uuid,
        skip: u32,
        convert: impl Fn(ResultChunk) -> Result<T, Status> + Copy + Send + 'static,
    ) -> BoxStream<T> {
        Box::pin(stream::try_unfold(
            (self.clone(), owner, 0),
            move |(this, owner, from)| async move {
                let permit = this.decoding.acquire().await;
                let Some((number, chunk)) = this.store.script_chunk(id, from, skip).await? else {
                    // A job that was deleted meanwhile must not look like the end of its script.
                    return this.job(&owner, id).await.map(|_| None);
                };
                let message = blocking(move || convert(chunk)).await?;
                drop(permit);
                Ok(Some((message, (this, owner, number + 1))))
            },
        ))
    }
}
