//! The work that belongs to no one job: lapsed leases and retention. It goes on until the node stops.

use std::time::Duration;

use tokio::time::sleep;
use tracing::{Instrument, error};

use super::{Worker, span};
use crate::store::{POLL, Retention, StoreError};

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

    pub(crate) async fn requeue_lapsed(self) {
        let rounds = async {
            loop {
                if let Err(error) = self.requeue().await {
                    error!(%error, "cannot take up lapsed leases");
                    // Live workers could not renew either, so they get their turn first.
                    while self.store.ping().await.is_err() {
                        sleep(POLL).await;
                    }
                    sleep(self.policy.lease / 2).await;
                }
                sleep(POLL).await;
            }
        };
        self.stop.run_until_cancelled(rounds).await;
    }

    async fn requeue(&self) -> Result<(), StoreError> {
        for lease in self.store.lapsed().await? {
            let fault = "its worker died, or could not reach the database, and the lease ran out";
            self.fault(lease, fault).instrument(span(lease)).await?;
        }
        Ok(())
    }
}
