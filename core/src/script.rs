//! The script type, its file format, and the verifier, which knows nothing of the solver.

mod certificate;
mod error;
mod execute;
pub mod file;
mod freedom;
mod names;
mod preparation;
mod recheck;
mod remark;
mod rope;
mod table;
mod trace;
mod tree;
mod verify;

use std::fmt;

pub(crate) use certificate::bound_sentence;
pub use certificate::{Argument, Bound, Word};
pub use error::VerifyError;
pub use freedom::Freedom;
pub(crate) use names::{MarkerNames, added_marker};
pub(crate) use preparation::end_length;
pub use preparation::{Opening, Part, Preparation};
pub(crate) use recheck::long_word_bytes;
pub use remark::Remark;
pub(crate) use rope::Rope;
pub(crate) use table::BlockTable;
pub use table::{TableBlock, TableLine};
pub(crate) use trace::{Locus, Tracer};
pub use tree::TreeScript;
pub(crate) use tree::{Held, MOST_CELLS, ScriptNode, strings};
pub use verify::verify;
pub(crate) use verify::{
    GenomeFile, TreeAudit, related_copies, replay, verify_genes, verify_tree, verify_unsampled,
};

use crate::named_enum;
use crate::sequence::Alphabet;

named_enum! {
    /// How many outputs of a step may be used.
    ///
    /// ```
    /// use chiasma::{Model, Options, Sequences, solve};
    ///
    /// let initial: Sequences = ["AACC", "GGTT"].into_iter().collect();
    /// let targets: Sequences = ["AATT", "GGCC"].into_iter().collect();
    /// let mut options = Options::default();
    /// assert_eq!(solve(&initial, &targets, &options)?.steps(), 1);
    /// options.model = Model::OneOutput;
    /// assert_eq!(solve(&initial, &targets, &options)?.steps(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Model {
        /// Both outputs of a step may be used.
        #[default]
        TwoOutput = "two-output",
        /// At most one output of a step may be used.
        OneOutput = "one-output",
    }
}

impl Model {
    /// The outputs of a step that count, each of which has one seam.
    pub(crate) fn outputs(self) -> u64 {
        match self {
            Self::TwoOutput => 2,
            Self::OneOutput => 1,
        }
    }
}

/// The name of an available string. All numbers count from 1.
///
/// ```
/// use chiasma::StringId;
///
/// assert_eq!(StringId::Initial(2).to_string(), "a2");
/// assert_eq!(StringId::V(7).to_string(), "v7");
/// ```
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
///
/// ```
/// use chiasma::{Script, Step, StringId};
///
/// // With a1 = AAC and a2 = GTT, this makes u1 = GC and v1 = AATT.
/// let step = Step { x: StringId::Initial(1), i: 2, y: StringId::Initial(2), j: 1 };
/// let script = Script::read("H\tchiasma-script\t1\nS\t1\ta1\t2\ta2\t1\n".as_bytes())?;
/// assert_eq!(script.steps, [step]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
///
/// ```
/// use chiasma::{Options, Origin, Sequences, solve};
///
/// let initial: Sequences = ["AAC"].into_iter().collect();
/// let mut options = Options::default();
/// options.both_strands = true;
/// let script = solve(&initial, &initial, &options)?.into_script();
/// let origins: Vec<_> = script.initial.iter().map(|string| string.origin).collect();
/// assert_eq!(origins, [Origin::Record(1), Origin::ReverseComplement(1)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Origin {
    /// A record of the initial set.
    Record(u64),
    /// The reverse complement of one.
    ReverseComplement(u64),
    /// An ambiguity code that only the targets have, as a one-letter string.
    Symbol(char),
    /// A marker that only the targets have, as a one-symbol string.
    Marker {
        /// A target record that has it.
        record: u64,
        /// Where in that record, counted from 1.
        position: u64,
        /// Whether the string has it with the other sign.
        reverse: bool,
    },
}

/// A string that a script starts with.
///
/// ```
/// use chiasma::{InitialString, Options, Origin, Sequences, solve};
///
/// let initial: Sequences = ["AACC", "GGTT"].into_iter().collect();
/// let targets: Sequences = ["AATT", "GGCC"].into_iter().collect();
/// let script = solve(&initial, &targets, &Options::default())?.into_script();
/// let second: &InitialString = &script.initial[1];
/// assert_eq!((second.number, second.origin, second.length), (2, Origin::Record(2), Some(4)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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

impl InitialString {
    #[doc(hidden)]
    pub fn new(number: u32, origin: Origin) -> Self {
        let [name, digest, symbols] = Default::default();
        Self { number, origin, name, digest, length: None, symbols }
    }
}

/// A claim that a string spells a target.
///
/// ```
/// use chiasma::{Options, Sequences, StringId, Target, solve};
///
/// let initial: Sequences = ["AACC", "GGTT"].into_iter().collect();
/// let targets: Sequences = ["GGTT"].into_iter().collect();
/// let script = solve(&initial, &targets, &Options::default())?.into_script();
/// let target: &Target = &script.targets[0];
/// assert_eq!((target.record, target.string), (1, StringId::Initial(2)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
    /// What the string holds of the record, unless it is just that record as it is written.
    pub part: Option<Part>,
}

impl Target {
    #[doc(hidden)]
    pub fn new(record: u64, string: StringId) -> Self {
        Self { record, string, name: String::new(), digest: String::new(), part: None }
    }
}

/// A sequence of translocations, with the strings it starts from and the targets it makes.
///
/// ```
/// use chiasma::{Options, Sequences, solve};
///
/// let initial: Sequences = ["AACC", "GGTT"].into_iter().collect();
/// let targets: Sequences = ["AATT", "GGCC"].into_iter().collect();
/// let script = solve(&initial, &targets, &Options::default())?.into_script();
/// assert_eq!((script.initial.len(), script.steps.len(), script.targets.len()), (2, 1, 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Script {
    /// The model that the steps keep to, and that the bound is about.
    pub model: Model,
    /// How the input files were read, or `Auto` if that is not recorded.
    pub alphabet: Alphabet,
    /// How circles, strands and drafts were settled. Steps and bound are for the strings so prepared.
    pub preparation: Preparation,
    /// The strings that are available before the first step.
    pub initial: Vec<InitialString>,
    /// The steps: `steps[0]` makes `u1` and `v1`.
    pub steps: Vec<Step>,
    /// One claim for each non-empty target record, or with free joins for each part of one.
    pub targets: Vec<Target>,
    /// A lower bound on every script for the same problem, if this one carries any.
    pub bound: Option<Bound>,
    pub(crate) remarks: Vec<Remark>,
    /// If there is one, all else is about its block orders, and counts blocks where it says symbols.
    pub(crate) table: Option<BlockTable>,
}

impl Script {
    /// Whether any claim has a [`Part`]. The bound's words then name claims, and not records.
    pub(crate) fn has_parts(&self) -> bool {
        self.targets.iter().any(|target| target.part.is_some())
    }

    pub(crate) fn uses_both_strands(&self) -> bool {
        self.initial.iter().any(|string| matches!(string.origin, Origin::ReverseComplement(_)))
    }
}
