//! What two genomes share, and the rearrangements between them: a [`Comparison`].
//!
//! A *block* is a stretch that the genomes have in common, and each place that has it is an
//! [`Occurrence`]. A [`Genome`] is its records, spelled in blocks. Where the target genome joins two
//! blocks that are no neighbours in the initial one, it has a [`Junction`], and an [`Event`] names what
//! made some junctions.
//!
//! Positions here count from 0, along a record as its file has it. They count bases, or in a gene
//! order markers.

mod adjacency;
mod comparison;
mod counts;
mod cut;
mod event;
mod events;
mod genome;
mod ids;
mod junction;
mod link;
mod marker;
mod one_sided;
mod region;
#[cfg(test)]
mod samples;
mod stored;

pub(crate) use adjacency::dcj;
pub(crate) use comparison::Basis;
pub use comparison::{Block, Comparison};
#[doc(hidden)]
pub use counts::EventCounts;
pub(crate) use cut::{count_occurrences, cut_into_blocks};
pub use event::{Event, EventKind, Site};
pub(crate) use genome::{BlockEnd, Direction};
pub use genome::{Genome, Occurrence};
pub use ids::{BlockId, EventId, GenomeId, JunctionId, RecordId};
pub(crate) use ids::{INITIAL, SIDES, TARGET};
pub use junction::{Breakend, Junction, JunctionKind};
pub(crate) use link::Link;
pub(crate) use marker::SignedName;
#[doc(hidden)]
pub use one_sided::Unshared;
pub use region::{Record, Region};
#[doc(hidden)]
pub use stored::{EventPage, Restoring, StoredPart};
