//! Moves the ends of chains from their outermost anchors to where the likeness ends.

use super::align::Point;
use super::chain::{Chain, joint};
use crate::synteny::Region;

/// Stands for the divergence at a breakpoint, which anchors do not tell.
const USUAL_DIVERGENCE: f64 = 0.02;

/// `chains` are those of one target record, in order. Afterwards they still do not overlap there.
/// Returns all that they were found to align with, which is more than they keep.
pub(super) fn refine(chains: &mut [Chain<'_>], resolution: i64) -> Vec<[Region; 2]> {
    let Some(target) = chains.first().map(|chain| chain.strands.target) else { return Vec::new() };
    let (last, mut aligned) = (chains.len() - 1, Vec::new());
    if target.is_circle {
        Gap { left: last, right: 0, lap: target.len() }.close(chains, resolution, &mut aligned);
    } else {
        from_the_start(&mut chains[0], |chain| chain.extend(Point::UNLIMITED));
        chains[last].extend(Point::UNLIMITED);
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

        let overlap = chains[left].last().target - (chains[right].first().target + lap);
        let whole = [left, right].map(|index| chains[index].regions());
        let (end, start) = (chains[left].last().target, chains[right].first().target);
        let to_end = chains[left].approach_end(start + lap);
        let to_start = chains[right].approach_start(end - lap).shifted(lap);
        let Some([end, start]) = joint([&to_end, &to_start], USUAL_DIVERGENCE, false) else {
            return;
        };
        // The target has lost one of two long copies. It makes no difference which.
        let is_lost =
            is_along && other > ahead && start.sure.target - end.sure.target >= resolution / 2;
        if overlap > 0 && !is_lost {
            aligned.extend(whole);
        }
        chains[left].end_at(if is_lost && overlap > 0 { end.furthest } else { end.sure });
        chains[right].start_at(Point { target: start.sure.target - lap, ..start.sure });
    }
}
