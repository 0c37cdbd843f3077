//! The graph of cuts, whose groups a step can merge. `docs/bounds.md` defines it.
//!
//! A group goes by its least vertex. A start or an end vertex has one edge, and so is only counted
//! with the group of its neighbour.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::partition::Partition;
use crate::solver::codebook::FIRST_LETTER;
use crate::solver::coordinates::{Position, Span};
use crate::solver::text::{Code, Text};

pub(super) fn after<C: Code>(code: C) -> usize {
    2 * code.get()
}

pub(super) fn before<C: Code>(code: C) -> usize {
    2 * code.get() + 1
}

/// The neighbouring codes of a span, each pair with the position of its first.
pub(super) fn pairs<C: Code>(
    text: &Text<C>,
    span: Span,
) -> impl Iterator<Item = (Position, (C, C))> {
    let codes = text.view(span);
    span.positions().zip(codes.iter().zip(codes.skip(1).iter()))
}

/// A pair of a target whose two vertices lie in different groups of the initial set.
#[derive(Clone, Copy)]
pub(super) struct Link {
    /// Where the targets first have it.
    pub(super) position: Position,
    pub(super) from: usize,
    pub(super) to: usize,
}

/// What a c-group has and needs of starts and ends.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct GroupEnds {
    pub(super) starts: usize,
    pub(super) ends: usize,
    /// The initial group of one of those vertices.
    pub(super) holder: usize,
    pub(super) needs_start: bool,
    pub(super) needs_end: bool,
}

impl GroupEnds {
    pub(super) fn lacks_start(&self) -> bool {
        self.needs_start && self.starts == 0
    }

    pub(super) fn lacks_end(&self) -> bool {
        self.needs_end && self.ends == 0
    }

    pub(super) fn is_needy(&self) -> bool {
        self.lacks_start() || self.lacks_end()
    }
}

pub(super) struct CutGraph {
    /// The group of each vertex under the initial edges, and its c-group.
    initial_groups: Vec<u32>,
    c_groups: Vec<u32>,
    /// Distinct, and in order.
    pub(super) links: Vec<Link>,
    /// The words that start and end with the same link, and have no other.
    pub(super) repeats: Vec<Span>,
    /// c.
    pub(super) merges: u64,
    /// Of the c-groups that have or need any.
    pub(super) ends: FxHashMap<usize, GroupEnds>,
    /// The initial groups that have or need a start vertex, and those that have or need an end.
    pub(super) at_starts: Vec<usize>,
    pub(super) at_ends: Vec<usize>,
    /// E.
    pub(super) new_ends: u64,
}

impl CutGraph {
    pub(super) fn new<C: Code>(text: &Text<C>) -> Self {
        let (mut groups, is_connected) = initial_groups(text);
        let initial_groups = groups.clone().into_sets();
        let (links, repeats) =
            if is_connected { Default::default() } else { links(text, &initial_groups) };
        let merges = links.iter().filter(|link| groups.merge(link.from, link.to)).count() as u64;
        let (ends, at_starts, at_ends) = Default::default();
        let c_groups = groups.into_sets();
        let mut graph = Self {
            initial_groups,
            c_groups,
            links,
            repeats,
            merges,
            ends,
            at_starts,
            at_ends,
            new_ends: 0,
        };
        graph.add_ends(text);
        graph
    }

    pub(super) fn vertices(&self) -> usize {
        self.c_groups.len()
    }

    pub(super) fn initial_group(&self, vertex: usize) -> usize {
        self.initial_groups[vertex] as usize
    }

    pub(super) fn c_group(&self, vertex: usize) -> usize {
        self.c_groups[vertex] as usize
    }

    pub(super) fn ends_of(&self, c_group: usize) -> GroupEnds {
        self.ends.get(&c_group).copied().unwrap_or_default()
    }

    fn add_ends<C: Code>(&mut self, text: &Text<C>) {
        let mut known = FxHashSet::default();
        let targets = text.targets().filter(|_| !text.has_free_ends());
        for letters in text.initial().chain(targets).map(|string| text.letters(string)) {
            let (first, last) = (before(text.at(letters.start)), after(text.at(letters.end - 1)));
            let (start, end) = (self.initial_group(first), self.initial_group(last));
            self.at_starts.push(start);
            self.at_ends.push(end);
            let new = u64::from(known.insert(first)) + u64::from(known.insert(last));
            if text.is_initial(letters.start) {
                let group = self.ends_mut(first);
                (group.starts, group.holder) = (group.starts + 1, start);
                let group = self.ends_mut(last);
                (group.ends, group.holder) = (group.ends + 1, end);
            } else {
                self.new_ends += new;
                self.ends_mut(first).needs_start = true;
                self.ends_mut(last).needs_end = true;
            }
        }
    }

    fn ends_mut(&mut self, vertex: usize) -> &mut GroupEnds {
        self.ends.entry(self.c_groups[vertex] as usize).or_default()
    }
}

/// Also tells whether they are all one, as in DNA, where that shows within a few letters.
fn initial_groups<C: Code>(text: &Text<C>) -> (Partition, bool) {
    let mut groups = Partition::new(2 * text.alphabet_size());
    let mut count = 2 * (text.alphabet_size() - FIRST_LETTER as usize);
    for letters in text.initial().map(|string| text.letters(string)) {
        for (_, (a, b)) in pairs(text, letters.start.max(text.origin()).to(letters.end)) {
            count -= usize::from(groups.merge(after(a), before(b)));
            if count == 1 {
                return (groups, true);
            }
        }
    }
    (groups, false)
}

fn links<C: Code>(text: &Text<C>, groups: &[u32]) -> (Vec<Link>, Vec<Span>) {
    let (mut links, mut repeats, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
    for target in text.targets() {
        let mut last: Option<(Position, (C, C))> = None;
        for (position, (a, b)) in pairs(text, text.letters(target)) {
            let (from, to) = (groups[after(a)] as usize, groups[before(b)] as usize);
            if from == to {
                continue;
            }
            if seen.insert((a, b)) {
                links.push(Link { position, from, to });
            }
            let same = last.replace((position, (a, b))).filter(|last| last.1 == (a, b));
            repeats.extend(same.map(|(first, _)| first.through(position + 1)));
        }
    }
    (links, repeats)
}
