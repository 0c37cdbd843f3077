//! The bounds by merges and by new ends, each with its closed words.

mod graph;
mod words;

use rustc_hash::FxHashSet;

use self::graph::{CutGraph, GroupEnds};
use self::words::ClosedWord;
use crate::partition::Partition;
use crate::script::{Argument, Bound, Word};
use crate::solver::text::{Code, Text};

/// The bounds that hold for this text, unless it has too few symbols for them to pass `to_beat`.
pub(super) fn bounds<C: Code>(text: &Text<C>, records: &[u64], to_beat: u64) -> Vec<Bound> {
    // A symbol has two vertices, and each can stand for one merge and one new end.
    if 4 * text.alphabet_size() as u64 <= to_beat {
        return Vec::new();
    }
    let graph = CutGraph::new(text);
    let candidates = words::candidates(text, &graph);
    let listed = |words: &[&ClosedWord]| {
        let in_record = |word: &&ClosedWord| {
            let (target, first) = text.offset(word.span.start);
            let (first, last) = (first as u64, (first + word.span.len() - 1) as u64);
            Word { record: records[text.target_number(target)], first, split: first, last }
        };
        words.iter().map(in_record).collect()
    };

    let merges = graph.merges;
    let ends = steps_for_needy(&graph);
    let words = words::apart(&candidates, &graph, |ends| !ends.is_needy());
    let closed = words::steps(&words);
    let argument = Argument::Merges { merges, ends, closed };
    let mut bounds = vec![Bound { steps: merges + ends + closed, argument, words: listed(&words) }];

    if !text.has_free_ends() {
        let (ends, merges) = (graph.new_ends, merges_besides_ends(&graph));
        let words = words::apart(&candidates, &graph, |ends| *ends == GroupEnds::default());
        let closed = words::steps(&words);
        let argument = Argument::NewEnds { ends, merges, closed };
        bounds.push(Bound { steps: ends + merges + closed, argument, words: listed(&words) });
    }
    bounds
}

/// |P ∪ Q| − min(|P′|, |Q′|).
fn steps_for_needy(graph: &CutGraph) -> u64 {
    let count = |holds: fn(&GroupEnds) -> bool| graph.ends.values().filter(|it| holds(it)).count();
    let lend_an_end = count(|it| it.lacks_start() && it.ends > 0);
    let lend_a_start = count(|it| it.lacks_end() && it.starts > 0);
    (count(GroupEnds::is_needy) - lend_an_end.min(lend_a_start)) as u64
}

/// The greater of c′ and c″ + t.
fn merges_besides_ends(graph: &CutGraph) -> u64 {
    let merges = |[start, end]: [usize; 2]| {
        let mut groups = Partition::new(end + 1);
        graph.at_starts.iter().for_each(|&group| _ = groups.merge(group, start));
        graph.at_ends.iter().for_each(|&group| _ = groups.merge(group, end));
        graph.links.iter().filter(|link| groups.merge(link.from, link.to)).count() as u64
    };
    let start = graph.vertices();
    merges([start, start + 1]).max(merges([start, start]) + crossings(graph))
}

/// t: the c-groups in which links lead from a low group, through free ones, to a high one.
fn crossings(graph: &CutGraph) -> u64 {
    let [starts, ends] = [&graph.at_starts, &graph.at_ends].map(FxHashSet::<&usize>::from_iter);
    let mut links: Vec<_> = graph.links.iter().map(|link| [link.from, link.to]).collect();
    links.sort_unstable();
    let mut waiting: Vec<usize> = starts.difference(&ends).map(|&&group| group).collect();
    let (mut is_seen, mut crossed) = (vec![false; graph.vertices()], FxHashSet::default());
    while let Some(group) = waiting.pop() {
        let onward = &links[links.partition_point(|&[from, _]| from < group)..];
        for &[_, to] in onward.iter().take_while(|&&[from, _]| from == group) {
            if starts.contains(&to) || std::mem::replace(&mut is_seen[to], true) {
                continue;
            }
            match ends.contains(&to) {
                true => _ = crossed.insert(graph.c_group(to)),
                false => waiting.push(to),
            }
        }
    }
    crossed.len() as u64
}
