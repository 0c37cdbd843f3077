//! Turns pieces into translocations. `docs/algorithm.md` follows an example.
//!
//! A [`Plan`] says what to copy, which seams share steps (`cycles`) and what is edited (`edits`).
//! `assemble` writes the steps for it. *Junk* is what a string has beyond the part that is wanted, and
//! a *trim* is a step that only cuts junk off an end: a piece that is just `^` or `$`. With free ends,
//! a target is factorized without its marks, and so needs no trim.

mod assemble;
mod builder;
mod copies;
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
pub(super) use paper::{free_place, paper};
use rustc_hash::FxHashSet;
pub(super) use shortest::Shortest;

use self::assemble::assemble;
use self::plan::Plan;
use super::index::Index;
use super::text::{Code, Text};
use super::{Options, Pass};

/// With so small an alphabet, the copies pass runs only on a plan of so few pieces.
const FEW_SYMBOLS: usize = 32;
const FEW_PIECES: usize = 4096;

/// A pass that adds cycles to a plan.
type CycleFinder<'a, C> = &'a dyn Fn(&mut Plan<'_, C>);

/// One step a seam, and then each pass that the options leave in.
pub(super) fn best<C: Code>(text: &Text<C>, index: &Index<'_>, options: &Options) -> Shortest {
    let at_ends = |plan: &mut Plan<'_, C>| cycles::find_at_ends(plan, !options.runs(Pass::Cycles));
    let finders: [(Pass, CycleFinder<'_, C>); 2] =
        [(Pass::Cycles, &cycles::find), (Pass::Ends, &at_ends)];
    let finders = || finders.into_iter().filter(|&(pass, _)| options.runs(pass));

    let mut plan = Plan::greedy(text, index);
    let may_have_copies = may_have_copies(&plan);
    let mut shortest = Shortest::new(assemble(&plan, options.model), options.passes());
    for (pass, find) in finders() {
        let known = plan.cycles.clone();
        find(&mut plan);
        if plan.cycles != known {
            shortest.consider(pass, assemble(&plan, options.model));
        }
    }
    drop(plan);

    if options.runs(Pass::Edits) {
        let mut plan = edits::plan(text, index, options.model);
        finders().for_each(|(_, find)| find(&mut plan));
        shortest.consider(Pass::Edits, assemble(&plan, options.model));
    }
    if options.runs(Pass::Copies)
        && may_have_copies
        && let Some(found) = copies::realize(text, index, options.model)
    {
        shortest.consider(Pass::Copies, found);
    }
    shortest
}

/// Whether a target copies from another, and not just by chance as throughout long DNA or protein.
fn may_have_copies<C: Code>(greedy: &Plan<'_, C>) -> bool {
    let text = greedy.text;
    let is_worth_it = text.alphabet_size() > FEW_SYMBOLS || greedy.pieces.len() <= FEW_PIECES;
    let has_copied_seam = || {
        let mut seen = FxHashSet::default();
        let seams = greedy.free_seams().map(|seam| greedy.around(seam));
        !seams.map(|(left, right)| (left.source_end(), right.source)).all(|it| seen.insert(it))
    };
    is_worth_it && (greedy.pieces.iter().any(|it| !text.is_initial(it.source)) || has_copied_seam())
}
