//! A job's time limit, which stands still while the job waits for the database.

use std::time::Duration;

use tokio::sync::watch;
use tokio::time::{Instant, timeout_at};

/// Any longer limit is cut to this, so that it can be added to a time.
const LONGEST: Duration = Duration::from_hours(1_000_000);

/// When the time is up, or `None` while it stands still.
pub(super) struct Countdown(watch::Sender<Option<Instant>>);

impl Countdown {
    pub(super) fn new(limit: Duration) -> Self {
        Self(watch::Sender::new(Some(Instant::now() + limit.min(LONGEST))))
    }

    pub(super) async fn stopped_for<T>(&self, wait: impl Future<Output = T>) -> T {
        let (end, start) = (self.0.send_replace(None), Instant::now());
        let value = wait.await;
        self.0.send_replace(end.map(|end| end + start.elapsed()));
        value
    }

    pub(super) async fn until_over(&self) {
        let mut ends = self.0.subscribe();
        loop {
            let end = ends.borrow_and_update().unwrap_or_else(|| Instant::now() + LONGEST);
            if timeout_at(end, ends.changed()).await.is_err() {
                return;
            }
        }
    }
}
