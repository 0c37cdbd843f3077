//! What became of each base of the two genomes.

use crate::blocks::segments::SHORTEST_INDEL;
use crate::blocks::{Assembly, Cover, Gap, Gapped};
use crate::synteny::{BaseCounts, Comparison, GenomeId, SIDES};

/// For each side, what lies in alignments but for their long gaps.
pub(super) fn aligned(all: &[&Gapped<'_>]) -> [Cover; 2] {
    let mut parts = Vec::new();
    for gapped in all {
        let is_long = |gap: &&Gap| gap.longer() >= SHORTEST_INDEL as i64;
        let is_outer = |gap: &&Gap| gap.from == gapped.start || gap.to == gapped.end;
        let mut start = gapped.start;
        for gap in gapped.gaps.iter().filter(|gap| is_long(gap) || is_outer(gap)) {
            parts.push(gapped.strands.regions(start, gap.from));
            start = gap.to;
        }
        parts.push(gapped.strands.regions(start, gapped.end));
    }
    SIDES.map(|side| parts.iter().map(|it| it[side]).collect())
}

pub(super) fn count(
    side: GenomeId,
    comparison: &Comparison,
    whole: &Assembly<'_>,
    aligned: &Cover,
) -> BaseCounts {
    let events = comparison.events().iter().chain(comparison.one_sided());
    let stretches = events.filter(|it| !it.passes()).filter_map(|it| it.site(side).stretch);
    let apart: Cover = (stretches.flat_map(|stretch| {
        let record = whole.numbered(stretch.record);
        record.unwrapped(stretch).map(move |part| record.region(part))
    }))
    .collect();
    let rest = aligned.gaps(whole).into_iter().flat_map(|gap| apart.gaps_in(gap));
    let unshared =
        rest.map(|it| whole.numbered(it.record).known_in(it.start as i64..it.end() as i64)).sum();
    BaseCounts {
        aligned: aligned.size(),
        set_apart: whole.size() - aligned.size() - unshared,
        unshared,
    }
}
