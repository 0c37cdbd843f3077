//! Pages of jobs, each at a cost that does not grow with the number stored.

use super::jobs::read_job;
use super::query::sql;
use super::{Result, Store};
use crate::job::{Job, Labels, State};

/// The most jobs that one page looks at, when no index serves all of its filters.
const LOOKS: u32 = 500;

#[derive(Default)]
pub(crate) struct Filter {
    pub(crate) state: Option<State>,
    pub(crate) labels: Labels,
}

/// Jobs with their keys, newest first.
pub(crate) struct Page {
    pub(crate) jobs: Vec<(i64, Job)>,
    /// The key to go on below, unless this is the last page.
    pub(crate) next: Option<i64>,
}

impl Store {
    pub(crate) async fn list(
        &self,
        owner: &str,
        filter: &Filter,
        below: i64,
        size: u32,
    ) -> Result<Page> {
        // Most jobs succeed, so any other state narrows a search more than a label is likely to.
        let is_rare = filter.state.is_some_and(|state| state != State::Succeeded);
        let label = filter.labels.first_key_value().filter(|_| !is_rare);
        let query = || match (label, filter.state) {
            (Some(_), _) => sql!(
                "SELECT jobs.* FROM labels" [sqlite "CROSS"] "JOIN jobs ON key = job
                 WHERE labels.owner = $1 AND job < $2 AND name = $5 AND value = $6
                 ORDER BY job DESC LIMIT $3"
            ),
            (None, Some(_)) => sql!(
                "SELECT * FROM jobs WHERE owner = $1 AND key < $2 AND state = $4
                 ORDER BY key DESC LIMIT $3"
            ),
            (None, None) => {
                sql!("SELECT * FROM jobs WHERE owner = $1 AND key < $2 ORDER BY key DESC LIMIT $3")
            }
        };

        let mut page = Page { jobs: Vec::new(), next: Some(below) };
        // One more than a page shows whether another follows.
        let (mut looked, mut batch) = (0, size + 1);
        while let Some(below) = page.next.filter(|_| looked < LOOKS) {
            let query = query().planned_each_time().bind(owner).bind(below).bind(batch);
            let query = query.bind(filter.state.map(State::name));
            let (name, value) = label.map(|(name, value)| (&**name, &**value)).unzip();
            let rows = self.database.read(query.bind(name).bind(value)).await?.rows;
            for row in &rows {
                let (key, job) = (row.get("key")?, read_job(row)?);
                if filter.admits(&job) {
                    if page.jobs.len() == size as usize {
                        return Ok(page);
                    }
                    page.jobs.push((key, job));
                }
                page.next = Some(key);
            }
            page.next = page.next.filter(|_| rows.len() == batch as usize);
            (looked, batch) = (looked + batch, batch.max(100));
        }
        Ok(page)
    }
}

impl Filter {
    fn admits(&self, job: &Job) -> bool {
        self.state.is_none_or(|state| state == job.state)
            && self.labels.iter().all(|(name, value)| job.terms.labels.get(name) == Some(value))
    }
}
