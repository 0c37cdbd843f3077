//! The work that belongs to no one job: lapsed leases and retention.

use std::time::Duration;

use tracing::{Instrument, error};

use super::{Worker, span};
use crate::store::{POLL, StoreError};

impl Worker {
    /// Runs until the server stops.
    pub(crate) async fn tidy(self) {
        let (keep_jobs, keep_uploads) = (self.policy.keep_jobs, self.policy.keep_uploads);
        let retention = async {
            loop {
                if let Err(error) = self.store.remove_expired(keep_jobs, keep_uploads).await {
                    error!(%error, "cannot remove expired jobs and uploads");
                }
                let pause = (keep_jobs.min(keep_uploads) / 2).clamp(POLL, Duration::from_secs(60));
                tokio::time::sleep(pause).await;
            }
        };
        let leases = async {
            loop {
                if let Err(error) = self.requeue_lapsed().await {
                    error!(%error, "cannot take up lapsed leases");
                }
                tokio::time::sleep(POLL).await;
            }
        };
        tokio::select! {
            () = retention => {}
            () = leases => {}
            () = self.stop.cancelled() => {}
        }
    }

    async fn requeue_lapsed(&self) -> Result<(), StoreError> {
        for lease in self.store.lapsed().await? {
            let fault = "its worker died, or could not reach the database, and the lease ran out";
            self.fault(lease, fault).instrument(span(lease)).await?;
        }
        Ok(())
    }
}
