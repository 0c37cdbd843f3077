//! What a caller may choose.

use crate::named_enum;
use crate::script::Model;
use crate::sequence::Alphabet;
use crate::synteny::{GenomeId, INITIAL};

named_enum! {
    /// How a script is planned.
    ///
    /// ```
    /// use chiasma::{Options, Sequences, Strategy, solve};
    ///
    /// let initial: Sequences = ["abcdef"].into_iter().collect();
    /// let targets: Sequences = ["abef"].into_iter().collect();
    /// let mut options = Options::default();
    /// assert_eq!(solve(&initial, &targets, &options)?.steps(), 1);
    /// options.strategy = Strategy::Paper;
    /// assert_eq!(solve(&initial, &targets, &options)?.steps(), 3);
    /// # Ok::<(), chiasma::SolveError>(())
    /// ```
    #[derive(Default)]
    #[non_exhaustive]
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
    ///
    /// ```
    /// use chiasma::{Options, Pass, Sequences, solve};
    ///
    /// let initial: Sequences = ["abcd", "wxyz"].into_iter().collect();
    /// let targets: Sequences = ["abyz", "wxcd"].into_iter().collect();
    /// let mut options = Options::default();
    /// assert_eq!(solve(&initial, &targets, &options)?.steps(), 1);
    /// options.skip_passes = vec![Pass::Cycles, Pass::Exact];
    /// assert_eq!(solve(&initial, &targets, &options)?.steps(), 2);
    /// # Ok::<(), chiasma::SolveError>(())
    /// ```
    #[non_exhaustive]
    pub enum Pass {
        /// Makes the seams of a reciprocal translocation, or of a longer cycle, together.
        Cycles = "cycles",
        /// Uses the spare output of a step that trims the end of a target.
        Ends = "ends",
        /// Shares steps between small edits, such as A → G in one place and G → A in another.
        Edits = "edits",
        /// Searches tiny problems exhaustively.
        Exact = "exact",
        /// Makes a seam once, however often a duplication has copied it.
        Copies = "copies",
    }
}

/// The settings of a solve. Start from `Options::default()` and set fields.
///
/// ```
/// use chiasma::{Options, Sequences, solve};
///
/// let initial: Sequences = ["AACG"].into_iter().collect();
/// let targets: Sequences = ["CGTT"].into_iter().collect();
/// let mut options = Options::default();
/// options.both_strands = true;
/// assert_eq!(solve(&initial, &targets, &options)?.steps(), 0);
/// # Ok::<(), chiasma::SolveError>(())
/// ```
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
    /// Lets each target be made on either strand. This implies `both_strands`.
    pub either_strand: bool,
    /// Takes every record for a circle, but for those of a side that is a draft.
    pub circular: bool,
    /// The targets are a draft: each need only lie within an available string, and none is a circle.
    pub free_ends: bool,
    /// The initial set is a draft: a target is cut wherever it joins the ends of two initial records.
    pub free_joins: bool,
    /// Drops the markers (`u32` symbols) that only one side has, with either sign.
    pub shared_markers: bool,
    /// Adds each marker that only the targets have to the initial set as a one-symbol string.
    /// Otherwise such a marker is an error, like any missing symbol.
    pub add_markers: bool,
    /// How the input was read, where that is known.
    pub(crate) alphabet: Alphabet,
}

impl Options {
    /// Whether a record of a side is taken for a circle, given
    /// whether its input marks it so. `circular` leaves the records of a draft linear.
    pub(crate) fn takes_for_circle(&self, side: GenomeId, is_marked: bool) -> bool {
        match side {
            INITIAL => is_marked || self.circular && !self.free_joins,
            _ => (is_marked || self.circular) && !self.free_ends,
        }
    }

    /// The passes that run, in order.
    pub(super) fn passes(&self) -> impl Iterator<Item = Pass> {
        let all = [Pass::Cycles, Pass::Ends, Pass::Edits, Pass::Copies, Pass::Exact];
        all.into_iter().filter(|&pass| self.runs(pass))
    }

    pub(super) fn runs(&self, pass: Pass) -> bool {
        let applies = match pass {
            Pass::Cycles | Pass::Ends => self.model == Model::TwoOutput,
            Pass::Edits | Pass::Copies => true,
            // Its search looks for whole strings.
            Pass::Exact => !self.free_ends,
        };
        self.strategy == Strategy::Best && applies && !self.skip_passes.contains(&pass)
    }
}
