//! Claims a job, supervises its solve in a child process, and records the outcome.

mod attempt;
mod budget;
pub(crate) mod child;
mod inputs;
mod janitor;
mod memory;
mod process;
mod seats;
mod wire;

use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

pub(crate) use budget::{Budget, Reservation};
use futures_util::future::join_all;
pub(crate) use memory::Ceiling;
pub(crate) use seats::Seats;
use tokio::time::Instant;
use tokio_util::sync::CancellationToken;
use tracing::{Instrument, Span, error, error_span, info, warn};

use self::attempt::{Desk, End};
use crate::job::{Outcome, State};
use crate::metrics::Metrics;
use crate::store::{Claim, Demand, Lease, POLL, Retry, Store, StoreError};
use crate::urls::Urls;
use chiasma_core::sequence::Limits;

/// A tiny job takes less time than a commit. So while jobs are brief, a worker claims and records
/// several at once.
const MOST_CLAIMS: usize = 32;
const BRIEF: Duration = Duration::from_millis(100);
/// How long a result waits for a database that is away, as for a restart.
const PATIENCE: Duration = Duration::from_secs(300);

/// How jobs are run.
#[derive(Clone)]
pub(crate) struct Policy {
    /// How long a job stays with a worker that has stopped renewing its lease.
    pub(crate) lease: Duration,
    pub(crate) retry: Retry,
    pub(crate) time_limit: Duration,
    pub(crate) limits: Limits,
    pub(crate) memory: Budget,
    pub(crate) ceiling: Ceiling,
    /// How long a job that is too large for every live worker waits for another.
    pub(crate) worker_wait: Duration,
    /// The bytes that one owner may have stored.
    pub(crate) max_stored: u64,
    /// The most that one solve uses.
    pub(crate) threads: usize,
    pub(crate) urls: Urls,
}

#[derive(Clone)]
pub(crate) struct Worker {
    pub(crate) store: Store,
    pub(crate) policy: Policy,
    pub(crate) metrics: Arc<Metrics>,
    pub(crate) seats: Seats,
    /// Take no more jobs.
    pub(crate) stop: CancellationToken,
    /// Hand the running job back.
    pub(crate) abandon: CancellationToken,
}

/// At the level of errors, so that the id is there whatever the log's level.
fn span(lease: Lease) -> Span {
    error_span!("job", job_id = %lease.id, attempt = lease.attempt)
}

/// Outlasts a database that is away. `call` must be safe to repeat.
macro_rules! patiently {
    ($call:expr) => {{
        let deadline = tokio::time::Instant::now() + $crate::worker::PATIENCE;
        loop {
            match $call.await {
                Err($crate::store::StoreError::Away(_))
                    if tokio::time::Instant::now() < deadline =>
                {
                    tokio::time::sleep($crate::store::POLL).await;
                }
                done => break done,
            }
        }
    }};
}

use patiently;

impl Worker {
    pub(crate) async fn run(self) {
        while let Some(seat) = self.stop.run_until_cancelled(self.seats.take()).await {
            self.run_seated(Desk { seat: Some(seat), idle: None }).await;
            tokio::task::yield_now().await;
        }
    }

    /// Until the node stops, or the seat has passed to another worker or is wanted by one.
    async fn run_seated(&self, mut desk: Desk) {
        let mut claims = self.claim(1).await;
        while !claims.is_empty() || self.takes_jobs() {
            if claims.is_empty() {
                tokio::select! {
                    _ = tokio::time::timeout(POLL, self.store.queued()) => {}
                    () = self.seats.until_wanted() => {}
                    () = self.stop.cancelled() => {}
                }
            }
            let (size, start) = (claims.len(), Instant::now());
            let ends = self.work(claims, start + BRIEF, &mut desk).await;
            if desk.seat.is_none() {
                return self.record_all(ends).await;
            }
            let spent = start.elapsed();
            claims = if spent < BRIEF {
                // Others wait for all of them, so they are few enough to be over well within the time.
                let fit = (size as f64 * (BRIEF / 2).div_duration_f64(spent)) as usize;
                self.record_and_claim(ends, fit.min(2 * size).clamp(1, MOST_CLAIMS)).await
            } else {
                // In turn, so that the next claim sees what a large result has added to the usage.
                self.record_all(ends).await;
                self.claim(1).await
            };
        }
    }

