//! The events that leave the order of the blocks as it is: copies, and what has moved among the tips or as a single gene.
//!
//! Each is a character that a genome has or lacks, and is placed on the tree by parsimony.

use super::cuts::Scale;
use super::mapping::Mapping;
use crate::synteny::{Event, EventKind, Region, Site};
use crate::tree::Tree;

/// Of the characters that start before one, those that are tried as the same.
const MOST_TRIED: usize = 64;

/// A duplication that the hub has. Both regions are the hub's.
pub(super) struct HubCopy {
    pub(super) event: Event,
    pub(super) source: Region,
    pub(super) copy: Region,
}

pub(super) struct Character<'a> {
    pub(super) event: &'a Event,
    /// On the hub: what was copied or moved.
    pub(super) source: Region,
    /// The hub's own copy, if it has one.
    copy: Option<Region>,
    /// In order, the genomes that have it against the hub, each with its own event.
    seen: Vec<(usize, &'a Event)>,
}

pub(super) fn overlap(a: Region, b: Region) -> u64 {
    if a.record == b.record { a.end().min(b.end()).saturating_sub(a.start.max(b.start)) } else { 0 }
}

/// Whether two breakpoints lie within `slack` of each other.
pub(super) fn meet(a: Region, b: Region, slack: u64) -> bool {
    a.record == b.record && a.start <= b.end() + slack && b.start <= a.end() + slack
}

pub(super) fn characters<'a>(
    mappings: &'a [Mapping],
    copies: &'a [HubCopy],
    scale: Scale,
) -> Vec<Character<'a>> {
    let marks = mappings
        .iter()
        .enumerate()
        .flat_map(|(member, it)| it.marks.iter().map(move |event| (member, event)));
    let mut marks = Vec::from_iter(
        marks.filter_map(|(member, event)| Some((event.initial.stretch?, member, event))),
    );
    marks.sort_by_key(|it| (it.0, it.1));
    let mut all = Vec::<Character<'_>>::new();
    for (source, member, event) in marks {
        let is_same = |other: &&mut Character<'_>| {
            let (class, places) = (
                |it: &Event| (it.kind, it.filter, it.is_tandem),
                [event, other.event].map(|it| &it.initial.breakpoints),
            );
            let is_in_one_place = event.is_tandem
                || places.iter().any(|it| it.is_empty())
                || places[0]
                    .iter()
                    .any(|&a| places[1].iter().any(|&b| meet(a, b, scale.resolution / 5)));
            class(event) == class(other.event)
                && 2 * overlap(source, other.source) > source.length.max(other.source.length)
                && is_in_one_place
        };
        match all.iter_mut().rev().take(MOST_TRIED).find(is_same) {
            Some(other) => {
                other.seen.insert(other.seen.partition_point(|it| it.0 <= member), (member, event))
            }
            None => all.push(Character { event, source, copy: None, seen: vec![(member, event)] }),
        }
    }
    all.extend(copies.iter().map(|it| Character {
        event: &it.event,
        source: it.source,
        copy: Some(it.copy),
        seen: Vec::new(),
    }));
    all
}

