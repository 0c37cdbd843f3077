//! What every call works with.

use std::sync::Arc;

use tokio_util::sync::CancellationToken;
use tonic::{Code, Status};
use uuid::Uuid;

use super::error::status;
use crate::job::Job;
use crate::metrics::Metrics;
use crate::store::{Quota, Retention, Store};
use crate::worker::Policy;

#[derive(Clone)]
pub(super) struct Service {
    pub(super) store: Store,
    pub(super) policy: Policy,
    pub(super) quota: Quota,
    pub(super) retention: Retention,
    pub(super) metrics: Arc<Metrics>,
    pub(super) stop: CancellationToken,
}

impl Service {
    pub(super) async fn job(&self, owner: &str, id: Uuid) -> Result<Job, Status> {
        let missing = || status(Code::NotFound, "JOB_NOT_FOUND", format!("no job has the id {id}"));
        self.store.job(owner, id).await?.ok_or_else(missing)
    }
}
