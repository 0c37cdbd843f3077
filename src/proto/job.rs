//! Options, summaries and jobs.

use std::time::SystemTime;

use super::v1::argument::{self, Kind};
use super::{BadField, mirror, v1};
use crate::job::Phase;
use crate::pipeline::{Failure, Reason};
use crate::report::{Format, Saving, Settings, Summary, Verdict};
use crate::script::{Argument, Model};
use crate::sequence::Alphabet;
use crate::solver::{Pass, Strategy};
use crate::store::{Job, Labels, Outcome, State, Terms};

mirror!(Strategy, Strategy, "options.strategy": Best, Paper);
mirror!(Model, Model, "options.model": TwoOutput, OneOutput);
mirror!(Pass, Pass, "options.skip_passes": Cycles, Ends, Edits, Exact);
mirror!(Alphabet, Alphabet, "alphabet": Auto, Dna, Protein, Text, Markers);
mirror!(Format, ReportFormat, "format": Paf, Bedpe, Html, Svg);
mirror!(State, State, "state": Queued, Running, Succeeded, Failed, Cancelled);
mirror!(Phase, Phase, "job.phase":
    Reading, WaitingForMemory, Indexing, Factorizing, Realizing, Bounding, Verifying, Storing);
mirror!(Reason, ErrorReason, "error.reason": InvalidInput, MissingSymbol, TooLarge, TimeLimit, OutOfMemory, Internal);

impl From<&Settings> for v1::Options {
    fn from(options: &Settings) -> Self {
        Self {
            strategy: options.strategy.encode(),
            model: options.model.encode(),
            both_strands: options.both_strands,
            alphabet: options.alphabet.encode(),
            refuse_ambiguity: options.refuse_ambiguity,
            skip_passes: options.skip_passes.iter().map(|pass| pass.encode()).collect(),
        }
    }
}

impl TryFrom<v1::Options> for Settings {
    type Error = BadField;

    fn try_from(options: v1::Options) -> Result<Self, BadField> {
        Ok(Self {
            strategy: Strategy::decode(options.strategy)?.unwrap_or_default(),
            model: Model::decode(options.model)?.unwrap_or_default(),
            both_strands: options.both_strands,
            alphabet: Alphabet::decode(options.alphabet)?.unwrap_or_default(),
            refuse_ambiguity: options.refuse_ambiguity,
            skip_passes: (options.skip_passes.into_iter())
                .map(|pass| Pass::decode(pass)?.ok_or(BadField("options.skip_passes")))
                .collect::<Result<_, _>>()?,
        })
    }
}

impl From<Argument> for Kind {
    fn from(argument: Argument) -> Self {
        match argument {
            Argument::Targets { count } => Self::Targets(argument::Targets { count }),
            Argument::Length { longest_initial, longest_target } => {
                Self::Length(argument::Length { longest_initial, longest_target })
            }
            Argument::NewKmers { k, count } => Self::NewKmers(argument::NewKmers { k, count }),
            Argument::SpacedWords { count } => Self::SpacedWords(argument::SpacedWords { count }),
            Argument::Search => Self::Search(argument::Search {}),
        }
    }
}

impl From<Kind> for Argument {
    fn from(kind: Kind) -> Self {
        match kind {
            Kind::Targets(argument::Targets { count }) => Self::Targets { count },
            Kind::Length(length) => Self::Length {
                longest_initial: length.longest_initial,
                longest_target: length.longest_target,
            },
            Kind::NewKmers(argument::NewKmers { k, count }) => Self::NewKmers { k, count },
            Kind::SpacedWords(argument::SpacedWords { count }) => Self::SpacedWords { count },
            Kind::Search(_) => Self::Search,
        }
    }
}

impl From<Summary> for v1::Summary {
    fn from(summary: Summary) -> Self {
        Self {
            steps: summary.steps,
            lower_bound: summary.lower_bound,
            ratio: summary.ratio,
            optimal: summary.optimal,
            factors: summary.factors,
            verified: summary.verified,
            warnings: summary.warnings,
            bound: Some(v1::Argument { kind: summary.bound.map(Kind::from) }),
            worst_case_factor: summary.worst_case_factor,
            version: summary.version,
            alphabet: summary.alphabet.encode(),
            options: Some((&summary.options).into()),
            passes: (summary.passes.iter())
                .map(|saving| v1::PassSaving { pass: saving.pass.encode(), saved: saving.saved })
                .collect(),
        }
    }
}

impl TryFrom<v1::Summary> for Summary {
    type Error = BadField;

    fn try_from(summary: v1::Summary) -> Result<Self, BadField> {
        Ok(Self {
            steps: summary.steps,
            lower_bound: summary.lower_bound,
            ratio: summary.ratio,
            optimal: summary.optimal,
            factors: summary.factors,
            verified: summary.verified,
            warnings: summary.warnings,
            bound: summary.bound.and_then(|bound| bound.kind).map(Kind::into),
            worst_case_factor: summary.worst_case_factor,
            version: summary.version,
            alphabet: Alphabet::decode(summary.alphabet)?.ok_or(BadField("summary.alphabet"))?,
            options: summary.options.unwrap_or_default().try_into()?,
            passes: (summary.passes.iter())
                .filter_map(|s| Some(Saving { pass: Pass::decode(s.pass).ok()??, saved: s.saved }))
                .collect(),
        })
    }
}

impl From<Job> for v1::Job {
    fn from(job: Job) -> Self {
        let outcome = job.outcome.map(|outcome| match outcome {
            Outcome::Summary(summary) => v1::job::Outcome::Summary(summary.into()),
            Outcome::Verdict(Verdict { holds, message, steps, lower_bound, warnings }) => {
                v1::job::Outcome::Verdict(v1::Verdict {
                    holds,
                    message,
                    steps,
                    lower_bound,
                    warnings,
                })
            }
            Outcome::Error(Failure { reason, message }) => {
                v1::job::Outcome::Error(v1::JobError { reason: reason.encode(), message })
            }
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
        }
    }
}

/// A later server may have more phases and reasons; those must not stop an older client.
impl TryFrom<Option<v1::Job>> for Job {
    type Error = BadField;

    fn try_from(job: Option<v1::Job>) -> Result<Self, BadField> {
        let job = job.ok_or(BadField("job"))?;
        let time = |time: Option<prost_types::Timestamp>| SystemTime::try_from(time?).ok();
        let outcome = match job.outcome {
            Some(v1::job::Outcome::Summary(summary)) => Some(Outcome::Summary(summary.try_into()?)),
            Some(v1::job::Outcome::Verdict(v1::Verdict {
                holds,
                message,
                steps,
                lower_bound,
                warnings,
            })) => Some(Outcome::Verdict(Verdict { holds, message, steps, lower_bound, warnings })),
            Some(v1::job::Outcome::Error(error)) => {
                let reason = Reason::decode(error.reason).ok().flatten();
                Some(Outcome::Error(Failure::new(
                    reason.unwrap_or(Reason::Internal),
                    error.message,
                )))
            }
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
            },
            cached: job.cached,
            last_fault: Some(job.last_fault).filter(|fault| !fault.is_empty()),
        })
    }
}
