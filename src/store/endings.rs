//! The order in which an owner's jobs have ended.
//!
//! An ending gets its number under the lock on the owner's usage, in the commit that ends the job.
//! So the numbers become visible in order, and a reader who goes on after one can miss none.
//!
//! A restore gives the same numbers out again, and nothing tells the nodes of it. So each ending also has
//! a *stamp*: its time, and a little at random. An ending that has taken the number of a lost one has
//! another stamp, and a later one.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tokio::sync::watch;
use tokio::time::{sleep, timeout};
use tracing::debug;

use super::jobs::read_job;
use super::query::{Row, sql};
use super::{Filter, POLL, Result, Store};
use crate::job::Job;

/// The endings that one page looks at.
const LOOKS: u32 = 100;
/// While jobs keep ending, their listeners are woken no more often than this.
const PAUSE: Duration = Duration::from_millis(20);

/// The place after an ending. The default is before the first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cursor {
    pub(crate) number: i64,
    /// 0 if a release before 0.3 has ended the job.
    pub(crate) stamp: i64,
}

impl Cursor {
    fn from_row(row: &Row) -> Result<Self> {
        Ok(Self { number: row.get("number")?, stamp: row.get("stamp")? })
    }
}

/// For each owner whom someone listens to, the last ending.
#[derive(Default)]
pub(super) struct Listeners(Mutex<HashMap<String, watch::Sender<Cursor>>>);

impl Listeners {
    fn lock(&self) -> MutexGuard<'_, HashMap<String, watch::Sender<Cursor>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(crate) struct Endings {
    /// Oldest first.
    pub(crate) jobs: Vec<(Cursor, Job)>,
    /// The last ending that was looked at.
    pub(crate) reached: Cursor,
    pub(crate) has_more: bool,
}

impl Store {
    /// After an owner's last ending.
    pub(crate) async fn latest_cursor(&self, owner: &str) -> Result<Cursor> {
        let query = sql!("SELECT endings AS number, stamp FROM usage WHERE owner = $1").bind(owner);
        Ok(self.database.read(query).await?.first(Cursor::from_row)?.unwrap_or_default())
    }

    /// Whether one who has come as far as `cursor` has had every stored ending up to there, and can be
    /// passed by none. After a restore to an earlier time, that is not so.
    pub(crate) async fn can_resume(&self, owner: &str, cursor: Cursor) -> Result<bool> {
        // The cursor's own ending may have been removed, and the one before it then serves.
        let query = sql!(
            "SELECT 1 FROM usage WHERE owner = $1 AND CASE WHEN endings = $2 THEN stamp = $3
                 ELSE endings > $2 AND coalesce((
                     SELECT CASE WHEN number = $2 THEN stamp = $3 ELSE stamp <= $3 END FROM endings
                     WHERE owner = $1 AND number <= $2 ORDER BY number DESC LIMIT 1), true) END"
        );
        let query = query.bind(owner).bind(cursor.number).bind(cursor.stamp);
        Ok(cursor == Cursor::default() || !self.database.read(query).await?.rows.is_empty())
    }

    /// The endings `after` a cursor. The filter's batch must be the owner's.
    pub(crate) async fn endings(
        &self,
        owner: &str,
        filter: &Filter,
        after: Cursor,
    ) -> Result<Endings> {
        let (query, scope) = match filter.batch {
            Some(batch) => (
                sql!(
                    "SELECT number, stamp, jobs.* FROM endings" [sqlite "CROSS"] "JOIN jobs ON key = job
                     WHERE endings.batch = $1 AND number > $2 ORDER BY number LIMIT $3 + 0"
                ),
                batch.to_string(),
            ),
            None => (
                sql!(
                    "SELECT number, stamp, jobs.* FROM endings" [sqlite "CROSS"] "JOIN jobs ON key = job
                     WHERE endings.owner = $1 AND number > $2 ORDER BY number LIMIT $3 + 0"
                ),
                owner.into(),
            ),
        };
        let rows = self.database.read(query.bind(scope).bind(after.number).bind(LOOKS)).await?.rows;
        let (mut jobs, mut reached) = (Vec::new(), after);
        for row in &rows {
            reached = Cursor::from_row(row)?;
            jobs.extend(Some((reached, read_job(row)?)).filter(|(_, job)| filter.admits(job)));
        }
        Ok(Endings { jobs, reached, has_more: rows.len() == LOOKS as usize })
    }

    /// Follows `latest_cursor`, a little late. It starts at the default.
    pub(crate) fn last_ending(&self, owner: &str) -> watch::Receiver<Cursor> {
        self.listeners.lock().entry(owner.into()).or_default().subscribe()
    }

    /// Keeps `last_ending` up to date, with one query for all owners. Runs for as long as the node
    /// answers calls.
    pub(crate) async fn follow_endings(self) {
        let mut hints = self.hints.endings();
        loop {
            timeout(POLL, hints.changed()).await.ok();
            if let Err(error) = self.wake_listeners().await {
                debug!(%error, "cannot look for jobs that have ended");
            }
            sleep(PAUSE).await;
        }
    }

    async fn wake_listeners(&self) -> Result<()> {
        let owners = {
            let mut listeners = self.listeners.lock();
            listeners.retain(|_, sender| !sender.is_closed());
            if listeners.is_empty() {
                return Ok(());
            }
            serde_json::to_string(&listeners.keys().collect::<Vec<_>>())?
        };
        let query = sql!(
            "SELECT owner, endings AS number, stamp FROM usage WHERE owner"
            [sqlite "IN (SELECT value FROM json_each($1))"]
            [postgres "= ANY (ARRAY(SELECT json_array_elements_text($1::JSON)))"]
        );
        for row in &self.database.read(query.bind(owners)).await?.rows {
            let (owner, last) = (row.get::<&str>("owner")?, Cursor::from_row(row)?);
            if let Some(sender) = self.listeners.lock().get(owner) {
                sender.send_if_modified(|known| std::mem::replace(known, last) != last);
            }
        }
        Ok(())
    }
}
