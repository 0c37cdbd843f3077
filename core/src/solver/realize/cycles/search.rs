//! Follows seams from where one leaves to where another enters, until the path closes.

use crate::solver::coordinates::Coordinate;
use crate::solver::realize::plan::{Plan, SeamId};
use crate::solver::text::Code;

/// The candidates that one search for a cycle may look at, which keeps the pass linear.
pub(super) const BUDGET: usize = 256;
const MOST_CELLS: usize = 1 << 27;

/// A seam that may be in a cycle. Its positions are signed, since slides are compared.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    seam: SeamId,
    leaves: i64,
    enters: i64,
    slack: i64,
}

impl Candidate {
    pub(super) fn new<C: Code>(plan: &Plan<'_, C>, seam: SeamId) -> Self {
        let (left, right) = plan.around(seam);
        let (leaves, enters) = (left.source_end().get() as i64, right.source.get() as i64);
        Self { seam, leaves, enters, slack: plan.slack(seam) as i64 }
    }
}

/// Drops seams that leave where none enters, or enter where none leaves. Most do, and each that
/// goes can strand others. Positions share cells, which only lets a few more seams stay.
fn keep_linked(candidates: &mut Vec<Candidate>) {
    const LEAVES: u8 = 1;
    const ENTERS: u8 = 2;
    let positions: i64 = candidates.iter().map(|seam| seam.slack + 1).sum();
    let size = (16 * positions as usize).next_power_of_two().min(MOST_CELLS);
    let cells_at = |at: i64, slack: i64| (at - slack..=at).map(|at| at as usize & (size - 1));
    for _ in 0..2 {
        let mut cells = vec![0u8; size];
        for seam in candidates.iter() {
            cells_at(seam.leaves, seam.slack).for_each(|cell| cells[cell] |= LEAVES);
            cells_at(seam.enters, seam.slack).for_each(|cell| cells[cell] |= ENTERS);
        }
        candidates.retain(|seam| {
            let is_linked =
                |at: i64| cells_at(at, seam.slack).any(|cell| cells[cell] == LEAVES | ENTERS);
            is_linked(seam.leaves) && is_linked(seam.enters)
        });
    }
}

pub(super) struct CycleSearch {
    /// By where they enter.
    candidates: Vec<Candidate>,
    /// The leftmost position where any candidate from this one on can enter.
    reach: Vec<i64>,
    taken: Vec<bool>,
    /// The candidates so far, each with how much further than the first it slides.
    path: Vec<(usize, i64)>,
    budget: usize,
}

impl CycleSearch {
    pub(super) fn new(mut candidates: Vec<Candidate>) -> Self {
        keep_linked(&mut candidates);
        candidates.sort_unstable_by_key(|it| (it.enters, it.seam));
        let mut reach: Vec<_> = candidates.iter().map(|it| it.enters - it.slack).collect();
        for n in (1..reach.len()).rev() {
            reach[n - 1] = reach[n - 1].min(reach[n]);
        }
        let taken = vec![false; candidates.len()];
        Self { candidates, reach, taken, path: Vec::new(), budget: 0 }
    }

    pub(super) fn candidates(&self) -> usize {
        self.candidates.len()
    }

    /// Takes a cycle through the candidate `first`. Gives each of its seams, and how far it slides.
    pub(super) fn take_cycle(
        &mut self,
        first: usize,
        longest: usize,
    ) -> Option<Vec<(SeamId, usize)>> {
        if self.taken[first] {
            return None;
        }
        self.budget = BUDGET;
        let slide = self.extend(first, 0, (0, self.candidates[first].slack), longest)?;
        let path = self.path.drain(..);
        Some(path.map(|(n, more)| (self.candidates[n].seam, (slide + more) as usize)).collect())
    }

    /// Adds `next` to the path, and tries to close it. The first seam may slide by any amount in
    /// `range`; on success, returns one that suits the whole cycle.
    fn extend(&mut self, next: usize, more: i64, range: (i64, i64), longest: usize) -> Option<i64> {
        self.path.push((next, more));
        self.taken[next] = true;
        let leaves = self.candidates[next].leaves - more;
        if self.path.len() > 1 && leaves == self.candidates[self.path[0].0].enters {
            return Some(range.0);
        }
        if self.path.len() < longest {
            let mut n = self.candidates.partition_point(|it| it.enters < leaves - range.1);
            while self.budget > 0 && self.reach.get(n).is_some_and(|&at| at <= leaves - range.0) {
                self.budget -= 1;
                let more = self.candidates[n].enters - leaves;
                let range = (range.0.max(-more), range.1.min(self.candidates[n].slack - more));
                if !self.taken[n]
                    && range.0 <= range.1
                    && let Some(slide) = self.extend(n, more, range, longest)
                {
                    return Some(slide);
                }
                n += 1;
            }
        }
        self.taken[next] = false;
        self.path.pop();
        None
    }
}
