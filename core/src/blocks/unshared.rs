//! Lists the large stretches of one genome that line up with nothing in the other.

use std::ops::Range;

use super::anchors::Matches;
use super::dna::{Assembly, Dna, NO_BASE};
use crate::script::BlockTable;
use crate::synteny::{GenomeId, Region, Unshared};

/// `aligned` are further stretches that both sides have, though they may lie in no block.
pub(super) fn list(
    genome: &Assembly<'_>,
    table: &BlockTable,
    side: GenomeId,
    aligned: impl Iterator<Item = Region>,
    matches: &Matches,
) -> Vec<Unshared> {
    let in_blocks = || table.occurrences(side).map(|it| it.region);
    let density = |regions: &mut dyn Iterator<Item = Region>| {
        let counts = regions.flat_map(|region| {
            let first = genome.start(region.record.index());
            let parts = genome.numbered(region.record).unwrapped(region);
            parts.map(move |it| matches.within(first + it.start as u64..first + it.end as u64))
        });
        let [found, bases] = counts.fold([0.0; 2], |a, b| [a[0] + b[0], a[1] + b[1]]);
        found / bases.max(1.0)
    };
    let like_a_repeat = (density(&mut in_blocks()) + matches.chance) / 2.0;

    let mut shared = vec![Vec::new(); genome.len()];
    for region in in_blocks().chain(aligned) {
        shared[region.record.index()].extend(genome.numbered(region.record).unwrapped(region));
    }
    let mut regions = Vec::new();
    for (index, shared) in shared.into_iter().enumerate() {
        let record = genome.record(index);
        let known =
            gaps(record, shared).into_iter().filter_map(|gap| known(record, gap, table.min_block));
        regions.extend(known.map(|range| record.region(range)));
    }
    regions.sort_unstable();
    let is_repeat = |region: Region| density(&mut [region].into_iter()) >= like_a_repeat;
    regions.into_iter().map(|region| Unshared { region, is_repeat: is_repeat(region) }).collect()
}

/// What the `shared` ranges leave of a record.
fn gaps(record: Dna<'_>, mut shared: Vec<Range<i64>>) -> Vec<Range<i64>> {
    shared.sort_unstable_by_key(|range| range.start);
    let start = shared.first().filter(|_| record.is_circle).map_or(0, |first| first.start);
    let (mut gaps, mut reached) = (Vec::new(), start);
    for range in shared {
        gaps.push(reached..range.start);
        reached = reached.max(range.end);
    }
    gaps.push(reached..start + record.len());
    gaps
}

/// A gap without the N at its ends, if it has `least` bases that are not N.
fn known(record: Dna<'_>, gap: Range<i64>, least: u64) -> Option<Range<i64>> {
    if gap.end - gap.start < least as i64 {
        return None;
    }
    let bases = || gap.clone().filter(|&position| record.code(position) != NO_BASE);
    bases().nth(least as usize - 1)?;
    Some(bases().next()?..bases().next_back()? + 1)
}
