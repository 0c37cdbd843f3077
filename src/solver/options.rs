//! What a caller may choose.

use serde::{Deserialize, Serialize};

use crate::named::named_enum;
use crate::script::Model;

named_enum! {
    /// How a script is planned.
    #[derive(Default)]
    pub enum Strategy {
        /// The shortest script that chiasma can find.
        #[default]
        Best = "best",
        /// The algorithm of Constantin, Miclăuș and Popa, to the letter.
        Paper = "paper",
    }
}

/// The settings of a solve. Start from `Options::default()` and set fields.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Options {
    /// How the script is planned.
    pub strategy: Strategy,
    /// How many outputs of a step may be used.
    pub model: Model,
    /// Adds the reverse complement of each initial record to the initial set.
    pub both_strands: bool,
}
