//! The only way from a realization to a solution: through the verifier.

use super::prepare::Prepared;
use super::problem::Problem;
use super::realize::Shortest;
use super::{Options, Pass, SolveError};
use crate::script::{Bound, Part, Preparation, Script, StringId, Target, replay};
use crate::sequence::{Alphabet, Sequences, Symbol};

/// A script that makes every target. It has no bound yet.
pub(super) struct Replayed {
    script: Script,
    savings: Vec<(Pass, u64)>,
    /// What a word of the bound calls each of the problem's target records, if not by its number.
    word_records: Option<Vec<u64>>,
}

impl Replayed {
    /// `problem` is of the `prepared` strings if there are any, and else of the `given` ones.
    pub(super) fn new<S: Symbol>(
        problem: &Problem<'_, S>,
        given: [&Sequences<S>; 2],
        prepared: Option<&Prepared<S>>,
        options: &Options,
        Shortest { realization, savings }: Shortest,
    ) -> Result<Self, SolveError> {
        let claims = problem.records.iter().map(|record| {
            let (string, offset) = match record.string.checked_sub(problem.declared.len()) {
                Some(target) => realization.targets[target],
                None => (StringId::Initial(record.string as u32 + 1), 0),
            };
            let part = Part { start: 0, length: record.length as u64, reverse: false, offset };
            let (name, digest) = (record.name.to_owned(), String::new());
            Target {
                record: record.number,
                name,
                digest,
                string,
                part: problem.free_ends.then_some(part),
            }
        });
        let mut script = Script {
            model: options.model,
            alphabet: if options.free_joins { options.alphabet } else { Alphabet::Auto },
            preparation: Preparation { free_ends: problem.free_ends, ..Preparation::default() },
            targets: claims.collect(),
            initial: problem.declared.clone(),
            steps: realization.steps,
            bound: None,
            remarks: Vec::new(),
            table: None,
        };
        let word_records = match prepared {
            Some(prepared) => Some(prepared.restore(given, &mut script)),
            None => script.has_parts().then(|| claim_numbers(&script, given[1].len())),
        };
        match replay(given[0], given[1], &script) {
            Ok(()) => Ok(Self { script, savings, word_records }),
            Err(error) => {
                Err(SolveError::Internal(format!("the script failed its replay: {error}")))
            }
        }
    }

    /// The whole script, and the steps that each pass saved.
    pub(super) fn with_bound(self, mut bound: Bound) -> (Script, Vec<(Pass, u64)>) {
        if let Some(records) = &self.word_records {
            bound.words.iter_mut().for_each(|word| word.record = records[word.record as usize - 1]);
        }
        (Script { bound: Some(bound), ..self.script }, self.savings)
    }
}

/// The number of each record's claim. Empty records have none.
fn claim_numbers(script: &Script, records: usize) -> Vec<u64> {
    let mut numbers = vec![0; records];
    (1..)
        .zip(&script.targets)
        .for_each(|(number, claim)| numbers[claim.record as usize - 1] = number);
    numbers
}
