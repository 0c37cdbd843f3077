//! The signs that a run is only a relative of its source, or a transposon of which there are few copies.

use super::run::{CLEAN, EMBEDDED, InRow, MEETING};
use crate::blocks::segments::of_orthologs;
use crate::blocks::{Cover, Tally, shared_kmers};

/// What is left of an old transposon, such as a lone LTR, may be too changed for its words to show it as a
/// repeat. Few are longer than this.
pub(in crate::calling) const LONGEST_RELIC: u64 = 700;
/// Terminal repeats are sought this far on either side of an end, and must have a quarter as many k-mers
/// in common.
const TERMINAL: i64 = 400;
/// What is one part in so many of all that two genomes share belongs to them, whatever lies around it.
const GREAT_PART: u64 = 20;

/// Whether it is further from its source than the genomes are apart, and so only a relative of that.
pub(super) fn is_too_changed(it: &InRow<'_, '_, '_>, usual: f64, resolution: u64) -> bool {
    let tally = it.run.tally();
    let long = it
        .beside
        .iter()
        .flatten()
        .map(|run| run.tally())
        .filter(|it| it.bases >= resolution as i64);
    let usual = long.map(Tally::divergence).fold(usual, f64::max);
    // Where it lies between its neighbours on both sides, its place speaks for it.
    let allowed =
        if it.meets(MEETING) == [true; 2] { 2.0 * usual + 0.05 } else { of_orthologs(usual) };
    let has_neighbours = it.beside.iter().any(Option::is_some);
    let is_settled = tally.bases >= resolution as i64 && it.meets(resolution as i64) != [false; 2];
    has_neighbours && !is_settled && tally.exceeds(allowed)
}

/// Whether it is the lesser part of something that only one side has there. One that lies near its source
/// must be short as well. A greater part will do on both sides at once, if it is more changed than is `usual`:
/// so two prophages share a module.
pub(super) fn is_embedded(
    it: &InRow<'_, '_, '_>,
    claimed: &Cover,
    usual: f64,
    resolution: u64,
) -> bool {
    if it.beside.iter().any(Option::is_none) {
        return false;
    }
    let (link, target) = (it.run.link(), it.run.first().strands().target);
    let [before, after] = it.margins().map(|margin| margin.max(0));
    let (start, end) = (link.target.start as i64, link.target.end() as i64);
    let in_target = [start - before..start, end..end + after].map(|range| target.known_in(range));
    let mut in_initial = claimed.margins(link.initial).unwrap_or_default();
    if link.is_reverse {
        in_initial.reverse();
    }
    let is_within = |[before, after]: [u64; 2], least: u64| {
        before.min(after) >= least && before + after >= link.length()
    };
    let is_module = [in_target, in_initial].iter().all(|&[before, after]| {
        before.min(after) >= EMBEDDED && 4 * (before + after) >= link.length()
    }) && it.run.tally().exceeds(3.0 * usual + 0.005);
    let is_far = it.meets(resolution as i64) == [false; 2];
    is_far
        && (is_within(in_target, EMBEDDED) || is_within(in_initial, EMBEDDED))
        && GREAT_PART * link.length() < claimed.size()
        || is_module && it.has_moved(resolution)
        || link.length() < LONGEST_RELIC
            && is_within([0, 1].map(|end| in_target[end].max(in_initial[end])), CLEAN)
}

/// Whether it has replaced a paralog by gene conversion: its neighbours align well into both its ends, and
/// lack just its length between them.
pub(super) fn is_converted(it: &InRow<'_, '_, '_>, claimed: &Cover) -> bool {
    let [Some(left), Some(right)] = it.beside else { return false };
    let (steps, length) = (left.last().steps_to(right.first()), it.run.link().length() as i64);
    it.margins().iter().all(|&margin| margin <= -(EMBEDDED as i64))
        && steps.is_some_and(|[ahead, on]| on >= 0 && 4 * (ahead - on).abs() <= length)
        && left.last().runs_into(right.first(), claimed)
}

/// Whether it has moved, with the same sequence at both its ends, as an LTR retrotransposon or a composite
/// transposon has. That shows one of which there are too few copies to count.
pub(super) fn has_terminal_repeats(it: &InRow<'_, '_, '_>, resolution: u64) -> bool {
    let (source, initial) = (
        it.run.first().first().initial..it.run.last().last().initial,
        it.run.first().strands().initial,
    );
    let ends = [source.start, source.end]
        .map(|end| (end - TERMINAL).max(0)..(end + TERMINAL).min(initial.len()));
    it.has_moved(resolution)
        && (2 * TERMINAL..=resolution as i64).contains(&(source.end - source.start))
        && 4 * shared_kmers(initial, ends) as i64 >= TERMINAL
}
