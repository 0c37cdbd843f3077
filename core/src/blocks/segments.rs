//! Explains each target record as a row of aligned *segments*, from whole arms down to a few dozen bases.
//!
//! It goes from coarse to fine, so that what is small is judged among its neighbours:
//!
//! 1. The large chains are aligned from their anchors. An alignment stops at every breakpoint and long
//!    indel, and what it leaves of the target is a *hole*.
//! 2. `nearby` seeks each hole where its flanks come from.
//!    Then `twins` settles which of two equal copies a record's ends stand for.
//! 3. The `census` seeks the holes that are left in all of the initial set.
//!
//! Repeats that lie elsewhere than in the initial set stay holes, since no one copy is their source.

mod nearby;
mod seeds;
mod segment;
mod tiling;
mod twins;

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

pub(crate) use self::segment::Segment;
pub(crate) use self::tiling::Tiling;
pub(crate) use self::twins::inverted_repeats;
use super::align::Tally;
use super::census::{Census, Doubts, Sources};
use super::chain::Chain;
use super::cover::Cover;
use super::dna::{Assembly, Dna};
use crate::synteny::{INITIAL, Region, TARGET};

/// Each round may find what lies beside the segments of the last.
const ROUNDS: usize = 3;
/// A source that nothing else holds makes a move and no copy, so it wins if it is about as good.
const UNCLAIMED: f64 = 1.25;
/// No transposon or prophage is longer, so a stretch that is needs no census.
pub(crate) const LONGEST_ELEMENT: u64 = 100_000;
/// Of what is listed: an indel, and the stretch of a rearrangement. Such a stretch is promised from 300
/// bases, and may lose some to doubt about its ends.
pub(crate) const SHORTEST_INDEL: u64 = 50;
pub(crate) const SHORTEST_BLOCK: u64 = 200;

pub(crate) struct Segments<'s, 'a> {
    /// For each target record.
    pub(crate) tilings: Vec<Tiling<'a>>,
    /// It knows all that lies in no segment, and all that may have been moved or copied.
    pub(crate) census: Census<'s, 'a>,
    /// Over all segments of the large chains.
    pub(crate) divergence: f64,
}

/// `sides` have no circles, and `chains` are those of each target record at this resolution.
pub(crate) fn find<'s, 'a>(
    sides: &'s [Assembly<'a>; 2],
    chains: Vec<Vec<Chain<'a>>>,
    resolution: u64,
) -> Segments<'s, 'a> {
    let coarse = |(record, chains): (usize, Vec<Chain<'a>>)| {
        let mut search = HoleSearch::along(sides[TARGET].record(record), &chains);
        let tally = search.tiling.segments.iter().fold(Tally::default(), |sum, it| sum + it.tally);
        search.nearby(resolution);
        (search, tally)
    };
    let (mut searches, tallies): (Vec<_>, Vec<_>) =
        chains.into_par_iter().enumerate().map(coarse).unzip();
    let divergence = tallies.into_iter().fold(Tally::default(), |sum, it| sum + it).divergence();

    let (claimed, copied) = claims(&searches);
    let copied = Cover::from_iter(copied);
    searches.par_iter_mut().for_each(|it| twins::spread(&mut it.tiling, &claimed, &copied));
    let (claimed, mut copied) = claims(&searches);
    copied.retain(|region| region.length <= LONGEST_ELEMENT);
    let mut doubts =
        Doubts { holes: [claimed.gaps(&sides[INITIAL]), Vec::new()], others: [copied, Vec::new()] };
    searches.iter().for_each(|search| search.add_doubts(&mut doubts, &claimed, divergence));
    let (census, sources) = Census::take(sides, &doubts, divergence, resolution);

    searches.par_iter_mut().for_each(|search| {
        if search.anywhere(&sources, &claimed) {
            search.nearby(resolution);
        }
    });
    Segments { tilings: searches.into_iter().map(|it| it.tiling).collect(), census, divergence }
}

/// The edits for each base that a stretch may have, if genomes that `usual`ly have so many have both
/// inherited it.
pub(crate) fn of_orthologs(usual: f64) -> f64 {
    1.3 * usual + 0.03
}

