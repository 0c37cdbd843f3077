//! Makes a comparison of block orders, of gene orders, or of events that are named already.

use super::{Basis, Comparison};
use crate::cold_sort::ColdSort;
use crate::synteny::adjacency::dcj;
use crate::synteny::event::Event;
use crate::synteny::genome::Direction::Right;
use crate::synteny::genome::Genome;
use crate::synteny::ids::{EventId, GenomeId, INITIAL, RecordId, SIDES, TARGET};
use crate::synteny::kind::EventKind;
use crate::synteny::marker::{Marker, SignedName};
use crate::synteny::named::Named;
use crate::synteny::nesting;
use crate::synteny::one_sided::{self, Unshared};

impl Comparison {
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
        Self { dcj, ..Self::numbered(basis, genomes, Named { events, junctions }) }
    }

    /// Of events that have their ids and their parents.
    pub(crate) fn numbered(basis: Basis, genomes: [Genome; 2], named: Named) -> Self {
        let (one_sided, events) = named.events.into_iter().partition(Event::is_one_sided);
        let (bases, divergence) = Default::default();
        Self {
            basis,
            genomes,
            junctions: named.junctions,
            events,
            one_sided,
            dcj: None,
            bases,
            divergence,
        }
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
}
