//! A rearrangement by name.

use std::ops::Not;

use serde::{Deserialize, Serialize};

use super::filter::Filter;
use super::ids::{EventId, GenomeId, INITIAL, JunctionId, RecordId};
use super::kind::EventKind;
use super::reading::{Change, Layout};
use super::region::Region;
use crate::named_enum;

named_enum! {
    /// What more there is to say of some events.
    #[non_exhaustive]
    pub enum Detail {
        /// A translocation in which one record gets an arm and gives none.
        OneWay = "one-way",
        /// A draft shows one junction of it, and has the ends of contigs where the others would be.
        Half = "half",
        /// A whole record is lost, gained or copied.
        Record = "record",
        /// A circle's end repeats its start, in part or for whole laps.
        Overlap = "overlap",
        /// A contig repeats a part of a longer record.
        Alternate = "alternate",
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
    /// Whether it counts.
    pub filter: Filter,
    /// Where it lies in the initial genome.
    pub initial: Site,
    /// Where it lies in the target.
    pub target: Site,
    /// Whether its stretch now lies the other way round among its neighbours.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub is_inverted: bool,
    /// Whether it is a copy that lies next to its original, or changes the length of a tandem array.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub is_tandem: bool,
    /// Whether it is a one-sided stretch of which much is like sequence that the other side has.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub is_repeat: bool,
    /// What else tells it from others of its kind.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub detail: Option<Detail>,
    /// Those that it makes, in order.
    pub junctions: Vec<JunctionId>,
    /// The event within whose stretch it lies.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parent: Option<EventId>,
    /// Those of the target that have it, counted from 1, if the target has several.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub haplotypes: Vec<u32>,
    /// For a translocation, the length of the arm that each initial record gives, in their order.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub arms: Option<[u64; 2]>,
    /// Another reading that is as short, in place of this event and those that share its breakpoints.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub otherwise: Vec<Change>,
    /// For a complex event of up to 100 breakpoints, the records that it makes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub layouts: Vec<Layout>,
    /// For the same, one shortest row of simple events that makes it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<Change>,
    /// The new bases at each of its junctions that has up to 1,000, as the target reads them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub inserted: Vec<String>,
    /// Given an annotation: the genes that meet the intervals of its breakpoints.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub genes: Vec<String>,
    /// The genes that it deletes or copies whole.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub whole_genes: Vec<String>,
    /// The annotated repeats at its breakpoints.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub repeats: Vec<String>,
    /// In a history, where on the tree it happened.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lineage: Option<Box<Lineage>>,
    /// Its length, where its stretch does not give that: the bases that a tandem array gains, or what a history's reference has in parts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) gain: Option<u64>,
    /// For an indel that a VCF can spell out, its gap in the alignment of each haplotype that has it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) gaps: Vec<GapPlace>,
}

/// Where on the tree of a history an event happened.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lineage {
    /// The node below it.
    pub branch: String,
    /// The genomes that descend from that.
    pub carriers: Vec<String>,
    /// The one of those that stands for the target.
    pub witness: String,
    /// Whether the same event is on another branch too.
    pub is_recurrent: bool,
    /// Whether it undoes that.
    pub is_reversal: bool,
    /// Whether as few events can do without it on this branch.
    pub is_uncertain: bool,
}

/// Names a gap of an alignment: by its initial record, and by what it takes up of the target.
pub(crate) type GapPlace = (RecordId, Region);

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
    /// With nothing known of it, and no id yet.
    pub(crate) fn new(kind: EventKind) -> Self {
        Self {
            id: EventId::of_rearrangement(0),
            kind,
            filter: Filter::Pass,
            initial: Site::default(),
            target: Site::default(),
            is_inverted: false,
            is_tandem: false,
            is_repeat: false,
            detail: None,
            junctions: Vec::new(),
            parent: None,
            haplotypes: Vec::new(),
            arms: None,
            otherwise: Vec::new(),
            layouts: Vec::new(),
            steps: Vec::new(),
            inserted: Vec::new(),
            genes: Vec::new(),
            whole_genes: Vec::new(),
            repeats: Vec::new(),
            lineage: None,
            gain: None,
            gaps: Vec::new(),
        }
    }

    /// Of its stretch: in the initial genome, unless only the target has it. For several copies in a
    /// row, it is that of all.
    pub fn length(&self) -> Option<u64> {
        self.gain.or(self.initial.stretch.or(self.target.stretch).map(|stretch| stretch.length))
    }

    pub(crate) fn passes(&self) -> bool {
        self.filter == Filter::Pass
    }

    pub(crate) fn is_one_sided(&self) -> bool {
        matches!(self.kind, EventKind::Deletion | EventKind::Insertion)
    }

    pub(crate) fn site(&self, side: GenomeId) -> &Site {
        [&self.initial, &self.target][side]
    }

    pub(crate) fn site_mut(&mut self, side: GenomeId) -> &mut Site {
        if side == INITIAL { &mut self.initial } else { &mut self.target }
    }

    /// Those of the initial genome that its readings name.
    pub(super) fn regions_read(&self) -> impl Iterator<Item = Region> {
        let pieces = self.layouts.iter().flat_map(|it| &it.pieces).map(|piece| piece.region);
        pieces.chain(self.otherwise.iter().chain(&self.steps).flat_map(Change::regions))
    }
}

impl Site {
    /// Its stretch, or else its first breakpoint.
    pub(crate) fn start(&self) -> Option<Region> {
        self.stretch.or(self.breakpoints.first().copied())
    }

    /// The records that take part, in order.
    pub fn records(&self) -> Vec<RecordId> {
        let of_breakpoints = self.breakpoints.chunk_by(|a, b| a.record == b.record).map(|it| it[0]);
        let mut records: Vec<_> = of_breakpoints.chain(self.stretch).map(|it| it.record).collect();
        records.sort_unstable();
        records.dedup();
        records
    }
}
