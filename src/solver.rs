//! From two sets of strings to a verified script and its bound. No I/O and no async.

mod bound;
mod error;
mod factorize;
mod index;
mod options;
mod problem;
mod realize;
mod solution;
mod text;

pub use error::SolveError;
pub use factorize::{Factor, Source, factorize};
pub use options::{Options, Strategy};
pub use solution::Solution;

use self::index::Index;
use self::problem::Problem;
use self::realize::Realization;
use self::text::{Code, Text};
use crate::named::named_enum;
use crate::script::{Bound, verify};
use crate::sequence::{Sequences, Symbol};

named_enum! {
    /// What a job is doing.
    pub(crate) enum Phase {
        Reading = "reading",
        Indexing = "indexing",
        Factorizing = "factorizing",
        Realizing = "realizing",
        Bounding = "bounding",
        Verifying = "verifying",
        Storing = "storing",
    }
}

/// Finds a script that produces `targets` from `initial`, and a lower bound on all such scripts.
///
/// The script has been replayed by [`verify`]. The same input and options give the same solution.
pub fn solve<S: Symbol>(
    initial: &Sequences<S>,
    targets: &Sequences<S>,
    options: &Options,
) -> Result<Solution, SolveError> {
    solve_watched(initial, targets, options, &|_| {})
}

/// [`solve`], telling `watch` of each phase as it begins.
pub(crate) fn solve_watched<S: Symbol>(
    initial: &Sequences<S>,
    targets: &Sequences<S>,
    options: &Options,
    watch: &dyn Fn(Phase),
) -> Result<Solution, SolveError> {
    watch(Phase::Indexing);
    let problem = Problem::new(initial, targets, options)?;
    let (realization, factors, bound) = if problem.targets.is_empty() {
        (Realization::default(), 0, bound::of_targets(0, options.model))
    } else if problem.alphabet.fits_bytes() {
        plan::<S, u8>(&problem, options, watch)?
    } else {
        plan::<S, i32>(&problem, options, watch)?
    };
    let solution = Solution::new(problem, realization, factors, bound, options);

    watch(Phase::Verifying);
    verify(initial, targets, solution.script())
        .map_err(|error| SolveError::Internal(format!("the script failed its replay: {error}")))?;
    if solution.lower_bound() > solution.steps() {
        return Err(SolveError::Internal("the lower bound exceeds a verified script".into()));
    }
    Ok(solution)
}

/// The steps, the number of greedy factors and the bound.
fn plan<S: Symbol, C: Code>(
    problem: &Problem<'_, S>,
    options: &Options,
    watch: &dyn Fn(Phase),
) -> Result<(Realization, usize, Bound), SolveError> {
    let mut text = Text::<C>::new(problem, problem.targets.iter().map(std::slice::from_ref));
    let mut index = Index::new(&mut text)?;

    watch(Phase::Bounding);
    let bound = bound::best(&text, &index, options.model);

    watch(Phase::Factorizing);
    match options.strategy {
        Strategy::Best => {
            let factors = (text.targets())
                .map(|target| factorize::greedy(&index, text.letters(target)).count())
                .sum();
            watch(Phase::Realizing);
            Ok((realize::best(&text, &index), factors, bound))
        }
        Strategy::Paper => {
            if problem.targets.len() > 1 {
                drop(index);
                text = Text::new(problem, [&problem.targets[..]]);
                index = Index::new(&mut text)?;
            }
            let joined = text.letters(text.targets().start);
            let factors: Vec<_> = factorize::greedy(&index, joined).collect();
            drop(index);
            watch(Phase::Realizing);
            let lengths = problem.targets.iter().map(|target| target.len());
            Ok((realize::paper(&text, &factors, lengths), factors.len(), bound))
        }
    }
}
