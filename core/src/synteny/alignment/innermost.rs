//! The innermost event that a place of an alignment lies in.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::cold_sort::ColdSort;
use crate::synteny::{
    Comparison, Event, EventId, EventKind, Filter, INITIAL, RecordId, Region, TARGET,
};

/// A record of the target, or with a haplotype of the target, one of the initial genome.
type Line = (Option<u32>, RecordId);

/// For each place at which that changes, the event from there on.
pub(super) struct Innermost(Vec<((Line, u64), Option<EventId>)>);

impl Innermost {
    pub(super) fn new(comparison: &Comparison) -> Self {
        let mut stretches: Vec<(Option<u32>, Region, EventId)> = Vec::new();
        // What is set apart at a tip, or as mobile, is not aligned.
        let is_aligned = |it: &&Event| !matches!(it.filter, Filter::Tip | Filter::Mobile);
        for event in comparison
            .events()
            .iter()
            .filter(is_aligned)
            .filter(|it| it.kind != EventKind::Translocation)
        {
            stretches.extend(event.target.stretch.map(|it| (None, it, event.id)));
            // Its stretch in the target is that of its first haplotype alone.
            let source = event.initial.stretch.filter(|_| event.kind != EventKind::Duplication);
            for &haplotype in event.haplotypes.iter().skip(1) {
                stretches.extend(source.map(|it| (Some(haplotype), it, event.id)));
            }
        }
        stretches.cold_sort_by_key(|it| Reverse(it.1.length));
        let mut changes = BTreeMap::new();
        for (haplotype, stretch, event) in stretches {
            let side = if haplotype.is_some() { INITIAL } else { TARGET };
            let whole = comparison[side][stretch.record].length;
            let parts = [stretch.start..stretch.end(), 0..stretch.end().saturating_sub(whole)];
            for part in parts.into_iter().filter(|part| !part.is_empty()) {
                let [start, end] =
                    [part.start, part.end].map(|at| ((haplotype, stretch.record), at));
                let after = changes.range(..=end).next_back().and_then(|(_, &event)| event);
                changes.extract_if(start..end, |_, _| true).for_each(drop);
                changes.extend([(start, Some(event)), (end, after)]);
            }
        }
        Self(changes.into_iter().collect())
    }

    #[inline]
    pub(super) fn at(
        &self,
        haplotype: u32,
        initial: (RecordId, u64),
        target: Region,
    ) -> Option<EventId> {
        let find = |haplotype: Option<u32>, (record, position)| {
            let next = self.0.partition_point(|it| it.0 <= ((haplotype, record), position));
            self.0[next.checked_sub(1)?].1
        };
        find(None, (target.record, target.start))
            .or_else(|| (haplotype > 1).then(|| find(Some(haplotype), initial))?)
    }
}
