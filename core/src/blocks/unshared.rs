//! Lists the large stretches of one genome that line up with nothing in the other.

use std::ops::Range;

use super::anchors::Matches;
use super::dna::{Assembly, Dna, NO_BASE};
use crate::script::{BlockTable, Segment, Unshared};

/// `aligned` are further stretches that both sides have, though they may lie in no block.
pub(super) fn list(
    genome: &Assembly<'_>,
    table: &BlockTable,
    side: usize,
    aligned: impl Iterator<Item = Segment>,
    matches: &Matches,
) -> Vec<Unshared> {
    let in_blocks = || table.rows(side).map(|(segment, _)| segment);
    let density = |segments: &mut dyn Iterator<Item = Segment>| {
        let counts = segments.flat_map(|segment| {
            let first = genome.start(segment.record as usize - 1);
            let parts = unwrapped(genome.numbered(segment.record), segment);
            parts.map(move |it| matches.within(first + it.start as u64..first + it.end as u64))
        });
        let [found, bases] = counts.fold([0.0; 2], |a, b| [a[0] + b[0], a[1] + b[1]]);
        found / bases.max(1.0)
    };
    let like_a_repeat = (density(&mut in_blocks()) + matches.chance) / 2.0;

    let mut shared = vec![Vec::new(); genome.len()];
    for segment in in_blocks().chain(aligned) {
        shared[segment.record as usize - 1]
            .extend(unwrapped(genome.numbered(segment.record), segment));
    }
    let mut segments = Vec::new();
    for (index, shared) in shared.into_iter().enumerate() {
        let record = genome.record(index);
        let known =
            gaps(record, shared).into_iter().filter_map(|gap| known(record, gap, table.min_block));
        segments.extend(known.map(|range| record.segment(range)));
    }
    segments.sort_unstable();
    let is_repeat = |segment: Segment| density(&mut [segment].into_iter()) >= like_a_repeat;
    segments
        .into_iter()
        .map(|segment| Unshared { segment, is_repeat: is_repeat(segment) })
        .collect()
}

/// The part of a segment up to its record's end, and any part that runs on into its start.
fn unwrapped(record: Dna<'_>, segment: Segment) -> impl Iterator<Item = Range<i64>> + use<> {
    let (start, end) = (segment.start as i64, (segment.start + segment.length) as i64);
    [start..end.min(record.len()), 0..end - record.len()].into_iter().filter(|it| !it.is_empty())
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
