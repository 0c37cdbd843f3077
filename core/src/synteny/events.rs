//! Names the rearrangements between two block orders. `docs/events.md` tells users how.
//!
//! 1. `originals` tells each block's *original* in the target from its new copies, and `duplications`
//!    names those.
//! 2. `one_to_one` is the two genomes without new copies, with their adjacency graph.
//! 3. `components` are the parts of that graph: breakpoints that belong together.
//! 4. `tangle` says which kind of simple event a way to rejoin a component's ends would be, `search`
//!    finds the shortest *readings*, which are rows of such events, and `choice` takes the one that moves
//!    the least DNA. `nests` reads longer rows, of inversions alone.
//! 5. `naming` sets the components beside each other, and names inversions that overlap.
//! 6. `complex` has what is left: it shows that as rows of `strips`, with a `scenario` that makes them.

mod choice;
mod complex;
mod components;
mod duplications;
mod naming;
mod nests;
mod one_to_one;
mod originals;
mod read;
mod scenario;
mod search;
mod strips;
mod tangle;
#[cfg(test)]
mod tests;

use self::one_to_one::OneToOne;
pub(crate) use self::originals::choose as originals;
use super::event::{Event, Site};
use super::genome::{BlockEnd, Genome};
use super::ids::{INITIAL, JunctionId, TARGET};
use super::kind::EventKind;
use super::reading::{Change, Layout};
use super::region::Region;

/// The two ends of a stretch.
type Tips = [BlockEnd; 2];

/// An event before it and its junctions have ids. Each pair has the initial genome first.
pub(super) struct Unnumbered {
    kind: EventKind,
    stretch: [Option<Region>; 2],
    is_inverted: bool,
    is_tandem: bool,
    breakpoints: [Vec<Region>; 2],
    /// For each of its junctions, the occurrence of the target that this follows.
    pub(super) junctions_after: Vec<usize>,
    otherwise: Vec<Change>,
    layouts: Vec<Layout>,
    steps: Vec<Change>,
}

impl Unnumbered {
    fn new(kind: EventKind) -> Self {
        Self {
            kind,
            stretch: [None; 2],
            is_inverted: false,
            is_tandem: false,
            breakpoints: Default::default(),
            junctions_after: Vec::new(),
            otherwise: Vec::new(),
            layouts: Vec::new(),
            steps: Vec::new(),
        }
    }

    /// The same as a part of a reading.
    fn change(&self) -> Change {
        let (kind, mut places) = (self.kind, self.breakpoints[INITIAL].clone());
        places.sort_unstable();
        places.dedup();
        let Some(stretch) = self.stretch[INITIAL] else {
            return Change { kind, pieces: Vec::new(), is_inverted: false, places };
        };
        let is_its_end = |gap: &Region| {
            gap.record == stretch.record
                && (gap.end() == stretch.start || gap.start == stretch.end())
        };
        places.retain(|gap| kind != EventKind::Inversion && !is_its_end(gap));
        let is_inverted = self.is_inverted && kind != EventKind::Inversion;
        Change { places, ..Change::of_stretch(kind, stretch, is_inverted) }
    }

    pub(super) fn into_event(self, junction_after: impl Fn(usize) -> JunctionId) -> Event {
        let Self { stretch, is_inverted, is_tandem, breakpoints: [from, to], .. } = self;
        Event {
            initial: Site { stretch: stretch[INITIAL], breakpoints: from },
            target: Site { stretch: stretch[TARGET], breakpoints: to },
            is_inverted,
            is_tandem,
            junctions: self.junctions_after.into_iter().map(junction_after).collect(),
            otherwise: self.otherwise,
            layouts: self.layouts,
            steps: self.steps,
            ..Event::new(self.kind)
        }
    }
}

/// The target must have each block.
pub(super) fn find(genomes: &[Genome; 2]) -> Vec<Unnumbered> {
    let is_original = originals(genomes);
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
