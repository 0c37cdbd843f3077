//! Lower bounds. `docs/bounds.md` proves each, and `script::recheck` checks each again.

mod kmers;
mod merges;
#[cfg(test)]
mod tests;
mod words;

use super::coordinates::StringIndex;
use super::index::Index;
use super::text::{Code, Text};
use crate::script::{Argument, Bound, Model};

/// The highest of the bounds; of equal ones, the simplest. `records` numbers the text's targets.
pub(super) fn best<C: Code>(
    text: &Text<C>,
    index: &Index<'_>,
    model: Model,
    records: &[u64],
) -> Bound {
    let higher = |best: Bound, other: Bound| if other.steps > best.steps { other } else { best };
    // With free ends, one output can hold many targets.
    let best = of_targets(if text.has_free_ends() { 0 } else { records.len() as u64 }, model);
    let best = higher(best, of_length(text));
    let best = higher(best, kmers::bound(text, index, model));
    let merges = merges::bounds(text, records, best.steps);
    let to_beat = merges.iter().map(|it| it.steps.saturating_sub(1)).fold(best.steps, u64::max);
    let best = words::bound(text, index, model, records, to_beat).into_iter().fold(best, higher);
    merges.into_iter().fold(best, higher)
}

pub(super) fn of_targets(count: u64, model: Model) -> Bound {
    Bound::new(count.div_ceil(model.outputs()), Argument::Targets { count })
}

fn of_length<C: Code>(text: &Text<C>) -> Bound {
    let length = |string: StringIndex| text.letters(string).len() as u64;
    let longest_initial = text.initial().map(length).max().unwrap_or(1);
    let longest_target = text.targets().map(length).max().unwrap_or(1);
    let growth = longest_target.div_ceil(longest_initial);
    let argument = Argument::Length { longest_initial, longest_target };
    Bound::new(growth.next_power_of_two().ilog2().into(), argument)
}

/// The steps that merges alone prove. It needs no index.
pub(super) fn by_merges<C: Code>(text: &Text<C>, records: &[u64]) -> u64 {
    merges::bounds(text, records, 0).iter().map(|bound| bound.steps).max().unwrap_or(0)
}
