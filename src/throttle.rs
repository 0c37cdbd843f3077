//! Keeps a client or an outage from filling the log.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

const PAUSE: Duration = Duration::from_secs(10);

/// When the last line was written, and how many events there have been since.
#[derive(Default)]
pub(crate) struct Throttle(Mutex<(Option<Instant>, u64)>);

impl Throttle {
    /// Counts an event. If it is to be logged, returns how many the line stands for.
    pub(crate) fn pass(&self) -> Option<u64> {
        let (last, count) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        *count += 1;
        last.is_none_or(|last| last.elapsed() >= PAUSE).then(|| {
            *last = Some(Instant::now());
            std::mem::take(count)
        })
    }
}
