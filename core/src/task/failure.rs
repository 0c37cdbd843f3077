//! Why a job has no result.

use crate::named_enum;
use crate::sequence::ReadError;

named_enum! {
    /// The kinds of failure that a program may tell apart.
    pub enum Reason {
        InvalidInput = "invalid-input",
        MissingSymbol = "missing-symbol",
        TooLarge = "too-large",
        TimeLimit = "time-limit",
        OutOfMemory = "out-of-memory",
        Internal = "internal",
    }
}

/// A reason for programs, and a message for people.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, thiserror::Error)]
#[error("{message}")]
pub struct Failure {
    pub reason: Reason,
    pub message: String,
    /// Whether the inputs are sound, but share too little to be compared.
    #[serde(default)]
    pub unrelated: bool,
}

impl Failure {
    pub fn new(reason: Reason, message: impl ToString) -> Self {
        Self { reason, message: message.to_string(), unrelated: false }
    }

    pub(crate) fn of_unrelated(message: impl ToString) -> Self {
        Self { unrelated: true, ..Self::new(Reason::InvalidInput, message) }
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        Self::new(if error.is_too_large() { Reason::TooLarge } else { Reason::InvalidInput }, error)
    }
}
