//! Solves a small problem as it is prepared in several ways, and takes the best.

use super::excerpt::{self, Excerpt};
use super::restore::Prepared;
use super::search::Search;
use super::turning;
use crate::sequence::{Sequences, Symbol};
use crate::solver::{Notice, Options, SolveError};

/// In symbols. A larger problem is solved once.
pub(super) const SMALL: usize = 1 << 16;
/// Up to this many symbols and targets, each way of turning the targets is solved.
const TINY: usize = 400;
const MOST_TRIED_TARGETS: usize = 5;
/// Of the further choices that are solved, as far as they have `SMALL` symbols in all.
const MOST_SOLVED: usize = 24;

/// Solves strings that have been prepared, and gives the bound and the steps beside the answer.
pub(super) type SolvePrepared<'a, S, T> =
    &'a dyn Fn(&Prepared<S>) -> Result<([u64; 2], T), SolveError>;

pub(super) struct Chooser<'a, S, T> {
    /// As they were given.
    pub(super) sides: [&'a Sequences<S>; 2],
    /// Its circles are opened.
    pub(super) initial: &'a [Excerpt<S>],
    pub(super) options: &'a Options,
    /// The symbols of both sides.
    pub(super) size: usize,
    pub(super) solve: SolvePrepared<'a, S, T>,
}

pub(super) struct Solved<S, T> {
    bound: u64,
    steps: u64,
    solution: T,
    changes: usize,
    /// The same choice with more targets on their given strand.
    kept: Option<Prepared<S>>,
}

impl<S, T> Solved<S, T> {
    pub(super) fn take_if_shorter(&mut self, other: Self) {
        if other.steps < self.steps {
            *self = other;
        }
    }
}

impl<S: Symbol, T> Chooser<'_, S, T> {
    fn solved(
        &self,
        initial: &[Excerpt<S>],
        targets: &[Excerpt<S>],
    ) -> Result<Solved<S, T>, SolveError> {
        let chosen = Prepared::new(self.sides, initial, targets);
        let ([bound, steps], solution) = (self.solve)(&chosen)?;
        Ok(Solved { bound, steps, solution, changes: chosen.changes(), kept: None })
    }

    /// The targets are opened and cut already.
    pub(super) fn best_for(
        &self,
        mut targets: Vec<Excerpt<S>>,
        watch: &dyn Fn(Notice),
    ) -> Result<Solved<S, T>, SolveError> {
        let Self { initial, options, size, .. } = *self;
        let tries_all = size <= TINY && targets.len() <= MOST_TRIED_TARGETS;
        let mut best = match options.either_strand {
            true => self.turned(&mut targets, tries_all, watch)?,
            false => self.solved(initial, &targets)?,
        };
        let has_circles = initial.iter().chain(&targets).any(Excerpt::is_whole_circle);
        if S::IS_MARKER && best.steps > 0 && (has_circles || options.either_strand && !tries_all) {
            let search = Search::run([initial, &targets], options);
            for (bound, [initial, targets]) in search.results().take(self.most_solved()) {
                if bound >= best.steps {
                    break;
                }
                best.take_if_shorter(self.solved(&initial, &targets)?);
            }
        }
        Ok(best)
    }

    fn most_solved(&self) -> usize {
        MOST_SOLVED.min(SMALL / self.size.max(1))
    }

    /// Turns the targets the way that has the least bound, which so holds for all that are tried.
    fn turned(
        &self,
        targets: &mut Vec<Excerpt<S>>,
        tries_all: bool,
        watch: &dyn Fn(Notice),
    ) -> Result<Solved<S, T>, SolveError> {
        excerpt::standardize(targets);
        let ways = match tries_all {
            true => turning::every_way(targets),
            false => vec![turning::choose(self.initial, targets, self.options, watch)?],
        };
        let solved = ways
            .iter()
            .map(|turns| Ok((self.solved(self.initial, &turns.applied(targets))?, turns)));
        let mut solved: Vec<_> = solved.collect::<Result<_, SolveError>>()?;
        solved.sort_by_key(|(it, _)| (it.bound, it.steps));
        let ways = Vec::from_iter(solved.iter().map(|it| it.1));
        let mut best = solved.swap_remove(0).0;
        best.kept = Some(Prepared::new(
            self.sides,
            self.initial,
            &ways[0].sparing(targets).applied(targets),
        ));

        // Where symbols repeat, the passes may do better on the same problem as it is written another way.
        let writings = ways.iter().flat_map(|turns| {
            (1..8).map(move |bits| (turns, [1, 2, 4].map(|bit| bits & bit != 0)))
        });
        for (turns, [is_mirrored, swaps_targets, swaps_initial]) in
            writings.take(if tries_all { self.most_solved() } else { 0 })
        {
            if best.steps == best.bound {
                break;
            }
            let other = self.solved(
                &rewritten(self.initial, [swaps_initial; 2]),
                &rewritten(&turns.applied(targets), [is_mirrored, swaps_targets]),
            )?;
            if other.bound <= best.bound {
                best.take_if_shorter(other);
            }
        }
        *targets = ways[0].applied(targets);
        Ok(best)
    }

    /// A `plainer` way to prepare the strings takes the place of the best if it has the same figures: one that opens each
    /// circle where its file starts it and turns nothing, or one that leaves more targets on their given strand.
    pub(super) fn plainest(
        &self,
        best: Solved<S, T>,
        mut plainer: Vec<Prepared<S>>,
    ) -> Result<T, SolveError> {
        plainer.extend(best.kept);
        for other in plainer.iter().filter(|other| other.changes() < best.changes) {
            let (figures, other) = (self.solve)(other)?;
            if figures == [best.bound, best.steps] {
                return Ok(other);
            }
        }
        Ok(best.solution)
    }
}

fn rewritten<S: Symbol>(
    strings: &[Excerpt<S>],
    [is_turned, is_in_reverse_order]: [bool; 2],
) -> Vec<Excerpt<S>> {
    let mut strings =
        Vec::from_iter(strings.iter().map(|it| if is_turned { it.turned() } else { it.clone() }));
    if is_in_reverse_order {
        strings.reverse();
    }
    strings
}
