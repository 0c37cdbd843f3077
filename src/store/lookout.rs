//! Finds the changes to watched jobs that no hint has told of, with one query for all of them.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::Serializer;
use tokio::time::{Instant, sleep};
use tracing::debug;
use uuid::Uuid;

use super::hints::{Hint, slot};
use super::query::{parse, sql};
use super::{POLL, Result, Store};
use crate::job::Job;

/// The pause is at least this many times as long as the look took, which bounds its share of a core.
const REST: u32 = 60;

/// How many callers last saw each job in each condition.
#[derive(Default)]
pub(super) struct Lookout(Mutex<HashMap<(Uuid, String), usize>>);

/// While this lives, `changes` signals once the job is no longer as it was seen.
pub(crate) struct Sighting<'a>(&'a Lookout, (Uuid, String));

impl Lookout {
    fn lock(&self) -> MutexGuard<'_, HashMap<(Uuid, String), usize>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Sighting<'_> {
    fn drop(&mut self) {
        let mut seen = self.0.lock();
        match seen.get_mut(&self.1) {
            Some(count) if *count > 1 => *count -= 1,
            _ => drop(seen.remove(&self.1)),
        }
    }
}

impl Store {
    pub(crate) fn look_out_for(&self, job: &Job) -> Sighting<'_> {
        let phase = job.phase.map_or("", |phase| phase.name());
        let is_held = if job.waits_for.is_some() { "!" } else { "" };
        let seen = (job.id, format!("{}{}{phase}{is_held}", job.state, job.attempts));
        *self.lookout.lock().entry(seen.clone()).or_default() += 1;
        Sighting(&self.lookout, seen)
    }

    /// Runs for as long as the node answers calls.
    pub(crate) async fn keep_lookout(self) {
        loop {
            let start = Instant::now();
            let pause = match self.look().await {
                Ok(()) => (REST * start.elapsed()).clamp(POLL, 6 * POLL),
                Err(error) => {
                    debug!(%error, "cannot look for changes to watched jobs");
                    POLL
                }
            };
            sleep(pause).await;
        }
    }

    async fn look(&self) -> Result<()> {
        let mut json = Vec::new();
        {
            let seen = self.lookout.lock();
            if seen.is_empty() {
                return Ok(());
            }
            let pairs = seen.keys().map(|(id, condition)| (id.to_string(), condition));
            serde_json::Serializer::new(&mut json).collect_map(pairs)?;
        }
        let query = sql!(
            "SELECT seen.key AS id FROM" [sqlite "json_each($1)"]
                [postgres "json_each_text($1::JSON)"] "AS seen
             WHERE seen.value <> coalesce((
                 SELECT state || attempts || coalesce(phase, '')
                        || CASE WHEN state = 'queued' AND fails_at IS NOT NULL
                                  OR (state = 'queued' OR state = 'running' AND unread > 0)
                                     AND waits_for IS NOT NULL THEN '!' ELSE '' END
                 FROM jobs WHERE jobs.id = seen.key), '')"
        );
        let query = query.bind(String::from_utf8_lossy(&json).into_owned());
        for row in &self.database.read(query).await?.rows {
            self.hints.hear(Hint::Finished(slot(parse(row.get("id")?)?)));
        }
        Ok(())
    }
}
