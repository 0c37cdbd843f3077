//! The spaced-word bound: new words of which no seam can lie in more than two.
//!
//! Points p₀ ≤ p₁ ≤ … along a target give words from pᵢ to pᵢ₊₂ that split at pᵢ₊₁, so each cut
//! is early in one word and late in one. `points` lays them as densely as keeps each word new, and
//! `sidestep` moves them away from chance overlaps. `clashes` then drops words from different places
//! that could still share a seam. The bound rests on that last part and on newness alone.

mod chains;
mod clashes;
mod dictionary;
mod overlaps;
mod points;
mod sidestep;

use self::chains::SplitWord;
use self::points::Spacing;
use crate::script::{Argument, Bound, Model, Word};
use crate::solver::index::Index;
use crate::solver::text::{Code, Text};

/// There is none if it is plain that it would be no higher than `to_beat`.
pub(super) fn bound<C: Code>(
    text: &Text<C>,
    index: &Index<'_>,
    model: Model,
    records: &[u64],
    to_beat: u64,
) -> Option<Bound> {
    let words_a_step = 2 * model.outputs();
    let spacing = Spacing::new(text, index, to_beat * words_a_step);
    let mut chains = spacing.densest();
    if chains.word_count() as u64 <= to_beat * words_a_step {
        return None;
    }
    chains.each_mut().for_each(|points| spacing.spread(points));
    sidestep::sidestep(&spacing, &mut chains);
    let words = clashes::drop_clashing(text, chains.into_words(spacing.shortest_word()));

    let in_record = |word: &SplitWord| {
        let (target, first) = text.offset(word.first);
        let [first, split, last] =
            [word.first, word.split, word.last].map(|at| (first + (at - word.first)) as u64);
        Word { record: records[text.target_number(target)], first, split, last }
    };
    let count = words.len() as u64;
    Some(Bound {
        steps: count.div_ceil(words_a_step),
        argument: Argument::SpacedWords { count },
        words: words.iter().map(in_record).collect(),
    })
}
