//! What every call works with.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use bytesize::ByteSize;
use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;
use tonic::{Code, Status};
use uuid::Uuid;

use super::error::{invalid, status};
use crate::job::{Batch, Job};
use crate::metrics::Metrics;
use crate::store::{Quota, Refusal, Retention, Store, Wait};
use crate::worker::{Policy, Worker};

/// A chunk of a script takes ten times its size while it is made a message.
const DECODED_AT_ONCE: usize = 4;
/// One ending may wake thousands of listeners, whose reads must leave connections for other calls.
const LISTENERS_AT_ONCE: usize = 2;

type Turnstiles = HashMap<Arc<str>, Arc<Semaphore>>;

#[derive(Clone)]
pub(super) struct Service {
    pub(super) store: Store,
    pub(super) policy: Policy,
    pub(super) quota: Quota,
    pub(super) retention: Retention,
    /// The longest that a stream is quiet.
    pub(super) keep_alive: Duration,
    pub(super) metrics: Arc<Metrics>,
    pub(super) stop: CancellationToken,
    pub(super) decoding: Arc<Semaphore>,
    pub(super) listening: Arc<Semaphore>,
    /// For each owner, the reports that it may have made or unread.
    pub(super) reports: Arc<Mutex<Turnstiles>>,
}

impl Service {
    pub(super) fn new(
        node: Worker,
        open_jobs: u64,
        retention: Retention,
        keep_alive: Duration,
    ) -> Self {
        let Worker { store, policy, metrics, stop, .. } = node;
        let quota = Quota { open_jobs, bytes: policy.max_stored };
        let (decoding, reports) = (Arc::new(Semaphore::new(DECODED_AT_ONCE)), Arc::default());
        let listening = Arc::new(Semaphore::new(LISTENERS_AT_ONCE));
        Self {
            store,
            policy,
            quota,
            retention,
            keep_alive,
            metrics,
            stop,
            decoding,
            listening,
            reports,
        }
    }

    pub(super) async fn job(&self, owner: &str, id: Uuid) -> Result<Job, Status> {
        Ok(self.store.job(owner, id).await?.ok_or(Refusal::NoJob(id))?)
    }

    pub(super) async fn batch(&self, owner: &str, id: Uuid) -> Result<Batch, Status> {
        self.store.batch(owner, id).await?.ok_or_else(|| no_batch(id))
    }

    /// A full disk holds up every open job, also those that no worker has tried. Call this on those that
    /// the caller is shown.
    pub(super) fn note_full_disk(&self, job: &mut Job) {
        if !job.state.has_ended() {
            self.or_the_disk(&mut job.waits_for);
        }
    }

    fn or_the_disk(&self, waits_for: &mut Option<String>) {
        if waits_for.is_none() && self.store.was_full() {
            *waits_for = Some(Wait::for_the_disk().what);
        }
    }

    /// Results may take an owner past the limit, which pauses all their batches. Call this on those
    /// that the caller is shown.
    pub(super) async fn note_full_storage(
        &self,
        owner: &str,
        batches: impl IntoIterator<Item = &mut Batch>,
    ) -> Result<(), Status> {
        let usage = self.store.usage(owner).await?;
        let excess = ByteSize(usage.bytes.saturating_sub(usage.quota(self.quota).bytes));
        for batch in batches.into_iter().filter(|batch| batch.ended.is_none()) {
            if excess.0 > 0 && batch.counts.queued > 0 {
                batch.waits_for =
                    Some(format!("room, as {excess} too much is stored; delete jobs or uploads"));
            }
            self.or_the_disk(&mut batch.waits_for);
        }
        Ok(())
    }

    /// For a field that may be empty.
    pub(super) async fn batch_if_named(
        &self,
        owner: &str,
        text: &str,
    ) -> Result<Option<Batch>, Status> {
        if text.is_empty() { Ok(None) } else { self.batch(owner, batch_id(text)?).await.map(Some) }
    }
}

pub(super) fn no_batch(id: Uuid) -> Status {
    status(Code::NotFound, "BATCH_NOT_FOUND", format!("no batch has the id {id}"))
}

/// The text is not repeated in the error: it could be a token, given in the wrong place.
pub(super) fn job_id(text: &str) -> Result<Uuid, Status> {
    text.parse().map_err(|_| invalid("job_id is not a UUID"))
}

pub(super) fn batch_id(text: &str) -> Result<Uuid, Status> {
    text.parse().map_err(|_| invalid("batch_id is not a UUID"))
}
