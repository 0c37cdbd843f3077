//! The answer for two genomes.

use std::ops::Index;

use serde::{Deserialize, Serialize};

use super::adjacency::dcj;
use super::counts::EventCounts;
use super::event::Event;
use super::genome::Direction::Right;
use super::genome::{BlockEnd, Genome, Occurrence};
use super::ids::{BlockId, EventId, GenomeId, INITIAL, JunctionId, RecordId, SIDES, TARGET};
use super::junction::{self, Junction};
use super::kind::EventKind;
use super::link::Link;
use super::marker::{Marker, SignedName};
use super::one_sided::{self, Unshared};
use super::region::Record;
use super::{ends, events, nesting};
use crate::cold_sort::ColdSort;
use crate::sequence::Alphabet;

/// Genomes, the blocks that they share, and the rearrangements between them.
///
/// It is made from the genomes alone, so it does not depend on any script. [`compare`](crate::compare)
/// has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comparison {
    pub(crate) basis: Basis,
    pub(crate) genomes: [Genome; 2],
    pub(super) junctions: Vec<Junction>,
    pub(super) events: Vec<Event>,
    pub(super) one_sided: Vec<Event>,
    pub(super) dcj: Option<u64>,
    /// In order, the bases of the initial genome at which the records of a VCF stand.
    pub(super) bases: Vec<(RecordId, u64, char)>,
}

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
    fn new(genomes: &[Genome; 2], gaps_count: bool, refine: &dyn Fn(&mut Junction)) -> Self {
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

/// What the blocks are made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Basis {
    Dna {
        resolution: u64,
    },
    /// DNA that was compared at every scale.
    Assemblies {
        shortest_block: u64,
    },
    Markers {
        /// Whether the markers that one side lacks were dropped, so that positions count the rest.
        shared_only: bool,
    },
}

impl Basis {
    pub(crate) fn alphabet(self) -> Alphabet {
        if matches!(self, Self::Markers { .. }) { Alphabet::Markers } else { Alphabet::Dna }
    }
}

/// A stretch that genomes have in common.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block {
    /// What its occurrences name it by.
    pub id: BlockId,
    /// Each place that has it, with its genome. They are in the order of the genomes.
    pub occurrences: Vec<(GenomeId, Occurrence)>,
}

impl Comparison {
    /// The initial genome, and then the target. A [`GenomeId`] indexes the comparison itself.
    pub fn genomes(&self) -> &[Genome] {
        &self.genomes
    }

    /// Gathers the occurrences of each block from all genomes.
    pub fn blocks(&self) -> Vec<Block> {
        let ids = (0..self.genomes[INITIAL].occurrences.len()).map(BlockId::at);
        let mut blocks: Vec<_> = ids.map(|id| Block { id, occurrences: Vec::new() }).collect();
        for genome in SIDES {
            for &occurrence in &self[genome].occurrences {
                blocks[occurrence.block.index()].occurrences.push((genome, occurrence));
            }
        }
        blocks
    }

    /// In the order of the target. A [`JunctionId`] indexes the comparison itself.
    pub fn junctions(&self) -> &[Junction] {
        &self.junctions
    }

    /// The rearrangements that pass, in the order of the initial genome, and then those that are set apart.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    /// The stretches that only one side has: the deletions, and then the insertions.
    pub fn one_sided(&self) -> &[Event] {
        &self.one_sided
    }

    /// The double-cut-and-join distance, if each block or marker occurs once in each genome.
    pub fn dcj(&self) -> Option<u64> {
        self.dcj
    }

    /// For DNA, the least length of a block.
    pub fn resolution(&self) -> Option<u64> {
        match self.basis {
            Basis::Dna { resolution } | Basis::Assemblies { shortest_block: resolution } => {
                Some(resolution)
            }
            Basis::Markers { .. } => None,
        }
    }

