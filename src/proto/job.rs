//! Options, summaries and jobs.

use std::time::SystemTime;

use super::v1::argument::{self, Kind};
use super::{BadField, mirror, v1};
use crate::pipeline::{Failure, Reason};
use crate::report::{Saving, Settings, Summary};
use crate::script::{Argument, Model};
use crate::sequence::Alphabet;
use crate::solver::{Pass, Phase, Strategy};
use crate::store::{Job, State};

mirror!(Strategy, Strategy, "options.strategy": Best, Paper);
mirror!(Model, Model, "options.model": TwoOutput, OneOutput);
mirror!(Pass, Pass, "options.skip_passes": Cycles, Ends, Edits, Exact);
mirror!(Alphabet, Alphabet, "options.alphabet": Auto, Dna, Protein, Text, Markers);
mirror!(State, State, "job.state": Queued, Running, Succeeded, Failed, Cancelled);
mirror!(Phase, Phase, "job.phase":
    Reading, Indexing, Factorizing, Realizing, Bounding, Verifying, Storing);
mirror!(Reason, ErrorReason, "error.reason": InvalidInput, MissingSymbol, TooLarge, Internal);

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
        let summary = job.summary.map(|s| v1::job::Outcome::Summary(s.into()));
        let error = job.error.map(|error| {
            v1::job::Outcome::Error(v1::JobError {
                reason: error.reason.encode(),
                message: error.message,
            })
        });
        Self {
            id: job.id.to_string(),
            state: job.state.encode(),
            phase: job.phase.map_or(0, Phase::encode),
            create_time: Some(job.created.into()),
            start_time: job.started.map(SystemTime::into),
            end_time: job.ended.map(SystemTime::into),
            attempts: job.attempts,
            outcome: summary.or(error),
        }
    }
}

/// A later server may have more phases and reasons; those must not stop an older client.
impl TryFrom<v1::Job> for Job {
    type Error = BadField;

    fn try_from(job: v1::Job) -> Result<Self, BadField> {
        let time = |time: Option<prost_types::Timestamp>| SystemTime::try_from(time?).ok();
        let (summary, error) = match job.outcome {
            Some(v1::job::Outcome::Summary(summary)) => (Some(summary.try_into()?), None),
            Some(v1::job::Outcome::Error(error)) => {
                let reason = Reason::decode(error.reason).ok().flatten();
                let reason = reason.unwrap_or(Reason::Internal);
                (None, Some(Failure::new(reason, error.message)))
            }
            None => (None, None),
        };
        Ok(Self {
            id: job.id.parse().map_err(|_| BadField("job.id"))?,
            state: State::decode(job.state)?.ok_or(BadField("job.state"))?,
            phase: Phase::decode(job.phase).ok().flatten(),
            attempts: job.attempts,
            created: time(job.create_time).ok_or(BadField("job.create_time"))?,
            started: time(job.start_time),
            ended: time(job.end_time),
            summary,
            error,
        })
    }
}
