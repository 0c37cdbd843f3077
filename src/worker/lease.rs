//! What any work on a claimed job goes on under, be it reading or solving.

use std::panic::AssertUnwindSafe;
use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use tokio::sync::watch;
use tokio::time::{Instant, timeout};
use tracing::{debug, warn};

use super::Worker;
use super::child::panic_message;
use super::record::End;
use crate::job::{Phase, Reason};
use crate::store::{Claim, Lease, POLL, Wait};

/// How often a job's memory and phase are looked at.
pub(super) const TICK: Duration = Duration::from_millis(50);
pub(super) const ROOM: &str =
    "room in its owner's storage; delete jobs or uploads, or have its limit raised";

impl Worker {
    /// `work` is dropped if the lease is lost or the node gives up. A panic in it ends only the attempt.
    pub(super) async fn under_lease(
        &self,
        claim: &Claim,
        phase: &watch::Sender<Phase>,
        work: BoxFuture<'_, End>,
    ) -> End {
        debug!("started");
        claim.waited.inspect(|&waited| self.metrics.waited(waited));
        // Queued jobs would otherwise add their results without end.
        if claim.stored > claim.max_stored.unwrap_or(self.policy.max_stored) {
            return End::Held(Wait { what: ROOM.into(), is_common: true }, Reason::TooLarge);
        }
        let work = async {
            if claim.waits_for.as_deref() == Some(ROOM) {
                self.end_wait(claim).await;
            }
            work.await
        };
        tokio::select! {
            end = AssertUnwindSafe(work).catch_unwind() => end.unwrap_or_else(|panic| {
                // Its text may have the node's settings, so it is for the log alone.
                warn!("panicked: {}", panic_message(&*panic));
                End::Fault("the worker panicked; the server's log has the cause".into())
            }),
            () = self.keep(claim.lease, phase) => End::Lost,
            () = self.abandon.cancelled() => End::Abandoned,
        }
    }

    /// If this fails, the other jobs only go on a little later.
    pub(super) async fn end_wait(&self, claim: &Claim) {
        if let Some(what) = &claim.waits_for {
            self.store.end_wait(claim.lease, what).await.ok();
        }
    }

    /// Renews the lease and records each phase. Returns once the lease is lost.
    async fn keep(&self, lease: Lease, phase: &watch::Sender<Phase>) {
        let mut changes = self.store.changes(lease.id);
        let (mut recorded, mut renewed, mut checked) =
            (Phase::Reading, Instant::now(), Instant::now());
        let mut has_failed = false;
        loop {
            let is_hinted = timeout(TICK, changes.changed()).await.is_ok();
            let phase = *phase.borrow();
            let is_time = checked.elapsed() > POLL.min(self.policy.lease / 4);
            let is_due = phase != recorded || renewed.elapsed() > self.policy.lease / 4;
            let holds = if is_due && (is_time || !has_failed) {
                checked = Instant::now();
                let holds = self.store.renew(lease, self.policy.lease, phase).await;
                holds.inspect(|_| (recorded, renewed) = (phase, checked))
            } else if is_hinted && !has_failed || is_time {
                checked = Instant::now();
                self.store.holds(lease).await
            } else {
                continue;
            };
            match &holds {
                Ok(false) => return,
                Err(error) if !has_failed => warn!(%error, "cannot renew the lease"),
                _ => {}
            }
            has_failed = holds.is_err();
        }
    }
}
