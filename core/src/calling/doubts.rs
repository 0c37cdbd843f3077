//! Sets apart the rearrangements that an assembler may have made.

use super::evidence::Evidence;
use crate::blocks::segments::SHORTEST_BLOCK;
use crate::synteny::{
    Breakend, Detail, Event, EventKind, Filter, Genome, GenomeId, INITIAL, Junction, JunctionKind,
    Named, RecordId, Region, SIDES, TARGET,
};

/// Two ends that lack this much between them were not parted by one clean break.
const UNCLEAN: u64 = 1000;

pub(super) fn judge(
    event: &mut Event,
    junctions: &[Junction],
    genomes: &[Genome; 2],
    evidence: &Evidence<'_, '_>,
) {
    let ends_a_record = |side: GenomeId, gap: Region| genomes[side][gap.record].ends_in(gap);
    // The N that stand for a telomere say nothing of what is joined to that end.
    let is_in_gap = |side, gap: Region| !ends_a_record(side, gap) && evidence.has_gap(side, gap);
    let is_doubtful = |side: GenomeId| {
        let all = &event.site(side).breakpoints;
        let in_gaps = all.iter().filter(|&&it| is_in_gap(side, it)).count();
        // Many clean breakpoints are not to be hidden for one that is not.
        in_gaps > if event.kind == EventKind::Complex { all.len() / 5 } else { 0 }
    };
    if SIDES.into_iter().any(is_doubtful) {
        event.filter = Filter::Gap;
    }
    match event.kind {
        // A long-read assembly of whole chromosomes still breaks at its rDNA, or at a centromere.
        EventKind::Fission | EventKind::Fusion => {
            let (whole, parted) = if event.kind == EventKind::Fission {
                (INITIAL, TARGET)
            } else {
                (TARGET, INITIAL)
            };
            let has_no_tip = |&gap: &Region| {
                ends_a_record(parted, gap)
                    && !evidence.tips.is_in_repeats(parted, Region { length: 0, ..gap })
            };
            let ends = &event.site(parted).breakpoints;
            let lacking = event.site(whole).breakpoints.iter().map(|it| it.length).sum::<u64>();
            if ends.iter().all(has_no_tip)
                && lacking >= UNCLEAN + ends.iter().map(|it| it.length).sum::<u64>()
            {
                event.filter = Filter::Gap;
            }
        }
        // A scaffold that only skips what other contigs have is in the right order. So is a contig that skips
        // a little, where its assembler has made a contig of a bubble.
        EventKind::Transposition if event.detail == Some(Detail::Half) => {
            let Junction { kind, ends, .. } = junctions[event.junctions[0].index()];
            let [from, to] = ends.map(Breakend::cut);
            let skips = kind == JunctionKind::JumpForward && (from < to) == ends[0].keeps_left;
            if skips && event.passes() && from.abs_diff(to) < evidence.resolution / 2 {
                event.filter = Filter::Assembly;
            }
            if skips && !event.passes() {
                (event.kind, event.detail) = (EventKind::Deletion, None);
                event.initial.stretch =
                    Some(Region::of(ends[0].record, from.min(to)..from.max(to)));
            }
        }
        // The same in a draft of the initial genome, where that contig seems to have moved into the other.
        EventKind::Complex if genomes[INITIAL].is_draft() && event.passes() => {
            let is_bubble = |[first, last]: &[Region; 2]| {
                first.record == last.record
                    && genomes[INITIAL][first.record].length < evidence.resolution / 2
                    && [first, last].iter().all(|&&gap| ends_a_record(INITIAL, gap))
            };
            let all = &event.initial.breakpoints;
            if all.len() == 3 && all.array_windows().any(is_bubble) {
                event.filter = Filter::Assembly;
            }
        }
        // An assembler ends its contigs at a repeat, and keeps one copy for all.
        EventKind::Duplication
            if genomes[INITIAL].is_draft()
                && !event.is_tandem
                && event.initial.breakpoints.iter().any(|&gap| ends_a_record(INITIAL, gap)) =>
        {
            event.filter = Filter::Gap;
        }
        EventKind::Duplication => {
            let Some(copy) = event.target.stretch else { return };
            let record = &genomes[TARGET][copy.record];
            let is_at_start =
                copy.start < SHORTEST_BLOCK || copy.end() + SHORTEST_BLOCK > record.length;
            if 10 * copy.length >= 9 * record.length
                && event.target.breakpoints.iter().all(|_| record.is_circle)
            {
                (event.detail, event.is_inverted) = (Some(Detail::Record), false);
            } else if event.junctions.is_empty() {
                // It goes on from the rest of its record as in the initial genome, and ends there.
                event.filter = Filter::Assembly;
            } else if record.is_circle && event.is_tandem && !event.is_inverted && is_at_start {
                (event.filter, event.detail) = (Filter::Assembly, Some(Detail::Overlap));
            }
        }
        _ => {}
    }
}

/// Where the block orders of the target are cut, so that the script has no step for what is set apart: at
/// the start of the block after each such junction, in order.
pub(super) fn breaks(
    named: &Named,
    target: &Genome,
    counts: impl Fn(&Event) -> bool,
) -> Vec<(RecordId, u64)> {
    let mut is_wanted = vec![None; named.junctions.len()];
    for event in named.events.iter().filter(|event| counts(event)) {
        for junction in &event.junctions {
            let known = &mut is_wanted[junction.index()];
            *known = Some(event.passes() || *known == Some(true));
        }
    }
    let unwanted = named.junctions.iter().zip(is_wanted).filter(|(_, it)| *it == Some(false));
    let next_block = |gap: Region| {
        let row = &target.occurrences()[target.row(gap.record)];
        let next = row.get(row.partition_point(|it| it.region.start < gap.start)).or(row.first())?;
        Some((gap.record, next.region.start))
    };
    let mut breaks: Vec<_> =
        unwanted.filter_map(|(junction, _)| next_block(junction.gap)).collect();
    breaks.sort_unstable();
    breaks.dedup();
    breaks
}
