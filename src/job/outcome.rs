//! What came of a job that ran to its end.

use serde::{Deserialize, Serialize};

use super::{Failure, Summary, Verdict};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[allow(clippy::large_enum_variant, reason = "most outcomes are the large one")]
pub(crate) enum Outcome {
    /// Of a solve. Its script is kept beside it.
    Summary(Summary),
    /// Of a check of the caller's own script.
    Verdict(Verdict),
    Error(Failure),
}
