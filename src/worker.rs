//! Claims a job, supervises its solve, and records the outcome.

use std::time::Duration;

use tokio::sync::watch;
use tokio_util::sync::CancellationToken;
use tracing::{Instrument, error, info, info_span, warn};

use crate::pipeline::{self, Failure, Reason};
use crate::report::Settings;
use crate::report::Summary;
use crate::sequence::Limits;
use crate::solver::Phase;
use crate::store::{Lease, ScriptChunk, Side, Store, StoreError, StoredInput};

/// Attempts count at the claim, so a job that kills its server cannot do so for ever.
const MAX_ATTEMPTS: u32 = 3;
/// How often an idle worker looks for lapsed leases and for jobs from other processes.
const POLL: Duration = Duration::from_millis(500);
/// How often a busy worker looks whether there is a phase to record or a lease to renew.
const TICK: Duration = Duration::from_millis(100);

type Outcome = Result<(Summary, Vec<ScriptChunk>), Failure>;

#[derive(Clone)]
pub(crate) struct Worker {
    pub(crate) store: Store,
    /// How long a job stays with a worker that has stopped renewing its lease.
    pub(crate) term: Duration,
    pub(crate) limits: Limits,
    pub(crate) stop: CancellationToken,
}

impl Worker {
    pub(crate) async fn run(self) {
        while !self.stop.is_cancelled() {
            match self.store.claim(self.term).await {
                Ok(Some(claim)) => {
                    let span = info_span!("job", id = %claim.id, attempt = claim.lease.attempt);
                    if let Err(error) = self.work(claim.lease).instrument(span.clone()).await {
                        error!(parent: &span, %error, "the job will run again when its lease ends");
                    }
                    continue;
                }
                Ok(None) => {}
                Err(error) => error!(%error, "cannot claim a job"),
            }
            let idle = tokio::time::timeout(POLL, self.store.queued());
            self.stop.run_until_cancelled(idle).await;
        }
    }

    async fn work(&self, lease: Lease) -> Result<(), StoreError> {
        info!("started");
        let (phase, phases) = watch::channel(Phase::Reading);
        let outcome = tokio::select! {
            outcome = self.attempt(lease, phase) => outcome?,
            () = self.keep(lease, phases) => {
                warn!("another worker has taken the job");
                return Ok(());
            }
            () = self.stop.cancelled() => {
                info!("handed back");
                return self.store.hand_back(lease).await;
            }
        };
        match (self.store.finish(lease, &outcome).await?, outcome) {
            (false, _) => warn!("another worker has taken the job"),
            (true, Ok((summary, _))) => info!(summary.steps, summary.lower_bound, "succeeded"),
            (true, Err(failure)) => info!(reason = %failure.reason, "failed: {failure}"),
        }
        Ok(())
    }

    async fn attempt(
        &self,
        lease: Lease,
        phase: watch::Sender<Phase>,
    ) -> Result<Outcome, StoreError> {
        if lease.attempt > MAX_ATTEMPTS {
            let message = format!(
                "the job was started {MAX_ATTEMPTS} times, and each time its server died or could \
                 not store the result; it may need more memory or disk than the server has"
            );
            return Ok(Err(internal(message)));
        }
        let (options, inputs) = self.store.request(lease).await?;
        let limits = self.limits;
        let solved = tokio::task::spawn_blocking(move || solve(&options, limits, inputs, &phase));
        Ok(solved.await.unwrap_or_else(|panic| Err(internal(panic))))
    }

    /// Renews the lease and records each phase. Returns once the lease is lost.
    async fn keep(&self, lease: Lease, phases: watch::Receiver<Phase>) {
        let (mut recorded, mut renewed) = (Phase::Reading, tokio::time::Instant::now());
        loop {
            tokio::time::sleep(TICK).await;
            let phase = *phases.borrow();
            if phase == recorded && renewed.elapsed() < self.term / 4 {
                continue;
            }
            match self.store.renew(lease, self.term, phase).await {
                Ok(true) => (recorded, renewed) = (phase, tokio::time::Instant::now()),
                Ok(false) => return,
                Err(error) => warn!(%error, "cannot renew the lease"),
            }
        }
    }
}

fn solve(
    options: &Settings,
    limits: Limits,
    inputs: Vec<StoredInput>,
    phase: &watch::Sender<Phase>,
) -> Outcome {
    let (mut initial, mut targets) = (Vec::new(), Vec::new());
    for input in inputs {
        let side = match input.side {
            Side::Initial => &mut initial,
            Side::Target => &mut targets,
        };
        side.push(input.unpack().map_err(internal)?);
    }
    let watch = |next: Phase| phase.send_modify(|phase| *phase = next);
    let (summary, script) = pipeline::run([initial, targets], options, limits, &watch)?;
    watch(Phase::Storing);
    Ok((summary, ScriptChunk::pack(&script).map_err(internal)?))
}

fn internal(error: impl ToString) -> Failure {
    Failure::new(Reason::Internal, error)
}
