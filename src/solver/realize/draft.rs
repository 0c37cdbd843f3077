//! The targets as copied pieces, with the small edits that are left to make in them.

use crate::solver::factorize::greedy;
use crate::solver::index::{Index, Match};
use crate::solver::text::Text;

/// The pieces, end to end, spell the marked targets with every edit undone. Junction `n` is the
/// seam after piece `n`.
#[derive(Default)]
pub(super) struct Draft {
    pub(super) pieces: Vec<Match>,
    /// In order. Each lies strictly inside a piece.
    pub(super) edits: Vec<Edit>,
    /// The words that edits take out and put in, each at a place in the initial set.
    pub(super) words: Vec<Match>,
    /// Junctions whose steps can be shared. In the source, the piece before each junction ends
    /// where the piece after the next junction starts.
    pub(super) cycles: Vec<Vec<usize>>,
}

/// A word of the draft that the target has another in place of.
#[derive(Clone, Copy)]
pub(super) struct Edit {
    /// How far into the draft it starts.
    pub(super) at: usize,
    pub(super) from: u32,
    pub(super) to: u32,
    /// The letters on either side, as words. No other edit changes them.
    pub(super) before: u32,
    pub(super) after: u32,
}

impl Draft {
    /// The greedy factors of the marked targets, which need no edits.
    pub(super) fn greedy<C>(text: &Text<C>, index: &Index) -> Self {
        let pieces = text.targets().flat_map(|target| greedy(index, text.marked(target)));
        Self { pieces: pieces.collect(), ..Self::default() }
    }

    pub(super) fn word_length(&self, word: u32) -> usize {
        self.words[word as usize].length
    }

    /// For each junction, whether it is in a cycle.
    pub(super) fn in_cycle(&self) -> Vec<bool> {
        let mut in_cycle = vec![false; self.pieces.len()];
        for &junction in self.cycles.iter().flatten() {
            in_cycle[junction] = true;
        }
        in_cycle
    }

    /// Moves a junction to the left, over letters that both of its pieces' sources have.
    pub(super) fn shift(&mut self, junction: usize, by: usize) {
        self.pieces[junction].length -= by;
        self.pieces[junction + 1].source -= by;
        self.pieces[junction + 1].length += by;
    }
}
