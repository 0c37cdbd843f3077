//! Works out the figures of the bounds by merges and by new ends, as `docs/bounds.md` defines them.

mod bridges;
mod closed;
mod graph;

use rustc_hash::{FxHashMap, FxHashSet};

use self::closed::{WordRules, added_steps};
use self::graph::{CutEdge, CutNumbering, Grouping};
use crate::script::Word;
use crate::sequence::Symbol;

/// How a group stands to the starts of strings, and then to their ends.
#[derive(Default)]
struct GroupTips {
    has: [Vec<usize>; 2],
    needs: [bool; 2],
}

/// The steps for the merges, for the needy groups and for the closed words. The initial strings are
/// distinct, and none is empty.
pub(super) fn by_merges<S: Symbol>(
    initial: &[&[S]],
    targets: &[&[S]],
    free_ends: bool,
    words: &[Word],
) -> Result<[u64; 3], String> {
    let graph = CutNumbering::new(initial, targets);
    let old = graph.initial_groups();
    let mut merged = old.clone();
    let merges = merged.merge(targets.iter().flat_map(|target| graph.pairs(target)));
    let (ends, rules) =
        if free_ends { Default::default() } else { needy_groups(&graph, &mut merged, targets) };
    Ok([merges, ends, added_steps(&graph, [old, merged], &rules, targets, words)?])
}

/// The steps that the needy groups add, and what they leave to closed words.
fn needy_groups<S: Symbol>(
    graph: &CutNumbering<'_, S>,
    merged: &mut Grouping,
    targets: &[&[S]],
) -> (u64, WordRules) {
    let mut groups = FxHashMap::<usize, GroupTips>::default();
    for (side, vertex) in graph.tips().flat_map(|tips| tips.into_iter().enumerate()) {
        groups.entry(merged.of(vertex)).or_default().has[side].push(vertex);
    }
    for target in targets.iter().filter(|target| !target.is_empty()) {
        for (side, vertex) in graph.outer(target).into_iter().enumerate() {
            groups.entry(merged.of(vertex)).or_default().needs[side] = true;
        }
    }

    let mut rules = WordRules::default();
    // P′ and Q′: the groups that lack the one kind of vertex, and have the other.
    let mut able_to_trade = [0, 0];
    for (&group, GroupTips { has, needs }) in &groups {
        for (side, other) in [(0, 1), (1, 0)] {
            if needs[side] && has[side].is_empty() {
                rules.barred.insert(group);
                able_to_trade[side] += u64::from(!has[other].is_empty());
            } else if has[side].len() == 1 && has[other].is_empty() {
                rules.tips[side].insert(group, has[side][0]);
            }
        }
    }
    (rules.barred.len() as u64 - able_to_trade[0].min(able_to_trade[1]), rules)
}

/// The steps for the new ends, for the merges and for the closed words.
pub(super) fn by_new_ends<S: Symbol>(
    initial: &[&[S]],
    targets: &[&[S]],
    words: &[Word],
) -> Result<[u64; 3], String> {
    let graph = CutNumbering::new(initial, targets);
    let outer = |strings: &[&[S]]| -> FxHashSet<(usize, usize)> {
        let strings = strings.iter().filter(|string| !string.is_empty());
        strings.flat_map(|string| graph.outer(string).into_iter().enumerate()).collect()
    };
    let (given, wanted) = (outer(initial), outer(targets));
    let ends = wanted.difference(&given).count() as u64;

    // The start and the end of the first string stand for all.
    let Some(tips) = graph.tips().next() else { return Err("there is no initial string".into()) };
    let old = graph.initial_groups();
    let mut merged = old.clone();
    merged.merge(given.union(&wanted).map(|&(side, vertex)| [tips[side], vertex]));
    let mut grounded = merged.clone();
    grounded.merge([tips]);
    let pairs = || targets.iter().flat_map(|target| graph.pairs(target));
    let crossings = crossed_groups(old.clone(), given.union(&wanted), pairs().collect());
    let merges = merged.merge(pairs()).max(grounded.merge(pairs()) + crossings);
    let barred = tips.into_iter().map(|vertex| merged.of(vertex)).collect();
    let rules = WordRules { barred, ..WordRules::default() };
    Ok([ends, merges, added_steps(&graph, [old, merged], &rules, targets, words)?])
}

