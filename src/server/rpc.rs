//! The RPCs of `chiasma.v1.ChiasmaService`. The longer ones go on in files of their own.

use std::time::Duration;

use tonic::codegen::BoxStream;
use tonic::{Code, Request, Response, Status, Streaming};

use super::bulk::Selection;
use super::error::{invalid, status};
use super::gate::{Caller, open};
use super::service::{Service, batch_id, job_id};
use super::upload::digest;
use crate::proto::v1::chiasma_service_server::ChiasmaService;
use crate::proto::{MAX_REQUEST, v1};
use crate::store::Change;

type Reply<T> = Result<Response<T>, Status>;

#[tonic::async_trait]
impl ChiasmaService for Service {
    type WatchStream = BoxStream<v1::WatchResponse>;
    type FetchStream = BoxStream<v1::FetchResponse>;
    type EventsStream = BoxStream<v1::EventsResponse>;
    type FetchScriptStream = BoxStream<v1::FetchScriptResponse>;
    type FetchBatchStream = BoxStream<v1::FetchBatchResponse>;
    type FetchRearrangementsStream = BoxStream<v1::FetchRearrangementsResponse>;
    type ReportStream = BoxStream<v1::ReportResponse>;

    async fn submit(&self, request: Request<v1::SubmitRequest>) -> Reply<v1::SubmitResponse> {
        let (Caller { owner, .. }, request) = open(request)?;
        let job_id = self.accept(&owner, request.try_into()?).await?.to_string();
        Ok(Response::new(v1::SubmitResponse { job_id }))
    }

    async fn verify(&self, request: Request<v1::VerifyRequest>) -> Reply<v1::VerifyResponse> {
        let (Caller { owner, .. }, request) = open(request)?;
        let job_id = self.accept(&owner, request.try_into()?).await?.to_string();
        Ok(Response::new(v1::VerifyResponse { job_id }))
    }

    async fn retry(&self, request: Request<v1::RetryRequest>) -> Reply<v1::RetryResponse> {
        let (Caller { owner, .. }, request) = open(request)?;
        let id = self.run_again(&owner, job_id(&request.job_id)?, request.request_id).await?;
        Ok(Response::new(v1::RetryResponse { job_id: id.to_string() }))
    }

    async fn status(&self, request: Request<v1::StatusRequest>) -> Reply<v1::StatusResponse> {
        let (Caller { identity, deadline, .. }, request) = open(request)?;
        let id = job_id(&request.job_id)?;
        let owner = identity.for_id(&self.store, &request.job_id).await?.owner;
        let mut job = match wait(request.wait)? {
            None => self.job(&owner, id).await?,
            Some(wait) => self.wait(&owner, id, wait, deadline).await?,
        };
        self.note_full_disk(&mut job);
        Ok(Response::new(v1::StatusResponse { job: Some(job.into()) }))
    }

    async fn watch(&self, request: Request<v1::WatchRequest>) -> Reply<Self::WatchStream> {
        let (Caller { owner, .. }, request) = open(request)?;
        self.follow(owner, job_id(&request.job_id)?).await.map(Response::new)
    }

    async fn events(&self, request: Request<v1::EventsRequest>) -> Reply<Self::EventsStream> {
        let (Caller { owner, .. }, request) = open(request)?;
        self.listen(owner, request).await.map(Response::new)
    }

    async fn fetch(&self, request: Request<v1::FetchRequest>) -> Reply<Self::FetchStream> {
        let (Caller { owner, .. }, request) = open(request)?;
        let job = self.job(&owner, job_id(&request.job_id)?).await?;
        self.result(owner, job, &request).map(Response::new)
    }

    async fn fetch_script(
        &self,
        request: Request<v1::FetchScriptRequest>,
    ) -> Reply<Self::FetchScriptStream> {
        let (Caller { owner, .. }, request) = open(request)?;
        let job = self.job(&owner, job_id(&request.job_id)?).await?;
        self.script_file(owner, job).map(Response::new)
    }

