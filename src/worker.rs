//! Claims a job, supervises its solve in a child process, and records the outcome.

mod attempt;
mod budget;
pub(crate) mod child;
mod countdown;
mod inputs;
mod janitor;
mod lease;
mod memory;
mod process;
mod reader;
mod record;
mod seats;
mod wire;

use std::sync::Arc;
use std::time::Duration;

pub(crate) use budget::{Budget, Reservation};
pub(crate) use memory::Ceiling;
pub(crate) use seats::Seats;
use tokio::time::Instant;
use tokio_util::sync::CancellationToken;
use tracing::{Instrument, Span, error, error_span};

use self::attempt::Desk;
use self::record::End;
use crate::metrics::Metrics;
use crate::store::{Claim, Demand, Lease, POLL, Retry, Store};
use crate::throttle::Throttle;
use crate::urls::Urls;
use chiasma_core::sequence::Limits;

/// A tiny job takes less time than a commit. So while jobs are brief, a worker claims and records
/// several at once.
const MOST_CLAIMS: usize = 32;
const BRIEF: Duration = Duration::from_millis(100);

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
    /// How long a job waits for room, or for a disk, a bucket or the database that is away.
    pub(crate) outage_wait: Duration,
    /// The bytes that an owner may have stored, unless they have a limit of their own.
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
    /// For the log, since an outage holds up many jobs again and again.
    pub(crate) holds: Arc<Throttle>,
    /// Take no more jobs.
    pub(crate) stop: CancellationToken,
    /// Hand the running job back.
    pub(crate) abandon: CancellationToken,
}

/// At the level of errors, so that the id is there whatever the log's level.
fn span(lease: Lease) -> Span {
    error_span!("job", job_id = %lease.id, attempt = lease.attempt)
}

/// Outlasts a database that is away, and for the time `if_full` one that has no room. `call` must be safe
/// to repeat.
macro_rules! patiently {
    ($worker:expr, $call:expr) => {
        patiently!($worker, $call, std::time::Duration::ZERO)
    };
    ($worker:expr, $call:expr, $if_full:expr) => {{
        use $crate::store::StoreError::{Away, Full};
        let (start, longest) = (tokio::time::Instant::now(), $worker.policy.outage_wait);
        loop {
            match $call.await {
                Err(Away(_)) if start.elapsed() < longest => {}
                Err(Full) if start.elapsed() < longest.min($if_full) => {}
                done => break done,
            }
            tokio::time::sleep($crate::store::POLL).await;
        }
    }};
}

use patiently;

impl Worker {
    pub(crate) async fn run(self) {
        while let Some(seat) = self.stop.run_until_cancelled(self.seats.take()).await {
            Box::pin(self.run_seated(Desk { seat: Some(seat), idle: None })).await;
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
            let is_rationed = claims.iter().any(|claim| claim.is_rationed);
            let ends = self.work(claims, start + BRIEF, &mut desk).await;
            if desk.seat.is_none() {
                return self.record_all(ends).await;
            }
            let spent = start.elapsed();
            // Others wait for all of them, so they are few enough to be over well within the time.
            let fit = (size as f64 * (BRIEF / 2).div_duration_f64(spent)) as usize;
            let most = fit.min(2 * size).clamp(1, MOST_CLAIMS);
            claims = if spent < BRIEF && !is_rationed {
                self.record_and_claim(ends, most).await
            } else {
                // In turn, so that the next claim sees what a large result has added to the usage, and
                // that these jobs no longer run.
                self.record_all(ends).await;
                self.claim(if spent < BRIEF { most } else { 1 }).await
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
            let mut attempt = Box::pin(self.attempt(&claim, desk).instrument(span(claim.lease)));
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
}
