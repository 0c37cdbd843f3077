//! Rechecks a lower bound from its figures, by plain methods that share nothing with the solver.

mod kmers;
mod merges;
mod search;
mod words;

use std::collections::HashSet;

pub(crate) use words::long_word_bytes;

use super::{Argument, Bound, Model};
use crate::sequence::{Stretch, Symbol};

const FOR_WORDS: &str = "steps for closed words";

/// `initial` is the whole initial set, with no empty string. `targets` are numbered as the bound's
/// words number them, and may be empty.
pub(super) fn recheck<S: Symbol>(
    initial: &[Stretch<'_, S>],
    targets: &[Stretch<'_, S>],
    model: Model,
    free_ends: bool,
    bound: &Bound,
) -> Result<(), String> {
    let mut seen = HashSet::new();
    let initial: &[_] = &Vec::from_iter(initial.iter().copied().filter(|&it| seen.insert(it)));
    let new = targets.iter().copied().filter(|symbols| !symbols.is_empty());
    let new: Vec<_> = new.filter(|&symbols| seen.insert(symbols)).collect();

    let proved = match bound.argument {
        Argument::Targets { .. } if free_ends && bound.steps == 0 => 0,
        Argument::Targets { .. } | Argument::NewEnds { .. } if free_ends => {
            return Err("its argument does not hold with free ends".into());
        }
        Argument::Targets { count } => {
            figure("new targets", count, new.len())?;
            count.div_ceil(model.outputs())
        }
        Argument::Length { longest_initial, longest_target } => {
            let longest =
                |set: &[Stretch<'_, S>]| set.iter().map(|string| string.len()).max().unwrap_or(0);
            figure("symbols in the longest initial string", longest_initial, longest(initial))?;
            // With free ends it takes a search to tell which short targets are new, and they prove
            // nothing either way.
            if !free_ends || longest_target > longest_initial {
                figure("symbols in the longest new target", longest_target, longest(&new))?;
            }
            let is_short =
                |&steps: &u64| u128::from(longest_initial) << steps < longest_target.into();
            (0..64).take_while(is_short).count() as u64
        }
        Argument::NewKmers { k, count } => {
            if k < 2 {
                return Err(format!("no seam lies inside a word of length {k}"));
            }
            let found = spelled([initial, &new], |a, b| kmers::count_new(a, b, k, free_ends));
            if found < count.into() {
                return Err(format!(
                    "it claims {count} new words of length {k}, and there are {found}"
                ));
            }
            count.div_ceil(k - 1).div_ceil(model.outputs())
        }
        Argument::SpacedWords { count } => {
            figure("words", count, bound.words.len())?;
            words::check(initial, targets, free_ends, &bound.words)?;
            count.div_ceil(2 * model.outputs())
        }
        Argument::Merges { merges, ends, closed } => {
            let found = spelled([initial, targets], |a, b| {
                merges::by_merges(a, b, free_ends, &bound.words)
            })?;
            sum(["merges", "steps for the ends", FOR_WORDS], [merges, ends, closed], found)?
        }
        Argument::NewEnds { ends, merges, closed } => {
            let found =
                spelled([initial, targets], |a, b| merges::by_new_ends(a, b, &bound.words))?;
            sum(["new ends", "merges", FOR_WORDS], [ends, merges, closed], found)?
        }
        Argument::Search => {
            spelled([initial, &new], |a, b| search::check(a, b, model, free_ends, bound.steps))?;
            bound.steps
        }
    };
    if proved < bound.steps {
        return Err(format!("it claims {} steps, and its argument gives {proved}", bound.steps));
    }
    Ok(())
}

/// Hands both sets to a check that reads them as slices.
fn spelled<S: Symbol, T>(
    sets: [&[Stretch<'_, S>]; 2],
    check: impl FnOnce(&[&[S]], &[&[S]]) -> T,
) -> T {
    let sets = sets.map(|set| Vec::from_iter(set.iter().map(|string| string.spelled())));
    let [initial, targets] = sets.each_ref().map(|set| Vec::from_iter(set.iter().map(|it| &**it)));
    check(&initial, &targets)
}

/// The sum of three figures, each of which must be as it was found.
fn sum(what: [&str; 3], claimed: [u64; 3], found: [u64; 3]) -> Result<u64, String> {
    (0..3).try_for_each(|n| figure(what[n], claimed[n], found[n] as usize))?;
    Ok(found.iter().sum())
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

    fn initial() -> [Stretch<'static, u8>; 2] {
        ["ab", "cd"].map(|it| it.as_bytes().into())
    }

    /// The most steps that the argument proves.
    fn proved(targets: &[&str], model: Model, argument: Argument) -> Option<u64> {
        let targets: Vec<_> = targets.iter().map(|target| target.as_bytes().into()).collect();
        let holds = |&steps: &u64| {
            recheck(&initial(), &targets, model, false, &Bound::new(steps, argument)).is_ok()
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

    #[test]
    fn each_figure_of_a_sum_must_be_right() {
        let merges = |merges, ends, closed| Argument::Merges { merges, ends, closed };
        let new_ends = |ends, merges, closed| Argument::NewEnds { ends, merges, closed };
        let proved = |argument| proved(&["ad", "b"], Model::TwoOutput, argument);
        assert_eq!([merges(1, 1, 0), new_ends(1, 1, 0)].map(proved), [Some(2); 2]);
        for [a, b, c] in [[2, 0, 0], [1, 2, 0], [1, 1, 1], [u64::MAX; 3]] {
            assert_eq!([merges(a, b, c), new_ends(a, b, c)].map(proved), [None; 2]);
        }
    }

    #[test]
    fn free_ends_leave_only_what_lies_inside_the_targets() {
        let holds = |steps, argument| {
            let targets = ["bcd", "a", "c"].map(|it| it.as_bytes().into());
            let bound = Bound::new(steps, argument);
            recheck(&initial(), &targets, Model::OneOutput, true, &bound).is_ok()
        };
        let length = |longest_target| Argument::Length { longest_initial: 2, longest_target };
        for (steps, argument, expected) in [
            (0, Argument::Targets { count: 0 }, true),
            (1, Argument::Targets { count: 3 }, false),
            (0, Argument::NewEnds { ends: 3, merges: 0, closed: 0 }, false),
            (1, Argument::Merges { merges: 1, ends: 0, closed: 0 }, true),
            (1, Argument::Merges { merges: 1, ends: 1, closed: 0 }, false),
            (1, Argument::NewKmers { k: 2, count: 1 }, true),
            (1, Argument::NewKmers { k: 2, count: 2 }, false),
            (1, length(3), true),
            (1, length(4), false),
            (1, length(2), false),
            (1, Argument::Search, true),
            (2, Argument::Search, false),
        ] {
            assert_eq!(holds(steps, argument), expected, "{steps} by {argument:?}");
        }
    }
}
