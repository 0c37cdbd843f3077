//! Moves the ends of chains from their outermost anchors to where the likeness ends.

use std::ops::Range;

use super::align::Point;
use super::chain::Chain;
use crate::synteny::Region;

/// `chains` are those of one target record, in order. Afterwards they still do not overlap there.
/// Returns all that they were found to align with, which is more than they keep.
pub(super) fn refine(chains: &mut [Chain<'_>], resolution: i64) -> Vec<[Region; 2]> {
    let Some(target) = chains.first().map(|chain| chain.strands.target) else { return Vec::new() };
    let (last, mut aligned) = (chains.len() - 1, Vec::new());
    if target.is_circle {
        Gap { left: last, right: 0, lap: target.len() }.close(chains, resolution, &mut aligned);
    } else {
        let unlimited = Point { target: i64::MAX, initial: i64::MAX };
        from_the_start(&mut chains[0], |chain| chain.extend(unlimited));
        chains[last].extend(unlimited);
    }
    for left in 0..last {
        Gap { left, right: left + 1, lap: 0 }.close(chains, resolution, &mut aligned);
    }
    aligned.extend(chains.iter().map(Chain::regions));
    aligned
}

fn from_the_start<'a, T>(chain: &mut Chain<'a>, work: impl FnOnce(&mut Chain<'a>) -> T) -> T {
    chain.flip();
    let result = work(chain);
    chain.flip();
    result
}

/// What lies between two neighbouring chains. In a circle they may be the same one.
struct Gap {
    left: usize,
    right: usize,
    /// What to add to the right chain's positions in the target, to have them follow the left one's.
    lap: i64,
}

impl Gap {
    fn close(&self, chains: &mut [Chain<'_>], resolution: i64, aligned: &mut Vec<[Region; 2]>) {
        let Self { left, right, lap } = *self;
        // A position of the left chain, as the right one names it when it is flipped.
        let length = chains[left].strands.target.len();
        let flipped = |target: i64| length - (target - lap);

        let start = chains[right].first();
        let start = chains[left].onward(Point { target: start.target + lap, ..start });
        let steps = |end: Point| [start.target - end.target, start.initial - end.initial];
        let [ahead, other] = steps(chains[left].last());
        let is_along = chains[left].strands.initial.is(chains[right].strands.initial);
        if is_along && other >= 0 && (ahead - other).abs() < resolution {
            // There is no breakpoint here, only DNA without anchors. The chains just meet.
            chains[left].extend(start);
            let [ahead, other] = steps(chains[left].last());
            return from_the_start(&mut chains[right], |chain| {
                let Point { target, initial } = chain.last();
                chain.extend(Point { target: target + ahead, initial: initial + other });
            });
        }

        // Each may run into the other, as it does in a repeat that lies at the breakpoint.
        // If they are one chain, something must be left of it.
        let share = if left == right { 3 } else { 1 };
        let depth = |chain: &Chain<'_>| (chain.last().target - chain.first().target) / share;
        let limits = [
            start.target + depth(&chains[right]),
            flipped(chains[left].last().target - depth(&chains[left])),
        ];
        let [onward, back] = limits.map(|target| Point { target, initial: i64::MAX });
        chains[left].extend(onward);
        from_the_start(&mut chains[right], |chain| chain.extend(back));

        let overlap = chains[right].first().target + lap..chains[left].last().target;
        if !overlap.is_empty() {
            let whole = [left, right].map(|index| chains[index].regions());
            let as_left = chains[left].edits(overlap.clone());
            let as_right = chains[right].edits(overlap.start - lap..overlap.end - lap);
            let Range { mut start, end } = crossover(&as_left, &as_right);
            if is_along && other > ahead && end - start >= resolution / 2 {
                // The target has lost one of two long copies. It makes no difference which.
                start = end;
            } else {
                aligned.extend(whole);
            }
            chains[left].truncate(overlap.start + start);
            from_the_start(&mut chains[right], |it| it.truncate(flipped(overlap.start + end)));
        }
    }
}

/// Where in an overlap the target changes from one chain to the other: from the first to the last
/// place that takes about the fewest edits. Both count in one direction, or else a deletion would be
/// free for a crossover just there.
fn crossover(as_left: &[u32], as_right: &[u32]) -> Range<i64> {
    let all_right = as_right.last().copied().unwrap_or(0);
    let totals = || as_left.iter().zip(as_right).map(|(left, right)| left + all_right - right);
    let fewest = totals().min().unwrap_or(0);
    // The more edits there are anyway, the less a few more tell two places apart.
    let is_likely = |total: u32| total <= fewest + fewest.isqrt() / 2;
    let (first, last) = (totals().position(is_likely), totals().rposition(is_likely));
    first.unwrap_or(0) as i64..last.unwrap_or(0) as i64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_crossover_lies_between_the_bases_that_tell_two_copies_apart() {
        // Of 8 bases, the second fits only the left chain, and the sixth only the right one.
        assert_eq!(crossover(&[0, 0, 0, 0, 0, 0, 1, 1, 1], &[0, 0, 1, 1, 1, 1, 1, 1, 1]), 2..5);
        assert_eq!(crossover(&[0; 9], &[0; 9]), 0..8);
    }
}