impl Character<'_> {
    fn own(&self, member: usize) -> Option<&Event> {
        self.seen
            .get(self.seen.partition_point(|it| it.0 < member))
            .filter(|it| it.0 == member)
            .map(|it| it.1)
    }

    pub(super) fn is_copy(&self) -> bool {
        self.event.kind == EventKind::Duplication
    }

    /// On the hub: where the copy lies or would lie. That is beside its source, for one in tandem.
    fn place(&self) -> Option<Region> {
        self.copy.or(if self.event.is_tandem {
            Some(self.source)
        } else {
            self.event.initial.breakpoints.first().copied()
        })
    }

    /// `None` if the genome cannot tell.
    pub(super) fn state(&self, member: usize, mapping: &Mapping, scale: Scale) -> Option<bool> {
        let copies = mapping.share(self.source) + self.copy.map_or(0.0, |it| mapping.share(it));
        if self.own(member).is_some() || copies > 1.5 {
            return Some(true);
        }
        // An assembler ends its contigs at a repeat.
        let is_spanned =
            || self.place().and_then(|it| mapping.between_flanks(it, scale.resolution)).is_some();
        (copies >= 0.5 && (!self.is_copy() || !mapping.is_draft || is_spanned())).then_some(false)
    }

    /// Where a genome has the new copy, or has what has moved.
    pub(super) fn target(&self, member: usize, mapping: &Mapping) -> Site {
        match self.own(member) {
            Some(event) => event.target.clone(),
            None => Site {
                stretch: mapping.lift(self.copy.unwrap_or(self.source)),
                breakpoints: Vec::new(),
            },
        }
    }

    /// Where a genome has the source, and the place of a copy that is not in tandem.
    pub(super) fn initial(&self, member: usize, mapping: &Mapping, scale: Scale) -> Site {
        if !self.is_copy() {
            let stretch = self.target(member, mapping).stretch;
            let place =
                mapping.between_flanks(self.source, scale.resolution).filter(|_| stretch.is_none());
            return Site { stretch, breakpoints: Vec::from_iter(place) };
        }
        let place = self
            .place()
            .filter(|_| !self.event.is_tandem)
            .and_then(|it| mapping.between_flanks(it, scale.resolution))
            .filter(|it| it.length <= self.source.length + scale.resolution);
        let own =
            self.own(member).filter(|it| !it.is_tandem).map(|it| it.target.breakpoints.clone());
        // One that lacks the hub's tandem copy may have its only unit matched with some of each.
        let both = self.copy.filter(|&it| {
            self.event.is_tandem && mapping.share(it) + mapping.share(self.source) < 1.5
        });
        let source = both.map_or(self.source, |it| {
            Region::of(it.record, it.start.min(self.source.start)..it.end().max(self.source.end()))
        });
        Site { stretch: mapping.lift(source), breakpoints: own.unwrap_or(Vec::from_iter(place)) }
    }
}

/// A change of a character's state.
pub(super) struct Switch {
    /// The node below it.
    pub(super) node: usize,
    /// Whether as few changes can do without one there.
    pub(super) is_uncertain: bool,
}

/// The state at each node, and the fewest changes that give the `seen` states of the leaves. Each is as late as it can be.
pub(super) fn parsimony(
    tree: &Tree,
    seen: impl Fn(usize) -> Option<bool>,
) -> (Vec<bool>, Vec<Switch>) {
    let ruled_out = tree.len();
    let across = |costs: [usize; 2]| [costs[0].min(costs[1] + 1), costs[1].min(costs[0] + 1)];
    // For each state of a node, the fewest changes below it, and the fewest elsewhere.
    let own = |node: usize| {
        [false, true]
            .map(|state| ruled_out * usize::from(tree.is_leaf(node) && seen(node) == Some(!state)))
    };
    let mut below = Vec::from_iter((0..tree.len()).map(own));
    for [parent, child] in tree.branches().rev() {
        below[parent] = [0, 1].map(|state| below[parent][state] + across(below[child])[state]);
    }
    let (mut elsewhere, mut states, mut switches) =
        (vec![[0; 2]; tree.len()], vec![false; tree.len()], Vec::new());
    states[0] = below[0][1] < below[0][0];
    let least = below[0][usize::from(states[0])];
    for [parent, node] in tree.branches() {
        let above = [0, 1].map(|state| {
            elsewhere[parent][state] + below[parent][state] - across(below[node])[state]
        });
        let state = usize::from(states[parent]);
        let is_switched = below[node][1 - state] + 1 < below[node][state];
        (elsewhere[node], states[node]) = (across(above), states[parent] != is_switched);
        let is_uncertain = (0..2).any(|state| above[state] + below[node][state] == least);
        switches.extend(is_switched.then_some(Switch { node, is_uncertain }));
    }
    (states, switches)
}
