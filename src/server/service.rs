//! The RPCs of `chiasma.v1.ChiasmaService`.

use std::time::Duration;

use tokio_util::sync::CancellationToken;
use tonic::codegen::BoxStream;
use tonic::{Code, Request, Response, Status};
use uuid::Uuid;

use super::error::{blocking, invalid, status};
use super::{fetch, submit};
use crate::proto::v1;
use crate::proto::v1::chiasma_service_server::ChiasmaService;
use crate::sequence::Limits;
use crate::store::{Job, Store};

pub(super) struct Service {
    pub(super) store: Store,
    pub(super) limits: Limits,
    pub(super) stop: CancellationToken,
}

type Reply<T> = Result<Response<T>, Status>;

#[tonic::async_trait]
impl ChiasmaService for Service {
    async fn submit(&self, request: Request<v1::SubmitRequest>) -> Reply<v1::SubmitResponse> {
        let limits = self.limits;
        let (options, inputs) =
            blocking(move || submit::accept(request.into_inner(), limits)).await?;
        let job_id = self.store.submit(&options, &inputs).await?.to_string();
        Ok(Response::new(v1::SubmitResponse { job_id }))
    }

    async fn status(&self, request: Request<v1::StatusRequest>) -> Reply<v1::StatusResponse> {
        let request = request.into_inner();
        let id = job_id(&request.job_id)?;
        let job = match request.wait.map(Duration::try_from) {
            None => self.store.job(id).await?,
            Some(Ok(wait)) => {
                let give_up = tokio::time::timeout(wait, self.stop.cancelled());
                self.store.wait(id, give_up).await?
            }
            Some(Err(_)) => return Err(invalid("wait must not be negative")),
        };
        let job = Some(found(id, job)?.into());
        Ok(Response::new(v1::StatusResponse { job }))
    }

    type FetchStream = BoxStream<v1::FetchResponse>;

    async fn fetch(&self, request: Request<v1::FetchRequest>) -> Reply<Self::FetchStream> {
        let request = request.into_inner();
        let id = job_id(&request.job_id)?;
        let job = found(id, self.store.job(id).await?)?;
        fetch::stream(self.store.clone(), job, request.step_offset).map(Response::new)
    }
}

fn job_id(text: &str) -> Result<Uuid, Status> {
    text.parse().map_err(|_| {
        let shown: String = text.chars().take(64).collect();
        invalid(format!("job id {shown:?} is not a UUID"))
    })
}

fn found(id: Uuid, job: Option<Job>) -> Result<Job, Status> {
    job.ok_or_else(|| status(Code::NotFound, "JOB_NOT_FOUND", format!("no job has the id {id}")))
}
