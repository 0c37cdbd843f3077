//! What became of each record in a comparison of assemblies.

use serde::{Deserialize, Serialize};

use super::ids::RecordId;
use super::reading::Piece;
use super::region::Region;
use crate::named_enum;

named_enum! {
    /// How a record stands to the other genome.
    #[non_exhaustive]
    pub enum Outcome {
        /// The other genome has it, and no rearrangement that passes breaks it.
        Collinear = "collinear",
        /// Such a rearrangement does.
        Rearranged = "rearranged",
        /// Only the initial genome has it.
        Lost = "lost",
        /// Only the target has it.
        Gained = "gained",
        /// It is a further copy of a whole record of the initial genome.
        Copy = "copy",
        /// It repeats a part of a longer record of its own genome, and is left out.
        Alternate = "alternate",
        /// It is a repeat, or a contig that matches nothing, and has no one place.
        Unplaced = "unplaced",
    }
}

/// What is known of one record, once it has been compared.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fate {
    /// Whose it is.
    pub record: RecordId,
    /// What became of it.
    pub outcome: Outcome,
    /// Counts from 1, in a genome that has several.
    pub haplotype: Option<u32>,
    /// The bases at its end that repeat its start, and are left out.
    pub overlap: u64,
    /// The bases that line up with the other genome.
    pub aligned: u64,
    /// The records of the other genome that have the most of it, from the most down.
    pub partners: Vec<RecordId>,
    /// For a contig of a draft target, where it belongs. A scaffold may have several parts.
    pub places: Vec<Placement>,
}

impl Fate {
    pub(crate) const MOST_PARTNERS: usize = 4;
}

/// Where a contig, or a part of a scaffold between two of its gaps, belongs in the initial genome.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Placement {
    /// In the target.
    pub part: Region,
    /// The source of its longest block.
    pub piece: Piece,
}
