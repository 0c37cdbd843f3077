//! Sets apart what one pair takes for a small rearrangement, and other pairs know for a transposon or a tip.
//!
//! A hub may have just one copy of a repeat, and then a pair cannot count it.

use super::mapping::Mapping;
use crate::blocks::Cover;
use crate::blocks::segments::LONGEST_ELEMENT;
use crate::synteny::{Comparison, Event, EventKind, Filter, Region};

const FILTERS: [Filter; 2] = [Filter::Tip, Filter::Mobile];
/// It takes the word of one pair in this many.
const ONE_IN: usize = 10;

/// What one pair has to tell the others, and to ask of them.
pub(super) struct Pooled {
    /// For each of the filters, what it covers of the hub.
    aside: [Cover; 2],
    /// The inversions and transpositions that pass, and are no longer than an element.
    pub(super) moves: Vec<Event>,
}

impl Pooled {
    pub(super) fn new<'a>(
        comparison: &'a Comparison,
        rearrangements: impl Iterator<Item = &'a Event>,
    ) -> Self {
        let all = || comparison.events().iter().chain(comparison.one_sided());
        let aside = |filter| {
            all().filter(|it| it.filter == filter).filter_map(|it| it.initial.stretch).collect()
        };
        let is_move = |it: &&Event| {
            let is_short =
                |stretch: Option<Region>| stretch.is_some_and(|it| it.length <= LONGEST_ELEMENT);
            matches!(it.kind, EventKind::Inversion | EventKind::Transposition)
                && it.passes()
                && is_short(it.initial.stretch)
                && is_short(it.target.stretch)
        };
        Self { aside: FILTERS.map(aside), moves: rearrangements.filter(is_move).cloned().collect() }
    }
}

/// Such a move becomes a mark of its genome, whose pieces no longer have it.
pub(super) fn pool(pairs: &mut [(&mut Pooled, &mut Mapping)]) {
    let verdict = |event: &Event| {
        let source = event.initial.stretch?;
        let votes = |rank: usize| {
            pairs.iter().filter(|it| 2 * it.0.aside[rank].holds(source) > source.length).count()
        };
        (0..FILTERS.len())
            .find(|&rank| ONE_IN * votes(rank) >= pairs.len())
            .map(|rank| FILTERS[rank])
    };
    let verdicts =
        Vec::from_iter(pairs.iter().map(|it| Vec::from_iter(it.0.moves.iter().map(verdict))));
    for ((pooled, mapping), verdicts) in pairs.iter_mut().zip(verdicts) {
        for (event, verdict) in std::mem::take(&mut pooled.moves).into_iter().zip(verdicts) {
            let Some(filter) = verdict else {
                pooled.moves.push(event);
                continue;
            };
            let moved = Cover::from_iter(event.target.stretch);
            mapping.pieces.retain(|it| 2 * moved.holds(it.own) <= it.own.length);
            mapping.marks.push(Event { filter, ..event });
        }
    }
}