    async fn fetch_rearrangements(
        &self,
        request: Request<v1::FetchRearrangementsRequest>,
    ) -> Reply<Self::FetchRearrangementsStream> {
        let (Caller { owner, .. }, request) = open(request)?;
        self.rearrangements(owner, request).await.map(Response::new)
    }

    async fn report(&self, request: Request<v1::ReportRequest>) -> Reply<Self::ReportStream> {
        let (Caller { owner, .. }, request) = open(request)?;
        let job = self.job(&owner, job_id(&request.job_id)?).await?;
        self.draw(owner, job, request).await.map(Response::new)
    }

    async fn cancel(&self, request: Request<v1::CancelRequest>) -> Reply<v1::CancelResponse> {
        let (Caller { identity, .. }, request) = open(request)?;
        let v1::CancelRequest { job_id, batch_id, labels, all } = request;
        let selection = Selection { job_id, batch_id, labels, all };
        let (owner, scope) = self.scope(identity, "cancel", selection).await?;
        self.cancel_in(&owner, scope).await.map(Response::new)
    }

    async fn list(&self, request: Request<v1::ListRequest>) -> Reply<v1::ListResponse> {
        let (Caller { owner, .. }, request) = open(request)?;
        self.page(&owner, request).await.map(Response::new)
    }

    async fn delete(&self, request: Request<v1::DeleteRequest>) -> Reply<v1::DeleteResponse> {
        let (Caller { identity, .. }, request) = open(request)?;
        let v1::DeleteRequest { job_id, batch_id, labels, all } = request;
        let selection = Selection { job_id, batch_id, labels, all };
        let (owner, scope) = self.scope(identity, "delete", selection).await?;
        Ok(Response::new(v1::DeleteResponse { count: self.delete_in(&owner, scope).await? }))
    }

    async fn submit_batch(
        &self,
        request: Request<v1::SubmitBatchRequest>,
    ) -> Reply<v1::SubmitBatchResponse> {
        let (Caller { owner, .. }, request) = open(request)?;
        let batch_id = self.accept_batch(owner, request).await?.to_string();
        Ok(Response::new(v1::SubmitBatchResponse { batch_id }))
    }

    async fn retry_batch(
        &self,
        request: Request<v1::RetryBatchRequest>,
    ) -> Reply<v1::RetryBatchResponse> {
        let (Caller { owner, .. }, request) = open(request)?;
        let id = self.batch(&owner, batch_id(&request.batch_id)?).await?.id;
        let count = self.store.retry_batch(&owner, id).await??;
        tracing::info!(batch_id = %id, pairs = count, "queued again");
        Ok(Response::new(v1::RetryBatchResponse { count }))
    }

    async fn batch_status(
        &self,
        request: Request<v1::BatchStatusRequest>,
    ) -> Reply<v1::BatchStatusResponse> {
        let (Caller { identity, deadline, .. }, request) = open(request)?;
        let id = batch_id(&request.batch_id)?;
        let owner = identity.for_id(&self.store, &request.batch_id).await?.owner;
        let mut batch = match wait(request.wait)? {
            None => self.batch(&owner, id).await?,
            Some(wait) => self.wait_for_batch(&owner, id, wait, deadline).await?,
        };
        self.note_full_storage(&owner, [&mut batch]).await?;
        Ok(Response::new(v1::BatchStatusResponse { batch: Some(batch.into()) }))
    }

    async fn fetch_batch(
        &self,
        request: Request<v1::FetchBatchRequest>,
    ) -> Reply<Self::FetchBatchStream> {
        let (Caller { owner, .. }, request) = open(request)?;
        let mut batch = self.batch(&owner, batch_id(&request.batch_id)?).await?;
        self.note_full_storage(&owner, [&mut batch]).await?;
        self.table(&owner, batch, request.row_offset).map(Response::new)
    }

