//! The merge bounds of `docs/bounds.md`, spelled out for problems of at most 128 vertices.

use std::collections::{BTreeMap, BTreeSet};

use chiasma::{Argument, Word};

type Edge = [usize; 2];
/// A set of groups, one bit each.
type Groups = u128;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Merges,
    FreeEnds,
    NewEnds,
}

/// A closed word that the bound may use.
#[derive(Clone, Copy)]
pub struct Closed {
    pub word: Word,
    meets: Groups,
    /// Whether it takes in a start, and whether an end.
    pub marks: [bool; 2],
}

fn after(marker: u32) -> usize {
    2 * marker as usize
}

fn before(marker: u32) -> usize {
    2 * marker as usize + 1
}

fn pairs(string: &[u32]) -> impl Iterator<Item = Edge> {
    string.windows(2).map(|pair| [after(pair[0]), before(pair[1])])
}

/// The group of each vertex, once these edges are there too.
fn linked(mut groups: [u8; 128], edges: impl IntoIterator<Item = Edge>) -> [u8; 128] {
    for [a, b] in edges {
        let (from, to) = (groups[a], groups[b]);
        if from != to {
            groups = groups.map(|group| if group == from { to } else { group });
        }
    }
    groups
}

fn all_of(groups: &[u8; 128], vertices: impl IntoIterator<Item = usize>) -> Groups {
    vertices.into_iter().fold(0, |set, vertex| set | 1 << groups[vertex])
}

/// t: the c-groups in which the targets' pairs lead from a low group to a high one.
fn crossings(initial: &BTreeSet<&Vec<u32>>, targets: &[Vec<u32>]) -> u64 {
    let old = linked(std::array::from_fn(|n| n as u8), initial.iter().flat_map(|it| pairs(it)));
    let all = || initial.iter().copied().chain(targets);
    let starts = all_of(&old, all().map(|string| before(string[0])));
    let ends = all_of(&old, all().map(|string| after(*string.last().unwrap())));
    let new: Vec<_> = targets.iter().flat_map(|target| pairs(target)).collect();
    let mut reached = starts & !ends;
    for _ in &new {
        let leave = new.iter().filter(|[from, _]| all_of(&old, [*from]) & reached & !ends != 0);
        reached |= all_of(&old, leave.map(|[_, to]| *to)) & !starts;
    }
    let high = (0..128).filter(|&vertex| all_of(&old, [vertex]) & reached & ends != 0);
    all_of(&linked(old, new), high).count_ones().into()
}

pub struct Definition {
    kind: Kind,
    /// Whether crossings raise the bound.
    pub is_crossed: bool,
    /// The two figures that do not depend on words, in the order of the `B` line.
    figures: [u64; 2],
    pub closed: Vec<Closed>,
}

