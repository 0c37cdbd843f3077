//! The work that belongs to no one job: lapsed leases, jobs that no worker can hold, and retention.
//! It goes on until the node stops.

use std::time::Duration;

use tokio::time::{Instant, sleep};
use tracing::{Instrument, debug, error, info};
use uuid::Uuid;

use super::{Worker, span};
use crate::job::State;
use crate::store::{POLL, Retention, StoreError};

/// How long a node that has died may still count as a live worker.
const LONGEST_ANNOUNCED: Duration = Duration::from_secs(10);
const FIRST_RESPITE: Duration = Duration::from_secs(2);

impl Worker {
    pub(crate) async fn remove_expired(self, keep: Retention) {
        let pause = (keep.jobs.min(keep.uploads) / 2).clamp(POLL, Duration::from_secs(60));
        let rounds = async {
            loop {
                if let Err(error) = self.store.remove_expired(keep).await {
                    error!(%error, "cannot remove expired jobs and uploads");
                }
                sleep(pause).await;
            }
        };
        self.stop.run_until_cancelled(rounds).await;
    }

    /// Tells the other nodes how large a job this one can hold.
    pub(crate) async fn announce(self) {
        let (node, term) = (Uuid::now_v7(), self.policy.lease.min(LONGEST_ANNOUNCED));
        let announce = |term| self.store.announce(node, self.policy.memory.bytes(), term);
        let rounds = async {
            loop {
                if let Err(error) = announce(term).await {
                    debug!(%error, "cannot announce this worker");
                }
                sleep(term / 4).await;
            }
        };
        self.stop.run_until_cancelled(rounds).await;
        tokio::time::timeout(POLL, announce(Duration::ZERO)).await.ok();
    }

    /// After an outage all leases have lapsed, also those of live workers, who must get to renew first.
    pub(crate) async fn requeue_lapsed(self) {
        let respite = self.policy.lease / 2;
        let rounds = async {
            // A node that starts may be the first to see the database back.
            sleep(respite.min(FIRST_RESPITE)).await;
            loop {
                if let Err(error) = self.requeue(respite).await {
                    error!(%error, "cannot take up lapsed leases");
                    while self.store.extend_leases(respite).await.is_err() {
                        sleep(POLL).await;
                    }
                }
                sleep(POLL).await;
            }
        };
        self.stop.run_until_cancelled(rounds).await;
    }

    async fn requeue(&self, respite: Duration) -> Result<(), StoreError> {
        let start = Instant::now();
        let lapsed = self.store.lapsed().await?;
        // Behind a pooler, an outage gives no error, but only a late answer.
        if start.elapsed() > respite {
            return self.store.extend_leases(respite).await;
        }
        for lease in lapsed {
            let fault = "its worker died, or could not reach the database, and the lease ran out";
            self.fault(lease, fault).instrument(span(lease)).await?;
        }
        for (job_id, failure) in self.store.settle_unplaced(self.policy.worker_wait).await? {
            self.metrics.count(State::Failed.name());
            info!(%job_id, reason = %failure.reason, "failed: {failure}");
        }
        Ok(())
    }
}
