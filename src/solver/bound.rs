//! Lower bounds. `docs/bounds.md` proves each.

mod kmers;
mod words;

use super::index::Index;
use super::text::{Code, Text};
use crate::script::{Argument, Bound, Model, Word};

/// The highest of the bounds; of equal ones, the simplest. `records` numbers the text's targets.
pub(super) fn best<C: Code>(text: &Text<C>, index: &Index, model: Model, records: &[u64]) -> Bound {
    let higher = |best: Bound, other: Bound| if other.steps > best.steps { other } else { best };
    let targets = of_targets(records.len() as u64, model);
    let best = higher(higher(targets, of_length(text)), kmers::bound(text, index, model));

    let per_step = 2 * model.outputs();
    let Some(spans) = words::find(text, index, best.steps * per_step) else { return best };
    let words = spans.iter().map(|span| {
        let target = text.string_at(span.first);
        let [first, split, last] = [span.first, span.split, span.last]
            .map(|position| (position - text.marked(target).start) as u64);
        Word { record: records[target - text.targets().start], first, split, last }
    });
    let count = spans.len() as u64;
    let argument = Argument::SpacedWords { count };
    higher(best, Bound { steps: count.div_ceil(per_step), argument, words: words.collect() })
}

pub(super) fn of_targets(count: u64, model: Model) -> Bound {
    Bound::new(count.div_ceil(model.outputs()), Argument::Targets { count })
}

fn of_length<C>(text: &Text<C>) -> Bound {
    let longest = |strings: std::ops::Range<usize>| {
        let lengths = strings.map(|string| text.letters(string).len() as u64);
        lengths.max().unwrap_or(1)
    };
    let (longest_initial, longest_target) = (longest(text.initial()), longest(text.targets()));
    let growth = longest_target.div_ceil(longest_initial);
    let argument = Argument::Length { longest_initial, longest_target };
    Bound::new(growth.next_power_of_two().ilog2().into(), argument)
}
