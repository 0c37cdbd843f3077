//! Jobs.

use std::time::SystemTime;

use chiasma_core::report::Format;

use super::{BadField, Mirrored, mirror, v1};
use crate::job::{Failure, Job, Labels, Outcome, Phase, Reason, State, Terms};

mirror!(Format, ReportFormat, "format": Paf, Bedpe, Html, Svg, Events, Vcf, VcfGz, Orders, Records, Agp, Chain, Unaligned,
    Tree, Genotypes, Types, Blocks);
mirror!(State, State, "state": Queued, Running, Succeeded, Failed, Cancelled);
mirror!(Phase, Phase, "job.phase":
    Reading, WaitingForMemory, FindingBlocks, Indexing, Factorizing, Realizing, Bounding, Verifying,
    Storing);
mirror!(Reason, ErrorReason, "error.reason":
    InvalidInput, MissingSymbol, TooLarge, TimeLimit, OutOfMemory, Internal);

impl From<Failure> for v1::JobError {
    fn from(Failure { reason, message, unrelated }: Failure) -> Self {
        Self { reason: reason.encode(), message, unrelated }
    }
}

impl From<v1::JobError> for Failure {
    fn from(error: v1::JobError) -> Self {
        let reason = Reason::decode(error.reason).ok().flatten();
        let v1::JobError { message, unrelated, .. } = error;
        Self { reason: reason.unwrap_or(Reason::Internal), message, unrelated }
    }
}

pub(super) fn time(time: Option<prost_types::Timestamp>) -> Option<SystemTime> {
    SystemTime::try_from(time?).ok()
}

impl From<Job> for v1::Job {
    fn from(job: Job) -> Self {
        let outcome = job.outcome.map(|outcome| match outcome {
            Outcome::Summary(summary) => v1::job::Outcome::Summary(summary.into()),
            Outcome::Verdict(verdict) => v1::job::Outcome::Verdict(verdict.into()),
            Outcome::Error(failure) => v1::job::Outcome::Error(failure.into()),
        });
        Self {
            id: job.id.to_string(),
            state: job.state.encode(),
            phase: job.phase.map_or(0, Phase::encode),
            create_time: Some(job.created.into()),
            start_time: job.started.map(SystemTime::into),
            end_time: job.ended.map(SystemTime::into),
            attempts: job.attempts,
            outcome,
            request_id: job.request_id.unwrap_or_default(),
            labels: job.terms.labels.into_iter().collect(),
            priority: job.terms.priority,
            time_limit: job.terms.time_limit.and_then(|limit| limit.try_into().ok()),
            cached: job.cached,
            last_fault: job.last_fault.unwrap_or_default(),
            waits_for: job.waits_for.unwrap_or_default(),
            batch_id: job.place.map(|(batch, _)| batch.to_string()).unwrap_or_default(),
            row: job.place.map(|(_, row)| row),
            ..job.outline.map(|it| Self::outlined(it, job.terms.threads)).unwrap_or_default()
        }
    }
}

/// A later server may have more phases and reasons; those must not stop an older client.
impl TryFrom<Option<v1::Job>> for Job {
    type Error = BadField;

    fn try_from(job: Option<v1::Job>) -> Result<Self, BadField> {
        let mut job = job.ok_or(BadField("job"))?;
        let (outline, threads) = job.take_outline();
        let outcome = match job.outcome {
            Some(v1::job::Outcome::Summary(summary)) => Some(Outcome::Summary(summary.try_into()?)),
            Some(v1::job::Outcome::Verdict(verdict)) => Some(Outcome::Verdict(verdict.into())),
            Some(v1::job::Outcome::Error(error)) => Some(Outcome::Error(error.into())),
            None => None,
        };
        Ok(Self {
            id: job.id.parse().map_err(|_| BadField("job.id"))?,
            state: State::decode(job.state)?.ok_or(BadField("job.state"))?,
            phase: Phase::decode(job.phase).ok().flatten(),
            attempts: job.attempts,
            created: time(job.create_time).ok_or(BadField("job.create_time"))?,
            started: time(job.start_time),
            ended: time(job.end_time),
            outcome,
            request_id: Some(job.request_id).filter(|id| !id.is_empty()),
            terms: Terms {
                labels: Labels::from_iter(job.labels),
                priority: job.priority,
                time_limit: job.time_limit.and_then(|limit| limit.try_into().ok()),
                threads,
            },
            cached: job.cached,
            last_fault: Some(job.last_fault).filter(|fault| !fault.is_empty()),
            waits_for: super::if_given(job.waits_for),
            outline,
            place: job.batch_id.parse().ok().zip(job.row),
        })
    }
}
