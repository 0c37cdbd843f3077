//! The stretches of the initial genome that several runs hold, and that have not been duplicated for all that.

use super::evidence::Evidence;
use super::joints::Run;
use super::sifting::{LONGEST_RELIC, is_mobile};
use crate::blocks::segments::{SHORTEST_BLOCK, of_orthologs};
use crate::blocks::{Copies, Cover};
use crate::synteny::{Event, EventKind, Filter, INITIAL, Region, TARGET};

/// Each as a duplication that is set apart. They are no blocks.
pub(super) fn of_repeats(runs: &[Run<'_>], evidence: &Evidence<'_, '_>) -> Vec<Event> {
    let mut sources: Vec<_> = runs.iter().map(|run| (run.chain.regions()[INITIAL], run)).collect();
    sources.sort_unstable_by_key(|it| it.0);
    let claimed = Cover::from_iter(sources.iter().map(|it| it.0));
    let (mut later, mut open, mut events) = (sources.iter().peekable(), Vec::new(), Vec::new());
    for twice in Cover::overlaps(sources.iter().map(|it| it.0)) {
        if !(SHORTEST_BLOCK..=evidence.resolution).contains(&twice.length) {
            continue;
        }
        open.extend(std::iter::from_fn(|| {
            later.next_if(|it| (it.0.record, it.0.start) < (twice.record, twice.end()))
        }));
        open.retain(|it: &&(Region, _)| it.0.record == twice.record && it.0.end() > twice.start);
        let copies = Vec::from_iter(open.iter().filter_map(|(source, run)| {
            let own = Region::of(
                twice.record,
                source.start.max(twice.start)..source.end().min(twice.end()),
            );
            Some((run.chain.copy_of(own).filter(|it| 2 * it.length >= twice.length)?, *run))
        }));
        let is_repeat = |(side, region)| {
            // If a paralog goes unexplained in turn, one of the copies is that: its number has not changed.
            is_mobile(&evidence.census, side, region, Copies::SHARED)
                || 5 * evidence.census.known_outside(side, region, &claimed) >= 2 * region.length
        };
        let is_relic = |&(copy, run): &(Region, &Run<'_>)| {
            let tally = || run.chain.tally_in(copy.start as i64..copy.end() as i64);
            copy.length < LONGEST_RELIC && tally().exceeds(of_orthologs(evidence.divergence))
        };
        let mut regions = copies.iter().map(|it| (TARGET, it.0)).chain([(INITIAL, twice)]);
        if regions.any(is_repeat) || copies.iter().any(is_relic) {
            let mut event = Event { filter: Filter::Mobile, ..Event::new(EventKind::Duplication) };
            event.initial.stretch = Some(twice);
            event.target.stretch = copies.iter().min_by_key(|it| it.1.tally.bases).map(|it| it.0);
            events.push(event);
        }
    }
    events
}
