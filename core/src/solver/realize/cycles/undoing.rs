//! The strings that cycles make, as they are taken back apart into their sources.
//!
//! A seam is *healed* once its left piece is followed by what follows it in its source. Swapping the
//! tails at two neighbouring seams of a cycle heals one, and the last swap heals two. Each swap is a
//! step, read backwards, and needs its two seams in different strings.

use super::forest::Forest;
use crate::solver::coordinates::Cut;
use crate::solver::realize::plan::{PieceId, Plan};
use crate::solver::text::Code;

/// A step. A string goes by its first entry, which no step takes from it.
pub(super) struct Move {
    pub(super) x: usize,
    pub(super) i: Cut,
    pub(super) y: usize,
    pub(super) j: Cut,
}

/// A piece next to a seam of a cycle. The seam after it goes by the same index.
#[derive(Clone, Copy)]
struct PieceEntry {
    /// How far past the `^` of its source it starts. A string has all that lies before its first
    /// entry as a junk head.
    offset: usize,
    is_end: bool,
    previous: Option<usize>,
    next: Option<usize>,
    /// The entry that follows it in the source, if its seam is in a cycle.
    wanted: Option<usize>,
}

#[derive(Clone)]
pub(super) struct Undoing {
    entries: Vec<PieceEntry>,
    forest: Forest,
}

impl Undoing {
    /// `pieces` are those next to a seam of a cycle, in order.
    pub(super) fn new<C: Code>(plan: &Plan<'_, C>, pieces: &[PieceId]) -> Self {
        let each = pieces.iter().map(|&id| plan.pieces[id]);
        let mut forest = Forest::new(each.clone().map(|piece| piece.length));
        let entries = each.map(|piece| PieceEntry {
            offset: plan.text.offset(piece.source).1,
            is_end: plan.text.is_end(piece.source),
            previous: None,
            next: None,
            wanted: None,
        });
        let mut entries: Vec<_> = entries.collect();
        let entry_of = |piece: PieceId| pieces.partition_point(|&other| other < piece);
        for cycle in &plan.cycles {
            for (&seam, &following) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                debug_assert_eq!(plan.around(seam).0.source_end(), plan.around(following).1.source);
                let left = entry_of(seam.left());
                entries[left].next = Some(left + 1);
                entries[left].wanted = Some(entry_of(following.right()));
                entries[left + 1].previous = Some(left);
            }
        }
        for left in (0..entries.len()).rev().filter(|&left| entries[left].next.is_some()) {
            let tail = forest.whole(left + 1);
            forest.attach(left, tail);
        }
        Self { entries, forest }
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    /// The entry that an unhealed seam lacks.
    pub(super) fn lacks(&self, seam: usize) -> Option<usize> {
        let PieceEntry { next, wanted, .. } = self.entries[seam];
        wanted.filter(|_| next.is_some() && next != wanted)
    }

    /// The entries of each string, in order.
    pub(super) fn strings(&self) -> impl Iterator<Item = impl Iterator<Item = usize>> {
        let firsts = (0..self.len()).filter(|&entry| self.entries[entry].previous.is_none());
        firsts.map(|first| std::iter::successors(Some(first), |&entry| self.entries[entry].next))
    }

    /// The string of a seam, and the cut there.
    fn cut(&mut self, seam: usize) -> (usize, Cut) {
        let (first, length) = self.forest.locate(seam);
        (first, Cut::before(self.entries[first].offset + length))
    }

    /// Heals a seam, if a swap can. Returns the step, and the other seam of the swap.
    pub(super) fn heal(&mut self, seam: usize) -> Option<(Move, usize)> {
        let other = self.entries[self.lacks(seam)?].previous?;
        let ((x, i), (y, j)) = (self.cut(seam), self.cut(other));
        // An empty string cannot be the input of a step.
        if x == y || (j == Cut::START && self.entries[self.entries[seam].next?].is_end) {
            return None;
        }
        self.swap_tails(seam, other);
        Some((Move { x, i, y, j }, other))
    }

    /// Doing this again takes it back.
    pub(super) fn swap_tails(&mut self, a: usize, b: usize) {
        let tails = (self.forest.detach(a), self.forest.detach(b));
        self.forest.attach(a, tails.1);
        self.forest.attach(b, tails.0);
        for (left, right) in [(a, self.entries[b].next), (b, self.entries[a].next)] {
            self.entries[left].next = right;
            right.inspect(|&right| self.entries[right].previous = Some(left));
        }
    }

    /// Cuts each unhealed seam of a seam's cycle, at a step each. That makes more strings.
    pub(super) fn give_up(&mut self, first: usize, moves: &mut Vec<Move>) {
        let mut seam = Some(first);
        while let Some(at) = seam
            && let Some(wanted) = self.lacks(at)
            && let Some(next) = self.entries[at].next.take()
        {
            let (x, i) = self.cut(at);
            self.forest.detach(at);
            moves.push(Move { x, i, y: next, j: Cut::before(self.entries[next].offset) });
            seam = self.entries[wanted].previous;
            self.entries[next].previous = None;
        }
    }
}
