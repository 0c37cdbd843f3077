//! The figures of a result. Its JSON is what `--json` prints and the database keeps.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Settings;
use crate::script::Argument;
use crate::sequence::Alphabet;
use crate::solver::{Pass, Solution};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Summary {
    pub(crate) steps: u64,
    pub(crate) lower_bound: u64,
    pub(crate) ratio: f64,
    pub(crate) optimal: bool,
    pub(crate) factors: u64,
    pub(crate) verified: bool,
    pub(crate) warnings: Vec<String>,
    /// Missing when a later server gives a kind of argument that this build does not know.
    pub(crate) bound: Option<Argument>,
    pub(crate) worst_case_factor: u64,
    /// The one that the input was read in, which is never `auto`.
    pub(crate) alphabet: Alphabet,
    pub(crate) options: Settings,
    pub(crate) passes: Vec<Saving>,
    /// Of the chiasma that solved it.
    pub(crate) version: String,
}

/// How many steps shorter a pass made the script.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Saving {
    pub(crate) pass: Pass,
    pub(crate) saved: u64,
}

impl Summary {
    pub(crate) fn new(
        solution: &Solution,
        options: &Settings,
        alphabet: Alphabet,
        warnings: Vec<String>,
    ) -> Self {
        Self {
            steps: solution.steps(),
            lower_bound: solution.lower_bound(),
            ratio: solution.ratio(),
            optimal: solution.is_optimal(),
            factors: solution.factors(),
            // A `Solution` exists only once its script has been replayed.
            verified: true,
            warnings,
            bound: solution.script().bound.as_ref().map(|bound| bound.argument),
            worst_case_factor: solution.worst_case_factor(),
            alphabet,
            version: env!("CARGO_PKG_VERSION").into(),
            options: options.clone(),
            passes: solution.savings.iter().map(|&(pass, saved)| Saving { pass, saved }).collect(),
        }
    }
}

impl Summary {
    /// Why each end of the interval holds, and what follows.
    pub(super) fn reasons(&self) -> [String; 3] {
        let Self { steps, lower_bound, .. } = *self;
        let noun = if steps == 1 { "step" } else { "steps" };
        let argument = self.bound.map(|argument| format!(": {argument}")).unwrap_or_default();
        // Rounded up, because the sentence is a guarantee.
        let hundredths = (100 * steps).div_ceil(lower_bound.max(1));
        [
            format!("A script of {steps} {noun} was replayed, and it produces every target."),
            format!("None has fewer than {lower_bound}{argument}."),
            if self.optimal {
                "So this script is optimal.".into()
            } else {
                format!(
                    "So this script is at most {}.{:02} times as long as the shortest \
                     (the worst case at this size is {}).",
                    hundredths / 100,
                    hundredths % 100,
                    self.worst_case_factor
                )
            },
        ]
    }
}

/// The interval and its meaning, in plain lines. Warnings are left to the caller.
impl fmt::Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { steps, lower_bound, .. } = *self;
        if self.optimal {
            writeln!(out, "Translocation distance: exactly {steps}")?;
        } else {
            writeln!(out, "Translocation distance: between {lower_bound} and {steps}")?;
        }
        self.reasons().iter().try_for_each(|reason| writeln!(out, "  {reason}"))?;
        let options = &self.options;
        let strands = if options.both_strands { "both strands" } else { "one strand" };
        write!(
            out,
            "  Read as {}, {strands}; strategy {}, {} model; greedy factors: {}.",
            self.alphabet, options.strategy, options.model, self.factors
        )
    }
}
