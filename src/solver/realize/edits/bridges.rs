//! Edits of several letters: close substitutions as one, and insertions against deletions.
//!
//! Where a target leaves its source and is back within a few letters, one edit can bridge the
//! junctions and substitutions in between. That pays only if the opposite edit exists too.

use std::cmp::Reverse;

use super::Run;
use crate::solver::index::Match;
use crate::solver::text::{Code, Text};

/// Longer words all but never meet their opposite.
const LONGEST_WORD: usize = 12;
/// The most junctions and substitutions under one bridge.
const WIDEST: usize = 4;

struct Bridge {
    /// It leads from the end of run `first` to run `last`.
    first: usize,
    last: usize,
    from: Match,
    to: Match,
}

impl Bridge {
    fn saving(&self) -> usize {
        self.last - self.first - 1
    }
}

/// Builds the bridges that have an opposite, and returns the words that they take out.
pub(super) fn build<C: Code>(text: &Text<C>, runs: &mut Vec<Run>) -> Vec<Match> {
    let letters = |word: Match| &text.codes[word.source..word.end()];
    let is_forward = |bridge: &Bridge| letters(bridge.from) < letters(bridge.to);
    // The same for opposite bridges. Long ones come first, as they save the most.
    let kind = |bridge: &Bridge| {
        let (from, to) = (letters(bridge.from), letters(bridge.to));
        (Reverse(from.len() + to.len()), from.min(to), from.max(to))
    };
    let mut bridges = candidates(text, runs);
    bridges
        .sort_by_cached_key(|bridge| (kind(bridge), is_forward(bridge), Reverse(bridge.saving())));

    // For each run, whether a bridge passes over its end.
    let mut covered = vec![false; runs.len()];
    let mut built = Vec::new();
    for group in bridges.chunk_by(|a, b| kind(a) == kind(b)) {
        let (backward, forward) = group.split_at(group.partition_point(|b| !is_forward(b)));
        let mut partners = forward.iter();
        for bridge in backward {
            let is_free = |bridge: &Bridge| !covered[bridge.first..bridge.last].contains(&true);
            let is_apart =
                |other: &Bridge| other.last <= bridge.first || bridge.last <= other.first;
            if is_free(bridge)
                && let Some(partner) = partners.find(|other| is_free(other) && is_apart(other))
                && bridge.saving() + partner.saving() > 0
            {
                for chosen in [bridge, partner] {
                    covered[chosen.first..chosen.last].fill(true);
                    built.push(chosen);
                }
            }
        }
    }

    for bridge in &built {
        let end = runs[bridge.last].end();
        runs[bridge.last] = Run {
            start: bridge.to.end(),
            copy: Match { source: bridge.from.end(), length: end - bridge.to.end() },
            edited: true,
        };
        runs[bridge.first + 1..bridge.last].iter_mut().for_each(|run| run.copy.length = 0);
    }
    runs.retain(|run| run.copy.length > 0);
    built.iter().map(|bridge| bridge.from).collect()
}

fn candidates<C: Code>(text: &Text<C>, runs: &[Run]) -> Vec<Bridge> {
    let mut bridges = Vec::new();
    for (first, before) in runs.iter().enumerate() {
        for (last, after) in runs.iter().enumerate().skip(first + 1).take(WIDEST) {
            let skipped = after.start - before.end();
            let Some(gap) = after.copy.source.checked_sub(before.copy.end()) else { continue };
            if after.copy.source >= text.first_target()
                || gap.abs_diff(skipped) > LONGEST_WORD
                || (last == first + 1 && after.edited)
                // A bridge is followed by a letter, so that no step of it makes an empty string.
                || text.is_mark(after.start)
            {
                continue;
            }
            let same = text.common_suffix(after.start, after.copy.source, gap.min(skipped));
            let from = Match { source: before.copy.end(), length: gap - same };
            let to = Match { source: before.end(), length: skipped - same };
            let inside = || {
                text.string_at(before.copy.source) == text.string_at(after.copy.source)
                    && text.string_at(before.start) == text.string_at(after.start)
            };
            if (1..=LONGEST_WORD).contains(&from.length.max(to.length)) && inside() {
                bridges.push(Bridge { first, last, from, to });
            }
        }
    }
    bridges
}
