//! Chooses an index, and finds a script and a bound with it.

#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use super::factorize::greedy;
use super::index::{Cover, Index, Suffixes, suits_seeds};
use super::problem::Problem;
use super::realize::{self, Shortest};
use super::replayed::Replayed;
use super::text::{Code, Text};
use super::{Notice, Options, Pass, SolveError, Stage, Strategy, Workload, bound, exact};
use crate::parallel::{WORTH_A_THREAD, beside};
use crate::script::{Argument, Bound};
use crate::sequence::{Sequences, Symbol};

/// In symbols. Past this, a rough index is kept, since a suffix array might not fit the memory.
const LARGEST_TO_REDO: usize = 1 << 27;

pub(super) struct Plan {
    pub(super) script: Replayed,
    pub(super) factors: usize,
    pub(super) bound: Bound,
}

/// What finding a plan needs, besides a text and its index.
struct Planner<'a, 'p, S: Symbol> {
    problem: &'a mut Problem<'p, S>,
    /// The initial set and the targets, as they were given.
    sides: [&'a Sequences<S>; 2],
    options: &'a Options,
    watch: &'a dyn Fn(Notice),
}

/// This may take the problem's initial strings, of which some are copies.
pub(super) fn plan<S: Symbol>(
    problem: &mut Problem<'_, S>,
    sides: [&Sequences<S>; 2],
    options: &Options,
    watch: &dyn Fn(Notice),
) -> Result<Plan, SolveError> {
    let planner = Planner { problem, sides, options, watch };
    if planner.problem.targets.is_empty() {
        let script = planner.replay(Shortest::default())?;
        return Ok(Plan { script, factors: 0, bound: bound::of_targets(0, options.model) });
    }
    let fits_bytes = planner.problem.alphabet.fits_bytes();
    if options.strategy == Strategy::Best && fits_bytes && suits_seeds(planner.problem) {
        watch(Notice::Builds(Workload::Seeds));
        let text = Text::taking(planner.problem);
        let factor = planner.problem.worst_case_factor(options.strategy);
        let keeps_rough = text.codes.len() > LARGEST_TO_REDO;
        return planner.seeded(text, factor, keeps_rough);
    }
    watch(Notice::Builds(Workload::Suffixes));
    match (options.strategy, fits_bytes) {
        (Strategy::Best, true) => {
            let text = Text::<u8>::taking(planner.problem);
            planner.sorted(text)
        }
        (Strategy::Best, false) => {
            let text = Text::<i32>::taking(planner.problem);
            planner.sorted(text)
        }
        (Strategy::Paper, true) => planner.paper::<u8>(),
        (Strategy::Paper, false) => planner.paper::<i32>(),
    }
}

impl<S: Symbol> Planner<'_, '_, S> {
    fn enter(&self, phase: Stage) {
        (self.watch)(Notice::Enters(phase));
    }

    fn replay(&self, script: Shortest) -> Result<Replayed, SolveError> {
        self.enter(Stage::Verifying);
        Replayed::new(self.problem, self.sides, self.options.model, script)
    }

    /// The worst-case `factor` is proved for exact factors only, so here it is checked.
    fn seeded(&self, text: Text<u8>, factor: u64, keeps_rough: bool) -> Result<Plan, SolveError> {
        if let Some(cover) = Cover::new(&text, &self.problem.alphabet.bases()) {
            (self.watch)(Notice::Builds(cover.stage()));
            let index = cover.finish();
            if keeps_rough || !index.is_rough {
                let plan = self.best(&text, &Index::Dna(Box::new(index)))?;
                if plan.script.steps() <= factor * plan.bound.steps {
                    return Ok(plan);
                }
            }
        }
        (self.watch)(Notice::Builds(Workload::Suffixes));
        self.enter(Stage::Indexing);
        self.sorted(text)
    }

    fn sorted<C: Code>(&self, mut text: Text<C>) -> Result<Plan, SolveError> {
        let index = Index::Suffixes(Suffixes::new(&mut text)?);
        self.best(&text, &index)
    }

    fn best<C: Code>(&self, text: &Text<C>, index: &Index<'_>) -> Result<Plan, SolveError> {
        let (options, records) = (self.options, self.problem.target_records());
        let bound = OnceLock::new();
        let find_bound = || bound.get_or_init(|| bound::best(text, index, options.model, &records));
        let mut searched = 0;
        let find_script = || {
            self.enter(Stage::Factorizing);
            let factors = text.targets().map(|target| greedy(index, text.letters(target)).count());
            let factors = factors.sum();
            self.enter(Stage::Realizing);
            let mut script = realize::best(text, index, options);
            if options.runs(Pass::Exact) {
                let found = exact::is_small(text).then(|| {
                    exact::search(text, options.model, find_bound().steps..script.steps())
                });
                searched = found.as_ref().map_or(0, |found| found.lower_bound);
                script.offer(Pass::Exact, found.and_then(|found| found.realization));
            }
            let script = self.replay(script);
            self.enter(Stage::Bounding);
            (script, factors)
        };
        let ((script, factors), _) =
            beside(text.codes.len() > WORTH_A_THREAD, find_script, find_bound);
        let bound = bound.into_inner().filter(|bound| bound.steps >= searched);
        let bound = bound.unwrap_or_else(|| Bound::new(searched, Argument::Search));
        Ok(Plan { script: script?, factors, bound })
    }

    fn paper<C: Code>(&self) -> Result<Plan, SolveError> {
        let problem = &*self.problem;
        let mut text = Text::<C>::new(problem, problem.targets.iter().map(std::slice::from_ref));
        let mut index = Index::Suffixes(Suffixes::new(&mut text)?);
        self.enter(Stage::Bounding);
        let bound = bound::best(&text, &index, self.options.model, &problem.target_records());
        self.enter(Stage::Factorizing);
        if problem.targets.len() > 1 {
            drop(index);
            text = Text::new(problem, [&problem.targets[..]]);
            index = Index::Suffixes(Suffixes::new(&mut text)?);
        }
        let factors: Vec<_> = greedy(&index, text.letters(text.targets().start)).collect();
        drop(index);
        self.enter(Stage::Realizing);
        let lengths = problem.targets.iter().map(|target| target.len());
        let script = Shortest::new(realize::paper(&text, &factors, lengths));
        drop(text);
        Ok(Plan { script: self.replay(script)?, factors: factors.len(), bound })
    }
}
