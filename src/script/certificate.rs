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
    /// The words of [`Argument::SpacedWords`]. Other arguments have none.
    pub words: Vec<Word>,
}

impl Bound {
    pub(crate) fn new(steps: u64, argument: Argument) -> Self {
        Self { steps, argument, words: Vec::new() }
    }
}

/// A new word of a target, split in an early and a late part.
///
/// The target's symbols are at positions 1 to n, with a start mark at 0 and an end mark at n + 1.
/// The cuts after `first..split` are early, and those after `split..last` are late.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    /// The target's record, counted from 1.
    pub record: u64,
    /// The word's first position.
    pub first: u64,
    /// The position that parts its early cuts from its late ones.
    pub split: u64,
    /// Its last position.
    pub last: u64,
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
    /// No junction lies in more than two of the bound's [`words`](Bound::words).
    SpacedWords {
        /// The number of words.
        count: u64,
    },
    /// Every shorter script was tried.
    Search,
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
            Self::SpacedWords { count } => write!(
                out,
                "the targets have {count} new words of which a junction makes at most 2"
            ),
            Self::Search => write!(out, "every shorter script was tried"),
        }
    }
}
