//! The runs that are turnover at a chromosome's tips.

use super::run::{CLEAN, MEETING, Run};
use crate::blocks::Cover;
use crate::blocks::segments::{LONGEST_ELEMENT, SHORTEST_BLOCK, Tiling};
use crate::calling::tips::Tips;
use crate::synteny::Direction::{Left, Right};
use crate::synteny::{INITIAL, Link, TARGET};

/// Takes out what has come to the tips of a record from other tips, or has ragged ends there.
pub(super) fn take_tips(
    tiling: &mut Tiling<'_>,
    tips: &Tips,
    claimed: &Cover,
    resolution: u64,
) -> Vec<Link> {
    let (runs, length) = (Run::all(tiling, claimed), tiling.record.len() as u64);
    let (mut marks, mut links) = (vec![false; tiling.segments.len()], Vec::new());
    let is_from_a_tip = |run: &Run<'_, '_>| tips.end_of(INITIAL, run.link().initial).is_some();
    for end in [Left, Right] {
        let mut inwards: Vec<_> = runs.iter().collect();
        if end == Right {
            inwards.reverse();
        }
        let is_in_tip = |run: &Run<'_, '_>| tips.end_of(TARGET, run.link().target) == Some(end);
        let is_arm = |run: &&Run<'_, '_>| {
            !is_from_a_tip(run) && (run.link().length() >= resolution / 2 || !is_in_tip(run))
        };
        let Some(arm) = inwards.iter().position(is_arm) else { continue };
        let mut inner = inwards[arm];
        // A tip may have grown since: all that lies beyond an arm that reaches into one is that.
        let (strand, own) = (inner.first().strands().initial, inner.link().target);
        let outer = if end == Left { inner.first().first() } else { inner.last().last() }.initial;
        let beyond = if end == Left { own.start } else { length - own.end() };
        let is_all_tip = tips.end_of(INITIAL, strand.region(outer..outer)).is_some()
            && beyond <= LONGEST_ELEMENT;
        for &run in inwards[..arm].iter().rev().filter(|run| is_all_tip || is_in_tip(run)) {
            let (left, right) = if end == Left { (run, inner) } else { (inner, run) };
            let distance = run.distance_to(inner).unwrap_or(i64::MAX);
            let goes_on =
                left.last().skipped(right.first()).is_some_and(|it| it > -(SHORTEST_BLOCK as i64));
            let is_turned = run.link().is_reverse != inner.link().is_reverse
                && (-(SHORTEST_BLOCK as i64)..MEETING).contains(&distance)
                && !tips.is_in_repeats(INITIAL, run.link().initial);
            let is_ragged =
                (right.first().first().target - left.last().last().target).unsigned_abs() >= CLEAN;
            if goes_on && distance < LONGEST_ELEMENT as i64 {
                inner = run;
            } else if !is_turned && (is_from_a_tip(run) || is_ragged) {
                marks[run.indices.clone()].fill(true);
                links.push(run.link());
            }
        }
    }
    let mut marks = marks.into_iter();
    tiling.segments.retain(|_| marks.next() == Some(false));
    links
}
