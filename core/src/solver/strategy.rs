//! The order of a solve's stages, for each strategy and each index.

#[cfg(test)]
mod tests;

use super::factorize::{FactorCounts, greedy};
use super::index::{Cover, DnaIndex, Index, Sortable, suits_seeds};
use super::prepare::Prepared;
use super::problem::Problem;
use super::realize::{self, Shortest};
use super::replayed::Replayed;
use super::text::{Code, Text};
use super::{Notice, Options, Pass, Solution, SolveError, Stage, Strategy, Workload, bound, exact};
use crate::parallel::{WORTH_A_THREAD, beside};
use crate::script::Bound;
use crate::sequence::{Sequences, Symbol};

/// In symbols. Past this, a rough index is kept, since a suffix array might not fit the memory.
const LARGEST_TO_REDO: usize = 1 << 27;

pub(super) struct Solver<'a, S: Symbol> {
    pub(super) problem: Problem<'a, S>,
    /// The initial set and the targets, as they were given.
    pub(super) given: [&'a Sequences<S>; 2],
    /// What the problem was made from, if not those.
    pub(super) prepared: Option<&'a Prepared<S>>,
    pub(super) options: &'a Options,
    pub(super) watch: &'a dyn Fn(Notice),
}

impl<S: Symbol> Solver<'_, S> {
    pub(super) fn solve(self) -> Result<Solution, SolveError> {
        if self.problem.targets.is_empty() {
            let script = self.replay(Shortest::default())?;
            let bound = bound::of_targets(0, self.options.model);
            return Ok(self.solution(script, bound, FactorCounts::default()));
        }
        let (strategy, fits_bytes) = (self.options.strategy, self.problem.codebook.fits_bytes());
        if strategy == Strategy::Best && fits_bytes && suits_seeds(&self.problem) {
            self.tell(Workload::Seeds);
            let text = self.problem.dna_text();
            let keeps_rough = text.len() > LARGEST_TO_REDO;
            return self.by_seeds(text, self.problem.worst_case_factor(strategy), keeps_rough);
        }
        self.tell(Workload::Suffixes);
        if fits_bytes { self.by_suffixes::<u8>() } else { self.by_suffixes::<i32>() }
    }

    fn by_suffixes<C: Sortable>(self) -> Result<Solution, SolveError> {
        if self.options.strategy == Strategy::Paper {
            return self.paper::<C>();
        }
        let mut text = self.problem.text::<C>();
        let index = Index::by_suffixes(&mut text)?;
        self.best(&text, &index)
    }

    /// Tries the index for DNA, and starts again with a suffix array if that does badly. The
    /// worst-case ratio is proved for exact factors only, so here it is checked.
    fn by_seeds(
        &self,
        mut text: Text<u8>,
        worst_ratio: u64,
        keeps_rough: bool,
    ) -> Result<Solution, SolveError> {
        if let Some(cover) = Cover::new(&text) {
            self.tell(cover.workload());
            let index = DnaIndex::new(cover);
            if keeps_rough || !index.is_rough() {
                let solution = self.best(&text, &Index::Dna(Box::new(index)))?;
                if solution.steps() <= worst_ratio * solution.lower_bound() {
                    return Ok(solution);
                }
            }
        }
        self.tell(Workload::Suffixes);
        self.enter(Stage::Indexing);
        let index = Index::by_suffixes(&mut text)?;
        self.best(&text, &index)
    }

    fn best<C: Code>(&self, text: &Text<C>, index: &Index<'_>) -> Result<Solution, SolveError> {
        let (model, records) = (self.options.model, self.problem.target_records());
        let find_bound = || bound::best(text, index, model, &records);

        // The search starts from both ends of the interval, so it must wait for them.
        if self.options.runs(Pass::Exact) && exact::is_small(text) {
            let (mut shortest, factors) = self.realize(text, index);
            let bound = exact::narrow(text, model, find_bound(), &mut shortest);
            return Ok(self.solution(self.replay(shortest)?, bound, factors));
        }

        let find_script = || {
            let (shortest, factors) = self.realize(text, index);
            let script = self.replay(shortest);
            self.enter(Stage::Bounding);
            (script, factors)
        };
        let ((script, factors), bound) =
            beside(text.len() > WORTH_A_THREAD, find_script, find_bound);
        Ok(self.solution(script?, bound, factors))
    }

    /// The shortest steps that the passes find, and the number of greedy factors.
    fn realize<C: Code>(&self, text: &Text<C>, index: &Index<'_>) -> (Shortest, FactorCounts) {
        self.enter(Stage::Factorizing);
        let factors =
            text.targets().flat_map(|target| greedy(index, text.letters(target))).collect();
        self.enter(Stage::Realizing);
        (realize::best(text, index, self.options), factors)
    }

    /// The bound is about the separate targets, and the paper's script about their concatenation.
    fn paper<C: Sortable>(&self) -> Result<Solution, SolveError> {
        let problem = &self.problem;
        let mut text = problem.text::<C>();
        let mut index = Index::by_suffixes(&mut text)?;
        self.enter(Stage::Bounding);
        let bound = bound::best(&text, &index, self.options.model, &problem.target_records());
        self.enter(Stage::Factorizing);
        let places: Vec<_> =
            text.targets().map(|it| realize::free_place(&text, &index, it)).collect();
        let unmade = problem.targets.iter().zip(&places).filter(|(_, place)| place.is_none());
        let unmade: Vec<_> = unmade.map(|(&target, _)| target).collect();
        if problem.targets.len() > 1 || unmade.is_empty() {
            drop(index);
            text = problem.joined_text(&unmade);
            index = Index::by_suffixes(&mut text)?;
        }
        let factors = text.targets().flat_map(|joined| greedy(&index, text.letters(joined)));
        let factors: Vec<_> = factors.collect();
        drop(index);
        self.enter(Stage::Realizing);
        let lengths = problem.targets.iter().map(|target| target.len());
        let shortest = Shortest::new(realize::paper(&text, &factors, lengths.zip(places)), []);
        drop(text);
        Ok(self.solution(self.replay(shortest)?, bound, factors.into_iter().collect()))
    }

    fn replay(&self, shortest: Shortest) -> Result<Replayed, SolveError> {
        self.enter(Stage::Verifying);
        Replayed::new(&self.problem, self.given, self.prepared, self.options, shortest)
    }

    fn solution(&self, script: Replayed, bound: Bound, factors: FactorCounts) -> Solution {
        Solution::new(script, bound, factors, self.problem.worst_case_factor(self.options.strategy))
    }

    fn enter(&self, stage: Stage) {
        (self.watch)(Notice::Enters(stage));
    }

    fn tell(&self, workload: Workload) {
        (self.watch)(Notice::Builds(workload));
    }
}
