//! How an attempt can end, and what is then written of its job.

use std::time::Duration;

use futures_util::future::join_all;
use tokio::time::{Instant, sleep};
use tracing::{Instrument, error, info, warn};

use super::{Worker, patiently, span};
use crate::job::{Failure, Outcome, Phase, Reason, State};
use crate::store::{Lease, POLL, PendingResult, StoreError, Wait};

pub(super) enum End {
    /// With the time that it took.
    Done(Box<Outcome>, PendingResult, Duration),
    /// It has been ended with the result of an identical job.
    Cached,
    /// Its URLs have been read, and it is ready to be solved.
    Read,
    /// The machine's doing, so worth another try.
    Fault(String),
    /// No fault of the job's, so it costs no attempt. With the reason in case it lasts too long.
    Held(Wait, Reason),
    /// The job was cancelled, or another worker has it.
    Lost,
    Abandoned,
    /// It needs this many bytes, which this node does not have, or not now. With its error in case
    /// no node has them.
    Short(u64, Failure),
}

impl From<Failure> for End {
    fn from(failure: Failure) -> Self {
        Self::Done(Box::new(Outcome::Error(failure)), PendingResult::default(), Duration::ZERO)
    }
}

impl From<StoreError> for End {
    fn from(error: StoreError) -> Self {
        match error {
            StoreError::Full => Self::Held(Wait::for_the_disk(), Reason::Internal),
            StoreError::Away(error) => {
                warn!(error, "the database has been away for too long");
                Self::Fault("the database was away for too long".into())
            }
            _ => Self::Fault(error.to_string()),
        }
    }
}

/// What a write has come to: whether the lease still held.
type Recorded = Result<bool, StoreError>;

impl Worker {
    pub(super) async fn record_all(&self, ends: Vec<(Lease, End)>) {
        join_all(
            ends.into_iter().map(|(lease, end)| self.record(lease, end).instrument(span(lease))),
        )
        .await;
    }

    pub(super) async fn record(&self, lease: Lease, mut end: End) {
        let recorded = loop {
            // A lease that lapsed would cost an attempt, so small writes wait for room as well.
            break match end {
                End::Done(outcome, script, took) => {
                    match self.store_result(lease, &outcome, &script, took).await {
                        Ok(is_stored) => Ok(is_stored),
                        Err(error) => {
                            end = error.into();
                            continue;
                        }
                    }
                }
                End::Fault(fault) => patiently!(self, self.fault(lease, &fault), Duration::MAX),
                End::Held(wait, reason) => self.hold(lease, &wait, reason).await,
                End::Read => patiently!(self, self.store.hand_back(lease, None), Duration::MAX),
                End::Abandoned => {
                    patiently!(self, self.store.hand_back(lease, None), Duration::MAX)
                        .inspect(|_| info!("handed back"))
                }
                End::Short(bytes, failure) => {
                    let need = Some((bytes, &failure));
                    patiently!(self, self.store.hand_back(lease, need), Duration::MAX)
                        .inspect(|_| info!("handed back: {failure}"))
                }
                End::Cached => {
                    self.metrics.count("cached");
                    return info!("ended with the result of an identical job");
                }
                End::Lost => Ok(false),
            };
        };
        match recorded {
            Ok(true) => {}
            Ok(false) => info!("dropped: the job has ended, or its lease ran out"),
            Err(error) => error!(%error, "the job will run again when its lease ends"),
        }
    }

    /// A result waits for room for as long as it `took` to make. Longer, and one that can never fit would
    /// keep its worker from those that do.
    async fn store_result(
        &self,
        lease: Lease,
        outcome: &Outcome,
        script: &PendingResult,
        took: Duration,
    ) -> Recorded {
        let start = Instant::now();
        let is_stored = loop {
            match patiently!(self, self.store.finish(lease, outcome, script)) {
                Err(StoreError::Full) if start.elapsed() < took.min(self.policy.outage_wait) => {
                    // For a tiny job, this pause also keeps the worker from racing through the queue.
                    sleep(POLL.min(self.policy.lease / 4)).await;
                    self.store.renew(lease, self.policy.lease, Phase::Storing).await.ok();
                }
                done => break done?,
            }
        };
        if is_stored {
            self.report(outcome);
        }
        Ok(is_stored)
    }

    async fn hold(&self, lease: Lease, wait: &Wait, reason: Reason) -> Recorded {
        let longest = self.policy.outage_wait;
        if patiently!(self, self.store.put_off(lease, wait, longest), Duration::MAX)? {
            self.metrics.count("held");
            if let Some(count) = self.holds.pass() {
                warn!(count, "waits for {}", wait.what);
            }
            return Ok(true);
        }
        let longest = humantime::format_duration(longest);
        let failure =
            Failure::new(reason, format!("gave up after {longest} of waiting for {}", wait.what));
        let (outcome, script) = (Outcome::Error(failure), PendingResult::default());
        self.store_result(lease, &outcome, &script, Duration::MAX).await
    }

    fn report(&self, outcome: &Outcome) {
        self.metrics.count(State::from(outcome).name());
        match outcome {
            Outcome::Summary(summary) => {
                info!(steps = summary.steps, lower_bound = summary.lower_bound, "succeeded");
            }
            Outcome::Verdict(verdict) => info!(holds = verdict.holds, "succeeded"),
            Outcome::Error(failure) => info!(reason = %failure.reason, "failed: {failure}"),
        }
    }

    pub(super) async fn fault(&self, lease: Lease, fault: &str) -> Recorded {
        let again = self.store.fault(lease, self.policy.retry, fault).await?;
        if let Some(again) = again {
            let outcome = if again { "retried" } else { "failed" };
            self.metrics.count(outcome);
            warn!("{outcome}: {fault}");
        }
        Ok(again.is_some())
    }
}
