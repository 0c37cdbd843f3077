//! Whether a caller's own script holds.

use serde::{Deserialize, Serialize};

use crate::prose::number;
use crate::script::{Script, VerifyError, bound_sentence};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Verdict {
    pub(crate) holds: bool,
    /// What was checked, or what is wrong.
    pub(crate) message: String,
    pub(crate) steps: u64,
    /// The script's own bound, if it has one and that holds too.
    pub(crate) lower_bound: Option<u64>,
    pub(crate) warnings: Vec<String>,
}

impl Verdict {
    pub(crate) fn new(
        script: &Script,
        verified: Result<(), VerifyError>,
        warnings: Vec<String>,
    ) -> Self {
        let steps = script.steps.len() as u64;
        let bound = script.bound.as_ref().filter(|_| verified.is_ok());
        let mut message = match &verified {
            Err(error) => format!("the script does not hold: {error}"),
            Ok(()) => format!(
                "The script holds: it produces every target from {}, in the {} model. Steps: {}.",
                if script.uses_both_strands() { "both strands" } else { "one strand" },
                script.model,
                number(steps),
            ),
        };
        if let Some(bound) = bound {
            message += "\nIts lower bound holds too. ";
            message += &bound_sentence(bound.steps, Some(bound.argument), script.model);
        }
        let lower_bound = bound.map(|bound| bound.steps);
        Self { holds: verified.is_ok(), message, steps, lower_bound, warnings }
    }
}
