//! Finds closed words: stretches of a target whose links form whole cycles.
//!
//! A cycle is a whole c-group that is one plain cycle, which finds every closed word where symbols do
//! not repeat. Or it is a link that comes twice in a row, as in three copies of a stretch.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{CutGraph, GroupEnds, Link, after, before, pairs};
use crate::solver::closed::innermost;
use crate::solver::coordinates::{Coordinate, Span};
use crate::solver::text::{Code, Text};

pub(super) struct ClosedWord {
    pub(super) span: Span,
    has_start: bool,
    has_end: bool,
    /// The c-groups of its pairs.
    meets: Vec<usize>,
}

/// Closed words in order. No pair is in more than three.
pub(super) fn candidates<C: Code>(text: &Text<C>, graph: &CutGraph) -> Vec<ClosedWord> {
    let mut words = with_plain_cycles(text, graph);
    words.extend(graph.repeats.iter().filter_map(|&span| word(text, graph, span, 2)));
    words.sort_by_key(|word| word.span.start);
    words
}

fn with_plain_cycles<C: Code>(text: &Text<C>, graph: &CutGraph) -> Vec<ClosedWord> {
    let mut links = graph.links.clone();
    links.extend(links_to_ends(text, graph));
    links.sort_by_key(|link| link.position);

    let mut degrees: FxHashMap<usize, usize> = FxHashMap::default();
    links
        .iter()
        .flat_map(|it| [it.from, it.to])
        .for_each(|it| *degrees.entry(it).or_default() += 1);
    let uneven = degrees.iter().filter(|&(_, &degree)| degree != 2);
    let no_cycles: FxHashSet<_> = uneven.map(|(&group, _)| graph.c_group(group)).collect();

    // The links in a row, with a gap between two targets.
    let (mut row, mut positions) = (Vec::new(), Vec::new());
    for of_target in links.chunk_by(|a, b| text.string_at(a.position) == text.string_at(b.position))
    {
        let cycle =
            |link: &Link| Some(graph.c_group(link.from)).filter(|it| !no_cycles.contains(it));
        row.extend(of_target.iter().map(cycle).chain([None]));
        positions.extend(of_target.iter().map(|link| link.position).chain([text.end()]));
    }
    let words = innermost(&row).into_iter().filter_map(|stretch| {
        let span = positions[*stretch.start()].through(positions[*stretch.end()] + 1);
        word(text, graph, span, stretch.count())
    });
    words.collect()
}

/// The edge from a target's first symbol to the only start vertex of its c-group, if that has no end
/// vertex, and likewise at the other end.
fn links_to_ends<C: Code>(text: &Text<C>, graph: &CutGraph) -> Vec<Link> {
    let (mut links, mut seen) = (Vec::new(), FxHashSet::default());
    let targets = text.targets().filter(|_| !text.has_free_ends());
    for letters in targets.map(|target| text.letters(target)) {
        let (first, last) = (letters.start, letters.end - 1);
        for (position, vertex, only) in
            [(first - 1, before(text.at(first)), (1, 0)), (last, after(text.at(last)), (0, 1))]
        {
            let (from, ends) = (graph.initial_group(vertex), graph.ends_of(graph.c_group(vertex)));
            if (ends.starts, ends.ends) == only && from != ends.holder && seen.insert(vertex) {
                links.push(Link { position, from, to: ends.holder });
            }
        }
    }
    links
}

/// The word at `span`, unless it has more links than the `listed` ones: a link that the targets
/// have had before is listed only there.
fn word<C: Code>(
    text: &Text<C>,
    graph: &CutGraph,
    span: Span,
    listed: usize,
) -> Option<ClosedWord> {
    let (has_start, has_end) = (text.is_start(span.start), text.is_end(span.end - 1));
    let letters = (span.start + usize::from(has_start)).to(span.end - usize::from(has_end));
    let (mut links, mut meets) = (usize::from(has_start) + usize::from(has_end), Vec::new());
    for (_, (a, b)) in pairs(text, letters) {
        links += usize::from(graph.initial_group(after(a)) != graph.initial_group(before(b)));
        meets.push(graph.c_group(after(a)));
    }
    debug_assert!(letters.start.up_to(letters.end).len() > 1, "a cycle has a link between letters");
    (links == listed).then_some(ClosedWord { span, has_start, has_end, meets })
}

/// Words of which no two meet one c-group, and that meet only those that are `allowed`.
pub(super) fn apart<'a>(
    words: &'a [ClosedWord],
    graph: &CutGraph,
    allowed: impl Fn(&GroupEnds) -> bool,
) -> Vec<&'a ClosedWord> {
    let mut met = vec![false; graph.vertices()];
    let is_apart = |word: &&ClosedWord| {
        let is_free = word.meets.iter().all(|&group| !met[group] && allowed(&graph.ends_of(group)));
        word.meets.iter().for_each(|&group| met[group] |= is_free);
        is_free
    };
    words.iter().filter(is_apart).collect()
}

/// The steps that the words add to a bound.
pub(super) fn steps(words: &[&ClosedWord]) -> u64 {
    let count = |marks: (bool, bool)| {
        words.iter().filter(|word| (word.has_start, word.has_end) == marks).count() as u64
    };
    let [inner, starts, ends, both] =
        [(false, false), (true, false), (false, true), (true, true)].map(count);
    match both {
        0 => inner + starts.div_ceil(2) + ends.div_ceil(2),
        _ => inner + (starts + ends + both).div_ceil(2),
    }
}
