//! The rearrangements by name. `docs/events.md` says how they are read.

mod components;
mod counts;
mod duplications;
mod graph;
mod naming;
mod order;
mod originals;
mod search;
mod tangle;
#[cfg(test)]
mod tests;

pub use counts::EventCounts;
pub(super) use order::{BlockEnd, BlockOrder, Occurrence, OrderRecord};

use self::graph::AdjacencyGraph;
use crate::named_enum;

named_enum! {
    #[derive(PartialOrd, Ord)]
    pub(crate) enum EventKind {
        Translocation = "translocation",
        Inversion = "inversion",
        Transposition = "transposition",
        Duplication = "duplication",
        Fusion = "fusion",
        Fission = "fission",
        Complex = "complex",
    }
}

/// The `length` symbols that follow the first `start` of a record as it is written. In a circle, they
/// may run on past the record's end, into its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Extent {
    /// An index into the map's sources or targets.
    pub(super) record: usize,
    pub(super) start: u64,
    pub(super) length: u64,
}

impl Extent {
    pub(super) fn end(self) -> u64 {
        self.start + self.length
    }
}

/// In each pair, the initial set comes first and the targets second.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Event {
    pub(super) kind: EventKind,
    /// What was inverted, moved or copied. For a duplication, the targets' is the new copy. It is
    /// `None` also if other events have taken its two ends to two records.
    pub(super) stretch: Option<[Extent; 2]>,
    /// Whether that stretch now lies the other way round among its neighbours.
    pub(super) is_inverted: bool,
    /// Whether it is a copy that lies next to its original.
    pub(super) is_tandem: bool,
    /// In order. Each is the gap in which a break lies, and is empty if the place is exact.
    pub(super) breakpoints: [Vec<Extent>; 2],
    /// Indices into the map's junctions, in order. As [`read`] returns them, each is still the index
    /// of the occurrence in the targets that the junction follows.
    pub(super) junctions: Vec<usize>,
}

impl Event {
    fn new(kind: EventKind) -> Self {
        Self {
            kind,
            stretch: None,
            is_inverted: false,
            is_tandem: false,
            breakpoints: Default::default(),
            junctions: Vec::new(),
        }
    }

    /// Of its stretch in the initial set.
    pub(super) fn length(&self) -> Option<u64> {
        self.stretch.map(|stretch| stretch[0].length)
    }

    /// The records of one side that take part, in order.
    pub(super) fn records(&self, side: usize) -> Vec<usize> {
        let stretch = self.stretch.iter().map(|stretch| &stretch[side]);
        let mut records: Vec<_> =
            self.breakpoints[side].iter().chain(stretch).map(|it| it.record).collect();
        records.sort_unstable();
        records.dedup();
        records
    }
}

/// What every report calls the event with this index.
pub(super) fn label(index: usize) -> String {
    format!("E{}", index + 1)
}

/// The events between two block orders, in the order of the initial set. There, block n must be
/// occurrence n, and the targets must have each block.
pub(super) fn read(orders: &[BlockOrder; 2]) -> Vec<Event> {
    let is_original = originals::choose(orders);
    let graph = AdjacencyGraph::new(orders, &is_original);
    let mut events = naming::name(&graph);
    events.extend(duplications::find(&graph, &is_original));
    for event in &mut events {
        for gaps in &mut event.breakpoints {
            gaps.sort_unstable();
            gaps.dedup();
        }
        event.junctions.sort_unstable();
        event.junctions.dedup();
    }
    events.sort_by_cached_key(|event| {
        let first = event.stretch.map(|it| it[0]).or(event.breakpoints[0].first().copied());
        (first, event.kind, event.breakpoints[1].first().copied())
    });
    events
}

/// A large stretch that only one side has. It is no event.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct OneSided {
    /// 0 if the initial set has it, which makes it a deletion, and 1 for an insertion.
    pub(super) side: usize,
    pub(super) extent: Extent,
    /// Whether much of it is like sequence that the other side has.
    pub(super) is_repeat: bool,
    /// The gap of the other side where it would lie, if its neighbours are neighbours there too.
    pub(super) place: Option<Extent>,
}

impl OneSided {
    /// What every report calls the one with this index.
    pub(super) fn label(index: usize) -> String {
        format!("U{}", index + 1)
    }

    pub(super) fn kind(&self) -> &'static str {
        ["deletion", "insertion"][self.side]
    }
}
