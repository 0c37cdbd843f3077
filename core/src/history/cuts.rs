//! Cuts the hub into blocks, wherever any genome has a junction.
//!
//! Two genomes that have inherited one junction seldom show it at the very same base. So what one has on the left of it
//! and the other on the right is taken from both, and the repeats in which a breakpoint lies are in no block.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::mapping::Mapping;
use crate::blocks::Cover;
use crate::synteny::Direction::{self, Left, Right};
use crate::synteny::{RecordId, Region};

/// The lengths by which blocks are judged.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    /// Of a block that is not all that some genome has between two junctions.
    pub(super) shortest: u64,
    /// Of the longest repeat within which a junction may seem to wander.
    pub(super) resolution: u64,
}

/// Where a piece stops on the hub.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Stop {
    record: RecordId,
    side: Direction,
    position: u64,
    /// Where the genome's next piece begins, or else the record ends.
    limit: u64,
    /// How much of the hub it has from here back to the next stop.
    run: u64,
}

impl Stop {
    /// By how much it reaches into what another genome has on the far side of its own stop.
    fn overshoot(self, other: Self) -> u64 {
        match self.side {
            Right => self.position.saturating_sub(other.limit),
            Left => other.limit.saturating_sub(self.position),
        }
    }
}

/// The two stops that a genome has next to each other, in order.
type Junction = [Stop; 2];

/// Whether two genomes may well have inherited one junction.
fn are_one(a: Junction, b: Junction, scale: Scale) -> bool {
    let span =
        if a[0].record == a[1].record { a[0].position.abs_diff(a[1].position) } else { u64::MAX };
    let most = a.iter().chain(&b).map(|it| it.run / 2).fold(span / 4, u64::min);
    let gain = |end: usize| a[end].overshoot(b[end]) as i64 - b[end].overshoot(a[end]) as i64;
    let (gains, shift) = ([gain(0), gain(1)], gain(0).abs().max(gain(1).abs()) as u64);
    // Where the change-over has only slid along a repeat, one side gains what the other loses.
    let has_slid = 4 * (gains[0] + gains[1]).unsigned_abs() <= shift;
    shift <= most.min(if has_slid { scale.resolution } else { scale.resolution / 5 })
}

/// Where the pieces of one genome do not go on as the hub does.
struct Breaks {
    /// Each with the pieces that it joins.
    junctions: Vec<(Junction, [usize; 2])>,
    /// Where a record of a finished genome ends within one of the hub's.
    ends: Vec<Stop>,
    /// What lies between two stops.
    runs: Vec<Region>,
}

impl Breaks {
    fn new(mapping: &Mapping, hub: &Mapping) -> Self {
        let pieces = &mapping.pieces;
        // Along the hub, and not round its circles.
        let next = |(piece, side): (usize, Direction)| {
            let next = if side == Right { piece + 1 } else { piece.checked_sub(1)? };
            pieces
                .get(next)
                .filter(|it| it.hub.record == pieces[piece].hub.record)
                .map(|_| (next, side.opposite()))
        };
        let facing = |piece: usize, own: Direction| {
            (piece, if pieces[piece].is_reverse { own.opposite() } else { own })
        };
        let (mut joins, mut ends) = (Vec::new(), Vec::new());
        for row in mapping.rows() {
            let (first, last) = (facing(row[0], Left), facing(row[row.len() - 1], Right));
            joins.extend(row.array_windows().map(|&[a, b]| [facing(a, Right), facing(b, Left)]));
            match mapping.record(pieces[row[0]].own.record).is_circle {
                true => joins.push([last, first]),
                false => ends.extend(
                    [first, last].into_iter().filter(|&it| !mapping.is_draft && next(it).is_some()),
                ),
            }
        }
        joins.retain(|&[a, b]| next(a) != Some(b));

        let position = |(piece, side): (usize, Direction)| {
            if side == Right { pieces[piece].hub.end() } else { pieces[piece].hub.start }
        };
        let mut all = Vec::from_iter(joins.iter().flatten().chain(&ends).copied());
        all.sort_unstable();
        let place = |it: (usize, Direction)| (pieces[it.0].hub.record, position(it));
        let stop = |own @ (piece, side): (usize, Direction)| {
            let (record, rank) =
                (hub.record(pieces[piece].hub.record), all.partition_point(|&it| it < own));
            let (outer, inner) =
                if side == Right { (record.length, 0) } else { (0, record.length) };
            let back = if side == Right { rank.checked_sub(1) } else { Some(rank + 1) };
            let back =
                back.and_then(|it| all.get(it)).map(|&it| place(it)).filter(|it| it.0 == record.id);
            let run = position(own).abs_diff(back.map_or(inner, |it| it.1));
            Stop {
                record: record.id,
                side,
                position: position(own),
                limit: next(own).map_or(outer, position),
                run,
            }
        };
        let junctions = joins.iter().map(|&(mut join)| {
            join.sort_unstable_by_key(|&it| (pieces[it.0].hub.record, it.1, position(it)));
            (join.map(stop), join.map(|it| it.0))
        });
        let runs = all
            .array_windows()
            .filter(|[a, b]| (a.1, b.1) == (Left, Right) && place(*a).0 == place(*b).0);
        Self {
            junctions: junctions.collect(),
            ends: ends.iter().copied().map(stop).collect(),
            runs: runs.map(|&[a, b]| Region::of(place(a).0, position(a)..position(b))).collect(),
        }
    }
}

