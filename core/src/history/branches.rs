//! The rearrangements of each branch, which of them are one and the same, and what each genome says of those.

use rayon::prelude::*;

use super::ancestors::Ancestors;
use super::linkage;
use super::marks::meet;
use super::member::Member;
use super::operations::{self, Operation};
use super::phylogeny::Phylogeny;
use super::placing::Placer;
use crate::synteny::{
    Beyond, BlockEnd, EventKind, Filter, GenomeId, INITIAL, Order, SIDES, Site, TARGET,
};

/// Of the events that start before one, those that are tried as the same.
const MOST_TRIED: usize = 64;

/// An operation on its branch.
pub(super) struct Happening {
    /// The one below the branch.
    pub(super) node: usize,
    /// Among those of the branch.
    pub(super) rank: usize,
    pub(super) operation: Operation,
    pub(super) filter: Filter,
    pub(super) is_uncertain: bool,
}

pub(super) struct Branches<'a> {
    pub(super) phylogeny: &'a Phylogeny,
    pub(super) ancestors: &'a Ancestors,
    pub(super) lengths: &'a [u64],
}

/// Why an event on the branch to a genome is set apart: most of its joins are not trusted.
pub(super) fn filter(operation: &Operation, member: &Member) -> Filter {
    let joins = &operation.breaks[TARGET];
    let doubts = Vec::from_iter(
        joins
            .iter()
            .filter_map(|join| join.iter().flatten().find_map(|it| member.untrusted.get(it))),
    );
    if 2 * doubts.len() > joins.len() { *doubts[0] } else { Filter::Pass }
}

/// A draft with its unknown ends as its parent has them, if that leaves none. Only in whole records can events that overlap be told apart.
fn completed(draft: &Order, parent: &Order) -> Option<Order> {
    let mut whole = draft.clone();
    for end in draft.ends().filter(|&it| draft.beyond(it) == Beyond::Unknown) {
        let is_free =
            |it: &Beyond| it.end().is_none_or(|mate| draft.beyond(mate) == Beyond::Unknown);
        whole.join(end, Some(parent.beyond(end)).filter(is_free)?);
    }
    Some(whole)
}