    async fn list_batches(
        &self,
        request: Request<v1::ListBatchesRequest>,
    ) -> Reply<v1::ListBatchesResponse> {
        let (Caller { owner, .. }, request) = open(request)?;
        self.page_of_batches(&owner, request).await.map(Response::new)
    }

    async fn upload(
        &self,
        request: Request<Streaming<v1::UploadRequest>>,
    ) -> Reply<v1::UploadResponse> {
        let (Caller { owner, .. }, parts) = open(request)?;
        self.receive(&owner, parts).await?;
        Ok(Response::new(v1::UploadResponse {}))
    }

    async fn upload_status(
        &self,
        request: Request<v1::UploadStatusRequest>,
    ) -> Reply<v1::UploadStatusResponse> {
        let (Caller { owner, .. }, request) = open(request)?;
        let upload = self.store.upload(&owner, &digest(&request.digest)?).await?;
        let (stored, complete) =
            upload.map_or((0, false), |upload| (upload.stored, upload.complete));
        Ok(Response::new(v1::UploadStatusResponse { stored, complete }))
    }

    async fn list_uploads(
        &self,
        request: Request<v1::ListUploadsRequest>,
    ) -> Reply<v1::ListUploadsResponse> {
        let (Caller { owner, .. }, request) = open(request)?;
        self.page_of_uploads(&owner, request).await.map(Response::new)
    }

    async fn delete_upload(
        &self,
        request: Request<v1::DeleteUploadRequest>,
    ) -> Reply<v1::DeleteUploadResponse> {
        let (Caller { owner, identity, .. }, request) = open(request)?;
        let digest = digest(&request.digest)?;
        identity.log_act("delete the upload", &digest);
        let missing =
            || status(Code::NotFound, "UPLOAD_MISSING", format!("there is no upload {digest}"));
        let upload = self.store.upload(&owner, &digest).await?.ok_or_else(missing)?;
        if !self.store.change_upload(upload.key, Change::Delete).await? {
            let message = format!("stored jobs or batches name {digest}; delete them first");
            return Err(status(Code::FailedPrecondition, "UPLOAD_IN_USE", message));
        }
        Ok(Response::new(v1::DeleteUploadResponse {}))
    }

    async fn info(&self, request: Request<v1::InfoRequest>) -> Reply<v1::InfoResponse> {
        let (Caller { owner, .. }, _) = open(request)?;
        let (usage, policy) = (self.store.usage(&owner).await?, &self.policy);
        let quota = usage.quota(self.quota);
        Ok(Response::new(v1::InfoResponse {
            version: env!("CARGO_PKG_VERSION").into(),
            owner: owner.to_string(),
            open_jobs: usage.open_jobs,
            stored_bytes: usage.bytes,
            limits: Some(v1::Limits {
                request_bytes: MAX_REQUEST as u64,
                input_bytes: policy.limits.bytes,
                records: policy.limits.records,
                name_bytes: policy.limits.name.into(),
                open_jobs: quota.open_jobs,
                stored_bytes: quota.bytes,
                memory_bytes: policy.memory.bytes(),
                time_limit: policy.time_limit.try_into().ok(),
                keep_jobs: self.retention.jobs.try_into().ok(),
                keep_uploads: self.retention.uploads.try_into().ok(),
                url_prefixes: policy.urls.prefixes(&owner),
                running_jobs: self.store.max_running(&owner).await?,
                open_pairs: usage.max_pairs,
            }),
        }))
    }

    async fn list_owners(
        &self,
        request: Request<v1::ListOwnersRequest>,
    ) -> Reply<v1::ListOwnersResponse> {
        let (Caller { identity, .. }, request) = open(request)?;
        let operator = identity.operator()?;
        tracing::info!(?operator, "an operator lists the owners");
        self.page_of_owners(request).await.map(Response::new)
    }
}

fn wait(asked: Option<prost_types::Duration>) -> Result<Option<Duration>, Status> {
    asked.map(Duration::try_from).transpose().map_err(|_| invalid("wait must not be negative"))
}
