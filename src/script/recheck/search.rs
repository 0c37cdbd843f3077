//! Tries every shorter script.

use std::collections::BTreeSet;

use crate::script::Model;
use crate::sequence::Symbol;

/// The symbols that may be written. It is far above what the solver's own searches need.
const BUDGET: usize = 1 << 31;
const DEEPEST: u64 = 16;

/// Succeeds if no script has fewer than `steps` steps.
pub(super) fn check<S: Symbol>(
    initial: &[&[S]],
    targets: &[&[S]],
    model: Model,
    steps: u64,
) -> Result<(), String> {
    let Some(fewer) = steps.checked_sub(1) else { return Ok(()) };
    let available = initial.iter().map(|string| string.to_vec()).collect();
    let mut budget = if steps <= DEEPEST { BUDGET } else { 0 };
    match makes(&available, targets, model, fewer, &mut budget) {
        Some(false) => Ok(()),
        Some(true) => Err(format!("a script of at most {fewer} steps exists")),
        None => Err(format!("the scripts of {fewer} steps are too many to try")),
    }
}

/// Whether `steps` steps can make the targets, or `None` once the budget is spent.
fn makes<S: Symbol>(
    available: &BTreeSet<Vec<S>>,
    targets: &[&[S]],
    model: Model,
    steps: u64,
    budget: &mut usize,
) -> Option<bool> {
    let missing: Vec<_> = targets.iter().filter(|&&target| !available.contains(target)).collect();
    if missing.is_empty() || missing.len() as u64 > steps * model.outputs() {
        return Some(missing.is_empty());
    }
    let longest = available.iter().map(Vec::len).max().unwrap_or(0);
    if missing.iter().any(|target| longest << steps.min(DEEPEST) < target.len()) {
        return Some(false);
    }

    // The last step must make a target, and the two outputs of a step are alike but for the name.
    let cuts = || available.iter().flat_map(|x| (0..=x.len()).map(|i| x.split_at(i)));
    let mut tried = BTreeSet::new();
    for (head, other_tail) in cuts().filter(|(head, _)| steps > 1 || missing[0].starts_with(head)) {
        for (other_head, tail) in cuts() {
            *budget = budget.checked_sub(1)?;
            if steps == 1 && &missing[0][head.len()..] != tail {
                continue;
            }
            *budget = budget.checked_sub(64 + 4 * longest)?;
            let both = [[head, tail].concat(), [other_head, other_tail].concat()];
            let outputs = both.into_iter().take(model.outputs() as usize);
            let new: BTreeSet<_> =
                outputs.filter(|s| !s.is_empty() && !available.contains(s)).collect();
            if !new.is_empty()
                && tried.insert(new.clone())
                && makes(&(available | &new), targets, model, steps - 1, budget)?
            {
                return Some(true);
            }
        }
    }
    Some(false)
}