/// What segments hold of the initial set, and what several do.
fn claims(searches: &[HoleSearch<'_>]) -> (Cover, Vec<Region>) {
    let sources = || searches.iter().flat_map(|it| it.tiling.sources());
    (sources().collect(), Cover::overlaps(sources()))
}

struct HoleSearch<'a> {
    tiling: Tiling<'a>,
    /// The holes that have been sought nearby.
    sought: FxHashSet<Range<i64>>,
}

impl<'a> HoleSearch<'a> {
    fn along(record: Dna<'a>, chains: &[Chain<'a>]) -> Self {
        let (mut found, mut reached) = (Vec::<Segment<'a>>::new(), -1);
        for chain in chains {
            for &anchor in chain.points() {
                if anchor.target <= reached {
                    continue;
                }
                let segment = match found.last_mut() {
                    Some(last) => last.go_on(chain.strands, anchor),
                    None => Some(Segment::around(chain.strands, anchor)),
                };
                reached = segment.as_ref().or(found.last()).map_or(reached, |it| it.last().target);
                found.extend(segment.filter(seeds::is_real));
            }
        }
        let mut tiling = Tiling::new(record);
        tiling.add(found.into_iter().map(|it| (it.tally.score() as f64, it)).collect());
        Self { tiling, sought: FxHashSet::default() }
    }

    fn nearby(&mut self, reach: u64) {
        for _ in 0..ROUNDS {
            let mut holes = self.tiling.holes();
            holes.retain(|hole| self.sought.insert(hole.range.clone()));
            let found = holes.par_iter().flat_map_iter(|it| nearby::search(it, reach as i64));
            if !self.tiling.add(found.collect()) {
                break;
            }
        }
    }

    /// Gives whether it found any.
    fn anywhere(&mut self, sources: &Sources<'_, 'a>, claimed: &Cover) -> bool {
        let (record, holes) = (self.tiling.record, self.tiling.holes());
        let found = holes.par_iter().flat_map_iter(|hole| {
            let region = record.region(hole.range.clone());
            let found = seeds::grow(sources.seeds(region), 3 + region.length as usize / 300);
            found.into_iter().map(|segment| {
                let source = segment.regions()[INITIAL];
                let is_free = 2 * claimed.holds(source) < source.length;
                (segment.score_in(&hole.range) * if is_free { UNCLAIMED } else { 1.0 }, segment)
            })
        });
        self.tiling.add(found.collect())
    }

    /// Adds the holes, and each row of segments that is short enough to be a mobile element. If it proves one,
    /// its source is left as a hole.
    fn add_doubts(&self, doubts: &mut Doubts, claimed: &Cover, divergence: f64) {
        let Tiling { record, segments } = &self.tiling;
        doubts.holes[TARGET]
            .extend(self.tiling.holes().into_iter().map(|it| record.region(it.range)));
        // The loss of one of two copies in tandem leaves no hole, since each neighbour holds one.
        let copies = segments.array_windows().filter_map(|[left, right]| {
            let [ahead, _] = left.steps_to(right).filter(|_| left.runs_into(right, claimed))?;
            let whole = left.strands().initial.len();
            let both =
                (left.last().initial + ahead).max(0)..(right.first().initial - ahead).min(whole);
            (ahead <= -(SHORTEST_BLOCK as i64)).then(|| left.strands().initial.region(both))
        });
        // A transposon aligns with a relative that has taken its place, until a closer source is found for that.
        let relatives = segments.iter().filter(|it| it.tally.exceeds(of_orthologs(divergence)));
        let sources = copies.chain(relatives.map(|it| it.regions()[INITIAL]));
        doubts.others[INITIAL].extend(sources.filter(|it| it.length <= LONGEST_ELEMENT));
        for row in segments.chunk_by(|left, right| left.runs_into(right, claimed)) {
            let (first, last) = (row[0].first(), row[row.len() - 1].last());
            let region = record.region(first.target..last.target);
            if region.length <= LONGEST_ELEMENT {
                doubts.others[TARGET].push(region);
                doubts.others[INITIAL]
                    .push(row[0].strands().initial.region(first.initial..last.initial));
            }
        }
    }
}
