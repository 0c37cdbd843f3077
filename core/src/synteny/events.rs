//! Names the rearrangements between two block orders. `docs/events.md` tells users how.
//!
//! 1. `originals` tells each block's *original* in the target from its new copies, and `duplications`
//!    names those.
//! 2. `one_to_one` is the two genomes without new copies, with their adjacency graph.
//! 3. `components` are the parts of that graph: breakpoints that belong together.
//! 4. `tangle` says which kind of simple event a way to rejoin a component's ends would be, `search`
//!    finds the shortest *readings*, which are rows of such events, and `agreement` keeps what those
//!    agree on.
//! 5. `naming` sets the components beside each other, names inversions that overlap, and calls
//!    what is left complex.

mod agreement;
mod components;
mod duplications;
mod naming;
mod one_to_one;
mod originals;
mod search;
mod tangle;
#[cfg(test)]
mod tests;

use self::one_to_one::OneToOne;
use super::event::{Event, EventKind, Site};
use super::genome::Genome;
use super::ids::{EventId, INITIAL, JunctionId, TARGET};
use super::region::Region;

/// An event before it and its junctions have ids. Each pair has the initial genome first.
pub(super) struct Unnumbered {
    kind: EventKind,
    stretch: Option<[Region; 2]>,
    is_inverted: bool,
    is_tandem: bool,
    breakpoints: [Vec<Region>; 2],
    /// For each of its junctions, the occurrence of the target that this follows.
    pub(super) junctions_after: Vec<usize>,
}

impl Unnumbered {
    fn new(kind: EventKind) -> Self {
        Self {
            kind,
            stretch: None,
            is_inverted: false,
            is_tandem: false,
            breakpoints: Default::default(),
            junctions_after: Vec::new(),
        }
    }

    pub(super) fn number(self, id: EventId, junction_after: impl Fn(usize) -> JunctionId) -> Event {
        let Self { kind, stretch, is_inverted, is_tandem, breakpoints: [from, to], .. } = self;
        Event {
            id,
            kind,
            initial: Site { stretch: stretch.map(|it| it[INITIAL]), breakpoints: from },
            target: Site { stretch: stretch.map(|it| it[TARGET]), breakpoints: to },
            is_inverted,
            is_tandem,
            is_repeat: false,
            junctions: self.junctions_after.into_iter().map(junction_after).collect(),
        }
    }
}

/// In the order of the initial genome. The target must have each block.
pub(super) fn find(genomes: &[Genome; 2]) -> Vec<Unnumbered> {
    let is_original = originals::choose(genomes);
    let pair = OneToOne::new(genomes, &is_original);
    let mut events = naming::name(&pair);
    events.extend(duplications::find(&pair, &is_original));
    for event in &mut events {
        for gaps in &mut event.breakpoints {
            gaps.sort_unstable();
            gaps.dedup();
        }
        event.junctions_after.sort_unstable();
        event.junctions_after.dedup();
    }
    events.sort_by_cached_key(|event| {
        let [from, to] = event.breakpoints.each_ref().map(|gaps| gaps.first().copied());
        (event.stretch.map(|it| it[INITIAL]).or(from), event.kind, to)
    });
    events
}

/// Splits a record's items wherever two neighbours are not `joined`. On a circle, the last and the
/// first are neighbours too.
fn rows<T: Clone>(items: &[T], is_circle: bool, joined: impl Fn(&T, &T) -> bool) -> Vec<Vec<T>> {
    let mut rows: Vec<_> = items.chunk_by(&joined).map(<[T]>::to_vec).collect();
    if is_circle && rows.len() > 1 && joined(&items[items.len() - 1], &items[0]) {
        let first = rows.remove(0);
        rows.last_mut().into_iter().for_each(|last| last.extend_from_slice(&first));
    }
    rows
}
