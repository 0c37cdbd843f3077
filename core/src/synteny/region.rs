//! Records, and the one type for a stretch of one.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::RecordId;

/// A chromosome, a plasmid or a contig.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// Its place in its file.
    pub id: RecordId,
    /// In a comparison, one that is missing or repeated has the record's number added.
    pub name: String,
    /// In bases or markers.
    pub length: u64,
    /// Whether it is taken for a circle.
    pub is_circle: bool,
    /// The GA4GH refget digest of its DNA, or empty.
    pub digest: String,
}

impl Record {
    #[doc(hidden)]
    pub fn new(id: RecordId, name: String, length: u64, is_circle: bool, digest: String) -> Self {
        Self { id, name, length, is_circle, digest }
    }

    /// Where a region of this record ends, as the record is written. If the region runs over the end
    /// of a circle, that is not after its start.
    pub fn end_of(&self, region: Region) -> u64 {
        if region.end() > self.length { region.end() - self.length } else { region.end() }
    }

    /// Whether it is linear, and a region of it reaches one of its ends.
    pub(crate) fn ends_in(&self, region: Region) -> bool {
        !self.is_circle && (region.start == 0 || region.end() == self.length)
    }
}

/// The `length` bases or markers that follow the first `start` of a record. In a circle, they may run
/// on past the record's end, into its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(from = "(RecordId, u64, u64)", into = "(RecordId, u64, u64)")]
pub struct Region {
    /// The record that it lies in.
    pub record: RecordId,
    /// Counts from 0.
    pub start: u64,
    /// 0 for a place between two bases.
    pub length: u64,
}

impl Region {
    pub(crate) fn of(record: RecordId, range: Range<u64>) -> Self {
        Self { record, start: range.start, length: range.end.saturating_sub(range.start) }
    }

    /// Just after it. In a circle, this may be past the record's length: see [`Record::end_of`].
    pub fn end(self) -> u64 {
        self.start + self.length
    }
}

// A comparison may have millions of regions, so their stored form names no fields.
#[doc(hidden)]
impl From<(RecordId, u64, u64)> for Region {
    fn from((record, start, length): (RecordId, u64, u64)) -> Self {
        Self { record, start, length }
    }
}

#[doc(hidden)]
impl From<Region> for (RecordId, u64, u64) {
    fn from(Region { record, start, length }: Region) -> Self {
        (record, start, length)
    }
}
