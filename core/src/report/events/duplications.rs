//! The new copies in the targets, as events.

use rustc_hash::FxHashMap;

use super::graph::AdjacencyGraph;
use super::order::{BlockEnd, Occurrence, rows};
use super::{Event, EventKind, Extent};
use crate::partition::Partition;

pub(super) fn find(graph: &AdjacencyGraph<'_>, is_original: &[bool]) -> Vec<Event> {
    let targets = &graph.whole[1];
    let has_draft = graph.whole.iter().any(|order| order.is_draft);
    let mut events = Vec::new();
    for record in &targets.records {
        if !is_original[record.occurrences.clone()].contains(&false) {
            continue;
        }
        let own: Vec<_> = record.occurrences.clone().collect();
        for row in rows(&own, record.is_circle, |&a, &b| is_original[a] == is_original[b]) {
            if !is_original[row[0]] {
                let is_round = record.is_circle && row.len() == own.len();
                events.extend(of_row(graph, &row, is_round));
            }
        }
    }
    // Contigs overlap, and a draft has one contig for all copies of a repeat.
    events.retain(|event| !has_draft || !event.junctions.is_empty());
    events
}

/// `row` has all new copies between two originals.
fn of_row(graph: &AdjacencyGraph<'_>, row: &[usize], is_round: bool) -> Vec<Event> {
    let [initial, targets] = graph.whole;
    let at = |index: usize| &targets.occurrences[index];
    // A stretch may have been copied before another event changed it, or after.
    let goes_on = |&a: &usize, &b: &usize| {
        let (a, b) = (at(a), at(b));
        initial.keeps(a, b) || graph.sides[1].partner(a.end(true)) == Some(b.end(false))
    };
    let mut parts = Vec::new();
    for part in rows(row, is_round, goes_on) {
        // Each lap of a circle is a copy.
        let is_plain = part.array_windows().all(|&[a, b]| initial.keeps(at(a), at(b)));
        let lap = initial.record_of(at(part[0]).block as usize).occurrences.len();
        parts.extend(part.chunks(if is_plain { lap } else { part.len() }).map(<[_]>::to_vec));
    }

    // Parts that meet in the initial set are one copy, which has itself been changed since.
    let tips = |part: &[usize]| [at(part[0]).end(false), at(part[part.len() - 1]).end(true)];
    let mut copies = Partition::new(parts.len());
    let ends = || parts.iter().zip(0..).flat_map(|(part, index)| tips(part).map(|it| (it, index)));
    let owners: FxHashMap<_, _> = ends().collect();
    for (tip, index) in ends() {
        if let Some(&other) = initial.partner(tip).and_then(|partner| owners.get(&partner)) {
            copies.merge(index, other);
        }
    }
    let mut members = vec![Vec::new(); parts.len()];
    for (index, part) in parts.iter().enumerate() {
        members[copies.find(index)].push(&part[..]);
    }

    let beside = [(row[0], false), (row[row.len() - 1], true)].map(|(index, is_right)| {
        targets.neighbour(index, is_right).filter(|_| !is_round).map(|it| at(it).end(!is_right))
    });
    let copies = members.iter().filter(|parts| !parts.is_empty());
    copies.map(|parts| of_copy(graph, parts, beside)).collect()
}

/// `beside` are the ends of the originals to its left and right.
fn of_copy(graph: &AdjacencyGraph<'_>, parts: &[&[usize]], beside: [Option<BlockEnd>; 2]) -> Event {
    let [initial, targets] = graph.whole;
    let at = |index: usize| &targets.occurrences[index];
    let last_of = |part: &[usize]| part[part.len() - 1];
    let is_whole = parts.array_windows().all(|[a, b]| initial.keeps(at(last_of(a)), at(b[0])));
    let mut event = Event::new(if is_whole { EventKind::Duplication } else { EventKind::Complex });

    for &part in parts {
        let gaps = targets.neighbour(part[0], false).into_iter().chain(part.iter().copied());
        event.junctions.extend(gaps.filter(|&index| graph.is_junction(index)));
    }
    event.breakpoints[1] = event.junctions.iter().map(|&index| targets.gap(index, true)).collect();
    event.breakpoints[0] = beside.iter().flatten().map(|&end| graph.sides[0].gap(end)).collect();
    if !is_whole {
        let tips = parts.iter().flat_map(|it| [at(it[0]).end(false), at(last_of(it)).end(true)]);
        event.breakpoints[0].extend(tips.map(|tip| graph.sides[0].gap(tip)));
        return event;
    }

    let (first, last) = (parts[0][0], last_of(parts[parts.len() - 1]));
    let copied: Vec<_> = parts.iter().copied().flatten().map(|&index| at(index)).collect();
    event.stretch = source(graph, &copied).map(|from| [from, targets.span(first, last)]);
    let tips = [at(first).end(false), at(last).end(true)];
    if event.stretch.is_none() {
        event.breakpoints[0].extend(tips.map(|tip| graph.sides[0].gap(tip)));
        event.breakpoints[1].extend([targets.gap(first, false), targets.gap(last, true)]);
    }
    let facing = [(first, false), (last, true)].map(|(index, is_right)| {
        let next = targets.neighbour(index, is_right).filter(|&it| it != first && it != last);
        next.map(|next| at(next).end(!is_right))
    });
    let is_direct = facing[0] == Some(tips[1]) || facing[1] == Some(tips[0]);
    let is_mirrored = facing[0] == Some(tips[0]) || facing[1] == Some(tips[1]);
    let is_turned =
        (0..2).any(|it| beside[it].is_some_and(|end| end.is_head() == tips[it].is_head()));
    event.is_tandem = is_direct || is_mirrored;
    event.is_inverted = !is_direct && (is_mirrored || is_turned);
    event
}

/// The stretch of the initial set that has just these blocks, if there is one.
fn source(graph: &AdjacencyGraph<'_>, copied: &[&Occurrence]) -> Option<Extent> {
    let initial = &graph.whole[0];
    let mut blocks: Vec<_> = copied.iter().map(|it| it.block as usize).collect();
    blocks.sort_unstable();
    let joined = |&a: &usize, &b: &usize| initial.neighbour(a, true) == Some(b);
    match &rows(&blocks, true, joined)[..] {
        [row] => Some(initial.span(row[0], row[row.len() - 1])),
        _ => None,
    }
}
