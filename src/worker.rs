//! Claims a job, supervises its solve in a child process, and records the outcome.

mod attempt;
pub(crate) mod child;
mod janitor;
mod memory;
mod process;
mod wire;

use std::sync::Arc;
use std::time::Duration;

pub(crate) use memory::Budget;
use tokio_util::sync::CancellationToken;
use tracing::{Instrument, Span, error, error_span, info, warn};

use self::attempt::End;
use crate::metrics::Metrics;
use crate::sequence::Limits;
use crate::store::{Claim, Lease, Outcome, POLL, Retry, Store, StoreError};

/// How jobs are run and kept.
#[derive(Clone)]
pub(crate) struct Policy {
    /// How long a job stays with a worker that has stopped renewing its lease.
    pub(crate) lease: Duration,
    pub(crate) retry: Retry,
    pub(crate) time_limit: Duration,
    pub(crate) limits: Limits,
    pub(crate) memory: Budget,
    pub(crate) keep_jobs: Duration,
    pub(crate) keep_uploads: Duration,
}

#[derive(Clone)]
pub(crate) struct Worker {
    pub(crate) store: Store,
    pub(crate) policy: Policy,
    pub(crate) metrics: Arc<Metrics>,
    /// Take no more jobs.
    pub(crate) stop: CancellationToken,
    /// Hand the running job back.
    pub(crate) abandon: CancellationToken,
}

/// At the level of errors, so that the id is there whatever the log's level.
fn span(lease: Lease) -> Span {
    error_span!("job", job_id = %lease.id, attempt = lease.attempt)
}

impl Worker {
    pub(crate) async fn run(self) {
        // A process that has had only small jobs is kept, since starting one takes longer.
        let mut process = None;
        let mut next = self.claim().await;
        while next.is_some() || !self.stop.is_cancelled() {
            next = match next {
                Some(claim) => {
                    let span = span(claim.lease);
                    let end = self.attempt(&claim, &mut process).instrument(span.clone()).await;
                    // Together, so that they share a commit.
                    tokio::join!(self.record(claim.lease, end).instrument(span), self.claim()).1
                }
                None => {
                    let idle = tokio::time::timeout(POLL, self.store.queued());
                    self.stop.run_until_cancelled(idle).await;
                    self.claim().await
                }
            };
        }
    }

    async fn claim(&self) -> Option<Claim> {
        if self.stop.is_cancelled() {
            return None;
        }
        let claimed = self.store.claim(self.policy.lease).await;
        let claim = claimed.inspect_err(|error| error!(%error, "cannot claim a job")).ok()??;
        if claim.lease.attempt == 1 {
            self.metrics.waited(claim.waited);
        }
        Some(claim)
    }

    async fn record(&self, lease: Lease, end: End) {
        let recorded = match end {
            End::Done(outcome, draft) => match self.store.finish(lease, &outcome, draft).await {
                Ok(true) => return self.report(&outcome),
                Ok(false) => Ok(false),
                Err(error) => self.fault(lease, &format!("cannot store the result: {error}")).await,
            },
            End::Fault(fault) => self.fault(lease, &fault).await,
            End::Abandoned => self.store.hand_back(lease).await.inspect(|_| info!("handed back")),
            End::Lost => Ok(false),
        };
        match recorded {
            Ok(true) => {}
            Ok(false) => info!("dropped: the job was cancelled, or its lease ran out"),
            Err(error) => error!(%error, "the job will run again when its lease ends"),
        }
    }

    fn report(&self, outcome: &Outcome) {
        self.metrics.count(outcome.state().name());
        match outcome {
            Outcome::Summary(summary) => {
                info!(steps = summary.steps, lower_bound = summary.lower_bound, "succeeded");
            }
            Outcome::Verdict(verdict) => info!(holds = verdict.holds, "succeeded"),
            Outcome::Error(failure) => info!(reason = %failure.reason, "failed: {failure}"),
        }
    }

    /// Returns whether the lease still held.
    async fn fault(&self, lease: Lease, fault: &str) -> Result<bool, StoreError> {
        let again = self.store.fault(lease, self.policy.retry, fault).await?;
        if let Some(again) = again {
            let outcome = if again { "retried" } else { "failed" };
            self.metrics.count(outcome);
            warn!("{outcome}: {fault}");
        }
        Ok(again.is_some())
    }
}
