//! What a caller may choose.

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

named_enum! {
    /// A way in which [`Strategy::Best`] shortens a script. None can lengthen it.
    pub enum Pass {
        /// Makes the junctions of a reciprocal translocation, or of a longer cycle, together.
        Cycles = "cycles",
        /// Uses the spare output of a step that trims the end of a target.
        Ends = "ends",
        /// Shares steps between small edits, such as A → G in one place and G → A in another.
        Edits = "edits",
        /// Searches tiny problems exhaustively.
        Exact = "exact",
    }
}

/// The settings of a solve. Start from `Options::default()` and set fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// How the script is planned.
    pub strategy: Strategy,
    /// How many outputs of a step may be used.
    pub model: Model,
    /// Adds the reverse complement of each initial record to the initial set.
    pub both_strands: bool,
    /// Adds each IUPAC ambiguity code, such as `N`, that only the targets have to the initial set
    /// as a one-letter string. Otherwise such a code is an error, like any missing symbol.
    pub add_ambiguity_codes: bool,
    /// Passes to leave out.
    pub skip_passes: Vec<Pass>,
}

impl Options {
    pub(super) fn runs(&self, pass: Pass) -> bool {
        let fits_model =
            matches!(pass, Pass::Edits | Pass::Exact) || self.model == Model::TwoOutput;
        self.strategy == Strategy::Best && fits_model && !self.skip_passes.contains(&pass)
    }
}
