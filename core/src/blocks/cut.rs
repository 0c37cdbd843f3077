//! Cuts the initial set at the ends of all chains. So chains that overlap there, as the two copies
//! of a duplication do, come to share whole blocks.

use std::ops::Range;

use super::chain::Chain;
use super::dna::{Assembly, Dna};
use crate::cold_sort::ColdSort;
use crate::synteny::{BlockId, INITIAL, Occurrence, Region};

/// Whether each copy's identity is estimated. That takes alignments, and bears on no block.
#[derive(Clone, Copy)]
pub(crate) enum Identities {
    Estimated,
    /// Each is 0.
    Skipped,
}

/// A chain, with the identity of its copies unless that is to be estimated.
pub(super) type Rated<'a> = (&'a Chain<'a>, Option<u16>);

/// A stretch of the initial set that a chain holds.
#[derive(Clone, Copy)]
pub(crate) struct Holding {
    pub(crate) block: Region,
    pub(crate) copy: Region,
    pub(crate) is_reverse: bool,
    /// Whether another chain holds it too, and this one has few anchors there. Alignment alone runs through
    /// any repeat, so it cannot show a duplication.
    pub(crate) is_doubtful: bool,
}

impl Holding {
    pub(crate) fn of(block: Region, copy: &Occurrence) -> Self {
        Self { block, copy: copy.region, is_reverse: copy.is_reverse, is_doubtful: false }
    }
}

/// The blocks in order, and their copies in no order. No block is shorter than the resolution, and each
/// copy `is_wanted`.
pub(super) fn cut<'a>(
    sides: &[Assembly<'_>; 2],
    chains: impl Iterator<Item = Rated<'a>>,
    resolution: i64,
    is_wanted: &dyn Fn(Holding) -> bool,
) -> (Vec<Region>, Vec<Occurrence>) {
    let mut chains: Vec<_> = chains.collect();
    let record = |(chain, _): &Rated<'_>| chain.strands.initial.id;
    chains.cold_sort_by_key(record);
    let (mut blocks, mut copies) = (Vec::new(), Vec::new());
    for chains in chains.chunk_by(|a, b| record(a) == record(b)) {
        let initial = sides[INITIAL].numbered(record(&chains[0]));
        let slices = slices(initial, chains, resolution);
        for (slice, mut holders) in slices.iter().zip(holders(initial, &slices, chains)) {
            holders.retain(|(_, range)| range.end - range.start >= resolution);
            let (block, is_shared) = (initial.region(slice.clone()), holders.len() > 1);
            holders.retain(|((chain, _), range)| {
                is_wanted(Holding {
                    block,
                    copy: chain.strands.target.region(range.clone()),
                    is_reverse: chain.strands.initial.is_reverse,
                    is_doubtful: is_shared && chain.anchored(range) < resolution / 4,
                })
            });
            blocks.extend((!holders.is_empty()).then_some(block));
            copies.extend(holders.into_iter().map(|((chain, identity), range)| Occurrence {
                block: BlockId::at(blocks.len() - 1),
                is_reverse: chain.strands.initial.is_reverse,
                identity:
                    identity.unwrap_or_else(|| (10_000.0 * chain.identity(&range)).round() as u16),
                region: chain.strands.target.region(range),
            }));
        }
    }
    (blocks, copies)
}

/// What a chain holds of the forward strand. It starts in the first lap.
fn held(chain: &Chain<'_>) -> Range<i64> {
    let start = chain.regions()[0].start as i64;
    start..start + chain.last().initial - chain.first().initial
}

/// The stretches between neighbouring ends of chains that reach the resolution, in order.
fn slices(initial: Dna<'_>, chains: &[Rated<'_>], resolution: i64) -> Vec<Range<i64>> {
    let ends =
        chains.iter().map(|(chain, _)| held(chain)).flat_map(|range| [range.start, range.end]);
    let mut cuts: Vec<_> =
        ends.map(|end| if initial.is_circle { end % initial.len() } else { end }).collect();
    cuts.sort_unstable();
    if initial.is_circle {
        cuts.push(cuts[0] + initial.len());
    }
    cuts.windows(2).filter(|pair| pair[1] - pair[0] >= resolution).map(|it| it[0]..it[1]).collect()
}

/// For each slice, the chains that hold it, each with its range of the target. A chain that goes
/// round a circle twice holds a slice twice.
fn holders<'a>(
    initial: Dna<'_>,
    slices: &[Range<i64>],
    chains: &[Rated<'a>],
) -> Vec<Vec<(Rated<'a>, Range<i64>)>> {
    let mut holders = vec![Vec::new(); slices.len()];
    for &(chain, identity) in chains {
        let held = held(chain);
        let target = |position: i64| match chain.strands.initial.is_reverse {
            false => chain.target_of(chain.first().initial + position - held.start),
            true => chain.target_of(chain.last().initial - (position - held.start)),
        };
        for lap in (0..held.end).step_by(initial.len() as usize) {
            let first = slices.partition_point(|slice| slice.start + lap < held.start);
            let within = slices[first..].iter().take_while(|slice| slice.end + lap <= held.end);
            for (slice, holders) in within.zip(&mut holders[first..]) {
                let ends = [slice.start, slice.end].map(|end| target(end + lap));
                holders.push(((chain, identity), ends[0].min(ends[1])..ends[0].max(ends[1])));
            }
        }
    }
    holders
}
