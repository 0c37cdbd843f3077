//! The script type, its file format, and the verifier, which knows nothing of the solver.

mod certificate;
mod execute;
pub(crate) mod file;
mod recheck;
mod rope;
mod trace;
mod verify;

use std::fmt;

pub use certificate::{Argument, Bound, Word};
pub(crate) use rope::Rope;
pub(crate) use trace::Tracer;
pub(crate) use verify::replay;
pub use verify::{VerifyError, verify};

use crate::named::named_enum;
use crate::sequence::Alphabet;

named_enum! {
    /// How many outputs of a step may be used.
    #[derive(Default)]
    pub enum Model {
        /// Both outputs of a step may be used.
        #[default]
        TwoOutput = "two-output",
        /// At most one output of a step may be used.
        OneOutput = "one-output",
    }
}

impl Model {
    /// The outputs of a step that count, each of which has one junction.
    pub(crate) fn outputs(self) -> u64 {
        match self {
            Self::TwoOutput => 2,
            Self::OneOutput => 1,
        }
    }
}

/// The name of an available string. All numbers count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StringId {
    /// `a1`, `a2`, …: an initial string.
    Initial(u32),
    /// `u1`, `u2`, …: the output `y[..j] + x[i..]` of that step.
    U(u32),
    /// `v1`, `v2`, …: the output `x[..i] + y[j..]` of that step.
    V(u32),
}

impl StringId {
    /// The number of the step that makes it.
    pub(crate) fn step(self) -> Option<u32> {
        match self {
            Self::Initial(_) => None,
            Self::U(number) | Self::V(number) => Some(number),
        }
    }

    /// The letter and the number that spell it.
    fn parts(self) -> (&'static str, u64) {
        match self {
            Self::Initial(number) => ("a", number.into()),
            Self::U(number) => ("u", number.into()),
            Self::V(number) => ("v", number.into()),
        }
    }
}

impl fmt::Display for StringId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (letter, number) = self.parts();
        write!(out, "{letter}{number}")
    }
}

/// A translocation: cuts `x` after `i` symbols and `y` after `j`, and swaps the prefixes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    /// The first string.
    pub x: StringId,
    /// The length of its prefix.
    pub i: u64,
    /// The second string, which may be the first again.
    pub y: StringId,
    /// The length of its prefix.
    pub j: u64,
}

/// Where an initial string comes from. Records count from 1, empty ones too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Origin {
    /// A record of the initial set.
    Record(u64),
    /// The reverse complement of one.
    ReverseComplement(u64),
    /// An ambiguity code that only the targets have, as a one-letter string.
    Symbol(char),
}

/// A string that a script starts with.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InitialString {
    /// The `n` of its id, `StringId::Initial(n)`.
    pub number: u32,
    /// Where it comes from.
    pub origin: Origin,
    /// The record's name, for readers; the verifier goes by `origin`.
    pub name: String,
    /// The record's GA4GH refget digest, or empty.
    pub digest: String,
    /// The number of its symbols, for readers, if the script gives it.
    pub length: Option<u64>,
    /// Its symbols as text, for readers, or empty.
    pub symbols: String,
}

/// A claim that a string spells a target.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Target {
    /// The target's record, counted from 1.
    pub record: u64,
    /// The string that spells it.
    pub string: StringId,
    /// The record's name, for readers; the verifier goes by `record`.
    pub name: String,
    /// The record's GA4GH refget digest, or empty.
    pub digest: String,
}

/// A sequence of translocations, with the strings it starts from and the targets it makes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Script {
    /// The model that the steps keep to, and that the bound is about.
    pub model: Model,
    /// How the input files were read, or `Auto` if that is not recorded.
    pub alphabet: Alphabet,
    /// The strings that are available before the first step.
    pub initial: Vec<InitialString>,
    /// The steps: `steps[0]` makes `u1` and `v1`.
    pub steps: Vec<Step>,
    /// One claim for each non-empty target record.
    pub targets: Vec<Target>,
    /// A lower bound on every script for the same problem, if this one carries any.
    pub bound: Option<Bound>,
}

impl Script {
    pub(crate) fn uses_both_strands(&self) -> bool {
        self.initial.iter().any(|string| matches!(string.origin, Origin::ReverseComplement(_)))
    }
}
