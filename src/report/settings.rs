//! What the caller of a job chooses, as a job and its result record it.

use serde::{Deserialize, Serialize};

use crate::script::Model;
use crate::sequence::Alphabet;
use crate::solver::{Options, Pass, Strategy};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Settings {
    pub(crate) strategy: Strategy,
    pub(crate) model: Model,
    pub(crate) both_strands: bool,
    pub(crate) skip_passes: Vec<Pass>,
    pub(crate) alphabet: Alphabet,
    pub(crate) refuse_ambiguity: bool,
}

impl Settings {
    /// The solver's options, for input that has turned out to be in `alphabet`.
    pub(crate) fn options(&self, alphabet: Alphabet) -> Options {
        Options {
            strategy: self.strategy,
            model: self.model,
            both_strands: self.both_strands,
            add_ambiguity_codes: alphabet == Alphabet::Dna && !self.refuse_ambiguity,
            skip_passes: self.skip_passes.clone(),
        }
    }
}
