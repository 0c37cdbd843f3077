//! Takes the jobs that have URLs, reads those, and queues the jobs again. It has no seat, so a bucket
//! that is slow or silent keeps no job from being solved.

use std::collections::HashMap;

use tokio::sync::watch;
use tokio::task::{Id, JoinSet};
use tokio::time::timeout;
use tracing::{Instrument, debug};

use super::record::End;
use super::{Worker, span};
use crate::job::{Phase, Reason};
use crate::store::{Claim, POLL, Wait};

/// The jobs that a node reads at once beyond those that one owner may have. Each takes up to 12 MiB.
const FOR_OTHERS: usize = 8;

impl Worker {
    /// One owner gets about as many jobs read at once as the node has `seats`.
    pub(crate) async fn read(self, seats: usize) {
        let each = seats.clamp(2, FOR_OTHERS);
        let (mut tasks, mut owners) = (JoinSet::new(), HashMap::<Id, String>::new());
        while !self.stop.is_cancelled() {
            if owners.len() < each + FOR_OTHERS
                && let Some(claim) = self.claim_unread(&owners, each).await
            {
                let (owner, span) = (claim.owner.clone(), span(claim.lease));
                owners
                    .insert(tasks.spawn(self.clone().read_job(claim).instrument(span)).id(), owner);
                continue;
            }
            tokio::select! {
                _ = timeout(POLL, self.store.queued_unread()) => {}
                Some(ended) = tasks.join_next_with_id() => {
                    owners.remove(&ended.map_or_else(|error| error.id(), |(id, ())| id));
                }
                () = self.stop.cancelled() => {}
            }
        }
        while tasks.join_next().await.is_some() {}
    }

    async fn claim_unread(&self, owners: &HashMap<Id, String>, each: usize) -> Option<Claim> {
        let is_served = |owner: &&String| owners.values().filter(|it| it == owner).count() >= each;
        let but = owners.values().filter(is_served).cloned().collect();
        let claimed = self.store.claim_unread(self.policy.lease, but).await;
        claimed.inspect_err(|error| debug!(%error, "cannot claim a job to read")).ok()?
    }

    async fn read_job(self, claim: Claim) {
        let work = async {
            match timeout(self.policy.time_limit, Box::pin(self.read_urls(claim.lease))).await {
                Ok(Ok(())) => self.end_wait(&claim).await,
                Ok(Err(end)) => return end,
                Err(_) => {
                    let wait = Wait::of_one("its URLs, which come too slowly for --max-time-limit");
                    return End::Held(wait, Reason::TimeLimit);
                }
            }
            self.end_as_twin(&claim).await.unwrap_or(End::Read)
        };
        let end =
            self.under_lease(&claim, &watch::Sender::new(Phase::Reading), Box::pin(work)).await;
        self.record(claim.lease, end).await;
    }
}
