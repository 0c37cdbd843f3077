//! Takes out the segments that would be read as rearrangements, and are none that anyone asked about.
//!
//! It judges *runs*: rows of segments that only indels part. What it takes out of a record is then listed
//! as inserted there, or as an event of a tip.

use std::cmp::Reverse;
use std::ops::Range;

use super::tips::Tips;
use crate::blocks::segments::{LONGEST_ELEMENT, SHORTEST_BLOCK, Segment, Segments, Tiling};
use crate::blocks::{Census, Copies, Cover, GrowingCover, Tally, shared_kmers};
use crate::cold_sort::ColdSort;
use crate::synteny::Direction::{Left, Right};
use crate::synteny::{GenomeId, INITIAL, Link, RecordId, Region, TARGET};

/// Of DNA that lines up with nothing, this much on both sides of a run shows it to be part of more.
const EMBEDDED: u64 = 100;
/// What is left of an old transposon, such as a lone LTR, may be too changed for its words to show it as a
/// repeat. Few are longer than this.
pub(super) const LONGEST_RELIC: u64 = 700;
/// The ends of a run that has truly been turned or moved lie this near to those of its neighbours.
const CLEAN: u64 = 40;
/// Terminal repeats are sought this far on either side of an end, and must have a quarter as many k-mers
/// in common.
const TERMINAL: i64 = 400;
/// Two runs whose sources lie this close meet there.
const MEETING: i64 = 1000;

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
    tilings.iter().flat_map(|it| &it.segments).map(|it| it.regions()[INITIAL]).collect()
}

struct Run<'r, 'a> {
    segments: &'r [Segment<'a>],
    /// Of its segments in their tiling.
    indices: Range<usize>,
}

impl<'r, 'a> Run<'r, 'a> {
    fn all(tiling: &'r Tiling<'a>, claimed: &Cover) -> Vec<Self> {
        let mut start = 0;
        let rows = tiling.segments.chunk_by(|left, right| left.runs_into(right, claimed));
        let run = |segments: &'r [Segment<'a>]| {
            start += segments.len();
            Self { segments, indices: start - segments.len()..start }
        };
        rows.map(run).collect()
    }

    fn first(&self) -> &'r Segment<'a> {
        &self.segments[0]
    }

    fn last(&self) -> &'r Segment<'a> {
        &self.segments[self.segments.len() - 1]
    }

    fn link(&self) -> Link {
        let (strands, from, to) =
            (self.first().strands(), self.first().first(), self.last().last());
        Link {
            initial: strands.initial.region(from.initial..to.initial),
            target: strands.target.region(from.target..to.target),
            is_reverse: strands.initial.is_reverse,
            identity: self.tally().identity(),
        }
    }

    fn tally(&self) -> Tally {
        self.segments.iter().fold(Tally::default(), |sum, it| sum + it.tally)
    }

    /// How far apart the sources of the two lie, if they are in one record.
    fn distance_to(&self, other: &Self) -> Option<i64> {
        let [own, other] = [self, other].map(|run| run.link().initial);
        (own.record == other.record)
            .then(|| own.start.max(other.start) as i64 - own.end().min(other.end()) as i64)
    }
}

/// A run with its neighbours in the target.
struct InRow<'s, 'r, 'a> {
    run: &'s Run<'r, 'a>,
    beside: [Option<&'s Run<'r, 'a>>; 2],
}

impl InRow<'_, '_, '_> {
    /// How much of the target lies between it and each neighbour, or its record's end. It is negative for an
    /// overlap.
    fn margins(&self) -> [i64; 2] {
        let (first, last) = (self.run.first(), self.run.last());
        let after =
            self.beside[1].map_or(last.strands().target.len(), |it| it.first().first().target);
        [
            first.first().target - self.beside[0].map_or(0, |it| it.last().last().target),
            after - last.last().target,
        ]
    }

    /// What of the target no neighbour explains as well.
    fn own(&self) -> Region {
        let ([before, after], whole) =
            (self.margins().map(|it| -it.min(0) as u64), self.run.link().target);
        Region::of(whole.record, whole.start + before..whole.end().saturating_sub(after))
    }

    /// Whether it goes over the end of the run before it again, or the next run over its own.
    fn is_in_an_array(&self) -> bool {
        let repeats = |left: &Run<'_, '_>, right: &Run<'_, '_>| {
            let is_back = |[ahead, on]: [i64; 2]| ahead < EMBEDDED as i64 && on < ahead.min(0);
            left.last().steps_to(right.first()).is_some_and(is_back)
                && left.distance_to(right) < Some(0)
        };
        self.beside[0].is_some_and(|it| repeats(it, self.run))
            || self.beside[1].is_some_and(|it| repeats(self.run, it))
    }

    /// Whether it is a piece of a circle that the written end of that has cut off from its neighbour.
    fn runs_round(&self) -> bool {
        let wraps = |left: &Run<'_, '_>, right: &Run<'_, '_>| {
            let lap = left.last().strands().initial.len();
            left.last()
                .skipped(right.first())
                .is_some_and(|skipped| (skipped + lap).unsigned_abs() < CLEAN)
        };
        self.beside[0].is_some_and(|it| wraps(it, self.run))
            || self.beside[1].is_some_and(|it| wraps(self.run, it))
    }

    fn is_turned_in_place(&self, resolution: u64) -> bool {
        let is_turned =
            |other: &&Run<'_, '_>| other.link().is_reverse != self.run.link().is_reverse;
        self.meets(resolution as i64 / 2) == [true; 2]
            && self.beside.iter().flatten().all(is_turned)
    }

    fn meets(&self, reach: i64) -> [bool; 2] {
        self.beside.map(|other| {
            other.and_then(|it| self.run.distance_to(it)).is_some_and(|it| it <= reach)
        })
    }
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
            let is_stray =
                is_too_changed(it, *divergence, resolution) || is_embedded(it, claimed, resolution);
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

