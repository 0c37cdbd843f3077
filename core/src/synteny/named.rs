//! The events and junctions of two block orders, before they are made a comparison.

use super::event::Event;
use super::genome::Direction::Right;
use super::genome::{BlockEnd, Genome};
use super::ids::{JunctionId, TARGET};
use super::junction::{self, Junction};
use super::{ends, events};

/// The rearrangements of two block orders, with no ids yet, and their junctions in the target's order.
#[derive(Default)]
pub(crate) struct Named {
    pub(crate) events: Vec<Event>,
    pub(crate) junctions: Vec<Junction>,
}

impl Named {
    /// `refine` may move each junction's ends to where the bases put them.
    pub(crate) fn of_dna(genomes: &[Genome; 2], refine: &dyn Fn(&mut Junction)) -> Self {
        Self::new(genomes, false, refine)
    }

    /// A marker that is lost or gained is a difference, so its `gaps_count`. DNA between blocks may only be
    /// unmatched.
    pub(super) fn new(
        genomes: &[Genome; 2],
        gaps_count: bool,
        refine: &dyn Fn(&mut Junction),
    ) -> Self {
        let found = events::find(genomes);
        let mut has_junction: Vec<_> = (0..genomes[TARGET].occurrences.len())
            .map(|index| gaps_count && is_beside_a_gap(genomes, index))
            .collect();
        found.iter().flat_map(|it| &it.junctions_after).for_each(|&it| has_junction[it] = true);
        let after: Vec<_> = (0..has_junction.len()).filter(|&it| has_junction[it]).collect();
        let mut earlier = vec![0; has_junction.len()];
        after.iter().enumerate().for_each(|(count, &index)| earlier[index] = count);

        let mut junctions =
            junction::after(genomes, &after, |gap| u64::from(gaps_count) * gap.length);
        junctions.iter_mut().for_each(refine);
        let events = found.into_iter().map(|found| {
            let mut event = found.into_event(|index| JunctionId::at(earlier[index]));
            ends::complete(&mut event, &junctions, genomes);
            event
        });
        Self { events: events.collect(), junctions }
    }
}

/// Whether an occurrence of the target has a right neighbour, and either genome has something in no
/// block beside the two ends that meet there.
fn is_beside_a_gap([initial, target]: &[Genome; 2], index: usize) -> bool {
    let has_gap = |end: BlockEnd| initial.gap(end.block().index(), end.faces()).length > 0;
    target.facing(index, Right).is_some_and(|next| {
        target.gap(index, Right).length > 0
            || has_gap(target.occurrences[index].end(Right))
            || has_gap(next)
    })
}
