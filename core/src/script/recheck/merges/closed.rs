//! Checks closed words, and works out the steps that they add.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bridges::find_bridge;
use super::graph::{CutEdge, CutNumbering, Grouping};
use crate::script::Word;
use crate::sequence::Symbol;

/// What an argument lets its closed words do. All groups are those after the targets' merges.
#[derive(Default)]
pub(super) struct WordRules {
    /// The groups that no word may meet.
    pub(super) barred: FxHashSet<usize>,
    /// The groups where a word may take in a start, each with its start vertex; then the ends.
    pub(super) tips: [FxHashMap<usize, usize>; 2],
}

/// `old` has the groups of the initial edges alone, and `merged` those with the targets' pairs.
pub(super) fn added_steps<S: Symbol>(
    graph: &CutNumbering<'_, S>,
    [mut old, mut merged]: [Grouping; 2],
    rules: &WordRules,
    targets: &[&[S]],
    words: &[Word],
) -> Result<u64, String> {
    if words.is_empty() {
        return Ok(0);
    }
    let initial_edges: FxHashSet<_> = graph.initial_edges().collect();
    let mut met_by = FxHashMap::default();
    // The words, by whether they take in a start, and whether an end.
    let mut kinds = [[0u64; 2]; 2];
    for (number, word) in (1usize..).zip(words) {
        let wrong = |reason: &str| format!("word {number} {reason}");
        let (edges, [start, end]) =
            spell(graph, &mut merged, rules, targets, word).map_err(wrong)?;
        // Words that pass this do not overlap, so the whole check reads each target once.
        for group in edges.iter().map(|edge| merged.of(edge[0])) {
            let first = *met_by.entry(group).or_insert(number);
            if first != number {
                return Err(format!("words {first} and {number} meet the same group"));
            } else if rules.barred.contains(&group) {
                return Err(wrong("meets a group that is counted for an end"));
            }
        }
        if edges.iter().all(|edge| initial_edges.contains(edge)) {
            return Err(wrong("has no new pair"));
        }
        // With each old group shrunk to a point, the word's pairs lie on the same cycles.
        let shrunk: Vec<_> = edges.iter().map(|edge| edge.map(|vertex| old.of(vertex))).collect();
        if let Some(index) = find_bridge(&shrunk) {
            let at = word.first + index as u64;
            return Err(wrong(&format!("is not closed: its pair at position {at} is on no cycle")));
        }
        kinds[usize::from(start)][usize::from(end)] += 1;
    }
    let [[inner, ends], [starts, both]] = kinds;
    Ok(match both {
        0 => inner + starts.div_ceil(2) + ends.div_ceil(2),
        _ => inner + (starts + ends + both).div_ceil(2),
    })
}

/// A word's pairs in order, and whether it takes in its target's start and its end.
fn spell<S: Symbol>(
    graph: &CutNumbering<'_, S>,
    merged: &mut Grouping,
    rules: &WordRules,
    targets: &[&[S]],
    &Word { record, first, last, .. }: &Word,
) -> Result<(Vec<CutEdge>, [bool; 2]), &'static str> {
    let target = record.checked_sub(1).and_then(|index| targets.get(index as usize));
    let target = target
        .filter(|target| !target.is_empty() && first < last && last <= target.len() as u64 + 1)
        .ok_or("does not lie in a target")?;
    let (first, last) = (first as usize, last as usize);
    let (takes, outer) = ([first == 0, last > target.len()], graph.outer(target));
    let mut tip = |side: usize| rules.tips[side].get(&merged.of(outer[side])).copied();

    let mut edges = Vec::new();
    if takes[0] {
        edges.push([tip(0).ok_or("may not take in its target's start")?, outer[0]]);
    }
    edges.extend(graph.pairs(&target[first.max(1) - 1..last.min(target.len())]));
    if takes[1] {
        edges.push([outer[1], tip(1).ok_or("may not take in its target's end")?]);
    }
    Ok((edges, takes))
}