/// Whether it is further from its source than the genomes are apart, and so only a relative of that.
fn is_too_changed(it: &InRow<'_, '_, '_>, usual: f64, resolution: u64) -> bool {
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
        if it.meets(MEETING) == [true; 2] { 2.0 * usual + 0.05 } else { 1.3 * usual + 0.03 };
    let chance = 2.0 * (allowed / tally.bases.max(1) as f64).sqrt();
    let has_neighbours = it.beside.iter().any(Option::is_some);
    let is_settled = tally.bases >= resolution as i64 && it.meets(resolution as i64) != [false; 2];
    has_neighbours && !is_settled && tally.divergence() > allowed + chance
}

/// Whether it is the lesser part of something that only one side has there. One that lies near its source
/// must be short as well.
fn is_embedded(it: &InRow<'_, '_, '_>, claimed: &Cover, resolution: u64) -> bool {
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
    let is_far = it.meets(resolution as i64) == [false; 2];
    is_far && (is_within(in_target, EMBEDDED) || is_within(in_initial, EMBEDDED))
        || link.length() < LONGEST_RELIC
            && is_within([0, 1].map(|end| in_target[end].max(in_initial[end])), CLEAN)
}

/// Whether it has replaced a paralog by gene conversion: its neighbours align well into both its ends, and
/// lack just its length between them.
fn is_converted(it: &InRow<'_, '_, '_>, claimed: &Cover) -> bool {
    let [Some(left), Some(right)] = it.beside else { return false };
    let (steps, length) = (left.last().steps_to(right.first()), it.run.link().length() as i64);
    it.margins().iter().all(|&margin| margin <= -(EMBEDDED as i64))
        && steps.is_some_and(|[ahead, on]| on >= 0 && 4 * (ahead - on).abs() <= length)
        && left.last().runs_into(right.first(), claimed)
}

/// Whether it has moved, with the same sequence at both its ends, as an LTR retrotransposon or a composite
/// transposon has. That shows one of which there are too few copies to count.
fn has_terminal_repeats(it: &InRow<'_, '_, '_>, resolution: u64) -> bool {
    let (source, initial) = (
        it.run.first().first().initial..it.run.last().last().initial,
        it.run.first().strands().initial,
    );
    let has_moved =
        it.beside.iter().all(Option::is_some) && it.meets(resolution as i64) == [false; 2];
    let ends = [source.start, source.end]
        .map(|end| (end - TERMINAL).max(0)..(end + TERMINAL).min(initial.len()));
    has_moved
        && (2 * TERMINAL..=resolution as i64).contains(&(source.end - source.start))
        && 4 * shared_kmers(initial, ends) as i64 >= TERMINAL
}

/// Takes out what has come to the tips of a record from other tips, or has ragged ends there.
fn take_tips(tiling: &mut Tiling<'_>, tips: &Tips, claimed: &Cover, resolution: u64) -> Vec<Link> {
    let (runs, length) = (Run::all(tiling, claimed), tiling.record.len() as u64);
    let (mut marks, mut links) = (vec![false; tiling.segments.len()], Vec::new());
    let is_from_a_tip = |run: &Run<'_, '_>| tips.end_of(INITIAL, run.link().initial).is_some();
    for end in [Left, Right] {
        let mut inwards: Vec<_> = runs.iter().collect();
        if end == Right {
            inwards.reverse();
        }
        let is_in_tip = |run: &Run<'_, '_>| tips.end_of(TARGET, run.link().target) == Some(end);
        let is_arm = |run: &&Run<'_, '_>| {
            !is_from_a_tip(run) && (run.link().length() >= resolution / 2 || !is_in_tip(run))
        };
        let Some(arm) = inwards.iter().position(is_arm) else { continue };
        let mut inner = inwards[arm];
        // A tip may have grown since: all that lies beyond an arm that reaches into one is that.
        let (strand, own) = (inner.first().strands().initial, inner.link().target);
        let outer = if end == Left { inner.first().first() } else { inner.last().last() }.initial;
        let beyond = if end == Left { own.start } else { length - own.end() };
        let is_all_tip = tips.end_of(INITIAL, strand.region(outer..outer)).is_some()
            && beyond <= LONGEST_ELEMENT;
        for &run in inwards[..arm].iter().rev().filter(|run| is_all_tip || is_in_tip(run)) {
            let (left, right) = if end == Left { (run, inner) } else { (inner, run) };
            let distance = run.distance_to(inner).unwrap_or(i64::MAX);
            let goes_on =
                left.last().skipped(right.first()).is_some_and(|it| it > -(SHORTEST_BLOCK as i64));
            let is_turned = run.link().is_reverse != inner.link().is_reverse
                && (-(SHORTEST_BLOCK as i64)..MEETING).contains(&distance)
                && !tips.is_in_repeats(INITIAL, run.link().initial);
            let is_ragged =
                (right.first().first().target - left.last().last().target).unsigned_abs() >= CLEAN;
            if goes_on && distance < LONGEST_ELEMENT as i64 {
                inner = run;
            } else if !is_turned && (is_from_a_tip(run) || is_ragged) {
                marks[run.indices.clone()].fill(true);
                links.push(run.link());
            }
        }
    }
    let mut marks = marks.into_iter();
    tiling.segments.retain(|_| marks.next() == Some(false));
    links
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
        let sources = Vec::from_iter(tiling.segments.iter().map(|it| it.regions()[INITIAL]));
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