    /// Together, so that they can share a commit. Nothing renews the new leases yet, so they are
    /// given up if the recording is held up.
    async fn record_and_claim(&self, ends: Vec<(Lease, End)>, most: usize) -> Vec<Claim> {
        let recorded = CancellationToken::new();
        let record = async {
            self.record_all(ends).await;
            recorded.cancel();
        };
        let claim = async {
            let mut claims = self.claim(most).await;
            if tokio::time::timeout(POLL, recorded.cancelled()).await.is_err() {
                let unstarted = claims.drain(..).map(|claim| (claim.lease, End::Abandoned));
                self.record_all(unstarted.collect()).await;
            }
            claims
        };
        tokio::join!(record, claim).1
    }

    fn takes_jobs(&self) -> bool {
        !self.stop.is_cancelled() && !self.seats.is_wanted()
    }

    async fn claim(&self, most: usize) -> Vec<Claim> {
        if !self.takes_jobs() {
            return Vec::new();
        }
        // While one job waits for memory, no other is taken that would have to.
        let budget = &self.policy.memory;
        let memory = if self.seats.has_waiting_job() { budget.available() } else { budget.bytes() };
        let demand = Demand { term: self.policy.lease, most: most as u32, memory };
        let claimed = self.store.claim(demand).await;
        claimed.inspect_err(|error| error!(%error, "cannot claim a job")).unwrap_or_default()
    }

    /// Runs the jobs one after another. One that runs past the deadline holds up no other: those
    /// that are done are recorded then, and the rest are handed back.
    async fn work(
        &self,
        claims: Vec<Claim>,
        deadline: Instant,
        desk: &mut Desk,
    ) -> Vec<(Lease, End)> {
        let (mut waiting, mut ends) = (claims.into_iter(), Vec::new());
        while let Some(claim) = waiting.next() {
            if desk.seat.is_none() {
                ends.push((claim.lease, End::Abandoned));
                continue;
            }
            let mut attempt = pin!(self.attempt(&claim, desk).instrument(span(claim.lease)));
            let end = match tokio::time::timeout_at(deadline, &mut attempt).await {
                Ok(end) => end,
                Err(_) => {
                    ends.extend(waiting.by_ref().map(|claim| (claim.lease, End::Abandoned)));
                    tokio::join!(attempt, self.record_all(std::mem::take(&mut ends))).0
                }
            };
            ends.push((claim.lease, end));
        }
        ends
    }

    async fn record_all(&self, ends: Vec<(Lease, End)>) {
        join_all(
            ends.into_iter().map(|(lease, end)| self.record(lease, end).instrument(span(lease))),
        )
        .await;
    }

    async fn record(&self, lease: Lease, end: End) {
        let recorded = match end {
            End::Done(outcome, script) => {
                match patiently!(self.store.finish(lease, &outcome, &script)) {
                    Ok(true) => return self.report(&outcome),
                    Ok(false) => Ok(false),
                    Err(error) => {
                        self.fault(lease, &format!("cannot store the result: {error}")).await
                    }
                }
            }
            End::Fault(fault) => self.fault(lease, &fault).await,
            End::Abandoned => {
                self.store.hand_back(lease, None).await.inspect(|_| info!("handed back"))
            }
            End::NoRoom => self.store.pause_batches(lease).await,
            End::Short(bytes, failure) => {
                let handed = patiently!(self.store.hand_back(lease, Some((bytes, &failure))));
                handed.inspect(|_| info!("handed back: {failure}"))
            }
            End::Cached => {
                self.metrics.count("cached");
                return info!("succeeded, from the result of an identical job");
            }
            End::Lost => Ok(false),
        };
        match recorded {
            Ok(true) => {}
            Ok(false) => info!("dropped: the job has ended, or its lease ran out"),
            Err(error) => error!(%error, "the job will run again when its lease ends"),
        }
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
