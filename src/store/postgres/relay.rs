//! Carries hints between nodes, by LISTEN and NOTIFY.
//!
//! They are sent after their commits, and many at once. A transaction that notifies holds a lock
//! on the whole server while it commits, so hints inside the writes would put all of them in line.

use std::collections::HashSet;
use std::fmt::Write;
use std::sync::Arc;
use std::time::Duration;

use sqlx::PgPool;
use sqlx::postgres::{PgListener, PgPoolOptions};
use tokio::sync::Mutex;
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use tracing::debug;
use uuid::Uuid;

use super::CONNECT_WITHIN;
use crate::store::hints::{Hint, Hints};
use crate::store::query::sql;
use crate::store::{POLL, Role};

/// Each kind of node listens for its own, so that a worker does not hear of every other's jobs.
const FOR_CALLS: &str = "chiasma_calls";
const FOR_WORKERS: &str = "chiasma_workers";
/// Every idle worker answers a hint with a claim, so a node sends no more often than this.
const PAUSE: Duration = Duration::from_millis(20);
/// Of up to 7 bytes each. A notification holds less than 8,000.
const MOST_IN_A_NOTIFICATION: usize = 1000;
/// After this a connection is replaced, since a dead one is silent too.
const LONGEST_SILENCE: Duration = Duration::from_secs(300);

/// Runs until it is stopped or dropped.
pub(super) struct Relay(Mutex<JoinSet<()>>);

impl Relay {
    pub(super) fn start(pool: PgPool, role: Role, hints: Arc<Hints>) -> Self {
        // A node also gets its own notifications, and knows them by this.
        let name = format!("{:x}", Uuid::now_v7().as_u64_pair().1);
        let mut tasks = JoinSet::new();
        tasks.spawn(tell(pool.clone(), name.clone(), hints.clone()));
        tasks.spawn(async move {
            loop {
                if let Err(error) = listen(&pool, role, &name, &hints).await {
                    debug!(%error, "cannot listen to other nodes");
                    sleep(POLL).await;
                }
            }
        });
        Self(Mutex::new(tasks))
    }

    pub(super) async fn until_broken(&self) {
        self.0.lock().await.join_next().await;
    }

    pub(super) async fn stop(&self) {
        self.0.lock().await.shutdown().await;
    }
}

async fn tell(pool: PgPool, name: String, hints: Arc<Hints>) {
    loop {
        hints.until_untold().await;
        for (channel, payload) in notifications(&name, &hints.take_untold()) {
            let notify = sql!([postgres "SELECT pg_notify($1, $2)"]).bind(channel).bind(payload);
            if let Err(error) = super::run(&pool, &notify, false).await {
                debug!(%error, "cannot notify other nodes");
            }
        }
        sleep(PAUSE).await;
    }
}

async fn listen(pool: &PgPool, role: Role, name: &str, hints: &Hints) -> sqlx::Result<()> {
    let own = PgPoolOptions::new().max_connections(1).acquire_timeout(CONNECT_WITHIN);
    let own = own.connect_lazy_with((*pool.connect_options()).clone());
    let mut listener = PgListener::connect_with(&own).await?;
    listener.eager_reconnect(false);
    let channels =
        [role.answers_calls.then_some(FOR_CALLS), (role.workers > 0).then_some(FOR_WORKERS)];
    listener.listen_all(channels.into_iter().flatten()).await?;
    while let Ok(heard) = timeout(LONGEST_SILENCE, listener.try_recv()).await
        && let Some(notification) = heard?
    {
        let mut words = notification.payload().split(' ');
        if words.next() != Some(name) {
            words.filter_map(parse).for_each(|hint| hints.hear(hint));
        }
    }
    Ok(())
}

/// Channels and payloads. A payload is the node's name, and a word for each hint.
fn notifications(name: &str, hints: &HashSet<Hint>) -> Vec<(&'static str, String)> {
    let mut all = Vec::new();
    for channel in [FOR_CALLS, FOR_WORKERS] {
        let is_wanted = |hint: &&Hint| match hint {
            Hint::Queued | Hint::Unread => channel == FOR_WORKERS,
            Hint::Changed(_) | Hint::Finished(_) => channel == FOR_CALLS,
            Hint::Cancelled(_) => true,
        };
        for part in
            hints.iter().filter(is_wanted).collect::<Vec<_>>().chunks(MOST_IN_A_NOTIFICATION)
        {
            let mut payload = name.to_owned();
            for hint in part {
                match hint {
                    Hint::Queued => write!(payload, " q0"),
                    Hint::Unread => write!(payload, " u0"),
                    Hint::Changed(slot) => write!(payload, " c{slot}"),
                    Hint::Finished(slot) => write!(payload, " f{slot}"),
                    Hint::Cancelled(slot) => write!(payload, " x{slot}"),
                }
                .ok();
            }
            all.push((channel, payload));
        }
    }
    all
}

fn parse(word: &str) -> Option<Hint> {
    let (kind, slot) = word.split_at_checked(1)?;
    let slot = slot.parse().ok()?;
    match kind {
        "q" => Some(Hint::Queued),
        "u" => Some(Hint::Unread),
        "c" => Some(Hint::Changed(slot)),
        "f" => Some(Hint::Finished(slot)),
        "x" => Some(Hint::Cancelled(slot)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_hint_at_once_fits_in_notifications_and_reads_back() {
        let slots = (60_000..=u16::MAX)
            .flat_map(|n| [Hint::Changed(n), Hint::Finished(n), Hint::Cancelled(n)]);
        let hints: HashSet<_> = slots.chain([Hint::Queued, Hint::Unread]).collect();
        let sent = notifications("ffffffffffffffff", &hints);
        assert!(sent.iter().all(|(_, payload)| payload.len() < 8000));
        let words = sent.iter().flat_map(|(_, payload)| payload.split(' ').skip(1));
        assert_eq!(words.filter_map(parse).collect::<HashSet<_>>(), hints);
    }
}
