//! How a script's strings were prepared from the input, before its first step.
//!
//! The model knows only linear strings that are made whole, on the strand that they are written on.
//! Circles, strands and drafts are therefore settled first, and the script records each choice.

use crate::sequence::{Alphabet, Symbol};

/// The choices that apply to a whole script. Those for one target are in its [`Part`].
///
/// ```
/// use chiasma::Script;
///
/// let file = "H chiasma-script 2\nO circular yes\nC 1 3\n".replace(' ', "\t");
/// let preparation = Script::read(file.as_bytes())?.preparation;
/// assert!(preparation.circular && !preparation.free_ends);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Preparation {
    /// Whether records are taken for circles that their input does not mark so.
    pub circular: bool,
    /// Whether a target need only lie within an available string. No target is then a circle.
    pub free_ends: bool,
    /// Whether the markers that only one side has are dropped. All positions count what is left.
    pub shared_markers: bool,
    /// The genome that was taken from a file of several, for the initial set.
    pub initial_genome: Option<String>,
    /// The same for the targets.
    pub target_genome: Option<String>,
    /// The initial records that are circles, and start elsewhere than they are written to.
    pub openings: Vec<Opening>,
}

/// Where an initial record that is a circle is opened. Its reverse complement is that of the
/// opened record.
///
/// ```
/// use chiasma::Script;
///
/// // The circle ACGTT becomes the string TTACG.
/// let file = "H chiasma-script 2\nC 1 3\n".replace(' ', "\t");
/// let opening = Script::read(file.as_bytes())?.preparation.openings[0];
/// assert_eq!((opening.record, opening.start), (1, 3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Opening {
    /// The record, counted from 1.
    pub record: u64,
    /// How many of its symbols move from its start to its end.
    pub start: u64,
}

impl Opening {
    #[doc(hidden)]
    pub fn new(record: u64, start: u64) -> Self {
        Self { record, start }
    }
}

/// What a string holds of a target record, where that is not simply the record as it is written.
///
/// ```
/// use chiasma::Script;
///
/// // v1 spells the reverse complement of symbols 3 to 7 of the first target.
/// let file = "H chiasma-script 2\nP 1 v1 2 5 - 0\n".replace(' ', "\t");
/// let part = Script::read(file.as_bytes())?.targets[0].part.unwrap();
/// assert_eq!((part.start, part.length, part.reverse, part.offset), (2, 5, true, 0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// How many symbols of the record come before the part.
    pub start: u64,
    /// Its symbols. In a circle they may run on past the record's end, into its start.
    pub length: u64,
    /// Whether the string holds the part's reverse complement.
    pub reverse: bool,
    /// How many symbols of the string come before it. This is 0 unless ends are free.
    pub offset: u64,
}

impl Part {
    #[doc(hidden)]
    pub fn new(start: u64, length: u64, reverse: bool, offset: u64) -> Self {
        Self { start, length, reverse, offset }
    }
}

/// With free joins, how many symbols of an initial record's end a target must have at a join. One
/// marker tells which record it is, and one base does not. A shorter record must be there whole.
pub(crate) fn end_length<S: Symbol>(alphabet: Alphabet) -> usize {
    match alphabet {
        Alphabet::Auto | Alphabet::Markers if S::IS_MARKER => 1,
        _ => 20,
    }
}
