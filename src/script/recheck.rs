//! Rechecks a lower bound from its figures, by plain methods that share nothing with the solver.

mod kmers;
mod search;
mod words;

use std::collections::HashSet;

use super::{Argument, Bound, Model};
use crate::sequence::{Sequences, Symbol};

/// `initial` is the whole initial set, with no empty string.
pub(super) fn recheck<S: Symbol>(
    initial: &[&[S]],
    targets: &Sequences<S>,
    model: Model,
    bound: &Bound,
) -> Result<(), String> {
    let mut seen: HashSet<&[S]> = initial.iter().copied().collect();
    let new = targets.non_empty().map(|(_, _, symbols)| symbols);
    let new: Vec<_> = new.filter(|&symbols| seen.insert(symbols)).collect();

    let proved = match bound.argument {
        Argument::Targets { count } => {
            figure("new targets", count, new.len())?;
            count.div_ceil(model.outputs())
        }
        Argument::Length { longest_initial, longest_target } => {
            let longest = |set: &[&[S]]| set.iter().map(|string| string.len()).max().unwrap_or(0);
            figure("symbols in the longest initial string", longest_initial, longest(initial))?;
            figure("symbols in the longest new target", longest_target, longest(&new))?;
            let is_short =
                |&steps: &u64| u128::from(longest_initial) << steps < longest_target.into();
            (0..64).take_while(is_short).count() as u64
        }
        Argument::NewKmers { k, count } => {
            if k < 2 {
                return Err(format!("no junction lies inside a word of length {k}"));
            }
            let found = kmers::count_new(initial, &new, k);
            if found < count.into() {
                return Err(format!(
                    "it claims {count} new words of length {k}, and there are {found}"
                ));
            }
            count.div_ceil(k - 1).div_ceil(model.outputs())
        }
        Argument::SpacedWords { count } => {
            figure("words", count, bound.words.len())?;
            words::check(initial, targets, &bound.words)?;
            count.div_ceil(2 * model.outputs())
        }
        Argument::Search => {
            search::check(initial, &new, model, bound.steps)?;
            bound.steps
        }
    };
    if proved < bound.steps {
        return Err(format!("it claims {} steps, and its argument gives {proved}", bound.steps));
    }
    Ok(())
}

fn figure(what: &str, claimed: u64, found: usize) -> Result<(), String> {
    if claimed != found as u64 {
        return Err(format!("it claims {claimed} {what}, and there are {found}"));
    }
    Ok(())
}