/// Counts the c-groups with a crossing. Each of `outer` is a side, 0 for a start and 1 for an end,
/// and a vertex that has or needs one. The search runs backwards, from the high groups.
fn crossed_groups<'a>(
    mut groups: Grouping,
    outer: impl Iterator<Item = &'a (usize, usize)>,
    pairs: Vec<CutEdge>,
) -> u64 {
    const LOW: [bool; 2] = [true, false];
    const HIGH: [bool; 2] = [false, true];
    let mut sides = FxHashMap::<usize, [bool; 2]>::default();
    for &(side, vertex) in outer {
        sides.entry(groups.of(vertex)).or_default()[side] = true;
    }
    let mut leading_to = FxHashMap::<usize, Vec<usize>>::default();
    for [left, right] in pairs.iter().map(|pair| pair.map(|vertex| groups.of(vertex))) {
        if left != right {
            leading_to.entry(right).or_default().push(left);
        }
    }
    let mut open: Vec<_> = sides.iter().filter(|it| *it.1 == HIGH).map(|it| *it.0).collect();
    let mut reached = Vec::new();
    while let Some(group) = open.pop() {
        for earlier in leading_to.remove(&group).unwrap_or_default() {
            match sides.get(&earlier) {
                None => open.push(earlier),
                Some(&LOW) => reached.push(earlier),
                Some(_) => {}
            }
        }
    }
    groups.merge(pairs);
    reached.into_iter().map(|group| groups.of(group)).collect::<FxHashSet<_>>().len() as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    type Figures = Result<[u64; 3], String>;

    /// By merges, by merges with free ends, and by new ends. Spaces separate the strings, and a word
    /// is its record, its first position and its last.
    fn figures(initial: &str, targets: &str, words: &[[u64; 3]]) -> [Figures; 3] {
        let [initial, targets]: [Vec<_>; 2] =
            [initial, targets].map(|side| side.split(' ').map(str::as_bytes).collect());
        let word = |&[record, first, last]: &[u64; 3]| Word { record, first, split: first, last };
        let words: Vec<_> = words.iter().map(word).collect();
        [
            by_merges(&initial, &targets, false, &words),
            by_merges(&initial, &targets, true, &words),
            by_new_ends(&initial, &targets, &words),
        ]
    }

    fn refusal(initial: &str, targets: &str, words: &[[u64; 3]]) -> String {
        figures(initial, targets, words)[0].clone().unwrap_err()
    }

    #[test]
    fn a_reciprocal_translocation_is_one_merge() {
        assert_eq!(figures("ab cd", "ad cb", &[]), [[1, 0, 0], [1, 0, 0], [0, 1, 0]].map(Ok));
    }

    #[test]
    fn a_fission_has_a_needy_group_and_two_new_ends() {
        assert_eq!(figures("ab", "a b", &[]), [[0, 1, 0], [0, 0, 0], [2, 0, 0]].map(Ok));
    }

    #[test]
    fn each_fission_at_a_translocation_is_a_crossing() {
        let (initial, targets) = ("ab cd ef gh", "ad c b eh g f");
        assert_eq!(figures(initial, targets, &[])[2], Ok([4, 2, 0]));
    }

    #[test]
    fn two_needy_groups_may_trade_a_start_for_an_end() {
        // before(b) is in a group with an end vertex, and after(c) in one with a start vertex.
        assert_eq!(figures("ab cd x y", "xb cy b c", &[])[0], Ok([2, 1, 0]));
    }

    #[test]
    fn a_transposition_is_a_closed_word() {
        let found = figures("abcd", "acbd", &[[1, 1, 4]]);
        assert_eq!(found, [[2, 0, 1], [2, 0, 1], [0, 2, 1]].map(Ok));
        let open = refusal("abcd", "acbd", &[[1, 1, 3]]);
        assert!(open.starts_with("word 1 is not closed: its pair at position"), "{open}");
    }

    #[test]
    fn a_word_meets_the_groups_of_its_old_pairs_too() {
        let (targets, words) = ("abbcabcabbcd abbbcd", [[2, 2, 4], [1, 4, 8]]);
        for word in words {
            assert_eq!(figures("abcd", targets, &[word])[0], Ok([2, 0, 1]));
        }
        assert_eq!(refusal("abcd", targets, &words), "words 1 and 2 meet the same group");
    }

    #[test]
    fn a_word_is_new_lies_in_a_target_and_avoids_the_groups_of_ends() {
        assert_eq!(refusal("abcd", "abcd", &[[1, 1, 4]]), "word 1 has no new pair");
        for word in [[0, 1, 4], [2, 1, 4], [1, 2, 2], [1, 1, 6], [1, 1, u64::MAX]] {
            assert_eq!(refusal("abcd", "acbd", &[word]), "word 1 does not lie in a target");
        }
        let barred = Err("word 1 meets a group that is counted for an end".into());
        let found = figures("abcd", "acbd bcd", &[[1, 1, 4]]);
        assert_eq!(found, [barred.clone(), Ok([2, 0, 1]), barred]);
    }

    #[test]
    fn two_words_that_take_in_starts_add_one_step() {
        let (initial, targets) = ("abc xyz", "bac yxz");
        let refused = Err("word 1 may not take in its target's start".to_owned());
        assert_eq!(figures(initial, targets, &[[1, 0, 3]])[1..], [refused.clone(), refused]);
        assert!(refusal(initial, targets, &[[1, 1, 3]]).contains("is not closed"));
        let with_all = |words| figures(initial, targets, words)[0].clone();
        assert_eq!(with_all(&[[1, 0, 3]]), Ok([4, 0, 1]));
        assert_eq!(with_all(&[[1, 0, 3], [2, 0, 3]]), Ok([4, 0, 1]));
    }

    #[test]
    fn a_start_and_an_end_add_a_step_each() {
        assert_eq!(figures("abc xyz", "bac xzy", &[[1, 0, 3], [2, 1, 4]])[0], Ok([4, 0, 2]));
        assert_eq!(figures("abc xyz", "bac xzy", &[[1, 0, 4], [2, 1, 4]])[0], Ok([4, 0, 1]));
    }

    #[test]
    fn a_start_is_taken_in_only_where_it_is_the_one_tip_of_its_group() {
        for (initial, targets) in [("abc ax", "bac"), ("ab", "ba")] {
            let refusal = refusal(initial, targets, &[[1, 0, 3]]);
            assert_eq!(refusal, "word 1 may not take in its target's start");
        }
    }
}
