//! Rechecks a lower bound from its figures, by plain methods that share nothing with the solver.

mod kmers;
mod search;
mod words;

use std::collections::HashSet;

pub(crate) use words::RECHECK_BATCH;

use super::{Argument, Bound, Model};
use crate::sequence::Symbol;

/// `initial` is the whole initial set, with no empty string.
pub(super) fn recheck<S: Symbol>(
    initial: &[&[S]],
    targets: &[&[S]],
    model: Model,
    _free_ends: bool,
    bound: &Bound,
) -> Result<(), String> {
    let mut seen: HashSet<&[S]> = initial.iter().copied().collect();
    let new = targets.iter().copied().filter(|symbols| !symbols.is_empty());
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
                return Err(format!("no seam lies inside a word of length {k}"));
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
        Argument::Merges { .. } | Argument::NewEnds { .. } => todo!(),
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

#[cfg(test)]
mod tests {
    use super::*;

    /// The most steps that the argument proves, from the initial strings `ab` and `cd`.
    fn proved(targets: &[&str], model: Model, argument: Argument) -> Option<u64> {
        let targets: Vec<_> = targets.iter().map(|target| target.as_bytes()).collect();
        let holds = |&steps: &u64| {
            recheck(&[b"ab", b"cd"], &targets, model, false, &Bound::new(steps, argument)).is_ok()
        };
        (0..9).take_while(holds).last()
    }

    #[test]
    fn a_step_makes_as_many_new_targets_as_it_has_outputs() {
        let targets = ["ad", "cb", "ad", "ab"];
        assert_eq!(proved(&targets, Model::TwoOutput, Argument::Targets { count: 2 }), Some(1));
        assert_eq!(proved(&targets, Model::OneOutput, Argument::Targets { count: 2 }), Some(2));
        assert_eq!(proved(&targets, Model::OneOutput, Argument::Targets { count: 3 }), None);
    }

    #[test]
    fn growing_from_two_symbols_to_nine_takes_three_doublings() {
        let argument = Argument::Length { longest_initial: 2, longest_target: 9 };
        assert_eq!(proved(&["ababababa"], Model::TwoOutput, argument), Some(3));
    }

    #[test]
    fn a_seam_makes_one_new_pair() {
        // The new pairs are ac, cb and bd.
        let pairs = |count| Argument::NewKmers { k: 2, count };
        assert_eq!(proved(&["acbd"], Model::TwoOutput, pairs(3)), Some(2));
        assert_eq!(proved(&["acbd"], Model::OneOutput, pairs(3)), Some(3));
        assert_eq!(proved(&["acbd"], Model::OneOutput, pairs(4)), None);
    }
}
