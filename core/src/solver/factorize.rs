//! The paper's Algorithm 1: the greedy A-relative non-overlapping factorization.

use super::SolveError;
use super::coordinates::{Coordinate, Span};
use super::index::{Index, Sortable};
use super::piece::Piece;
use super::problem::Problem;
use crate::script::Origin;
use crate::sequence::{Sequences, Symbol};

/// A piece of the greedy factorization: a stretch of the target, and where it is copied from.
///
/// ```
/// use chiasma::{Sequences, factorize};
///
/// let initial: Sequences = ["GATTACA"].into_iter().collect();
/// let factor = factorize(&initial, b"TTAC")?[0];
/// assert_eq!(factor.length, 4);
/// # Ok::<(), chiasma::SolveError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Factor {
    /// The number of symbols.
    pub length: usize,
    /// An occurrence that is available before the factor is.
    pub source: Source,
}

/// Where a factor is copied from. Offsets count from 0.
///
/// ```
/// use chiasma::{Origin, Sequences, Source, factorize};
///
/// let initial: Sequences = ["ab"].into_iter().collect();
/// let factors = factorize(&initial, b"baba")?; // b, ab, a
/// assert_eq!(factors[0].source, Source::Initial { origin: Origin::Record(1), offset: 1 });
/// let factors = factorize(&initial, b"aaaa")?; // a, a, aa
/// assert_eq!(factors[2].source, Source::Target { offset: 0 });
/// # Ok::<(), chiasma::SolveError>(())
/// ```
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
///
/// ```
/// use chiasma::{Sequences, factorize};
///
/// let initial: Sequences = ["a", "b", "c"].into_iter().collect();
/// let factors = factorize(&initial, b"abcabcabc")?;
/// assert_eq!(factors.iter().map(|factor| factor.length).collect::<Vec<_>>(), [1, 1, 1, 3, 3]);
/// # Ok::<(), chiasma::SolveError>(())
/// ```
pub fn factorize<S: Symbol>(
    initial: &Sequences<S>,
    target: &[S],
) -> Result<Vec<Factor>, SolveError> {
    let mut problem = Problem::with_initial(initial, false)?;
    problem.check_symbols(1, "", target.into())?;
    problem.targets.push(target.into());
    if problem.codebook.fits_bytes() {
        factors::<S, u8>(&problem)
    } else {
        factors::<S, i32>(&problem)
    }
}

fn factors<S: Symbol, C: Sortable>(problem: &Problem<'_, S>) -> Result<Vec<Factor>, SolveError> {
    let mut text = problem.text::<C>();
    let index = Index::by_suffixes(&mut text)?;
    let pieces = text.targets().flat_map(|target| greedy(&index, text.letters(target)));
    let factors = pieces.map(|piece| {
        let (string, cut) = text.cut_before(piece.source);
        let source = match problem.declared.get(string.get()) {
            Some(initial) => Source::Initial { origin: initial.origin, offset: cut.into() },
            None => Source::Target { offset: cut.into() },
        };
        Factor { length: piece.length, source }
    });
    Ok(factors.collect())
}

/// Cuts a span of a target into pieces, each as long as it can be.
pub(super) fn greedy(index: &Index<'_>, mut rest: Span) -> impl Iterator<Item = Piece> {
    std::iter::from_fn(move || {
        let piece = (!rest.is_empty()).then(|| index.longest(rest))?;
        rest.start += piece.length;
        Some(piece)
    })
}

/// How many factors there are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct FactorCounts {
    pub(super) all: u64,
    /// Those that DNA could match by chance. One follows each point mutation.
    pub(super) short: u64,
}

impl FromIterator<Piece> for FactorCounts {
    fn from_iter<I: IntoIterator<Item = Piece>>(factors: I) -> Self {
        factors.into_iter().fold(Self::default(), |Self { all, short }, factor| Self {
            all: all + 1,
            short: short + u64::from(factor.length < 24),
        })
    }
}
