//! The new copies in the targets, as events.
//!
//! A *row* is all new occurrences between two originals. It falls into *parts* that have no junction
//! within, and those that meet in the initial genome are one *copy*. A part's *tips* are its outer ends.

use rustc_hash::FxHashMap;

use super::one_to_one::OneToOne;
use super::{Unnumbered, rows};
use crate::partition::Partition;
use crate::synteny::genome::BlockEnd;
use crate::synteny::genome::Direction::{Left, Right};
use crate::synteny::ids::{INITIAL, TARGET};
use crate::synteny::kind::EventKind;
use crate::synteny::reading::{Change, Layout, Piece};
use crate::synteny::region::Region;

/// Of a rearranged copy whose parts are shown.
const MOST_PARTS: usize = 100;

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
    let mut events = Vec::new();
    for parts in copies {
        match turned_parts(pair, parts) {
            Some(turned) => {
                events.push(of_copy(pair, parts, beside, true));
                events.extend(turned.into_iter().map(|part| inversion_within(pair, part)));
            }
            None => events.push(of_copy(pair, parts, beside, false)),
        }
    }
    events
}

/// If a copy has all its parts in their places: those that are turned round there. They lie inside it.
fn turned_parts<'p>(pair: &OneToOne<'_>, parts: &[&'p [usize]]) -> Option<Vec<&'p [usize]>> {
    let [initial, targets] = pair.whole;
    let tips = |part: &[usize]| {
        [
            targets.occurrences[part[0]].end(Left),
            targets.occurrences[part[part.len() - 1]].end(Right),
        ]
    };
    let (mut reached, mut turned) = (tips(parts[0])[1], Vec::new());
    for (index, &part) in parts.iter().enumerate().skip(1) {
        let ([left, right], due) = (tips(part), initial.partner(reached)?);
        let is_turned = due == right && index + 1 < parts.len();
        turned.extend(is_turned.then_some(part));
        reached = if is_turned { left } else { (due == left).then_some(right)? };
    }
    Some(turned)
}

fn inversion_within(pair: &OneToOne<'_>, part: &[usize]) -> Unnumbered {
    let (targets, first, last) = (&pair.whole[TARGET], part[0], part[part.len() - 1]);
    let tips = [targets.occurrences[first].end(Left), targets.occurrences[last].end(Right)];
    Unnumbered {
        stretch: [source(pair, part), Some(targets.span(first, last))],
        is_inverted: true,
        breakpoints: [
            tips.map(|tip| pair.sides[INITIAL].gap(tip)).into(),
            vec![targets.gap(first, Left), targets.gap(last, Right)],
        ],
        junctions_after: targets.neighbour(first, Left).into_iter().chain([last]).collect(),
        ..Unnumbered::new(EventKind::Inversion)
    }
}

/// `beside` are the ends of the originals to its left and right. It `is_whole` if it is of one stretch, in
/// order.
fn of_copy(
    pair: &OneToOne<'_>,
    parts: &[&[usize]],
    beside: [Option<BlockEnd>; 2],
    is_whole: bool,
) -> Unnumbered {
    let targets = &pair.whole[TARGET];
    let at = |index: usize| &targets.occurrences[index];
    let last_of = |part: &[usize]| part[part.len() - 1];
    let mut event =
        Unnumbered::new(if is_whole { EventKind::Duplication } else { EventKind::Complex });

    for &part in parts {
        let gaps = targets.neighbour(part[0], Left).into_iter().chain(part.iter().copied());
        event.junctions_after.extend(gaps.filter(|&index| pair.is_junction(index)));
    }
    if is_whole {
        // Those between a part and one that is turned are the inversion's.
        let (first, last) = (targets.neighbour(parts[0][0], Left), last_of(parts[parts.len() - 1]));
        let is_turn = |index: usize| {
            targets
                .neighbour(index, Right)
                .is_some_and(|next| at(next).is_reverse != at(index).is_reverse)
        };
        let ends_a_part = |index: usize| parts.iter().any(|part| last_of(part) == index);
        event
            .junctions_after
            .retain(|&it| Some(it) == first || it == last || !(ends_a_part(it) && is_turn(it)));
    }
    event.breakpoints[TARGET] =
        event.junctions_after.iter().map(|&index| targets.gap(index, Right)).collect();
    event.breakpoints[INITIAL] =
        beside.iter().flatten().map(|&end| pair.sides[INITIAL].gap(end)).collect();
    if !is_whole {
        let tips = parts.iter().flat_map(|it| [at(it[0]).end(Left), at(last_of(it)).end(Right)]);
        event.breakpoints[INITIAL].extend(tips.map(|tip| pair.sides[INITIAL].gap(tip)));
        let piece = |part: &&[usize]| {
            Some(Piece { region: source(pair, part)?, is_reverse: at(part[0]).is_reverse })
        };
        let pieces: Option<Vec<_>> = parts.iter().map(piece).collect();
        if let Some(pieces) = pieces.filter(|pieces| pieces.len() <= MOST_PARTS) {
            let copy =
                |it: &Piece| Change::of_stretch(EventKind::Duplication, it.region, it.is_reverse);
            event.steps = pieces.iter().map(copy).collect();
            event.layouts = vec![Layout { record: at(parts[0][0]).region.record, pieces }];
        }
        return event;
    }

    let (first, last) = (parts[0][0], last_of(parts[parts.len() - 1]));
    if let Some(from) = source(pair, &parts.concat()) {
        event.stretch = [Some(from), Some(targets.span(first, last))];
    }
    let tips = [at(first).end(Left), at(last).end(Right)];
    if event.stretch[INITIAL].is_none() {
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

/// The stretch of the initial set that has just the blocks of these occurrences, if there is one.
fn source(pair: &OneToOne<'_>, copied: &[usize]) -> Option<Region> {
    let [initial, targets] = pair.whole;
    let mut blocks: Vec<_> =
        copied.iter().map(|&it| targets.occurrences[it].block.index()).collect();
    blocks.sort_unstable();
    let joined = |&a: &usize, &b: &usize| initial.neighbour(a, Right) == Some(b);
    match &rows(&blocks, true, joined)[..] {
        [row] => Some(initial.span(row[0], row[row.len() - 1])),
        _ => None,
    }
}
