//! The calls that are about jobs.

use anyhow::Result;
use tonic::{Code, Status};
use uuid::Uuid;

use super::{Client, Stub, refusal};
use crate::job::{Digest, Job};
use crate::proto::v1;

/// One long poll: short enough for the proxies that cut idle calls.
const WAIT: prost_types::Duration = prost_types::Duration { seconds: 30, nanos: 0 };
/// So that a job which is held up from its start soon says so.
const FIRST_WAIT: prost_types::Duration = prost_types::Duration { seconds: 3, nanos: 0 };

impl Client {
    /// The request needs a `request_id`, since it may be sent twice.
    pub(crate) async fn submit(&self, request: v1::SubmitRequest) -> Result<String> {
        self.check_options(&request)?;
        let response = self.call(async |stub| stub.submit(request.clone()).await).await?;
        Ok(response.into_inner().job_id)
    }

    /// As for `submit`.
    pub(crate) async fn verify(&self, mut request: v1::VerifyRequest) -> Result<String> {
        self.fit_conditions(&mut request)?;
        let response = self.call(async |stub| stub.verify(request.clone()).await).await?;
        Ok(response.into_inner().job_id)
    }

    /// Returns the id of the new job.
    pub(crate) async fn retry(&self, id: &str, request_id: Option<String>) -> Result<String> {
        self.try_retry(id, request_id).await?.map_err(refusal)
    }

    /// The inner error is that the owner has no room for the new job.
    pub(crate) async fn try_retry(
        &self,
        id: &str,
        request_id: Option<String>,
    ) -> Result<Result<String, Status>> {
        let request_id = request_id.unwrap_or_else(|| Uuid::now_v7().to_string());
        let request = v1::RetryRequest { job_id: id.into(), request_id };
        self.call(async |stub| match stub.retry(request.clone()).await {
            Err(full) if full.code() == Code::ResourceExhausted => Ok(Err(full)),
            answer => Ok(Ok(answer?.into_inner().job_id)),
        })
        .await
    }

    /// The job as it stands, or with `wait` once it has ended. Meanwhile it is shown now and then.
    pub(crate) async fn status(
        &self,
        id: &str,
        wait: bool,
        mut show: impl FnMut(&Job),
    ) -> Result<Job> {
        let mut request = v1::StatusRequest { job_id: id.into(), wait: wait.then_some(FIRST_WAIT) };
        loop {
            let response = self.call(async |stub| stub.status(request.clone()).await).await?;
            let job = Job::try_from(response.into_inner().job)?;
            if !wait || job.state.has_ended() {
                return Ok(job);
            }
            show(&job);
            request.wait = Some(WAIT);
        }
    }

    /// Shows each change of a job until it has ended.
    pub(crate) async fn watch(
        &self,
        id: &str,
        mut show: impl FnMut(Job) -> Result<()>,
    ) -> Result<()> {
        let open = async |stub: &mut Stub, request| stub.watch(request).await;
        let mut last = None;
        self.follow(v1::WatchRequest { job_id: id.into() }, open, |_, message| {
            // A quiet stream repeats the job, and so does one that is opened again. Nor are the tries
            // of a job that waits any news.
            let need = |job: &Option<v1::Job>| {
                Some(job.as_ref()?.waits_for.clone()).filter(|it| !it.is_empty())
            };
            if message.job == last || need(&last).is_some() && need(&last) == need(&message.job) {
                return Ok(());
            }
            last = message.job.clone();
            show(message.job.try_into()?)
        })
        .await
    }

    pub(crate) async fn owners(&self) -> Result<Vec<v1::OwnerUsage>> {
        let owners = self.pages(u32::MAX, async |stub, page_size, page_token| {
            let request = v1::ListOwnersRequest { page_size, page_token };
            let page = stub.list_owners(request).await?.into_inner();
            Ok((page.owners, page.next_page_token))
        });
        owners.await
    }

    pub(crate) async fn cancel(&self, request: v1::CancelRequest) -> Result<v1::CancelResponse> {
        self.check_age(request.job_id.is_empty())?;
        Ok(self.call(async |stub| stub.cancel(request.clone()).await).await?.into_inner())
    }

    /// `job_id` may name an upload too. Returns how many jobs are gone. Not repeated, since a second
    /// try could not tell its own success from a wrong id.
    pub(crate) async fn delete(&self, request: v1::DeleteRequest) -> Result<u64> {
        self.check_age(request.job_id.is_empty())?;
        let mut stub = self.stub.clone();
        let deleted = match Digest::parse(&request.job_id) {
            Some(_) => stub
                .delete_upload(v1::DeleteUploadRequest { digest: request.job_id })
                .await
                .map(|_| 0),
            None => stub.delete(request).await.map(|response| response.into_inner().count),
        };
        deleted.map_err(refusal)
    }

    pub(crate) async fn list(&self, request: v1::ListRequest, limit: u32) -> Result<Vec<Job>> {
        self.check_age(!request.batch_id.is_empty())?;
        let jobs = self.pages(limit, async |stub, page_size, page_token| {
            let request = v1::ListRequest { page_size, page_token, ..request.clone() };
            let page = stub.list(request).await?.into_inner();
            Ok((page.jobs, page.next_page_token))
        });
        jobs.await?.into_iter().map(|job| Ok(Some(job).try_into()?)).collect()
    }
}
