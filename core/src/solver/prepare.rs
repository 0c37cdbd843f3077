//! Settles circles, strands and drafts, so that the solve sees linear strings to be made as they are.
//!
//! Every choice goes by content. So the result is the same wherever a file starts a circle and, with
//! either strand, however it turns and orders its records. `restore` puts a script back in terms of
//! the records as they were given.

mod circles;
mod constraints;
mod excerpt;
mod joins;
mod restore;
mod turning;

use rustc_hash::FxHashSet;

use self::excerpt::Excerpt;
pub(super) use self::restore::Prepared;
use super::problem::Problem;
use super::{Notice, Options, SolveError};
use crate::script::end_length;
use crate::sequence::{Sequences, Symbol};
use crate::synteny::SIDES;

/// Up to this many symbols and targets, each way of turning the targets is solved.
const TINY: usize = 400;
const MOST_TRIED_TARGETS: usize = 5;
/// Up to this many symbols, further solves look for a script that departs less from the files.
const SMALL: usize = 1 << 16;

/// Solves strings that have been prepared, and gives the bound and the steps beside the answer.
pub(super) type SolvePrepared<'a, S, T> =
    &'a dyn Fn(&Prepared<S>) -> Result<([u64; 2], T), SolveError>;

/// Whether there is anything to settle.
pub(super) fn is_needed<S: Symbol>(sides: [&Sequences<S>; 2], options: &Options) -> bool {
    let Options { either_strand, circular, free_joins, shared_markers, .. } = *options;
    either_strand
        || circular
        || free_joins
        || shared_markers
        || sides.iter().any(|it| it.has_circles())
}

/// `options` have both strands if they have either.
pub(super) fn solve<S: Symbol, T>(
    sides: [&Sequences<S>; 2],
    options: &Options,
    watch: &dyn Fn(Notice),
    solve: SolvePrepared<'_, S, T>,
) -> Result<T, SolveError> {
    // For its errors, which must name the records as they were given.
    let add_markers = options.add_markers || options.shared_markers;
    Problem::new(sides[0], sides[1], &Options { add_markers, ..options.clone() })?;

    let [mut initial, mut targets] = excerpts(sides, options);
    let size: usize = initial.iter().chain(&targets).map(|it| it.symbols.len()).sum();
    let prepared =
        |initial: &[Excerpt<S>], targets: &[Excerpt<S>]| Prepared::new(sides, initial, targets);
    let cut = |initial: &[Excerpt<S>], targets: Vec<Excerpt<S>>| match options.free_joins {
        true => {
            joins::cut(initial, targets, end_length::<S>(options.alphabet), options.both_strands)
        }
        false => targets,
    };
    let mut plainer = Vec::new();
    if size <= SMALL {
        plainer.push(prepared(&initial, &cut(&initial, targets.clone())));
    }

    circles::open(&mut initial, &mut targets, options.both_strands);
    let mut targets = cut(&initial, targets);
    let mut choices = Vec::new();
    if options.either_strand {
        [&mut initial, &mut targets].into_iter().for_each(|side| excerpt::standardize(side));
        let turns = if size <= TINY && targets.len() <= MOST_TRIED_TARGETS {
            turning::every_way(&targets)
        } else {
            vec![turning::choose(&initial, &targets, options, watch)?]
        };
        for turns in turns {
            let kept = (size <= SMALL).then(|| turns.sparing(&targets).applied(&targets));
            let kept = kept.map(|targets| prepared(&initial, &targets));
            choices.push((prepared(&initial, &turns.applied(&targets)), kept));
        }
    } else {
        choices.push((prepared(&initial, &targets), None));
    }
    drop((initial, targets));
    best(choices, plainer, solve)
}

/// Solves each choice, and takes that with the least bound, which so holds for them all. A plainer
/// way to prepare the strings takes its place if that has the same figures: one that opens each circle
/// where its file starts it and turns nothing, or one that leaves more targets on their given strand.
fn best<S: Symbol, T>(
    choices: Vec<(Prepared<S>, Option<Prepared<S>>)>,
    mut plainer: Vec<Prepared<S>>,
    solve: SolvePrepared<'_, S, T>,
) -> Result<T, SolveError> {
    let solved =
        choices.into_iter().map(|(chosen, kept)| Ok((solve(&chosen)?, chosen.changes(), kept)));
    let solved: Vec<_> = solved.collect::<Result<_, SolveError>>()?;
    let least = solved.into_iter().min_by_key(|((figures, _), ..)| *figures);
    let ((figures, solution), changes, kept) = least.expect("there is always a choice");
    plainer.extend(kept);
    for other in plainer.iter().filter(|other| other.changes() < changes) {
        let (its_figures, other) = solve(other)?;
        if its_figures == figures {
            return Ok(other);
        }
    }
    Ok(solution)
}

/// The records of both sides that have symbols, once any unshared markers are dropped.
fn excerpts<S: Symbol>(sides: [&Sequences<S>; 2], options: &Options) -> [Vec<Excerpt<S>>; 2] {
    let unsigned = |symbol: S| symbol.complement().map_or(symbol, |other| other.min(symbol));
    let markers = |side: &Sequences<S>| side.all().iter().map(unsigned).collect::<FxHashSet<_>>();
    let drops = S::IS_MARKER && options.shared_markers;
    SIDES.map(|side| {
        let others = drops.then(|| markers(sides[side.other()]));
        let is_kept =
            |symbol: &S| others.as_ref().is_none_or(|others| others.contains(&unsigned(*symbol)));
        let records = sides[side].non_empty().map(|(record, _, symbols)| {
            let is_circle = options.takes_for_circle(side, sides[side].is_circle(record));
            let mut symbols = symbols.to_vec();
            symbols.retain(is_kept);
            Excerpt::whole(record, symbols, is_circle)
        });
        records.filter(|record| !record.symbols.is_empty()).collect()
    })
}
