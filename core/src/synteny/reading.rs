//! What an event is made of, or might be instead, in stretches of the initial genome.

use serde::{Deserialize, Serialize};

use super::ids::RecordId;
use super::kind::EventKind;
use super::region::Region;

/// A stretch of the initial genome, as it lies in a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Piece {
    /// Where it comes from.
    pub region: Region,
    /// Whether it is read on the other strand.
    pub is_reverse: bool,
}

/// A record that a complex event makes, as if no other event had happened.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Layout {
    /// The record of the target that has its junctions.
    pub record: RecordId,
    /// In that record's direction.
    pub pieces: Vec<Piece>,
}

/// A simple event within a reading.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Change {
    /// What it is.
    pub kind: EventKind,
    /// What it inverts, moves or copies. That has several pieces if an earlier change has joined them.
    pub pieces: Vec<Piece>,
    /// Whether it turns what it moves or copies.
    pub is_inverted: bool,
    /// In the initial genome: where the pieces go, or where it breaks if it has none.
    pub places: Vec<Region>,
}

impl Change {
    pub(super) fn of_stretch(kind: EventKind, region: Region, is_inverted: bool) -> Self {
        Self {
            kind,
            pieces: vec![Piece { region, is_reverse: false }],
            is_inverted,
            places: Vec::new(),
        }
    }

    pub(super) fn regions(&self) -> impl Iterator<Item = Region> {
        self.pieces.iter().map(|piece| piece.region).chain(self.places.iter().copied())
    }
}
