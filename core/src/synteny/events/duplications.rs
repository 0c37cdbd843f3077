//! The new copies in the targets, as events.
//!
//! A *row* is all new occurrences between two originals. It falls into *parts* that have no junction
//! within, and those that meet in the initial genome are one *copy*. A part's *tips* are its outer ends.

use rustc_hash::FxHashMap;

use super::one_to_one::OneToOne;
use super::{Unnumbered, rows};
use crate::partition::Partition;
use crate::synteny::event::EventKind;
use crate::synteny::genome::Direction::{Left, Right};
use crate::synteny::genome::{BlockEnd, Occurrence};
use crate::synteny::ids::{INITIAL, TARGET};
use crate::synteny::region::Region;

pub(super) fn find(pair: &OneToOne<'_>, is_original: &[bool]) -> Vec<Unnumbered> {
    let targets = &pair.whole[TARGET];
    let has_draft = pair.whole.iter().any(|genome| genome.is_draft());
    let mut events = Vec::new();
    for (record, row) in targets.rows() {
        if !is_original[row.clone()].contains(&false) {
            continue;
        }
        let own: Vec<_> = row.collect();
        for row in rows(&own, record.is_circle, |&a, &b| is_original[a] == is_original[b]) {
            if !is_original[row[0]] {
                let is_round = record.is_circle && row.len() == own.len();
                events.extend(of_row(pair, &row, is_round));
            }
        }
    }
    // Contigs overlap, and a draft has one contig for all copies of a repeat.
    events.retain(|event| !has_draft || !event.junctions_after.is_empty());
    events
}

/// `row` has all new copies between two originals.
fn of_row(pair: &OneToOne<'_>, row: &[usize], is_round: bool) -> Vec<Unnumbered> {
    let [initial, targets] = pair.whole;
    let at = |index: usize| &targets.occurrences[index];
    // A stretch may have been copied before another event changed it, or after.
    let goes_on = |&a: &usize, &b: &usize| {
        let (a, b) = (at(a), at(b));
        initial.keeps(a, b) || pair.graph.partner(TARGET, a.end(Right)) == Some(b.end(Left))
    };
    let mut parts = Vec::new();
    for part in rows(row, is_round, goes_on) {
        // Each lap of a circle is a copy.
        let is_plain = part.array_windows().all(|&[a, b]| initial.keeps(at(a), at(b)));
        let lap = initial.row(initial.record_of(at(part[0]).block.index()).id).len();
        parts.extend(part.chunks(if is_plain { lap } else { part.len() }).map(<[_]>::to_vec));
    }

    // Parts that meet in the initial set are one copy, which has itself been changed since.
    let tips = |part: &[usize]| [at(part[0]).end(Left), at(part[part.len() - 1]).end(Right)];
    let mut copies = Partition::new(parts.len());
    let is_lap = |[first, last]: [BlockEnd; 2]| initial.partner(first) == Some(last);
    let open = || parts.iter().zip(0..).filter(|(part, _)| !is_lap(tips(part)));
    let ends = || open().flat_map(|(part, index)| tips(part).map(|it| (it, index)));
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

    let beside = [(row[0], Left), (row[row.len() - 1], Right)]
        .map(|(index, towards)| targets.facing(index, towards).filter(|_| !is_round));
    let copies = members.iter().filter(|parts| !parts.is_empty());
    copies.map(|parts| of_copy(pair, parts, beside)).collect()
}

/// `beside` are the ends of the originals to its left and right.
fn of_copy(pair: &OneToOne<'_>, parts: &[&[usize]], beside: [Option<BlockEnd>; 2]) -> Unnumbered {
    let [initial, targets] = pair.whole;
    let at = |index: usize| &targets.occurrences[index];
    let last_of = |part: &[usize]| part[part.len() - 1];
    let is_whole = parts.array_windows().all(|[a, b]| initial.keeps(at(last_of(a)), at(b[0])));
    let mut event =
        Unnumbered::new(if is_whole { EventKind::Duplication } else { EventKind::Complex });

    for &part in parts {
        let gaps = targets.neighbour(part[0], Left).into_iter().chain(part.iter().copied());
        event.junctions_after.extend(gaps.filter(|&index| pair.is_junction(index)));
    }
    event.breakpoints[TARGET] =
        event.junctions_after.iter().map(|&index| targets.gap(index, Right)).collect();
    event.breakpoints[INITIAL] =
        beside.iter().flatten().map(|&end| pair.sides[INITIAL].gap(end)).collect();
    if !is_whole {
        let tips = parts.iter().flat_map(|it| [at(it[0]).end(Left), at(last_of(it)).end(Right)]);
        event.breakpoints[INITIAL].extend(tips.map(|tip| pair.sides[INITIAL].gap(tip)));
        return event;
    }

    let (first, last) = (parts[0][0], last_of(parts[parts.len() - 1]));
    let copied: Vec<_> = parts.iter().copied().flatten().map(|&index| at(index)).collect();
    event.stretch = source(pair, &copied).map(|from| [from, targets.span(first, last)]);
    let tips = [at(first).end(Left), at(last).end(Right)];
    if event.stretch.is_none() {
        event.breakpoints[INITIAL].extend(tips.map(|tip| pair.sides[INITIAL].gap(tip)));
        event.breakpoints[TARGET].extend([targets.gap(first, Left), targets.gap(last, Right)]);
    }
    // A tandem copy touches its original, or a like copy in a row that does.
    let touches = [(first, Left), (last, Right)].into_iter().any(|(index, towards)| {
        let next = targets.neighbour(index, towards).filter(|&it| it != first && it != last);
        next.is_some_and(|next| tips.contains(&at(next).end(towards.opposite())))
    });
    let is_direct = touches && (beside[0] == Some(tips[1]) || beside[1] == Some(tips[0]));
    let is_mirrored = touches && (beside[0] == Some(tips[0]) || beside[1] == Some(tips[1]));
    let is_turned = (0..2).any(|it| beside[it].is_some_and(|end| end.faces() == tips[it].faces()));
    event.is_tandem = is_direct || is_mirrored;
    event.is_inverted = !is_direct && (is_mirrored || is_turned);
    event
}

/// The stretch of the initial set that has just these blocks, if there is one.
fn source(pair: &OneToOne<'_>, copied: &[&Occurrence]) -> Option<Region> {
    let initial = &pair.whole[INITIAL];
    let mut blocks: Vec<_> = copied.iter().map(|it| it.block.index()).collect();
    blocks.sort_unstable();
    let joined = |&a: &usize, &b: &usize| initial.neighbour(a, Right) == Some(b);
    match &rows(&blocks, true, joined)[..] {
        [row] => Some(initial.span(row[0], row[row.len() - 1])),
        _ => None,
    }
}
