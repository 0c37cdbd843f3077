//! One list of all events, with each genome's genotype, placed on the reference.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::branches::{Branches, Happening};
use super::cuts::Scale;
use super::mapping::Mapping;
use super::marks::{Character, parsimony};
use super::phylogeny::Phylogeny;
use crate::blocks::Assembly;
use crate::sequence::Sequences;
use crate::synteny::{
    Basis, Breakend, Comparison, Event, EventId, EventKind, Filter, Genome, Junction, JunctionId,
    JunctionKind, Lineage, Named, Record, RecordId, Region, SIDES, Site, TARGET,
};

pub(crate) struct Catalogue {
    /// A row for each event on each branch. The reference is its initial genome, and the target has records of many genomes.
    pub(crate) rows: Comparison,
    /// For each row, the node below it.
    pub(crate) nodes: Vec<usize>,
    /// Each event once, as it tells the other genomes from the reference.
    pub(crate) variants: Comparison,
    /// In the order of their ids.
    pub(crate) entries: Vec<Entry>,
}

pub(crate) struct Entry {
    pub(crate) id: EventId,
    pub(crate) kind: EventKind,
    pub(crate) filter: Filter,
    /// For each genome, whether it has the event. `None` if it cannot tell.
    pub(crate) genotypes: Vec<Option<bool>>,
    /// The same, with the tree's word for those.
    pub(crate) states: Vec<bool>,
    is_small_copy: bool,
}

/// An event on one branch. Its target is one `witness` among the carriers.
struct Row {
    node: usize,
    event: Event,
    witness: usize,
    is_uncertain: bool,
    /// Its rank among the operations of its branch, and that of the one within which it lies.
    ranks: [Option<usize>; 2],
}

/// An event with no id yet.
pub(super) struct Draft {
    rows: Vec<Row>,
    genotypes: Vec<Option<bool>>,
    states: Vec<bool>,
    is_small_copy: bool,
    /// How the genomes differ from the reference that are not as it is, and the junctions that they have.
    variant: (Event, Vec<[Breakend; 2]>),
}

/// A carrier that shows an event, and is finished if any is.
fn witness(phylogeny: &Phylogeny, node: usize, genotypes: &[Option<bool>]) -> usize {
    let carriers = phylogeny.tree.leaves(node).filter_map(|it| phylogeny.member_at(it));
    carriers
        .min_by_key(|&it| (genotypes[it].is_none(), phylogeny.members[it].genome.is_draft()))
        .unwrap_or(0)
}

impl Draft {
    pub(super) fn of_rearrangement(branches: &Branches<'_>, happenings: &[Happening]) -> Self {
        let (phylogeny @ Phylogeny { tree, leaves, reference, .. }, first) =
            (branches.phylogeny, &happenings[0]);
        let by_descent = leaves.iter().map(|leaf| {
            happenings.iter().filter(|it| tree[it.node].clade.contains(leaf)).count() % 2 == 1
        });
        let both = by_descent
            .enumerate()
            .map(|(member, has)| (branches.genotype(first, member, has), has));
        let (genotypes, states): (Vec<_>, Vec<_>) =
            both.map(|(seen, has)| (seen, seen.unwrap_or(has))).unzip();
        let row = |&Happening { node, rank, ref operation, filter, is_uncertain }: &Happening| {
            let witness = witness(phylogeny, node, &genotypes);
            let event =
                branches.placer_by_descent(*reference, node).event(operation, branches.lengths);
            let event = Event {
                filter,
                target: branches.placer(witness, node, TARGET).site(operation),
                ..event
            };
            Row { node, event, witness, is_uncertain, ranks: [Some(rank), operation.within] }
        };
        let rows = Vec::from_iter(happenings.iter().map(row));
        let other = SIDES[usize::from(!states[*reference])];
        let placer = branches.placer(*reference, first.node, other);
        let junctions = first.operation.breaks[other]
            .iter()
            .filter_map(|&[a, b]| Some([placer.breakend(a?)?, placer.breakend(b?)?]));
        Self {
            variant: (rows[0].event.clone(), junctions.collect()),
            rows,
            genotypes,
            states,
            is_small_copy: false,
        }
    }

    /// `None` for a copy that the root has, since to lose one is no rearrangement.
    pub(super) fn of_character(
        phylogeny: &Phylogeny,
        mappings: &[Mapping],
        character: &Character<'_>,
        scale: Scale,
    ) -> Option<Self> {
        let (Phylogeny { tree, leaves, reference, .. }, like) = (phylogeny, character.event);
        let seen = Vec::from_iter(
            mappings.iter().enumerate().map(|(member, it)| character.state(member, it, scale)),
        );
        let (states, mut switches) = parsimony(tree, |leaf| seen[phylogeny.member_at(leaf)?]);
        if character.is_copy() {
            switches.retain(|it| states[it.node] && !states[0]);
        }
        // What the hub has where it has moved to, all others seem to have moved.
        let genotypes = Vec::from_iter(seen.iter().map(|it| it.map(|has| has != states[0])));
        let event = Event {
            filter: like.filter,
            is_inverted: like.is_inverted,
            is_tandem: like.is_tandem,
            detail: like.detail,
            genes: like.genes.clone(),
            initial: character.initial(*reference, &mappings[*reference], scale),
            ..Event::new(like.kind)
        };
        let rows = Vec::from_iter(switches.iter().map(|it| {
            let witness = witness(phylogeny, it.node, &genotypes);
            let event =
                Event { target: character.target(witness, &mappings[witness]), ..event.clone() };
            Row { node: it.node, event, witness, is_uncertain: it.is_uncertain, ranks: [None; 2] }
        }));
        let states = Vec::from_iter(leaves.iter().map(|&leaf| states[leaf] != states[0]));
        let variant = match character.is_copy() && states[*reference] {
            true => Event {
                kind: EventKind::Deletion,
                initial: character.target(*reference, &mappings[*reference]),
                ..event
            },
            false => event,
        };
        (!rows.is_empty()).then_some(Self {
            rows,
            genotypes,
            states,
            is_small_copy: character.is_copy() && character.source.length < scale.resolution,
            variant: (variant, Vec::new()),
        })
    }
}

