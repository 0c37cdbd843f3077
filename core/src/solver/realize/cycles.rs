//! Finds seams that can share steps.
//!
//! A seam (s → t) leaves its source at s and goes on at t. One step makes both (s → t) and
//! (t → s), so a cycle of c seams can cost c − 1 steps. A seam may slide left over the letters
//! that s and t have before them in common, since a greedy piece overshoots by chance.

mod ends;
mod forest;
mod order;
mod schedule;
mod search;
mod sources;
mod undoing;

pub(super) use ends::{find_at_ends, open_closed_ends};
pub(super) use schedule::Schedule;

use self::search::{Candidate, CycleSearch};
use super::plan::Plan;
use crate::solver::text::Code;

/// Adds the cycles among seams between pieces of the initial set, pairs first.
pub(super) fn find<C: Code>(plan: &mut Plan<'_, C>) {
    sources::redirect(plan);
    let seams = plan.free_seams().filter(|&seam| plan.joins_initial(seam));
    let mut search = CycleSearch::new(seams.map(|seam| Candidate::new(plan, seam)).collect());
    for longest in [2, search::BUDGET] {
        for first in 0..search.candidates() {
            let Some(cycle) = search.take_cycle(first, longest) else { continue };
            cycle.iter().for_each(|&(seam, by)| plan.slide(seam, by));
            plan.cycles.push(cycle.into_iter().map(|(seam, _)| seam).collect());
        }
    }
}
