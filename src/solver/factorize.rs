//! The paper's Algorithm 1: the greedy A-relative non-overlapping factorization.

use std::ops::Range;

use super::SolveError;
use super::index::{Index, Match, Suffixes};
use super::problem::Problem;
use super::text::{Code, Text};
use crate::script::Origin;
use crate::sequence::{Sequences, Symbol};

/// A stretch of the target, and where it is copied from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Factor {
    /// The number of symbols.
    pub length: usize,
    /// An occurrence that is available before the factor is.
    pub source: Source,
}

/// Where a factor is copied from. Offsets count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// An initial string.
    Initial {
        /// Which one.
        origin: Origin,
        /// Where in it the occurrence starts.
        offset: u64,
    },
    /// The target itself, wholly before the factor.
    Target {
        /// Where the occurrence starts.
        offset: u64,
    },
}

/// Cuts `target` from left to right into the longest words that occur in an initial string or
/// wholly earlier in `target`. A word that does both gets its source in the initial set.
///
/// This takes linear time, and no factorization of this kind has fewer factors.
pub fn factorize<S: Symbol>(
    initial: &Sequences<S>,
    target: &[S],
) -> Result<Vec<Factor>, SolveError> {
    let mut problem = Problem::with_initial(initial, false)?;
    problem.check_symbols(1, "", target)?;
    problem.targets.push(target);
    if problem.alphabet.fits_bytes() {
        located::<S, u8>(&problem)
    } else {
        located::<S, i32>(&problem)
    }
}

fn located<S: Symbol, C: Code>(problem: &Problem<'_, S>) -> Result<Vec<Factor>, SolveError> {
    let mut text = Text::<C>::new(problem, [&problem.targets[..]]);
    let index = Index::Suffixes(Suffixes::new(&mut text)?);
    let factors = greedy(&index, text.letters(text.targets().start)).map(|factor| {
        let (string, offset) = text.locate(factor.source);
        let source = match problem.declared.get(string).map(|string| string.origin) {
            Some(origin) => Source::Initial { origin, offset },
            None => Source::Target { offset },
        };
        Factor { length: factor.length, source }
    });
    Ok(factors.collect())
}

/// The greedy factors of a range of target positions.
pub(super) fn greedy(index: &Index<'_>, mut rest: Range<usize>) -> impl Iterator<Item = Match> {
    std::iter::from_fn(move || {
        let factor = (!rest.is_empty()).then(|| index.longest(rest.start, rest.end))?;
        rest.start += factor.length;
        Some(factor)
    })
}
