//! The only way from a realization to a solution: through the verifier.

use super::problem::Problem;
use super::realize::Shortest;
use super::{Pass, SolveError};
use crate::script::{Bound, Model, Script, StringId, Target, replay};
use crate::sequence::{Alphabet, Sequences, Symbol};

/// A script that makes every target. It has no bound yet.
pub(super) struct Replayed {
    script: Script,
    savings: Vec<(Pass, u64)>,
}

impl Replayed {
    pub(super) fn new<S: Symbol>(
        problem: &Problem<'_, S>,
        [initial, targets]: [&Sequences<S>; 2],
        model: Model,
        Shortest { realization, savings }: Shortest,
    ) -> Result<Self, SolveError> {
        let claims = problem.records.iter().map(|record| Target {
            record: record.number,
            name: record.name.to_owned(),
            digest: String::new(),
            part: None,
            string: match record.string.checked_sub(problem.declared.len()) {
                Some(target) => realization.targets[target],
                None => StringId::Initial(record.string as u32 + 1),
            },
        });
        let script = Script {
            model,
            alphabet: Alphabet::Auto,
            preparation: Default::default(),
            targets: claims.collect(),
            initial: problem.declared.clone(),
            steps: realization.steps,
            bound: None,
            remarks: Vec::new(),
        };
        match replay(initial, targets, &script) {
            Ok(()) => Ok(Self { script, savings }),
            Err(error) => {
                Err(SolveError::Internal(format!("the script failed its replay: {error}")))
            }
        }
    }

    /// The whole script, and the steps that each pass saved.
    pub(super) fn with_bound(self, bound: Bound) -> (Script, Vec<(Pass, u64)>) {
        (Script { bound: Some(bound), ..self.script }, self.savings)
    }
}