    /// Its bases are yet to be [learnt](Self::learn_bases).
    pub(crate) fn of_dna(
        genomes: [Genome; 2],
        resolution: u64,
        unshared: [&[Unshared]; 2],
    ) -> Self {
        let dcj = dcj(&genomes, |_, record| record.is_circle);
        let mut named = Named::of_dna(&genomes, &|_| {});
        named.events.extend(one_sided::list(&genomes, unshared));
        Self::new(Basis::Dna { resolution }, genomes, named, dcj)
    }

    /// `name` gives the marker at a position, if it is known. The DCJ distance is the caller's, who
    /// knows whether there are paralogs.
    pub(crate) fn of_markers(
        mut genomes: [Genome; 2],
        shared_only: bool,
        dcj: Option<u64>,
        name: impl Fn(GenomeId, RecordId, u64) -> Option<SignedName>,
    ) -> Self {
        let gaps = genomes.each_ref().map(Genome::gaps);
        let blocks = genomes[INITIAL].occurrences.iter().map(|block| block.region);
        let block_ends = blocks.flat_map(|it| [(it.record, it.start), (it.record, it.end() - 1)]);
        let added = gaps[TARGET].iter().flat_map(|gap| {
            let lap = genomes[TARGET][gap.record].length;
            (gap.start..gap.end()).map(move |position| (gap.record, position % lap))
        });
        for (side, mut places) in [(INITIAL, Vec::from_iter(block_ends)), (TARGET, added.collect())]
        {
            places.sort_unstable();
            places.dedup();
            let named = places.into_iter().filter_map(|(record, position)| {
                Some(Marker { record, position, name: name(side, record, position)? })
            });
            genomes[side].markers = named.collect();
        }
        let unshared = gaps.map(|gaps| {
            Vec::from_iter(gaps.into_iter().map(|region| Unshared { region, is_repeat: false }))
        });
        let mut named = Named::new(&genomes, true, &|_| {});
        named.events.extend(one_sided::list(&genomes, [&unshared[0], &unshared[1]]));
        Self::new(Basis::Markers { shared_only }, genomes, named, dcj)
    }

    /// Sorts and numbers the events, one-sided ones too, and finds their parents.
    pub(crate) fn new(
        basis: Basis,
        mut genomes: [Genome; 2],
        named: Named,
        dcj: Option<u64>,
    ) -> Self {
        SIDES.into_iter().for_each(|side| genomes[side].make_names_distinct(side));
        let Named { mut events, junctions } = named;
        events.cold_sort_by_key(|event| match event.kind {
            EventKind::Deletion => (2, event.initial.start(), event.kind, None),
            EventKind::Insertion => (3, event.target.start(), event.kind, None),
            kind => (u8::from(!event.passes()), event.initial.start(), kind, event.target.start()),
        });
        let rearrangements = events.partition_point(|event| !event.is_one_sided());
        for (index, event) in events.iter_mut().enumerate() {
            event.id = match index.checked_sub(rearrangements) {
                Some(index) => EventId::of_one_sided(index),
                None => EventId::of_rearrangement(index),
            };
        }
        nesting::set_parents(&mut events, &genomes[TARGET]);
        let one_sided = events.split_off(rearrangements);
        Self { basis, genomes, junctions, events, one_sided, dcj, bases: Vec::new() }
    }

