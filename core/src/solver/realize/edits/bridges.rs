//! Edits of several letters: close substitutions as one, and insertions against deletions.
//!
//! Where a target leaves its source and is back within a few letters, one edit, a *bridge*, can
//! stand for the seams and substitutions in between. That pays only if its opposite exists too.

use std::cmp::Reverse;

use super::parse::ParsedPiece;
use crate::solver::coordinates::Span;
use crate::solver::piece::PlacedPiece;
use crate::solver::text::{Code, Text};

/// Longer words all but never meet their opposite.
const LONGEST_WORD: usize = 12;
/// The most seams and substitutions under one bridge.
const WIDEST: usize = 4;

struct Bridge {
    /// It leads from the end of the parsed piece `first` to the piece `last`.
    first: usize,
    last: usize,
    /// The word that it takes out of the source, and the one that the target has.
    from: Span,
    to: Span,
}

impl Bridge {
    fn saving(&self) -> usize {
        self.last - self.first - 1
    }

    fn is_apart_from(&self, other: &Self) -> bool {
        other.last <= self.first || self.last <= other.first
    }
}

/// Builds the bridges that have an opposite, and returns the words that they take out.
pub(super) fn build<C: Code>(text: &Text<C>, parsed: &mut Vec<ParsedPiece>) -> Vec<Span> {
    let mut bridges = candidates(text, parsed);
    let built = choose_pairs(text, &mut bridges, parsed.len());
    for bridge in &built {
        let end = parsed[bridge.last].placed.end;
        let placed = PlacedPiece { start: bridge.to.end, end, source: bridge.from.end };
        parsed[bridge.last] = ParsedPiece { placed, follows_edit: true };
        let under = &mut parsed[bridge.first + 1..bridge.last];
        under.iter_mut().for_each(|piece| piece.placed.end = piece.placed.start);
    }
    parsed.retain(|piece| piece.placed.length() > 0);
    built.iter().map(|bridge| bridge.from).collect()
}

fn candidates<C: Code>(text: &Text<C>, parsed: &[ParsedPiece]) -> Vec<Bridge> {
    let mut bridges = Vec::new();
    for (first, before) in parsed.iter().enumerate() {
        for (last, after) in parsed.iter().enumerate().skip(first + 1).take(WIDEST) {
            let is_one_edit_already = last == first + 1 && after.follows_edit;
            if !is_one_edit_already
                && let Some((from, to)) = words_between(text, before.placed, after.placed)
            {
                bridges.push(Bridge { first, last, from, to });
            }
        }
    }
    bridges
}

/// What the source has between two pieces and what the target has, if an edit can exchange them.
fn words_between<C: Code>(
    text: &Text<C>,
    before: PlacedPiece,
    after: PlacedPiece,
) -> Option<(Span, Span)> {
    let (from, to) = (before.source_end().to(after.source), before.end.to(after.start));
    if from.end < from.start
        || !text.is_initial(after.source)
        || from.len().abs_diff(to.len()) > LONGEST_WORD
        // A bridge is followed by a letter, so that no step of it makes an empty string.
        || text.is_mark(after.start)
    {
        return None;
    }
    let same = text.common_suffix(to.end, from.end, from.len().min(to.len()));
    let (from, to) = (from.start.to(from.end - same), to.start.to(to.end - same));
    let is_inside = || {
        text.string_at(before.source) == text.string_at(after.source)
            && text.string_at(before.start) == text.string_at(after.start)
    };
    ((1..=LONGEST_WORD).contains(&from.len().max(to.len())) && is_inside()).then_some((from, to))
}

/// Pairs of opposite bridges, of which none overlaps another.
fn choose_pairs<'a, C: Code>(
    text: &Text<C>,
    bridges: &'a mut [Bridge],
    pieces: usize,
) -> Vec<&'a Bridge> {
    let is_forward = |bridge: &Bridge| text.view(bridge.from) < text.view(bridge.to);
    // The same for opposite bridges. Long ones come first, as they save the most.
    let kind = |bridge: &Bridge| {
        let (from, to) = (text.view(bridge.from), text.view(bridge.to));
        (Reverse(from.len() + to.len()), from.min(to), from.max(to))
    };
    bridges
        .sort_by_cached_key(|bridge| (kind(bridge), is_forward(bridge), Reverse(bridge.saving())));

    // For each piece, whether a bridge passes over its end.
    let mut covered = vec![false; pieces];
    let mut chosen = Vec::new();
    for group in bridges.chunk_by(|a, b| kind(a) == kind(b)) {
        let (backward, forward) = group.split_at(group.partition_point(|b| !is_forward(b)));
        let mut partners = forward.iter();
        for bridge in backward {
            let is_free = |bridge: &Bridge| !covered[bridge.first..bridge.last].contains(&true);
            if is_free(bridge)
                && let Some(partner) = partners.find(|it| is_free(it) && it.is_apart_from(bridge))
                && bridge.saving() + partner.saving() > 0
            {
                for one in [bridge, partner] {
                    covered[one.first..one.last].fill(true);
                    chosen.push(one);
                }
            }
        }
    }
    chosen
}
