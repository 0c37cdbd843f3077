//! One shortest row of simple events that makes a complex one.
//!
//! Each double cut and join that makes an adjacency of the target is a step of a shortest way there
//! (Bergeron, Mixtacki and Stoye, 2006), so the one that moves the least DNA is taken each time. Where that
//! cuts out a circle, the next puts it back, and the two are a transposition.

use super::strips::{Joins, Strips, walk};
use crate::synteny::ids::{INITIAL, TARGET};
use crate::synteny::kind::EventKind;
use crate::synteny::reading::Change;

/// A way on, and what it leaves.
struct Step {
    changes: Vec<Change>,
    joins: Joins,
}

/// What joining two nodes does, along with joining their old partners.
enum Effect {
    /// Each has the nodes at which its strips are entered.
    Inverts(Vec<usize>),
    CutsOut(Vec<usize>),
    BetweenRecords(EventKind),
}

pub(super) fn steps(strips: &Strips<'_>) -> Vec<Change> {
    let (goal, mut now, mut steps) =
        (&strips.joins[TARGET], strips.joins[INITIAL].clone(), Vec::new());
    let rank = |step: &Step| {
        let moved = step.changes.iter().flat_map(|it| &it.pieces).map(|it| it.region.length);
        let is_between = step.changes.iter().any(|it| it.pieces.is_empty());
        (step.changes.len(), is_between, moved.sum::<u64>())
    };
    while let Some(step) = lacking(goal, &now).map(|it| take(strips, &now, it)).min_by_key(rank) {
        steps.extend(step.changes);
        now = step.joins;
    }
    // All that is left is to cut where the target's records end. A contig may end anywhere.
    if !strips.pair.is_draft(TARGET) {
        let cuts = (0..now.len()).filter(|&node| goal[node].is_none() && now[node] > Some(node));
        steps.extend(cuts.map(|node| change(strips, EventKind::Fission, &[], &[node])));
    }
    steps
}

/// The adjacencies of the target that are not made yet.
fn lacking<'a>(goal: &'a Joins, now: &'a Joins) -> impl Iterator<Item = [usize; 2]> + 'a {
    let pairs = (0..goal.len()).filter_map(|node| Some([node, goal[node]?]));
    pairs.filter(|&[a, b]| a < b && now[a] != Some(b))
}

fn take(strips: &Strips<'_>, now: &Joins, pair: [usize; 2]) -> Step {
    let joins = joined(now, pair);
    let changes = match effect(strips, now, pair) {
        Effect::Inverts(nodes) => vec![change(strips, EventKind::Inversion, &nodes, &[])],
        Effect::BetweenRecords(kind) => vec![change(strips, kind, &[], &pair)],
        Effect::CutsOut(nodes) => match put_back(strips, &joins, &nodes) {
            Some(step) => return step,
            None => vec![change(strips, EventKind::Fission, &[], &pair)],
        },
    };
    Step { changes, joins }
}

/// `circle` has just been cut out. If it is opened elsewhere than it was closed, two stretches have moved.
fn put_back(strips: &Strips<'_>, now: &Joins, circle: &[usize]) -> Option<Step> {
    let place = |node: usize| circle.iter().position(|it| it / 2 == node / 2);
    let step = |[own, other]: [usize; 2]| {
        let at = place(own).filter(|_| place(other).is_none())?;
        let (head, tail) = circle.split_at(at + usize::from(circle[at] != own));
        let parts = [head, tail].into_iter().filter(|part| !part.is_empty());
        let moves = parts.map(|part| Change {
            is_inverted: own % 2 == other % 2,
            ..change(strips, EventKind::Transposition, part, &[other])
        });
        Some(Step { changes: moves.collect(), joins: joined(now, [own, other]) })
    };
    let ways = lacking(&strips.joins[TARGET], now).flat_map(|[a, b]| [[a, b], [b, a]]);
    ways.filter_map(step).min_by_key(|step| step.changes.len())
}

fn joined(now: &Joins, [a, b]: [usize; 2]) -> Joins {
    let mut joins = now.clone();
    for [from, to] in [[Some(a), Some(b)], [Some(b), Some(a)], [now[a], now[b]], [now[b], now[a]]] {
        from.into_iter().for_each(|from| joins[from] = to);
    }
    joins
}

fn effect(strips: &Strips<'_>, now: &Joins, [a, b]: [usize; 2]) -> Effect {
    // The strips from one node on, up to the one that is left at another.
    let between = |from: Option<usize>, to: Option<usize>| {
        let count = walk(now, from?).position(|node| Some(node ^ 1) == to)? + 1;
        Some(Vec::from_iter(walk(now, from?).take(count)))
    };
    let shorter = |ways: [Option<Vec<usize>>; 2]| {
        let length =
            |nodes: &Vec<usize>| nodes.iter().map(|it| strips.region(it / 2).length).sum::<u64>();
        ways.into_iter().flatten().min_by_key(length)
    };
    let is_circle =
        |node: usize| walk(now, node).last().is_some_and(|last| now[last ^ 1].is_some());
    if let Some(nodes) = shorter([between(Some(a), now[b]), between(now[a], Some(b))]) {
        Effect::Inverts(nodes)
    } else if let Some(nodes) = shorter([between(Some(a), Some(b)), between(now[a], now[b])]) {
        Effect::CutsOut(nodes)
    } else if is_circle(a) || is_circle(b) || [now[a], now[b]] == [None; 2] {
        Effect::BetweenRecords(EventKind::Fusion)
    } else {
        Effect::BetweenRecords(EventKind::Translocation)
    }
}

/// `moved` are the nodes at which its strips are entered, and it breaks beside the `places`.
fn change(strips: &Strips<'_>, kind: EventKind, moved: &[usize], places: &[usize]) -> Change {
    let gap = |&node: &usize| strips.pair.sides[INITIAL].gap(strips.ends[node]);
    let mut pieces: Vec<_> = moved.iter().map(|&node| strips.piece(node)).collect();
    if pieces.first().is_some_and(|first| first.is_reverse) {
        pieces = moved.iter().rev().map(|&node| strips.piece(node ^ 1)).collect();
    }
    Change { kind, pieces, is_inverted: false, places: places.iter().map(gap).collect() }
}
