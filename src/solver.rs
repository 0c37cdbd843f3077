//! From two sets of strings to a verified script and its bound. No I/O and no async.

mod bound;
mod error;
mod exact;
mod factorize;
mod index;
mod options;
mod problem;
mod realize;
mod solution;
mod text;

pub use error::SolveError;
pub use factorize::{Factor, Source, factorize};
pub use options::{Options, Pass, Strategy};
pub use solution::Solution;

use self::factorize::greedy;
use self::index::Index;
use self::problem::Problem;
use self::realize::Shortest;
use self::text::{Code, Text};
use crate::named::named_enum;
use crate::script::{Argument, Bound, replay};
use crate::sequence::{Sequences, Symbol};

const WORTH_A_THREAD: usize = 1 << 16;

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

/// [`solve`], telling `watch` of each phase as it begins.
pub(crate) fn solve_watched<S: Symbol>(
    initial: &Sequences<S>,
    targets: &Sequences<S>,
    options: &Options,
    watch: &dyn Fn(Phase),
) -> Result<Solution, SolveError> {
    watch(Phase::Indexing);
    let problem = Problem::new(initial, targets, options)?;
    let plan = if problem.targets.is_empty() {
        let bound = bound::of_targets(0, options.model);
        Plan { script: Shortest::default(), factors: 0, bound }
    } else if problem.alphabet.fits_bytes() {
        plan::<S, u8>(&problem, options, watch)?
    } else {
        plan::<S, i32>(&problem, options, watch)?
    };
    let solution = Solution::new(problem, plan, options);

    watch(Phase::Verifying);
    replay(initial, targets, solution.script())
        .map_err(|error| SolveError::Internal(format!("the script failed its replay: {error}")))?;
    if solution.lower_bound() > solution.steps() {
        return Err(SolveError::Internal("the lower bound exceeds a verified script".into()));
    }
    Ok(solution)
}

struct Plan {
    script: Shortest,
    factors: usize,
    bound: Bound,
}

fn plan<S: Symbol, C: Code>(
    problem: &Problem<'_, S>,
    options: &Options,
    watch: &dyn Fn(Phase),
) -> Result<Plan, SolveError> {
    let mut text = Text::<C>::new(problem, problem.targets.iter().map(std::slice::from_ref));
    let mut index = Index::new(&mut text)?;
    let records = problem.target_records();
    let find_bound = || bound::best(&text, &index, options.model, &records);

    if options.strategy == Strategy::Paper {
        watch(Phase::Bounding);
        let bound = find_bound();
        watch(Phase::Factorizing);
        if problem.targets.len() > 1 {
            drop(index);
            text = Text::new(problem, [&problem.targets[..]]);
            index = Index::new(&mut text)?;
        }
        let factors: Vec<_> = greedy(&index, text.letters(text.targets().start)).collect();
        drop(index);
        watch(Phase::Realizing);
        let lengths = problem.targets.iter().map(|target| target.len());
        let script = Shortest::new(realize::paper(&text, &factors, lengths));
        return Ok(Plan { script, factors: factors.len(), bound });
    }

    let mut plan = std::thread::scope(|scope| {
        // The bound needs nothing of the script, so a second core can find it meanwhile.
        let beside = (text.codes.len() > WORTH_A_THREAD)
            .then(|| std::thread::Builder::new().spawn_scoped(scope, find_bound).ok());
        watch(Phase::Factorizing);
        let factors = text.targets().map(|target| greedy(&index, text.letters(target)).count());
        let factors = factors.sum();
        watch(Phase::Realizing);
        let script = realize::best(&text, &index, options);
        watch(Phase::Bounding);
        let bound = match beside.flatten() {
            Some(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            None => find_bound(),
        };
        Plan { script, factors, bound }
    });
    if options.runs(Pass::Exact) {
        let found = exact::search(&text, options.model, plan.bound.steps..plan.script.steps());
        plan.script.offer(Pass::Exact, found.realization);
        if found.lower_bound > plan.bound.steps {
            plan.bound = Bound::new(found.lower_bound, Argument::Search);
        }
    }
    Ok(plan)
}