/// The records of all witnesses, as those of one genome.
#[derive(Default)]
struct Witnesses {
    ids: BTreeMap<(usize, RecordId), RecordId>,
    records: Vec<Record>,
}

impl Witnesses {
    fn take_in(&mut self, site: &mut Site, member: usize, genome: &Genome) {
        for Region { record, .. } in site.stretch.iter_mut().chain(&mut site.breakpoints) {
            *record = *self.ids.entry((member, *record)).or_insert_with(|| {
                let id = RecordId::at(self.records.len());
                self.records.push(Record { id, ..genome[*record].clone() });
                id
            });
        }
        site.breakpoints.sort_unstable();
    }
}

impl Catalogue {
    /// Events are numbered along the tree, those that pass first, so that no id depends on the reference.
    pub(super) fn new(phylogeny: &Phylogeny, mut drafts: Vec<Draft>, basis: Basis) -> Self {
        let Phylogeny { tree, members, reference, .. } = phylogeny;
        drafts.par_sort_by_key(|it| {
            (!it.rows[0].event.passes(), it.rows[0].node, it.rows[0].ranks[0].unwrap_or(usize::MAX))
        });
        let ids = drafts.iter().enumerate().flat_map(|(index, it)| {
            it.rows.iter().map(move |row| (row, EventId::of_rearrangement(index)))
        });
        let ids =
            FxHashMap::from_iter(ids.filter_map(|(row, id)| Some(((row.node, row.ranks[0]?), id))));
        let initial = members[*reference].genome.bare();
        let (mut rows, mut variants, mut witnesses) =
            (Vec::new(), Named::default(), Witnesses::default());
        let mut entries = Vec::new();
        for (
            index,
            Draft { rows: own, genotypes, states, is_small_copy, variant: (variant, junctions) },
        ) in drafts.into_iter().enumerate()
        {
            let (id, nodes) =
                (EventId::of_rearrangement(index), Vec::from_iter(own.iter().map(|it| it.node)));
            let Event { kind, filter, .. } = own[0].event;
            entries.push(Entry { id, kind, filter, genotypes, states, is_small_copy });
            for Row { node, mut event, witness, is_uncertain, ranks } in own {
                witnesses.take_in(&mut event.target, witness, &members[witness].genome);
                let above = nodes
                    .iter()
                    .filter(|&&it| it != node && tree[it].clade.contains(&node))
                    .count();
                let lineage = Lineage {
                    branch: tree[node].name.clone(),
                    carriers: tree.leaves(node).map(|it| tree[it].name.clone()).collect(),
                    witness: members[witness].genome.name().into(),
                    is_recurrent: nodes.len() > 1,
                    is_reversal: above % 2 == 1 && kind != EventKind::Duplication,
                    is_uncertain,
                };
                let parent = ranks[1].map(|rank| ids[&(node, rank)]);
                rows.push((node, Event { id, parent, lineage: Some(Box::new(lineage)), ..event }));
            }
            let first = variants.junctions.len();
            variants.junctions.extend(junctions.into_iter().map(|ends| junction(&initial, ends)));
            let junctions = (first..variants.junctions.len()).map(JunctionId::at).collect();
            variants.events.push(Event { id, junctions, target: Site::default(), ..variant });
        }
        let (nodes, events) = rows.into_iter().unzip();
        let pair = |records| [initial.clone(), Genome::new(records, Vec::new(), false)];
        Self {
            rows: Comparison::numbered(
                basis,
                pair(witnesses.records),
                Named { events, junctions: Vec::new() },
            ),
            variants: Comparison::numbered(basis, pair(Vec::new()), variants),
            nodes,
            entries,
        }
    }

    pub(crate) fn passing(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().take_while(|it| it.filter == Filter::Pass)
    }

    /// The events that make a structure. With small copies, nearly each genome would have its own.
    pub(crate) fn structural(&self) -> impl Iterator<Item = &Entry> {
        self.passing().filter(|it| !it.is_small_copy)
    }

    /// Keeps the bases of the reference that a VCF needs. Markers have none.
    pub(crate) fn learn_bases(&mut self, reference: Option<&Sequences>) {
        let reference = reference.map(|it| Assembly::new(it, |_| false));
        self.variants.learn_bases(|record, position| {
            Some(reference.as_ref().map_or('N', |it| it.numbered(record).base(position)))
        });
    }
}

/// No one genome has the junctions of all, so it has no place in a target.
pub(super) fn junction(initial: &Genome, ends: [Breakend; 2]) -> Junction {
    let kind = JunctionKind::between(ends, &initial[ends[0].record], 0, 1)
        .unwrap_or(JunctionKind::Replacement);
    Junction {
        kind,
        gap: Region::of(RecordId::at(0), 0..0),
        ends,
        reciprocal: None,
        inserted: String::new(),
    }
}
