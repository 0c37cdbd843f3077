//! From two sets of strings to a verified script and its bound. No I/O and no async.

mod bound;
mod error;
mod exact;
mod factorize;
mod index;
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
pub use options::{Options, Pass, Strategy};
pub use solution::Solution;

use self::problem::Problem;
use crate::named::named_enum;
use crate::sequence::{Sequences, Symbol};

named_enum! {
    /// What a job is doing.
    pub(crate) enum Phase {
        Reading = "reading",
        WaitingForMemory = "waiting-for-memory",
        Indexing = "indexing",
        Factorizing = "factorizing",
        Realizing = "realizing",
        Bounding = "bounding",
        Verifying = "verifying",
        Storing = "storing",
    }
}

/// What a solve is about to build, which decides the memory that it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    /// A suffix array, and all that follows.
    Suffixes,
    /// The first part of the index for DNA, which tells the size of the rest.
    Seeds,
    /// The rest, for this many target positions and as many long matches between them.
    Differences { open: u64, matches: u64 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    Phase(Phase),
    Stage(Stage),
}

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
    watch: &dyn Fn(Event),
) -> Result<Solution, SolveError> {
    watch(Event::Phase(Phase::Indexing));
    let mut problem = Problem::new(initial, targets, options)?;
    let plan = plan::plan(&mut problem, [initial, targets], options, watch)?;
    let solution = Solution::new(plan, problem.worst_case_factor(options.strategy));
    if solution.lower_bound() > solution.steps() {
        return Err(SolveError::Internal("the lower bound exceeds a verified script".into()));
    }
    Ok(solution)
}
