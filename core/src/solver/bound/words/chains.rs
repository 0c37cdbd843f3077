//! Points along the targets, and the words that they give.

use crate::solver::coordinates::{Position, Span};

/// The cuts after the positions `first..split` are early, and those after `split..last` late.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct SplitWord {
    pub(super) first: Position,
    pub(super) split: Position,
    pub(super) last: Position,
}

impl SplitWord {
    pub(super) fn span(self) -> Span {
        self.first.through(self.last)
    }
}

/// A chain is a list of rising points, of which any three in a row give a word.
#[derive(Default)]
pub(super) struct Chains {
    points: Vec<Position>,
    lengths: Vec<usize>,
}

impl Chains {
    pub(super) fn add(&mut self, points: &[Position]) {
        debug_assert!(points.is_sorted(), "{points:?}");
        if points.len() > 2 {
            self.points.extend(points);
            self.lengths.push(points.len());
        }
    }

    pub(super) fn point_count(&self) -> usize {
        self.points.len()
    }

    pub(super) fn word_count(&self) -> usize {
        self.points.len() - 2 * self.lengths.len()
    }

    pub(super) fn each_mut(&mut self) -> impl Iterator<Item = &mut [Position]> {
        let mut rest = &mut self.points[..];
        self.lengths.iter().map_while(move |&length| rest.split_off_mut(..length))
    }

    /// The words that have at least this many cuts.
    pub(super) fn into_words(mut self, fewest_cuts: usize) -> Vec<SplitWord> {
        let mut words = Vec::with_capacity(self.word_count());
        let all = self.each_mut().flat_map(|points| points.array_windows());
        let all = all.map(|&[first, split, last]| SplitWord { first, split, last });
        words.extend(all.filter(|word| word.last - word.first >= fewest_cuts));
        words
    }
}
