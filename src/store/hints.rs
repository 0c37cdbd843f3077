//! Wakes those who wait for the database to change. A hint may be spurious or lost, so whoever
//! waits must also poll.

use std::collections::{HashMap, HashSet};
use std::sync::{Mutex, PoisonError};

use tokio::sync::{Notify, watch};
use uuid::Uuid;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Hint {
    Queued,
    /// Queued, with URLs to read.
    Unread,
    Changed(u16),
    Finished(u16),
    Cancelled(u16),
}

/// Jobs share a slot by their ids, so that a change wakes few waiters but its own.
pub(super) fn slot(id: Uuid) -> u16 {
    id.as_u64_pair().1 as u16
}

pub(super) struct Hints {
    queued: Notify,
    pub(super) unread: Notify,
    /// Of this node alone.
    pub(super) batch_added: Notify,
    endings: watch::Sender<()>,
    changed: Mutex<HashMap<u16, watch::Sender<u64>>>,
    /// This node's hints that others have not been told. As a set it stays small if nobody does.
    untold: Mutex<HashSet<Hint>>,
    has_untold: Notify,
}

impl Hints {
    pub(super) fn new() -> Self {
        Self {
            queued: Notify::new(),
            unread: Notify::new(),
            batch_added: Notify::new(),
            endings: watch::Sender::new(()),
            changed: Mutex::default(),
            untold: Mutex::default(),
            has_untold: Notify::new(),
        }
    }

    pub(super) fn changes(&self, id: Uuid) -> watch::Receiver<u64> {
        let mut changed = self.changed.lock().unwrap_or_else(PoisonError::into_inner);
        // In place of growing, which keeps the cost of this constant on average.
        if changed.len() == changed.capacity() {
            changed.retain(|_, sender| !sender.is_closed());
            let more = changed.len().max(64);
            changed.reserve(more);
        }
        changed.entry(slot(id)).or_default().subscribe()
    }

    pub(super) fn endings(&self) -> watch::Receiver<()> {
        self.endings.subscribe()
    }

    pub(super) async fn queued(&self) {
        self.queued.notified().await;
    }

    /// Tells of what this node has committed.
    pub(super) fn give(&self, hint: Hint) {
        self.wake(hint);
        self.untold.lock().unwrap_or_else(PoisonError::into_inner).insert(hint);
        self.has_untold.notify_one();
    }

    /// Takes another node's hint, which may stand for many jobs.
    pub(super) fn hear(&self, hint: Hint) {
        if hint == Hint::Queued {
            self.queued.notify_waiters();
        }
        self.wake(hint);
    }

    pub(super) async fn until_untold(&self) {
        self.has_untold.notified().await;
    }

    pub(super) fn take_untold(&self) -> HashSet<Hint> {
        std::mem::take(&mut self.untold.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn wake(&self, hint: Hint) {
        let (slot, ends) = match hint {
            Hint::Queued => return self.queued.notify_one(),
            Hint::Unread => return self.unread.notify_one(),
            Hint::Changed(slot) => (slot, 0),
            Hint::Finished(slot) | Hint::Cancelled(slot) => {
                self.endings.send_replace(());
                (slot, 1)
            }
        };
        if let Some(sender) = self.changed.lock().unwrap_or_else(PoisonError::into_inner).get(&slot)
        {
            sender.send_modify(|count| *count += ends);
        }
    }
}
