//! Cancel and Delete: of one job, of a batch, of all that has some labels, or of all.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use tonic::{Code, Status};
use tracing::info;
use uuid::Uuid;

use super::error::{invalid, status};
use super::operator::Identity;
use super::service::{Service, batch_id, job_id};
use super::submit::labels;
use crate::job::State;
use crate::proto::v1::CancelResponse;
use crate::store::Filter;

pub(super) enum Scope {
    Job(Uuid),
    Many(Filter),
}

impl fmt::Display for Scope {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Job(id) => write!(out, "job {id}"),
            Self::Many(Filter { batch: Some(id), .. }) => write!(out, "batch {id}"),
            Self::Many(Filter { labels, .. }) if labels.is_empty() => write!(out, "all"),
            Self::Many(Filter { labels, .. }) => write!(out, "all with the labels {labels:?}"),
        }
    }
}

/// The fields that the two requests share.
pub(super) struct Selection {
    pub(super) job_id: String,
    pub(super) batch_id: String,
    pub(super) labels: HashMap<String, String>,
    pub(super) all: bool,
}

impl Service {
    /// With whose it is. `act` is for the log.
    pub(super) async fn scope(
        &self,
        identity: Identity,
        act: &str,
        Selection { job_id: job, batch_id: batch, labels: given, all }: Selection,
    ) -> Result<(Arc<str>, Scope), Status> {
        let id = if batch.is_empty() { &job } else { &batch };
        let identity = identity.for_id(&self.store, id).await?;
        let scope = match (&*job, &*batch, given.is_empty(), all) {
            // Also if nothing is set, which must never mean all.
            (_, "", true, false) => Scope::Job(job_id(&job)?),
            ("", _, true, false) => {
                let batch = Some(self.batch(&identity.owner, batch_id(&batch)?).await?.id);
                Scope::Many(Filter { batch, ..Filter::default() })
            }
            ("", "", false, false) | ("", "", true, true) => {
                Scope::Many(Filter { labels: labels(given)?, ..Filter::default() })
            }
            _ => return Err(invalid("set just one of job_id, batch_id, labels and all")),
        };
        identity.log_act(act, &scope);
        Ok((identity.owner, scope))
    }

    pub(super) async fn cancel_in(
        &self,
        owner: &str,
        scope: Scope,
    ) -> Result<CancelResponse, Status> {
        let (job, jobs, pairs) = match scope {
            Scope::Job(id) => {
                let has_ended_it = self.store.cancel(owner, id).await?;
                if has_ended_it {
                    info!(job_id = %id, ?owner, "cancelled");
                }
                (Some(self.job(owner, id).await?.into()), has_ended_it.into(), 0)
            }
            Scope::Many(filter) => {
                let (jobs, pairs) = self.store.cancel_all(owner, &filter).await?;
                info!(
                    batch_id = filter.batch.map(tracing::field::display),
                    ?owner,
                    jobs,
                    pairs,
                    "cancelled"
                );
                (None, jobs, pairs)
            }
        };
        (0..jobs).for_each(|_| self.metrics.count(State::Cancelled.name()));
        Ok(CancelResponse { job, count: jobs + pairs })
    }

    /// Returns how many jobs are gone.
    pub(super) async fn delete_in(&self, owner: &str, scope: Scope) -> Result<u64, Status> {
        match scope {
            Scope::Job(id) if self.store.delete(owner, id).await? => {
                info!(job_id = %id, ?owner, "deleted");
                Ok(1)
            }
            Scope::Job(id) => {
                let state = self.job(owner, id).await?.state;
                let message = format!("job {id} is {state}; cancel it first");
                Err(status(Code::FailedPrecondition, "JOB_NOT_ENDED", message))
            }
            Scope::Many(filter) => {
                self.refuse_open_batch(owner, &filter).await?;
                let jobs = self.store.delete_all(owner, &filter).await?;
                if filter.batch.is_none() && filter.labels.is_empty() {
                    self.store.delete_unnamed_uploads(owner).await?;
                }
                info!(
                    batch_id = filter.batch.map(tracing::field::display),
                    ?owner,
                    jobs,
                    "deleted"
                );
                // A retry may have opened it again meanwhile.
                self.refuse_open_batch(owner, &filter).await.map(|()| jobs)
            }
        }
    }

    async fn refuse_open_batch(&self, owner: &str, filter: &Filter) -> Result<(), Status> {
        if let Some(id) = filter.batch
            && self.store.batch(owner, id).await?.is_some_and(|batch| batch.ended.is_none())
        {
            let message = format!("batch {id} has not ended; cancel it first");
            return Err(status(Code::FailedPrecondition, "BATCH_NOT_ENDED", message));
        }
        Ok(())
    }
}
