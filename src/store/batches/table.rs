//! Reads a batch's table, a few rows at a time.

use std::collections::HashMap;

use uuid::Uuid;

use super::pages::PageReader;
use crate::job::{Batch, BatchGenome, BatchRow, Pair, State};
use crate::store::query::{parse, sql};
use crate::store::{Result, Store};

const ROWS_AT_ONCE: u64 = 100;

/// Each method gives `None` if the batch is gone.
pub(crate) struct TableReader {
    store: Store,
    owner: String,
    id: Uuid,
    pairs: PageReader<Pair>,
    /// One for each side of a pair, since the two move on at different paces.
    genomes: [PageReader<BatchGenome>; 2],
}

impl TableReader {
    pub(crate) fn new(store: Store, owner: &str, batch: &Batch) -> Self {
        let (pairs, genomes) = (PageReader::new(batch.id), [batch.id; 2].map(PageReader::new));
        Self { store, owner: owner.into(), id: batch.id, pairs, genomes }
    }

    /// The names of some genomes, from number `first` on.
    pub(crate) async fn names(&self, first: u64) -> Result<Option<Vec<String>>> {
        let mut genomes = PageReader::<BatchGenome>::new(self.id);
        let page = genomes.from(&self.store, first).await?;
        Ok((!page.is_empty()).then(|| page.iter().map(|genome| genome.name.clone()).collect()))
    }

    pub(crate) async fn names_of(
        &mut self,
        [initial, target]: Pair,
    ) -> Result<Option<[String; 2]>> {
        let initial = self.genomes[0].get(&self.store, initial.into()).await?;
        let target = self.genomes[1].get(&self.store, target.into()).await?;
        Ok(initial.zip(target).map(|(initial, target)| [initial.name, target.name]))
    }

    /// Some rows, from row `first` on.
    pub(crate) async fn rows(&mut self, first: u64) -> Result<Option<Vec<BatchRow>>> {
        // Before the jobs, so that a row which is fed meanwhile does not look deleted.
        let Some(stored) = self.store.stored_batch(&self.owner, self.id).await? else {
            return Ok(None);
        };
        let end = stored.batch.counts.pairs.min(first + ROWS_AT_ONCE);
        let query = sql!(
            "SELECT batch_row, id, state, outcome, replaced FROM jobs" [sqlite "INDEXED BY jobs_by_row"]
            "WHERE batch = $1 AND batch_row >= $2 AND batch_row < $3 AND replaced <> 1"
        );
        let query = query.bind(self.id.to_string()).bind(first as i64).bind(end as i64);
        let mut jobs = HashMap::new();
        for job in self.store.database.read(query).await?.rows {
            jobs.insert(job.number::<u64>("batch_row")?, job);
        }

        let mut rows = Vec::new();
        for row in first..end {
            let Some(pair) = self.pairs.pair(&self.store, stored.crossing, row).await? else {
                return Ok(None);
            };
            rows.push(match jobs.get(&row) {
                Some(job) if job.get::<i64>("replaced")? == 2 => {
                    BatchRow { pair, state: Some(State::Queued), job: None, outcome: None }
                }
                Some(job) => BatchRow {
                    pair,
                    state: Some(parse(job.get("state")?)?),
                    job: Some(parse(job.get("id")?)?),
                    outcome: job
                        .get::<Option<&str>>("outcome")?
                        .map(serde_json::from_str)
                        .transpose()?,
                },
                None => {
                    let unfed = if row < stored.due { State::Queued } else { State::Cancelled };
                    BatchRow {
                        pair,
                        state: (row >= stored.fed).then_some(unfed),
                        job: None,
                        outcome: None,
                    }
                }
            });
        }
        Ok(Some(rows))
    }
}
