//! Turns pieces into translocations. `docs/algorithm.md` follows an example, and explains each pass.
//!
//! A [`Plan`] says what to copy, which seams share steps (`cycles`) and what is edited (`edits`).
//! `assemble` writes the steps for it.

mod assemble;
mod builder;
mod cycles;
mod edits;
mod paper;
mod plan;
mod shortest;
mod strings;
#[cfg(test)]
mod tests;
mod units;

pub(super) use builder::{Builder, Handle, Realization};
pub(super) use paper::paper;
pub(super) use shortest::Shortest;

use self::assemble::assemble;
use self::plan::Plan;
use super::index::Index;
use super::text::{Code, Text};
use super::{Options, Pass};

/// A pass that adds cycles to a plan.
type CycleFinder<C> = fn(&mut Plan<'_, C>);

/// One step a seam, and then each pass that the options leave in.
pub(super) fn best<C: Code>(text: &Text<C>, index: &Index<'_>, options: &Options) -> Shortest {
    let finders: [(Pass, CycleFinder<C>); 2] =
        [(Pass::Cycles, cycles::find), (Pass::Ends, cycles::find_at_ends)];
    let finders = || finders.into_iter().filter(|&(pass, _)| options.runs(pass));

    let mut plan = Plan::greedy(text, index);
    let mut shortest = Shortest::new(assemble(&plan, options.model), options.passes());
    for (pass, find) in finders() {
        let known = plan.cycles.len();
        find(&mut plan);
        if plan.cycles.len() > known {
            shortest.consider(pass, assemble(&plan, options.model));
        }
    }
    drop(plan);

    if options.runs(Pass::Edits) {
        let mut plan = edits::plan(text, index, options.model);
        finders().for_each(|(_, find)| find(&mut plan));
        shortest.consider(Pass::Edits, assemble(&plan, options.model));
    }
    shortest
}
