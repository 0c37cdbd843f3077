//! Tries every shorter script.

use std::collections::BTreeSet;

use crate::script::Model;
use crate::sequence::Symbol;

/// The steps that may be tried, and the size of a problem. Both are well above the solver's limits,
/// and this search tries at most twice the steps that the solver's does.
const BUDGET: usize = 1_000_000;
const LARGEST: usize = 2000;
const DEEPEST: u64 = 64;

/// A string, cut in two.
type Halves<'a, S> = (&'a [S], &'a [S]);

/// Succeeds if no script has fewer than `steps` steps.
pub(super) fn check<S: Symbol>(
    initial: &[&[S]],
    targets: &[&[S]],
    model: Model,
    free_ends: bool,
    steps: u64,
) -> Result<(), String> {
    let Some(fewer) = steps.checked_sub(1) else { return Ok(()) };
    let size: usize = initial.iter().chain(targets).map(|string| string.len()).sum();
    let mut trial = Trial { targets, model, free_ends, budget: BUDGET };
    let is_small = size <= LARGEST && steps <= DEEPEST;
    match is_small.then(|| trial.makes(initial, fewer)).flatten() {
        Some(false) => Ok(()),
        Some(true) => Err(format!("a script of at most {fewer} steps exists")),
        None => Err(format!("the scripts of {fewer} steps are too many to try")),
    }
}

struct Trial<'a, S> {
    targets: &'a [&'a [S]],
    model: Model,
    free_ends: bool,
    budget: usize,
}

impl<S: Symbol> Trial<'_, S> {
    /// Whether `steps` steps can make the targets, or `None` once the budget is spent.
    fn makes(&mut self, available: &[&[S]], steps: u64) -> Option<bool> {
        // With free ends, a string that lies within another is of no use as an input either.
        let free_ends = self.free_ends;
        let is_there = |string: &[S]| {
            let holds = |other: &&[S]| other.windows(string.len()).any(|it| it == string);
            if free_ends { available.iter().any(holds) } else { available.contains(&string) }
        };
        let missing = self.targets.iter().filter(|target| !is_there(target));
        let Some(&hardest) = missing.clone().max_by_key(|target| target.len()) else {
            return Some(true);
        };
        let longest = available.iter().map(|string| string.len() as u128).max().unwrap_or(0);
        if steps == 0
            || (!free_ends && missing.count() as u64 > steps * self.model.outputs())
            || longest << steps < hardest.len() as u128
        {
            return Some(false);
        }

        let mut tried = BTreeSet::new();
        let mut take = |x: Halves<'_, S>, y: Halves<'_, S>| {
            self.budget = self.budget.checked_sub(1)?;
            let both = [[x.0, y.1].concat(), [y.0, x.1].concat()];
            let outputs = both.into_iter().take(self.model.outputs() as usize);
            let new: BTreeSet<_> = outputs.filter(|s| !s.is_empty() && !is_there(s)).collect();
            if new.is_empty() || !tried.insert(new.clone()) {
                return Some(false);
            }
            let grown: Vec<_> =
                available.iter().copied().chain(new.iter().map(Vec::as_slice)).collect();
            self.makes(&grown, steps - 1)
        };
        if free_ends && steps == 1 {
            return across_the_seam(hardest, available, take);
        }
        // The last step must make a missing target, and the two outputs differ only in name.
        let ending =
            |y: &&[S]| y.iter().rev().zip(hardest.iter().rev()).take_while(|(a, b)| a == b).count();
        let first_cut = hardest.len() - available.iter().map(ending).max().unwrap_or(0);
        for x in available {
            let shared = x.iter().zip(hardest).take_while(|(a, b)| a == b).count();
            for i in if steps > 1 { 0..=x.len() } else { first_cut..=shared } {
                for y in available {
                    let cuts = match steps {
                        1 => y
                            .strip_suffix(&hardest[i..])
                            .map_or(0..0, |head| head.len()..head.len() + 1),
                        _ => 0..y.len() + 1,
                    };
                    for j in cuts {
                        if take(x.split_at(i), y.split_at(j))? {
                            return Some(true);
                        }
                    }
                }
            }
        }
        Some(false)
    }
}

/// Tries each step whose first output has `target` across its seam, until `take` is content.
fn across_the_seam<S: Symbol>(
    target: &[S],
    available: &[&[S]],
    mut take: impl FnMut(Halves<'_, S>, Halves<'_, S>) -> Option<bool>,
) -> Option<bool> {
    let cuts = || available.iter().flat_map(|x| (0..=x.len()).map(|at| (*x, at)));
    // Each place where a string could end the target, with how much of it stands before that place.
    let ending = |(y, end): (&[S], usize)| {
        y[..end].iter().rev().zip(target.iter().rev()).take_while(|(a, b)| a == b).count()
    };
    let tails: Vec<_> = cuts().map(|cut| (cut, ending(cut))).filter(|tail| tail.1 > 0).collect();
    let least = target.len() - tails.iter().map(|tail| tail.1).max().unwrap_or(0);
    for (x, start) in cuts() {
        let shared = x[start..].iter().zip(target).take_while(|(a, b)| a == b).count();
        for head in least..=shared {
            let rest = target.len() - head;
            for &((y, end), _) in tails.iter().filter(|tail| tail.1 >= rest) {
                if take(x.split_at(start + head), y.split_at(end - rest))? {
                    return Some(true);
                }
            }
        }
    }
    Some(false)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reciprocal_pair_takes_one_step_with_two_outputs_and_two_with_one() {
        let at_least = |steps, model| check(&[b"ab", b"cd"], &[b"ad", b"cb"], model, false, steps);
        assert_eq!(at_least(1, Model::TwoOutput), Ok(()));
        assert!(at_least(2, Model::TwoOutput).unwrap_err().ends_with("exists"));
        assert_eq!(at_least(2, Model::OneOutput), Ok(()));
        assert!(at_least(3, Model::OneOutput).unwrap_err().ends_with("exists"));
    }

    #[test]
    fn with_free_ends_one_output_may_hold_many_targets() {
        let at_least = |steps, targets: &[&[u8]]| {
            check(&[b"abc", b"xyz"], targets, Model::OneOutput, true, steps).is_ok()
        };
        assert!(!at_least(1, &[b"b", b"yz"]));
        let one_seam: [&[u8]; 3] = [b"by", b"aby", b"byz"];
        assert!(at_least(1, &one_seam) && !at_least(2, &one_seam));
        assert!(at_least(2, &[b"byb"]) && !at_least(3, &[b"byb"]));
    }

    #[test]
    fn a_search_that_is_too_large_proves_nothing() {
        let error = check(&[b"a"], &[&[b'a'; LARGEST]], Model::TwoOutput, false, 3).unwrap_err();
        assert_eq!(error, "the scripts of 2 steps are too many to try");
    }
}
