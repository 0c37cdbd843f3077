//! A rearrangement by name.

use serde::{Deserialize, Serialize};

use super::ids::{EventId, GenomeId, JunctionId, RecordId};
use super::region::Region;
use crate::named_enum;

named_enum! {
    /// What happened.
    #[derive(PartialOrd, Ord)]
    #[non_exhaustive]
    pub enum EventKind {
        /// Two records have exchanged their ends.
        Translocation = "translocation",
        /// A stretch is turned round in its place.
        Inversion = "inversion",
        /// A stretch has moved, within its record or to another.
        Transposition = "transposition",
        /// A stretch has a new copy.
        Duplication = "duplication",
        /// Two records have become one.
        Fusion = "fusion",
        /// One record has become two.
        Fission = "fission",
        /// Breakpoints that belong together, and have no one simplest reading.
        Complex = "complex",
        /// A stretch that only the initial genome has.
        Deletion = "deletion",
        /// A stretch that only the target has.
        Insertion = "insertion",
    }
}

/// A rearrangement, or a stretch that only one side has: a row of the event table.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Event {
    /// What the reports call it.
    pub id: EventId,
    /// What happened.
    pub kind: EventKind,
    /// Where it lies in the initial genome.
    pub initial: Site,
    /// Where it lies in the target.
    pub target: Site,
    /// Whether its stretch now lies the other way round among its neighbours.
    pub is_inverted: bool,
    /// Whether it is a copy that lies next to its original.
    pub is_tandem: bool,
    /// Whether it is a one-sided stretch of which much is like sequence that the other side has.
    pub is_repeat: bool,
    /// Those that it makes, in order.
    pub junctions: Vec<JunctionId>,
}

/// Where an event lies in one genome.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Site {
    /// What was inverted, moved, copied, lost or gained. A duplication has its new copy in the target.
    /// It is `None` also if other events have taken its two ends to two records.
    pub stretch: Option<Region>,
    /// In order. Each is the gap between two blocks in which a break lies, and is empty if the place is
    /// exact. For a one-sided stretch, the other side has its place here, if that is known.
    pub breakpoints: Vec<Region>,
}

impl Event {
    /// Of its stretch: in the initial genome, unless only the target has it.
    pub fn length(&self) -> Option<u64> {
        self.initial.stretch.or(self.target.stretch).map(|stretch| stretch.length)
    }

    pub(crate) fn site(&self, side: GenomeId) -> &Site {
        [&self.initial, &self.target][side]
    }
}

impl Site {
    /// The records that take part, in order.
    pub fn records(&self) -> Vec<RecordId> {
        let of_breakpoints = self.breakpoints.chunk_by(|a, b| a.record == b.record).map(|it| it[0]);
        let mut records: Vec<_> = of_breakpoints.chain(self.stretch).map(|it| it.record).collect();
        records.sort_unstable();
        records.dedup();
        records
    }
}
