//! Takes out the segments that would be read as rearrangements, and are none that anyone asked about.
//!
//! It judges *runs*: rows of segments that only indels part. What it takes out of a record is then listed
//! as inserted there, or as an event of a tip.

mod run;
mod strays;
mod turnover;

use std::cmp::Reverse;

use self::run::{InRow, Run};
pub(super) use self::strays::LONGEST_RELIC;
use self::strays::{has_terminal_repeats, is_converted, is_embedded, is_too_changed};
use self::turnover::take_tips;
use super::tips::Tips;
use crate::blocks::segments::{LONGEST_ELEMENT, SHORTEST_BLOCK, Segment, Segments, Tiling};
use crate::blocks::{Census, Copies, Cover, GrowingCover};
use crate::cold_sort::ColdSort;
use crate::synteny::{GenomeId, INITIAL, Link, RecordId, Region, TARGET};

/// What has been taken out, as far as it is listed otherwise than as inserted.
#[derive(Default)]
pub(super) struct Sifted {
    /// What has changed places among the tips.
    pub(super) tips: Vec<Link>,
    /// For each side, the stretches that have a relative in another place of the other, as prophages do.
    pub(super) relatives: [Cover; 2],
    /// The target's alternate contigs, with what they repeat.
    pub(super) alternates: Vec<(RecordId, Region)>,
}

/// Whether a stretch is a transposon or a like repeat, with little else.
pub(super) fn is_mobile(
    census: &Census<'_, '_>,
    side: GenomeId,
    region: Region,
    copies: Copies,
) -> bool {
    let allowed = (3 * region.length / 10).min(3000);
    region.length <= LONGEST_ELEMENT
        && census.repeated(side, region, copies) + allowed >= region.length
}

pub(super) fn claimed(tilings: &[Tiling<'_>]) -> Cover {
    tilings.iter().flat_map(Tiling::sources).collect()
}

/// Moves the runs that are `unwanted` from each tiling to its list in `taken`, and gives their links.
fn take_out<'a>(
    tilings: &mut [Tiling<'a>],
    taken: &mut [Vec<Segment<'a>>],
    unwanted: impl Fn(&InRow<'_, '_, 'a>, &Cover) -> bool,
) -> Vec<Link> {
    let (claimed, mut links) = (claimed(tilings), Vec::new());
    for (tiling, taken) in tilings.iter_mut().zip(taken) {
        let (runs, mut marks) = (Run::all(tiling, &claimed), vec![false; tiling.segments.len()]);
        for (index, run) in runs.iter().enumerate() {
            let beside = [index.checked_sub(1).map(|it| &runs[it]), runs.get(index + 1)];
            let (link, whole) = (run.link(), run.first().strands().initial.len() as u64);
            let may_go = link.target.length <= LONGEST_ELEMENT && 2 * link.initial.length < whole;
            if may_go && unwanted(&InRow { run, beside }, &claimed) {
                marks[run.indices.clone()].fill(true);
                links.push(link);
            }
        }
        let mut marks = marks.into_iter();
        taken.extend(tiling.segments.extract_if(.., |_| marks.next() == Some(true)));
    }
    links
}

pub(super) fn sift(found: &mut Segments<'_, '_>, tips: &Tips, resolution: u64) -> Sifted {
    let Segments { tilings, census, divergence } = found;
    let mut taken = vec![Vec::new(); tilings.len()];
    take_out(tilings, &mut taken, |it, _| {
        let own = it.own();
        let is_long_unit = own.length > resolution && it.is_in_an_array();
        !is_long_unit && is_mobile(census, TARGET, own, Copies::SHARED)
    });
    take_out(tilings, &mut taken, |it, _| {
        it.own().length < SHORTEST_BLOCK && !it.is_in_an_array() && !it.runs_round()
    });
    let elements = take_out(tilings, &mut taken, |it, _| has_terminal_repeats(it, resolution));
    let mut strays = Vec::new();
    // One that goes leaves its neighbour with more beside it that is unexplained.
    for _ in 0..2 {
        strays.extend(take_out(tilings, &mut taken, |it, claimed| {
            let is_turned_in_place =
                it.is_turned_in_place(resolution) && it.own().length >= LONGEST_RELIC;
            let is_stray = is_too_changed(it, *divergence, resolution)
                || is_embedded(it, claimed, *divergence, resolution);
            (is_stray || is_converted(it, claimed)) && !is_turned_in_place && !it.runs_round()
        }));
    }
    let (mut sifted, claimed_with_tips) = (Sifted::default(), claimed(tilings));
    tilings.iter_mut().for_each(|tiling| {
        sifted.tips.extend(take_tips(tiling, tips, &claimed_with_tips, resolution))
    });
    let claimed = claimed(tilings);
    tilings.iter_mut().zip(taken).for_each(|(tiling, taken)| put_back(tiling, taken, &claimed));

    strays.retain(|link| 2 * claimed.holds(link.initial) < link.initial.length);
    strays.extend(elements);
    sifted.relatives = [INITIAL, TARGET].map(|side| strays.iter().map(|it| it.on(side)).collect());
    sifted.alternates = take_alternates(tilings);
    sifted
}

/// What was taken out may lie in its own place after all, once all that stood around it has gone.
fn put_back<'a>(tiling: &mut Tiling<'a>, mut taken: Vec<Segment<'a>>, claimed: &Cover) {
    taken.cold_sort_by_key(|segment| Reverse(segment.first().target));
    let mut all: Vec<Segment<'a>> = Vec::new();
    for next in std::mem::take(&mut tiling.segments) {
        while let Some(own) = taken.pop_if(|it| it.first().target < next.first().target) {
            let (source, last) = (own.regions()[INITIAL], all.last());
            let is_between =
                last.is_some_and(|it| it.runs_into(&own, claimed)) && own.runs_into(&next, claimed);
            all.extend((is_between && 2 * claimed.holds(source) < source.length).then_some(own));
        }
        all.push(next);
    }
    tiling.segments = all;
}

/// Empties the records that only repeat a part of what longer ones hold. One that is a whole record of the
/// initial genome over again is a further copy, as of a plasmid, and stays.
fn take_alternates(tilings: &mut [Tiling<'_>]) -> Vec<(RecordId, Region)> {
    let mut order: Vec<_> = tilings.iter_mut().filter(|it| !it.segments.is_empty()).collect();
    order.cold_sort_by_key(|tiling| Reverse(tiling.record.len()));
    let (mut held, mut alternates) = (GrowingCover::default(), Vec::new());
    for tiling in order {
        let sources = Vec::from_iter(tiling.sources());
        let size = Cover::from_iter(sources.iter().copied()).size();
        let Some(longest) = tiling.segments.iter().max_by_key(|it| it.tally.bases) else {
            continue;
        };
        let is_whole = 10 * size >= 9 * longest.strands().initial.known();
        if !is_whole && 5 * sources.iter().map(|&it| held.lacks(it)).sum::<u64>() < size {
            alternates.push((tiling.record.id, longest.regions()[INITIAL]));
            tiling.segments.clear();
        } else {
            sources.into_iter().for_each(|source| held.add(source));
        }
    }
    alternates
}
