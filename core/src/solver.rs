//! From two sets of strings to a verified script and its bound. No I/O and no async.
//!
//! `docs/algorithm.md` follows one small input through the modules, in this order:
//!
//! 1. `problem` lists the initial strings and the new targets, and `text` joins them in one array.
//! 2. `index` tells where the letters at each target position occur earlier.
//! 3. `factorize` cuts the targets into pieces, and `realize` turns those into steps.
//! 4. `bound` finds the lower bound, and on tiny problems `exact` closes the gap.
//! 5. `replayed` hands the steps to the verifier.
//!
//! `strategy` calls them in turn, once `prepare` has settled any circles, strands and drafts.
//! `trails` follows seams into cycles, fusions and fissions, and `closed` finds closed stretches, for
//! several stages. The example defines *text*, *piece*, *plan* and *seam*, and each module its own words.

mod bound;
mod closed;
mod codebook;
mod coordinates;
mod error;
mod exact;
mod expand;
mod factorize;
mod index;
mod notice;
mod options;
mod piece;
mod prepare;
mod problem;
mod realize;
mod replayed;
#[cfg(test)]
mod samples;
mod solution;
mod strategy;
mod text;
mod trails;

pub use error::SolveError;
pub use factorize::{Factor, Source, factorize};
pub(crate) use notice::{Notice, Stage, Workload};
pub use options::{Options, Pass, Strategy};
pub use solution::Solution;

use self::prepare::Prepared;
use self::problem::Problem;
use self::strategy::Solver;
use crate::sequence::{Concrete, Sequences, Symbol};

/// Finds a script that produces `targets` from `initial`, and a lower bound on all such scripts.
///
/// The script has been replayed by the verifier. The same input and options give the same solution.
///
/// ```
/// use chiasma::{Options, Sequences, solve};
///
/// // One reciprocal translocation makes both targets.
/// let initial: Sequences = ["AAAACCCC", "GGGGTTTT"].into_iter().collect();
/// let targets: Sequences = ["AAAATTTT", "GGGGCCCC"].into_iter().collect();
/// assert_eq!(solve(&initial, &targets, &Options::default())?.steps(), 1);
/// # Ok::<(), chiasma::SolveError>(())
/// ```
pub fn solve<S: Symbol>(
    initial: &Sequences<S>,
    targets: &Sequences<S>,
    options: &Options,
) -> Result<Solution, SolveError> {
    solve_concrete(Concrete::new(initial, targets), options)
}

fn solve_concrete(sides: Concrete<'_>, options: &Options) -> Result<Solution, SolveError> {
    match sides {
        Concrete::Bytes([initial, targets]) => solve_watched(initial, targets, options, &|_| {}),
        Concrete::Integers([initial, targets]) => solve_watched(initial, targets, options, &|_| {}),
    }
}

/// [`solve`], telling `watch` of each stage and workload as it begins.
pub(crate) fn solve_watched<S: Symbol>(
    initial: &Sequences<S>,
    targets: &Sequences<S>,
    options: &Options,
    watch: &dyn Fn(Notice),
) -> Result<Solution, SolveError> {
    watch(Notice::Enters(Stage::Indexing));
    let both_strands = options.both_strands || options.either_strand;
    let (options, given) = (&Options { both_strands, ..options.clone() }, [initial, targets]);
    let solve = |prepared: Option<&Prepared<S>>| {
        let [initial, targets] = prepared.map_or(given, |it| [&it.initial, &it.targets]);
        let problem = Problem::new(initial, targets, options)?;
        Solver { problem, given, prepared, options, watch }.solve()
    };
    let solution = match prepare::is_needed(given, options) {
        true => prepare::solve(given, options, watch, &|prepared| {
            solve(Some(prepared)).map(|it: Solution| ([it.lower_bound(), it.steps()], it))
        })?,
        false => solve(None)?,
    };
    if solution.lower_bound() > solution.steps() {
        return Err(SolveError::Internal("the lower bound exceeds a verified script".into()));
    }
    Ok(solution)
}