impl Definition {
    pub fn new(kind: Kind, initial: &[Vec<u32>], targets: &[Vec<u32>]) -> Self {
        let initial = BTreeSet::from_iter(initial);
        let own = |n: usize| if kind == Kind::NewEnds { 0 } else { n };
        let starts: Vec<_> = (0..initial.len()).map(|n| 127 - 2 * own(n)).collect();
        let ends: Vec<_> = starts.iter().map(|start| start - 1).collect();
        let first = |string: &Vec<u32>| before(string[0]);
        let last = |string: &Vec<u32>| after(*string.last().unwrap());
        let mut edges = Vec::new();
        for (n, &string) in initial.iter().enumerate() {
            assert!(string.iter().all(|&marker| before(marker) < 128 - 2 * initial.len()));
            edges
                .extend(pairs(string).chain([[starts[n], first(string)], [last(string), ends[n]]]));
        }
        let ties = targets.iter().flat_map(|it| [[starts[0], first(it)], [last(it), ends[0]]]);
        let ties: BTreeSet<_> = ties.filter(|_| kind == Kind::NewEnds).collect();
        let new_ends = ties.iter().filter(|tie| !edges.contains(tie)).count() as u64;

        let old = linked(std::array::from_fn(|n| n as u8), edges.iter().copied().chain(ties));
        let groups = linked(old, targets.iter().flat_map(|target| pairs(target)));
        let count = |set: Groups| u64::from(set.count_ones());
        let merges = count(all_of(&old, 0..128)) - count(all_of(&groups, 0..128));
        let [with_start, with_end] = [&starts, &ends].map(|it| all_of(&groups, it.clone()));
        let p = all_of(&groups, targets.iter().map(first)) & !with_start;
        let q = all_of(&groups, targets.iter().map(last)) & !with_end;
        let grounded = |groups| count(all_of(&linked(groups, [[starts[0], ends[0]]]), 0..128));
        let crossed = grounded(old) - grounded(groups) + crossings(&initial, targets);
        let is_crossed = kind == Kind::NewEnds && crossed > merges;
        let (figures, barred) = match kind {
            Kind::Merges => {
                ([merges, count(p | q) - count(p & with_end).min(count(q & with_start))], p | q)
            }
            Kind::FreeEnds => ([merges, 0], 0),
            Kind::NewEnds => ([new_ends, merges.max(crossed)], with_start | with_end),
        };

        // The one start or end vertex of a group, if it is of the `wanted` kind.
        let sole = |vertex: usize, wanted: &[usize]| {
            let there = starts.iter().chain(&ends).filter(|&&it| groups[it] == groups[vertex]);
            let there: Vec<_> = there.copied().collect();
            (kind == Kind::Merges && there.len() == 1 && wanted.contains(&there[0]))
                .then(|| there[0])
        };
        let mut closed = Vec::new();
        for (record, target) in (1..).zip(targets) {
            let start = sole(first(target), &starts).map(|start| [start, first(target)]);
            let end = sole(last(target), &ends).map(|end| [last(target), end]);
            let cuts: Vec<_> =
                [start].into_iter().chain(pairs(target).map(Some)).chain([end]).collect();
            for from in 0..cuts.len() {
                let (mut word, mut is_new) = (Vec::new(), false);
                for (to, edge) in (from + 1..).zip(cuts[from..].iter().map_while(|cut| *cut)) {
                    word.push(edge);
                    is_new |= !edges.contains(&edge);
                    let meets = all_of(&groups, word.iter().map(|edge| edge[0]));
                    let is_on_a_cycle = |n: usize| {
                        let others = linked(old, word[..n].iter().chain(&word[n + 1..]).copied());
                        others[word[n][0]] == others[word[n][1]]
                    };
                    if is_new && meets & barred == 0 && (0..word.len()).all(is_on_a_cycle) {
                        let (first, last) = (from as u64, to as u64);
                        let word = Word { record, first, split: first, last };
                        closed.push(Closed { word, meets, marks: [from == 0, to == cuts.len()] });
                    }
                }
            }
        }
        Self { kind, is_crossed, figures, closed }
    }

    /// The bound with these words, and its figures. No two may meet the same group.
    pub fn bound(&self, words: &[Closed]) -> (u64, Argument) {
        let with = |marks| words.iter().filter(|word| word.marks == marks).count() as u64;
        let [w, s, e, b] = [[false, false], [true, false], [false, true], [true, true]].map(with);
        let closed =
            w + if b == 0 { s.div_ceil(2) + e.div_ceil(2) } else { (s + e + b).div_ceil(2) };
        let [first, second] = self.figures;
        let argument = match self.kind {
            Kind::NewEnds => Argument::NewEnds { ends: first, merges: second, closed },
            _ => Argument::Merges { merges: first, ends: second, closed },
        };
        (first + second + closed, argument)
    }

    /// Of all sets of closed words, the largest of those that give the highest bound.
    pub fn best_words(&self) -> Vec<Closed> {
        let distinct: BTreeMap<_, _> =
            self.closed.iter().map(|word| ((word.meets, word.marks), *word)).collect();
        let mut sets = vec![Vec::new()];
        for word in distinct.into_values() {
            let grown = sets.iter().map(|set| [set, &[word][..]].concat());
            sets.extend(grown.filter(|set| are_apart(set)).collect::<Vec<_>>());
        }
        sets.into_iter().max_by_key(|set| (self.bound(set).0, set.len())).unwrap()
    }
}

pub fn are_apart(words: &[Closed]) -> bool {
    (0..words.len()).all(|n| words[..n].iter().all(|other| other.meets & words[n].meets == 0))
}
