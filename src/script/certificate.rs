//! A lower bound, with the figures that prove it.

use std::fmt;

use serde::{Deserialize, Serialize};

/// No script for this problem has fewer than `steps` steps.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bound {
    /// The bound.
    pub steps: u64,
    /// Why it holds.
    pub argument: Argument,
}

/// The reason for a lower bound. `docs/bounds.md` proves each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "argument", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Argument {
    /// Each target that is not an initial string is the output of some step.
    Targets {
        /// The distinct targets that are not initial strings.
        count: u64,
    },
    /// A step at most doubles the longest string.
    Length {
        /// The length of the longest initial string.
        longest_initial: u64,
        /// The length of the longest target.
        longest_target: u64,
    },
    /// A junction makes at most `k - 1` new words of length `k`.
    NewKmers {
        /// The word length.
        k: u64,
        /// The distinct words of that length in the targets and in no initial string.
        count: u64,
    },
}

impl fmt::Display for Argument {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Targets { count: 0 } => write!(out, "every target is an initial string"),
            Self::Targets { count: 1 } => write!(out, "one target is not an initial string"),
            Self::Targets { count } => write!(out, "{count} targets are not initial strings"),
            Self::Length { longest_initial, longest_target } => write!(
                out,
                "the longest string must grow from {longest_initial} to {longest_target} \
                 symbols, and a step at most doubles it"
            ),
            Self::NewKmers { k, count } => write!(
                out,
                "the targets have {count} new words of length {k}, and a junction makes at most {}",
                k.saturating_sub(1)
            ),
        }
    }
}