    /// Keeps the bases that the records of a VCF need: those on both sides of each place that an event
    /// names. `base` gives one of the initial genome, if it is known.
    pub(crate) fn learn_bases(&mut self, base: impl Fn(RecordId, u64) -> Option<char>) {
        let events = self.events.iter().chain(&self.one_sided).map(|event| &event.initial);
        let regions = events.flat_map(|site| site.stretch.iter().chain(&site.breakpoints));
        let cuts = regions.flat_map(|it| [0, it.start, it.end()].map(|cut| (it.record, cut)));
        let ends = self.junctions.iter().flat_map(|it| it.ends).map(|it| (it.record, it.cut()));
        // A deletion may be written from the end of the block before it.
        let (initial, lost) =
            (&self.genomes[INITIAL], self.one_sided.iter().filter_map(|it| it.initial.stretch));
        let gaps =
            lost.filter_map(|it| Some(initial.gap(initial.before(it.record, it.start)?, Right)));
        let beside = cuts.chain(ends).chain(gaps.map(|it| (it.record, it.start))).flat_map(
            |(record, cut)| {
                let lap = self.genomes[INITIAL][record].length;
                [(record, (cut + lap - 1) % lap), (record, cut % lap)]
            },
        );
        let mut places: Vec<_> = beside.collect();
        places.sort_unstable();
        places.dedup();
        let known =
            places.into_iter().filter_map(|(record, at)| Some((record, at, base(record, at)?)));
        self.bases = known.collect();
    }

    /// At a position of the initial genome, counted from 0.
    pub(crate) fn base(&self, record: RecordId, position: u64) -> Option<char> {
        let found = self.bases.binary_search_by_key(&(record, position), |it| (it.0, it.1));
        found.ok().map(|index| self.bases[index].2)
    }

    /// `records` are those of each genome again, with their digests.
    pub(crate) fn add_digests(&mut self, records: &[Vec<Record>; 2]) {
        SIDES.into_iter().for_each(|side| self.genomes[side].add_digests(&records[side]));
    }

    /// Of the bases in blocks, about the share that are as in the initial genome.
    pub(crate) fn identity(&self) -> f64 {
        let weighed = |weight: fn(u16) -> f64| {
            self[TARGET]
                .occurrences
                .iter()
                .map(|it| it.region.length as f64 * weight(it.identity))
                .sum::<f64>()
        };
        weighed(f64::from) / weighed(|_| Occurrence::IDENTICAL.into()).max(1.0)
    }

    /// Whether `compare` made it, and not a solve.
    pub(crate) fn is_of_assemblies(&self) -> bool {
        matches!(self.basis, Basis::Assemblies { .. })
    }

    pub(crate) fn all_events_mut(&mut self) -> impl Iterator<Item = &mut Event> {
        self.events.iter_mut().chain(&mut self.one_sided)
    }

    pub(crate) fn forget_one_sided(&mut self) {
        self.one_sided.clear();
    }

    /// Of those that pass.
    pub(crate) fn event_counts(&self) -> EventCounts {
        self.events.iter().filter(|event| event.passes()).map(|event| event.kind).collect()
    }

    /// Each occurrence of the target, with its block.
    pub(crate) fn links(&self) -> impl Iterator<Item = Link> {
        self[TARGET].occurrences.iter().map(|copy| Link {
            initial: self[INITIAL].occurrences[copy.block.index()].region,
            target: copy.region,
            is_reverse: copy.is_reverse,
            identity: copy.identity,
        })
    }

    /// For each junction, the events that make it.
    pub(crate) fn events_by_junction(&self) -> Vec<Vec<&Event>> {
        let mut events = vec![Vec::new(); self.junctions.len()];
        for event in &self.events {
            event.junctions.iter().for_each(|junction| events[junction.index()].push(event));
        }
        events
    }

    /// Takes other junctions, as for a view at a larger scale. `same` gives the one that an old one
    /// has become, if any.
    pub(crate) fn replace_junctions(
        &mut self,
        junctions: Vec<Junction>,
        same: impl Fn(JunctionId) -> Option<JunctionId>,
    ) {
        self.junctions = junctions;
        for event in &mut self.events {
            event.junctions = event.junctions.iter().filter_map(|&old| same(old)).collect();
            event.junctions.sort_unstable();
        }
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

impl Index<GenomeId> for Comparison {
    type Output = Genome;

    fn index(&self, genome: GenomeId) -> &Genome {
        &self.genomes[genome]
    }
}

impl Index<JunctionId> for Comparison {
    type Output = Junction;

    fn index(&self, junction: JunctionId) -> &Junction {
        &self.junctions[junction.index()]
    }
}
