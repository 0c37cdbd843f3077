//! The ways in which a script may depart from the plain problem.

use std::collections::HashSet;

use super::{Origin, Script};
use crate::named_enum;

named_enum! {
    /// A way in which a script makes its problem easier than the input alone says.
    ///
    /// ```
    /// use chiasma::Freedom;
    ///
    /// assert_eq!("free-ends".parse::<Freedom>()?, Freedom::FreeEnds);
    /// # Ok::<(), chiasma::UnknownName>(())
    /// ```
    #[non_exhaustive]
    pub enum Freedom {
        /// It starts from reverse complements too.
        BothStrands = "both-strands",
        /// It starts from ambiguity codes that only the targets have.
        AmbiguityCodes = "ambiguity-codes",
        /// It starts from markers that only the targets have.
        AddedMarkers = "added-markers",
        /// It makes a target on the other strand.
        EitherStrand = "either-strand",
        /// It takes records for circles that their input does not mark so.
        Circular = "circular",
        /// A target need only lie within an available string.
        FreeEnds = "free-ends",
        /// It makes a target in parts, cut where the ends of initial records meet.
        FreeJoins = "free-joins",
        /// It drops the markers that only one side has.
        SharedMarkers = "shared-markers",
        /// It is about blocks of DNA that it chose, and leaves out all that lies in none.
        Blocks = "blocks",
    }
}

impl Script {
    /// The freedoms that the script's lines take, in the order of [`Freedom`]. To open a circle that
    /// the input marks as one is none.
    ///
    /// ```
    /// use chiasma::{Freedom, Script};
    ///
    /// let file = "H chiasma-script 2\nA a1 revcomp 1\nP 1 a1 0 4 - 0\n".replace(' ', "\t");
    /// let freedoms = Script::read(file.as_bytes())?.freedoms();
    /// assert_eq!(freedoms, [Freedom::BothStrands, Freedom::EitherStrand]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn freedoms(&self) -> Vec<Freedom> {
        let origins = || self.initial.iter().map(|string| string.origin);
        let mut records = HashSet::new();
        let is_cut = self.has_parts() && self.targets.iter().any(|it| !records.insert(it.record));
        let freedoms = [
            (Freedom::BothStrands, self.uses_both_strands()),
            (Freedom::AmbiguityCodes, origins().any(|it| matches!(it, Origin::Symbol(_)))),
            (Freedom::AddedMarkers, origins().any(|it| matches!(it, Origin::Marker { .. }))),
            (Freedom::EitherStrand, self.turns_a_target()),
            (Freedom::Circular, self.preparation.circular),
            (Freedom::FreeEnds, self.preparation.free_ends),
            (Freedom::FreeJoins, is_cut),
            (Freedom::SharedMarkers, self.preparation.shared_markers),
            (Freedom::Blocks, self.table.is_some()),
        ];
        freedoms.into_iter().filter_map(|(freedom, is_taken)| is_taken.then_some(freedom)).collect()
    }

    pub(super) fn turns_a_target(&self) -> bool {
        self.targets.iter().any(|target| target.part.is_some_and(|part| part.reverse))
    }
}