/// For each junction, how far each of its stops is to be drawn back.
fn overshoots(mut all: Vec<Junction>, scale: Scale) -> FxHashMap<Junction, [u64; 2]> {
    let family = |it: &Junction| it.map(|stop| (stop.record, stop.side));
    let from = |it: &Junction| it[0].position.min(it[0].limit);
    all.sort_unstable_by_key(|it| (family(it), from(it), *it));
    all.dedup();
    let mut found = vec![[0; 2]; all.len()];
    for (first, a) in all.iter().enumerate() {
        let reach = a[0].position.max(a[0].limit) + scale.resolution;
        let near = all
            .iter()
            .enumerate()
            .skip(first + 1)
            .take_while(|(_, b)| family(b) == family(a) && from(b) <= reach);
        for (second, b) in near.filter(|it| are_one(*a, *it.1, scale)) {
            for end in 0..2 {
                found[first][end] = found[first][end].max(a[end].overshoot(b[end]));
                found[second][end] = found[second][end].max(b[end].overshoot(a[end]));
            }
        }
    }
    all.into_iter().zip(found).collect()
}

pub(super) struct Cut {
    /// Along the hub.
    pub(super) blocks: Vec<Region>,
    /// For each genome and piece, the range of the hub within which it holds blocks.
    pub(super) claims: Vec<Vec<Range<u64>>>,
}

pub(super) fn cut(mappings: &[Mapping], hub: usize, scale: Scale) -> Cut {
    let (hub, mut places) = (&mappings[hub], Vec::new());
    let breaks = Vec::from_iter(mappings.iter().map(|it| Breaks::new(it, hub)));
    let overshoots =
        overshoots(breaks.iter().flat_map(|it| &it.junctions).map(|it| it.0).collect(), scale);
    let mut claims = vec![Vec::new(); mappings.len()];
    for (claims, own) in claims.iter_mut().zip(mappings.iter().zip(&breaks)) {
        let (mapping, Breaks { junctions, ends, .. }) = own;
        claims.extend(mapping.pieces.iter().map(|it| it.hub.start..it.hub.end()));
        places.extend(ends.iter().map(|it| (it.record, it.position)));
        for (junction, pieces) in junctions {
            for ((stop, &piece), back) in junction.iter().zip(pieces).zip(overshoots[junction]) {
                let (claim, whole) = (&mut claims[piece], hub.record(stop.record).length);
                let (position, rest) = match stop.side {
                    Right => (claim.end.saturating_sub(back).max(claim.start), whole),
                    Left => ((claim.start + back).min(claim.end), 0),
                };
                *(if stop.side == Right { &mut claim.end } else { &mut claim.start }) = position;
                // The little that a genome lacks of a record's end needs no block of its own.
                let is_near_the_end =
                    stop.limit == rest && position.abs_diff(rest) < scale.resolution / 5;
                places.extend((!is_near_the_end).then_some((stop.record, position)));
            }
        }
    }
    places.extend(hub.records.iter().flat_map(|it| [(it.id, 0), (it.id, it.length)]));
    places.sort_unstable();
    places.dedup();
    let slices = places.array_windows().filter(|[a, b]| a.0 == b.0);
    let slices = Vec::from_iter(slices.map(|[a, b]| Region::of(a.0, a.1..b.1)));

    let repeats = Cover::from_iter(mappings.iter().flat_map(|it| it.repeats.iter().copied()));
    let is_sound = Vec::from_iter(
        slices.iter().map(|&it| it.length >= scale.shortest && 2 * repeats.holds(it) < it.length),
    );
    let mut is_kept = is_sound.clone();
    for run in breaks.iter().flat_map(|it| &it.runs) {
        let rank = |position: u64| {
            slices.partition_point(|it| (it.record, it.start) < (run.record, position))
        };
        let within = rank(run.start)..rank(run.end());
        if !is_sound[within.clone()].contains(&true) {
            within
                .max_by_key(|&it| slices[it].length)
                .into_iter()
                .for_each(|it| is_kept[it] = true);
        }
    }
    Cut {
        blocks: slices.into_iter().zip(is_kept).filter(|it| it.1).map(|it| it.0).collect(),
        claims,
    }
}
