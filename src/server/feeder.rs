//! Keeps making jobs of the batches' pairs. Each node that takes calls does this, since it has the
//! owners' limits.

use std::time::Duration;

use tokio::time::{sleep, timeout};
use tracing::error;

use crate::store::{POLL, Quota, StoreError};
use crate::throttle::Throttle;
use crate::worker::Worker;

/// Lets several endings make room before the next look.
const PAUSE: Duration = Duration::from_millis(10);

/// What a round of feeding has found.
enum Round {
    Fed,
    NoRoom,
    NoBatch,
}

pub(super) async fn feed_batches(node: Worker, open_jobs: u64) {
    let (quota, errors) = (Quota { open_jobs, bytes: node.policy.max_stored }, Throttle::default());
    let log = |error: StoreError| {
        if let Some(count) = errors.pass() {
            error!(%error, count, "cannot make the jobs of a batch");
        }
    };
    let mut endings = node.store.any_ending();
    let rounds = async {
        loop {
            match round(&node, quota, &log).await {
                Round::Fed => {}
                Round::NoRoom => {
                    tokio::select! {
                        _ = timeout(POLL, endings.changed()) => sleep(PAUSE).await,
                        () = node.store.batch_added() => {}
                    }
                }
                Round::NoBatch => drop(timeout(POLL, node.store.batch_added()).await),
            }
        }
    };
    node.stop.run_until_cancelled(rounds).await;
}

/// Gives each owner one commit, so that one's large batch holds up no other's.
async fn round(node: &Worker, quota: Quota, log: &impl Fn(StoreError)) -> Round {
    let Ok(Some(hungry)) = node.store.hungry(quota).await.map_err(log) else {
        return Round::NoBatch;
    };
    let mut round = Round::NoRoom;
    for (owner, batch) in hungry {
        for job in node.store.feed(&owner, batch, quota).await.map_err(log).unwrap_or_default() {
            round = Round::Fed;
            if job.cached {
                node.metrics.count("cached");
            }
        }
    }
    round
}
