//! Batches, and the rows of their tables.

use super::job::time;
use super::v1::batch_row::Outcome as RowOutcome;
use super::{BadField, Mirrored, if_given, v1};
use crate::job::{Batch, BatchRow, Crossing, Outcome, PairCounts, Pairs, State, Terms};

/// A request that has nothing else set.
impl From<Pairs> for v1::SubmitBatchRequest {
    fn from(pairs: Pairs) -> Self {
        match pairs {
            Pairs::Listed(pairs) => {
                let pairs = pairs.into_iter().map(|[initial, target]| v1::Pair { initial, target });
                Self { pairs: pairs.collect(), ..Self::default() }
            }
            Pairs::Crossed(Crossing { initial, target, .. }) => {
                Self { initial, target, ..Self::default() }
            }
        }
    }
}

impl From<Batch> for v1::Batch {
    fn from(batch: Batch) -> Self {
        let PairCounts { pairs, queued, running, succeeded, failed, cancelled, deleted } =
            batch.counts;
        Self {
            id: batch.id.to_string(),
            genomes: batch.genomes,
            pairs,
            queued,
            running,
            succeeded,
            failed,
            cancelled,
            deleted,
            create_time: Some(batch.created.into()),
            end_time: batch.ended.map(Into::into),
            options: Some(v1::Options::new(&batch.settings, batch.terms.threads)),
            request_id: batch.request_id.unwrap_or_default(),
            labels: batch.terms.labels.into_iter().collect(),
            priority: batch.terms.priority,
            time_limit: batch.terms.time_limit.and_then(|limit| limit.try_into().ok()),
            waits_for: batch.waits_for.unwrap_or_default(),
        }
    }
}

impl TryFrom<Option<v1::Batch>> for Batch {
    type Error = BadField;

    fn try_from(batch: Option<v1::Batch>) -> Result<Self, BadField> {
        let batch = batch.ok_or(BadField("batch"))?;
        let v1::Batch { pairs, queued, running, succeeded, failed, cancelled, deleted, .. } = batch;
        let options = batch.options.unwrap_or_default();
        Ok(Self {
            id: batch.id.parse().map_err(|_| BadField("batch.id"))?,
            genomes: batch.genomes,
            counts: PairCounts { pairs, queued, running, succeeded, failed, cancelled, deleted },
            created: time(batch.create_time).ok_or(BadField("batch.create_time"))?,
            ended: time(batch.end_time),
            request_id: if_given(batch.request_id),
            terms: Terms {
                labels: batch.labels.into_iter().collect(),
                priority: batch.priority,
                time_limit: batch.time_limit.and_then(|limit| limit.try_into().ok()),
                threads: options.most_threads(),
            },
            settings: options.try_into()?,
            waits_for: if_given(batch.waits_for),
        })
    }
}

impl From<BatchRow> for v1::BatchRow {
    fn from(BatchRow { pair: [initial, target], state, job, outcome }: BatchRow) -> Self {
        Self {
            pair: Some(v1::Pair { initial, target }),
            state: state.map_or(0, State::encode),
            job_id: job.map(|id| id.to_string()).unwrap_or_default(),
            outcome: match outcome {
                Some(Outcome::Summary(summary)) => Some(RowOutcome::Summary(summary.into())),
                Some(Outcome::Error(failure)) => Some(RowOutcome::Error(failure.into())),
                Some(Outcome::Verdict(_)) | None => None,
            },
        }
    }
}

impl TryFrom<v1::BatchRow> for BatchRow {
    type Error = BadField;

    fn try_from(row: v1::BatchRow) -> Result<Self, BadField> {
        let v1::Pair { initial, target } = row.pair.ok_or(BadField("row.pair"))?;
        Ok(Self {
            pair: [initial, target],
            state: State::decode(row.state)?,
            job: row.job_id.parse().ok(),
            outcome: match row.outcome {
                Some(RowOutcome::Summary(summary)) => Some(Outcome::Summary(summary.try_into()?)),
                Some(RowOutcome::Error(error)) => Some(Outcome::Error(error.into())),
                None => None,
            },
        })
    }
}
