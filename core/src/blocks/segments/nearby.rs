//! Seeks the source of a hole where its flanks leave off in the initial set, on both strands.
//!
//! Words need only be rare there, so they can be short, and a repeat elsewhere cannot draw the hole away.

use std::ops::Range;

use super::tiling::Hole;
use super::{SHORTEST_INDEL, Segment, seeds};
use crate::blocks::align::{Point, Strands};
use crate::blocks::kmers::{Kmer, kmers};

/// A segment that lies between its flanks on both sides needs no event, so it wins if it is about as good.
const IN_PLACE: f64 = 1.25;

/// The candidates with their ranks. No more than `reach` bases from a flank are searched.
pub(super) fn search<'a>(hole: &Hole<'_, 'a>, reach: i64) -> Vec<(f64, Segment<'a>)> {
    let Range { start, end } = hole.range;
    let length = (end - start).min(reach);
    let mut found = Vec::new();
    match hole.flanks {
        [Some(left), Some(right)]
            if end - start <= reach
                && left.steps_to(right).is_some_and(|[_, skipped]| skipped.abs() <= reach) =>
        {
            let (from, to) = (left.last().initial, right.first().initial);
            let window = from.min(to) - length..from.max(to) + length;
            found = in_window(left.strands(), start..end, window);
        }
        [left, right] => {
            let around = |at: Point| at.initial - length..at.initial + length;
            if let Some(left) = left {
                found = in_window(left.strands(), start..start + length, around(left.last()));
            }
            if let Some(right) = right {
                found.extend(in_window(right.strands(), end - length..end, around(right.first())));
            }
        }
    }
    let rank = |segment: &Segment<'_>| {
        let goes_on =
            |skipped: Option<i64>| skipped.is_some_and(|it| it > -(SHORTEST_INDEL as i64));
        let [left, right] = hole.flanks;
        let is_in_place = left.is_none_or(|it| goes_on(it.skipped(segment)))
            && right.is_none_or(|it| goes_on(segment.skipped(it)));
        segment.score_in(&hole.range) * if is_in_place { IN_PLACE } else { 1.0 }
    };
    found.into_iter().map(|segment| (rank(&segment), segment)).collect()
}

/// `window` is a range of the initial strand.
pub(super) fn in_window<'a>(
    strands: Strands<'a>,
    hole: Range<i64>,
    window: Range<i64>,
) -> Vec<Segment<'a>> {
    let window = window.start.max(0)..window.end.min(strands.initial.len());
    let size = (window.end - window.start).max(1) as usize;
    // About one word of the hole in 50 is then in the window by chance.
    let k = ((100 * size).ilog2() / 2 + 1).clamp(8, 15) as i64;
    let bits = (2 * size).next_power_of_two().ilog2();
    let slot = |word: u32| (word.wrapping_mul(0x9e37_79b1) >> (32 - bits)) as usize;
    let mut table = vec![Kmer::NONE; 1 << bits];
    for kmer in kmers(strands.initial, window.clone(), k) {
        table[slot(kmer.word)] = kmer;
    }
    let turned = Strands { initial: strands.initial.flipped(), ..strands };
    let seeds = kmers(strands.target, hole.clone(), k).filter_map(|here| {
        let there = Some(table[slot(here.word)]).filter(|there| there.word == here.word)?;
        let (target, initial) = (hole.start + here.offset(), window.start + there.offset());
        Some(match here.is_reverse() == there.is_reverse() {
            true => (strands, Point { target, initial }),
            false => (turned, Point { target, initial: strands.initial.len() - initial - k }),
        })
    });
    seeds::grow(seeds, 3 + (hole.end - hole.start) as usize / 300)
}
