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
mod alignment;
mod comparison;
mod counts;
mod cut;
mod divergence;
mod ends;
mod event;
mod events;
mod fate;
mod filter;
mod genome;
mod ids;
mod junction;
mod kind;
mod link;
mod marker;
mod named;
mod nesting;
mod one_sided;
mod order;
mod reading;
mod region;
#[cfg(test)]
mod samples;
mod stored;
mod telomeres;

pub(crate) use adjacency::{dcj, loose_paths};
pub(crate) use alignment::{
    Alignment, Allele, EditKind, EditWriter, Variant, alignments, each_variant, unaligned,
};
#[doc(hidden)]
pub use alignment::{BaseCounts, PageKind, PageSource, Pages, VariantCounts};
pub(crate) use comparison::Basis;
pub use comparison::{Block, Comparison};
#[doc(hidden)]
pub use counts::EventCounts;
pub(crate) use cut::{count_occurrences, cut_into_blocks};
pub(crate) use divergence::Divergence;
pub(crate) use event::GapPlace;
#[doc(hidden)]
pub use event::Lineage;
pub use event::{Detail, Event, Site};
pub(crate) use events::originals;
pub use fate::{Fate, Outcome, Placement};
pub use filter::Filter;
pub(crate) use genome::{BlockEnd, Direction, MOST_PLOIDY};
pub use genome::{Genome, Occurrence};
pub use ids::{BlockId, EventId, GenomeId, JunctionId, RecordId};
pub(crate) use ids::{INITIAL, SIDES, TARGET};
pub use junction::{Breakend, Junction, JunctionKind};
pub use kind::EventKind;
pub(crate) use link::Link;
pub(crate) use marker::SignedName;
pub(crate) use named::Named;
#[doc(hidden)]
pub use one_sided::Unshared;
pub(crate) use order::{Beyond, Order, Row, component};
pub use reading::{Change, Layout, Piece};
pub use region::{Record, Region};
#[doc(hidden)]
pub use stored::{EventPage, Restoring, StoredPart};
pub(crate) use telomeres::partners;