impl<'a> Branches<'a> {
    pub(super) fn placer(&self, member: usize, node: usize, side: GenomeId) -> Placer<'a> {
        let Phylogeny { tree, members, .. } = self.phylogeny;
        let orders = [tree[node].parent.unwrap_or(0), node].map(|it| &self.ancestors.orders[it]);
        Placer { member: &members[member], orders, side }
    }

    /// For a genome that takes after the child if it descends from that, and else after the parent.
    pub(super) fn placer_by_descent(&self, member: usize, node: usize) -> Placer<'a> {
        let is_below = self.phylogeny.tree[node].clade.contains(&self.phylogeny.leaves[member]);
        self.placer(member, node, SIDES[usize::from(is_below)])
    }

    /// A node's order without the blocks that only its clade has. Nothing tells where its parent had those.
    fn witnessed(&self, node: usize, order: &Order) -> Order {
        let (Phylogeny { tree, leaves, hub, .. }, orders) =
            (self.phylogeny, &self.ancestors.orders);
        if !tree[node].clade.contains(&leaves[*hub]) {
            return order.clone();
        }
        let above = std::iter::successors(tree[node].parent, |&it| tree[it].parent);
        let others = Vec::from_iter(
            above.flat_map(|it| &tree[it].children).filter(|&&it| !tree[it].clade.contains(&node)),
        );
        order.restricted(|end| order.has(end) && others.iter().any(|&&it| orders[it].has(end)))
    }

    fn on_branch(&self, [parent, node]: [usize; 2], are_genes: bool) -> Vec<Happening> {
        let (orders, member) = (
            &self.ancestors.orders,
            self.phylogeny.member_at(node).map(|it| &self.phylogeny.members[it]),
        );
        let child = &self.witnessed(node, member.map_or(&orders[node], |it| &it.order));
        let before = orders[parent].restricted(|it| child.has(it));
        let are_drafts = self.phylogeny.members.iter().all(|it| it.genome.is_draft());
        let whole = member.filter(|_| !are_drafts).and_then(|_| completed(child, &before));
        let is_draft = member.map_or(are_drafts, |it| it.genome.is_draft() && whole.is_none());
        let (drafts, child) = ([are_drafts, is_draft], whole.as_ref().unwrap_or(child));
        let read = if are_genes { linkage::between } else { operations::between };
        let happening = |(rank, operation): (usize, Operation)| {
            let is_uncertain = self.phylogeny.tree.is_within_a_branch(parent)
                || operation.ends(TARGET).any(|it| self.ancestors.uncertain[node].contains(&it));
            Happening {
                node,
                rank,
                filter: member.map_or(Filter::Pass, |it| filter(&operation, it)),
                is_uncertain,
                operation,
            }
        };
        read([&before, child], drafts, self.lengths)
            .into_iter()
            .enumerate()
            .map(happening)
            .collect()
    }

    /// Each event, as its happenings in the order of the tree. Breakpoints within `slack` of each other are the same.
    pub(super) fn events(&self, are_genes: bool, slack: u64) -> Vec<Vec<Happening>> {
        let on_hub = |it: Happening| {
            (self.placer_by_descent(self.phylogeny.hub, it.node).site(&it.operation), it)
        };
        let branches = Vec::from_iter(self.phylogeny.tree.branches()).into_par_iter();
        let mut all: Vec<_> =
            branches.flat_map_iter(|it| self.on_branch(it, are_genes)).map(on_hub).collect();
        all.sort_by_key(|(site, it)| {
            (
                it.operation.kind,
                it.filter,
                site.stretch
                    .filter(|_| it.operation.kind == EventKind::Inversion)
                    .or(site.breakpoints.first().copied()),
            )
        });
        let mut events = Vec::<(Site, Vec<Happening>)>::new();
        for (site, own) in all {
            let is_same = |(other, happenings): &&mut (Site, Vec<Happening>)| {
                let stretches = site
                    .stretch
                    .zip(other.stretch)
                    .filter(|_| own.operation.kind != EventKind::Translocation);
                let has_same_breaks = site.breakpoints.len() == other.breakpoints.len()
                    && site
                        .breakpoints
                        .iter()
                        .zip(&other.breakpoints)
                        .all(|(&a, &b)| meet(a, b, slack))
                    && stretches
                        .is_none_or(|(a, b)| 2 * a.length.min(b.length) > a.length.max(b.length));
                // One stretch may be turned between other neighbours.
                let has_same_stretch = own.operation.kind == EventKind::Inversion
                    && stretches.is_some_and(|(a, b)| a == b);
                (happenings[0].operation.kind, happenings[0].filter)
                    == (own.operation.kind, own.filter)
                    && (has_same_breaks || has_same_stretch)
                    && happenings.iter().all(|it| it.node != own.node)
            };
            match events.iter_mut().rev().take(MOST_TRIED).find(is_same) {
                Some((_, others)) => {
                    others.insert(others.partition_point(|it| it.node < own.node), own)
                }
                None => events.push((site, vec![own])),
            }
        }
        events.into_iter().map(|it| it.1).collect()
    }

    /// Whether a genome has an event, given what it has by descent. `None` if it cannot tell.
    pub(super) fn genotype(
        &self,
        first: &Happening,
        index: usize,
        by_descent: bool,
    ) -> Option<bool> {
        let (operation, member) = (&first.operation, &self.phylogeny.members[index]);
        let placers = SIDES.map(|side| self.placer(index, first.node, side));
        let beyond = |end: BlockEnd| match first.filter {
            Filter::Pass if member.untrusted.contains_key(&end) => Beyond::Unknown,
            _ => member.order.next_kept(end, |it| placers[TARGET].orders[TARGET].has(it)),
        };
        let has_stretch = operation.stretch.is_empty()
            || operation.stretch.iter().any(|&it| member.order.has(it));
        let ends = operation
            .ends(INITIAL)
            .map(|it| placers[INITIAL].nearest(it))
            .collect::<Option<Vec<_>>>()?;
        if !has_stretch || ends.into_iter().all(|it| beyond(it) == Beyond::Unknown) {
            return None;
        }
        // Where it has just the joins of one side, that is what it has, whatever the tree says.
        let shows = SIDES.map(|side| {
            operation.breaks[side].iter().all(|&[a, b]| {
                let (own, other) = (a.or(b), a.and(b).map_or(Beyond::Telomere, Beyond::End));
                own.is_some_and(|it| member.order.has(it) && beyond(it) == other)
            })
        });
        Some(if shows[INITIAL] == shows[TARGET] { by_descent } else { shows[TARGET] })
    }
}
