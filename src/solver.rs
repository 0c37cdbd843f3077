//! From two sets of strings to a verified script and its bound. No I/O and no async.

mod bound;
mod error;
mod exact;
mod factorize;
mod index;
mod notice;
mod options;
mod plan;
mod problem;
mod realize;
mod replayed;
#[cfg(test)]
mod samples;
mod solution;
mod text;

pub use error::SolveError;
pub use factorize::{Factor, Source, factorize};
pub(crate) use notice::{Notice, Stage, Workload};
pub use options::{Options, Pass, Strategy};
pub use solution::Solution;

use self::problem::Problem;
use crate::sequence::{Sequences, Symbol};

/// Finds a script that produces `targets` from `initial`, and a lower bound on all such scripts.
///
/// The script has been replayed by the verifier. The same input and options give the same solution.
pub fn solve<S: Symbol>(
    initial: &Sequences<S>,
    targets: &Sequences<S>,
    options: &Options,
) -> Result<Solution, SolveError> {
    solve_watched(initial, targets, options, &|_| {})
}

/// [`solve`], telling `watch` of each phase and stage as it begins.
pub(crate) fn solve_watched<S: Symbol>(
    initial: &Sequences<S>,
    targets: &Sequences<S>,
    options: &Options,
    watch: &dyn Fn(Notice),
) -> Result<Solution, SolveError> {
    watch(Notice::Enters(Stage::Indexing));
    let mut problem = Problem::new(initial, targets, options)?;
    let plan = plan::plan(&mut problem, [initial, targets], options, watch)?;
    let solution = Solution::new(plan, problem.worst_case_factor(options.strategy));
    if solution.lower_bound() > solution.steps() {
        return Err(SolveError::Internal("the lower bound exceeds a verified script".into()));
    }
    Ok(solution)
}
