//! Orders the steps of the cycles, by undoing them from the targets.
//!
//! 1. No swap can start in a closed stretch. So one of its cycles is given up, and cut at a step a
//!    seam, which makes more strings. That is the step which the bound counts for a closed word.
//! 2. Seams are healed in the `order` that goes back for *knots*: stretches of one string in which
//!    swaps have trapped whole cycles.
//! 3. That search has a fixed number of tries for each seam. What is still stuck is cut, a few cycles
//!    at a time, and healing goes on between.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::order::healing_order;
use super::undoing::{Move, Undoing};
use crate::solver::realize::builder::{Builder, Handle};
use crate::solver::realize::plan::{PieceId, Plan};
use crate::solver::text::Code;

pub(crate) struct Schedule {
    /// The pieces next to a seam of a cycle, in order. A move names them by their indices here.
    pieces: Vec<PieceId>,
    /// Last step first.
    moves: Vec<Move>,
}

impl Schedule {
    pub(crate) fn new<C: Code>(plan: &Plan<'_, C>) -> Self {
        let seams = plan.cycles.iter().flatten();
        let mut pieces: Vec<_> = seams.flat_map(|seam| [seam.left(), seam.right()]).collect();
        pieces.sort_unstable();
        pieces.dedup();
        let (mut strings, mut moves) = (Undoing::new(plan, &pieces), Vec::new());

        // No order helps a stretch that is closed from the start.
        for stretch in plan.closed_stretches() {
            let first = pieces.partition_point(|&piece| piece < stretch.start().left());
            strings.give_up(first, &mut moves);
        }
        let mut seams: Vec<_> =
            (0..pieces.len()).filter(|&it| strings.lacks(it).is_some()).collect();
        // Along a string, one swap would often spoil the next.
        seams.sort_by_cached_key(|&seam| FxBuildHasher.hash_one((seam, seam)));
        let order = healing_order(strings.clone(), seams.clone());
        moves.extend(order.into_iter().filter_map(|seam| Some(strings.heal(seam)?.0)));

        // Little or nothing is left. Each round settles a fixed share, which keeps this linear.
        while !seams.is_empty() {
            seams.retain(|&seam| strings.lacks(seam).is_some());
            let due = moves.len() + 1 + seams.len() / 8;
            moves.extend(seams.iter().filter_map(|&seam| Some(strings.heal(seam)?.0)));
            for &seam in &seams {
                if moves.len() < due {
                    strings.give_up(seam, &mut moves);
                }
            }
        }
        Self { pieces, moves }
    }

    /// Writes the steps. Returns the string that each run of joined pieces is in, by its first
    /// piece. `source` gives the initial string of a piece.
    pub(crate) fn run(
        &self,
        builder: &mut Builder,
        source: impl Fn(PieceId) -> Handle,
    ) -> FxHashMap<PieceId, Handle> {
        let mut strings: Vec<_> = self.pieces.iter().map(|&piece| source(piece)).collect();
        for &Move { x, i, y, j } in self.moves.iter().rev() {
            (strings[x], strings[y]) = builder.swap(strings[x], i, strings[y], j);
        }
        self.pieces.iter().copied().zip(strings).collect()
    }
}
