//! Settles circles, strands and drafts, so that the solve sees linear strings to be made as they are.
//!
//! Every choice goes by content. So the result is the same wherever a file starts a circle and, with
//! either strand, however it turns and orders its records. `restore` puts a script back in terms of
//! the records as they were given.

mod choices;
mod circles;
mod constraints;
mod excerpt;
mod joins;
mod restore;
mod search;
mod turning;

use rustc_hash::FxHashSet;

use self::choices::{Chooser, SMALL, SolvePrepared};
use self::excerpt::Excerpt;
pub(super) use self::restore::Prepared;
use super::problem::Problem;
use super::{Notice, Options, SolveError};
use crate::script::end_length;
use crate::sequence::{Sequences, Symbol};
use crate::synteny::SIDES;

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
    // A join may also be a seam that shares its step, and then a cut there costs one.
    let mut wholes = (options.free_joins && size <= SMALL).then(|| targets.clone());
    let parts = cut(&initial, targets);
    wholes.take_if(|wholes| wholes.len() == parts.len());
    if options.either_strand {
        excerpt::standardize(&mut initial);
    }
    if size > SMALL {
        let mut targets = parts;
        if options.either_strand {
            excerpt::standardize(&mut targets);
            targets = turning::choose(&initial, &targets, options, watch)?.applied(&targets);
        }
        let chosen = prepared(&initial, &targets);
        drop((initial, targets));
        return solve(&chosen).map(|(_, solution)| solution);
    }
    let chooser = Chooser { sides, initial: &initial, options, size, solve };
    let mut best = chooser.best_for(parts, watch)?;
    if let Some(wholes) = wholes {
        best.take_if_shorter(chooser.best_for(wholes, watch)?);
    }
    chooser.plainest(best, plainer)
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
