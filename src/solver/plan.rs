//! Chooses an index, and finds a script and a bound with it.

#[cfg(test)]
mod tests;

use super::factorize::greedy;
use super::index::{Cover, Index, Suffixes, suits_seeds};
use super::problem::Problem;
use super::realize::{self, Shortest};
use super::text::{Code, Text};
use super::{Event, Options, Pass, Phase, SolveError, Stage, Strategy, bound, exact};
use crate::parallel::{WORTH_A_THREAD, beside};
use crate::script::{Argument, Bound};
use crate::sequence::Symbol;

pub(super) struct Plan {
    pub(super) script: Shortest,
    pub(super) factors: usize,
    pub(super) bound: Bound,
}

/// What finding a plan needs, besides a text and its index.
struct Planner<'a> {
    options: &'a Options,
    watch: &'a dyn Fn(Event),
    /// The record of each of the text's targets.
    records: Vec<u64>,
}

/// This may take the problem's initial strings, of which some are copies.
pub(super) fn plan<S: Symbol>(
    problem: &mut Problem<'_, S>,
    options: &Options,
    watch: &dyn Fn(Event),
) -> Result<Plan, SolveError> {
    if problem.targets.is_empty() {
        let bound = bound::of_targets(0, options.model);
        return Ok(Plan { script: Shortest::default(), factors: 0, bound });
    }
    let planner = Planner { options, watch, records: problem.target_records() };
    let fits_bytes = problem.alphabet.fits_bytes();
    if options.strategy == Strategy::Best && fits_bytes && suits_seeds(problem) {
        watch(Event::Stage(Stage::Seeds));
        let text = Text::taking(problem);
        let factor = problem.worst_case_factor(options.strategy);
        return planner.seeded(text, &problem.alphabet.bases(), factor);
    }
    watch(Event::Stage(Stage::Suffixes));
    match (options.strategy, fits_bytes) {
        (Strategy::Best, true) => planner.sorted(Text::<u8>::taking(problem)),
        (Strategy::Best, false) => planner.sorted(Text::<i32>::taking(problem)),
        (Strategy::Paper, true) => planner.paper::<S, u8>(problem),
        (Strategy::Paper, false) => planner.paper::<S, i32>(problem),
    }
}

impl Planner<'_> {
    fn enter(&self, phase: Phase) {
        (self.watch)(Event::Phase(phase));
    }

    /// The worst-case `factor` is proved for exact factors only, so here it is checked.
    fn seeded(&self, text: Text<u8>, bases: &[u8], factor: u64) -> Result<Plan, SolveError> {
        if let Some(cover) = Cover::new(&text, bases) {
            (self.watch)(Event::Stage(cover.stage()));
            let plan = self.best(&text, &Index::Dna(Box::new(cover.finish())));
            if plan.script.steps() <= factor * plan.bound.steps {
                return Ok(plan);
            }
        }
        (self.watch)(Event::Stage(Stage::Suffixes));
        self.enter(Phase::Indexing);
        self.sorted(text)
    }

    fn sorted<C: Code>(&self, mut text: Text<C>) -> Result<Plan, SolveError> {
        let index = Index::Suffixes(Suffixes::new(&mut text)?);
        Ok(self.best(&text, &index))
    }

    fn best<C: Code>(&self, text: &Text<C>, index: &Index<'_>) -> Plan {
        let Self { options, records, .. } = self;
        let find_script = || {
            self.enter(Phase::Factorizing);
            let factors = text.targets().map(|target| greedy(index, text.letters(target)).count());
            let factors = factors.sum();
            self.enter(Phase::Realizing);
            let script = realize::best(text, index, options);
            self.enter(Phase::Bounding);
            (script, factors)
        };
        let find_bound = || bound::best(text, index, options.model, records);
        let ((mut script, factors), mut bound) =
            beside(text.codes.len() > WORTH_A_THREAD, find_script, find_bound);

        if options.runs(Pass::Exact) {
            let found = exact::search(text, options.model, bound.steps..script.steps());
            script.offer(Pass::Exact, found.realization);
            if found.lower_bound > bound.steps {
                bound = Bound::new(found.lower_bound, Argument::Search);
            }
        }
        Plan { script, factors, bound }
    }

    fn paper<S: Symbol, C: Code>(&self, problem: &Problem<'_, S>) -> Result<Plan, SolveError> {
        let mut text = Text::<C>::new(problem, problem.targets.iter().map(std::slice::from_ref));
        let mut index = Index::Suffixes(Suffixes::new(&mut text)?);
        self.enter(Phase::Bounding);
        let bound = bound::best(&text, &index, self.options.model, &self.records);
        self.enter(Phase::Factorizing);
        if problem.targets.len() > 1 {
            drop(index);
            text = Text::new(problem, [&problem.targets[..]]);
            index = Index::Suffixes(Suffixes::new(&mut text)?);
        }
        let factors: Vec<_> = greedy(&index, text.letters(text.targets().start)).collect();
        drop(index);
        self.enter(Phase::Realizing);
        let lengths = problem.targets.iter().map(|target| target.len());
        let script = Shortest::new(realize::paper(&text, &factors, lengths));
        Ok(Plan { script, factors: factors.len(), bound })
    }
}
