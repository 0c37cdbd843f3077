//! Lower bounds. `docs/bounds.md` proves each.

mod kmers;

use super::index::Index;
use super::text::Text;
use crate::script::{Argument, Bound, Model};

/// The highest of the bounds; of equal ones, the simplest.
pub(super) fn best<C>(text: &Text<C>, index: &Index, model: Model) -> Bound {
    let others = [of_length(text), kmers::bound(text, index, model)];
    let first = of_targets(text.targets().len() as u64, model);
    others.into_iter().fold(
        first,
        |best, other| {
            if other.steps > best.steps { other } else { best }
        },
    )
}

pub(super) fn of_targets(count: u64, model: Model) -> Bound {
    Bound { steps: count.div_ceil(model.outputs()), argument: Argument::Targets { count } }
}

fn of_length<C>(text: &Text<C>) -> Bound {
    let longest = |strings: std::ops::Range<usize>| {
        let lengths = strings.map(|string| text.letters(string).len() as u64);
        lengths.max().unwrap_or(1)
    };
    let (longest_initial, longest_target) = (longest(text.initial()), longest(text.targets()));
    let growth = longest_target.div_ceil(longest_initial);
    Bound {
        steps: growth.next_power_of_two().ilog2().into(),
        argument: Argument::Length { longest_initial, longest_target },
    }
}
