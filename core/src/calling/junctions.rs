//! Gives junctions and stretches the ends that the bases show. Those of blocks are on the safe side.

use rustc_hash::FxHashMap;

use super::joints::{JointKind, Placed};
use crate::blocks::segments::{SHORTEST_BLOCK, Segment};
use crate::blocks::{Assembly, ChainEnd, Dna, Point, Strands};
use crate::synteny::{
    Breakend, Event, EventKind, Genome, INITIAL, Junction, RecordId, Region, SIDES, TARGET,
};

/// Of the bases at a junction that are spelled out.
const MOST_INSERTED: i64 = 1000;
/// A wider doubt is a repeat, which is left out of the stretches on both sides of it.
const MOST_SHIFT: u64 = 30;

/// Moves the ends of a junction from those of its blocks to those of their alignments.
pub(super) fn refine(junction: &mut Junction, row: &[Placed<'_>]) {
    let gap = junction.gap.start as i64..junction.gap.end() as i64;
    let from = row.partition_point(|it| it.end.likeliest.target < gap.start);
    let within = row[from..].array_windows().take_while(|[it, _]| it.end.sure.target <= gap.end);
    let [Some([left, right]), None] = ({
        let mut joints = within.filter(|[it, _]| it.joint != JointKind::Indel);
        [joints.next(), joints.next()]
    }) else {
        return;
    };
    let breakend = |strand: Dna<'_>, end: ChainEnd, is_left: bool| {
        let last = if is_left { end.sure.initial - 1 } else { end.sure.initial };
        let position = strand.region(last..last + 1).start;
        Breakend {
            record: strand.id,
            position,
            keeps_left: is_left != strand.is_reverse,
            slack: end.furthest.initial.abs_diff(end.sure.initial),
        }
    };
    let ends = [
        breakend(left.segment.strands().initial, left.end, true),
        breakend(right.segment.strands().initial, right.start, false),
    ];
    let is_same = |(new, old): (&Breakend, &Breakend)| {
        (new.record, new.keeps_left) == (old.record, old.keeps_left)
    };
    if ends.iter().zip(&junction.ends).all(is_same) {
        let (target, between) = (
            left.segment.strands().target,
            left.end.likeliest.target..right.start.likeliest.target,
        );
        junction.ends = ends;
        junction.gap = target.region(left.end.sure.target..right.start.sure.target);
        if between.end - between.start <= MOST_INSERTED
            && target.known_in(between.clone()) as i64 == between.end - between.start
        {
            junction.inserted = target.spell(between);
        }
    }
}

/// Moves the ends of stretches from where they surely are to where they most likely are.
pub(super) fn settle_stretches(events: &mut [Event], rows: &[Vec<Placed<'_>>]) {
    let mut likeliest: [FxHashMap<(RecordId, u64), u64>; 2] = Default::default();
    for [left, right] in
        rows.iter().flat_map(|row| row.array_windows()).filter(|it| it[0].joint == JointKind::Break)
    {
        for (strands, end) in
            [(left.segment.strands(), left.end), (right.segment.strands(), right.start)]
        {
            let initial = [end.sure, end.likeliest]
                .map(|it| strands.initial.region(it.initial..it.initial).start);
            let target = [end.sure, end.likeliest].map(|it| it.target as u64);
            for (side, record, [from, to]) in
                [(INITIAL, strands.initial.id, initial), (TARGET, strands.target.id, target)]
            {
                likeliest[side].extend(
                    (1..=MOST_SHIFT).contains(&from.abs_diff(to)).then_some(((record, from), to)),
                );
            }
        }
    }
    for event in events {
        for side in SIDES {
            if let Some(stretch) = &mut event.site_mut(side).stretch {
                let settled =
                    |end: u64| likeliest[side].get(&(stretch.record, end)).copied().unwrap_or(end);
                *stretch =
                    Region::of(stretch.record, settled(stretch.start)..settled(stretch.end()));
            }
        }
    }
}

/// No alignment runs over the written end of a circle, and a plastome's is just where one of its inverted
/// repeats starts. So an inversion that breaks there is narrowed to what lies between any such repeats.
pub(super) fn narrow_at_origin(
    event: &mut Event,
    genomes: &[Genome; 2],
    sides: &[Assembly<'_>; 2],
) {
    let is_at_origin = |side| {
        event.site(side).breakpoints.iter().any(|gap: &Region| {
            let record = &genomes[side][gap.record];
            record.is_circle && (gap.start == 0 || gap.end() >= record.length)
        })
    };
    if event.kind != EventKind::Inversion || !SIDES.into_iter().any(is_at_origin) {
        return;
    }
    let inner = SIDES.map(|side| {
        let stretch = event.site(side).stretch?;
        between_inverted_repeats(sides[side].numbered(stretch.record), stretch)
    });
    let [Some(initial), Some(target)] = inner else { return };
    for (side, inner) in SIDES.into_iter().zip([initial, target]) {
        let site = event.site_mut(side);
        let Some(outer) = site.stretch.replace(inner) else { continue };
        let repeats = [outer.start..inner.start, inner.end()..outer.end()];
        site.breakpoints = repeats.map(|it| Region::of(inner.record, it)).into();
    }
}

/// If the two ends of a stretch are each other's reverse complement.
fn between_inverted_repeats(record: Dna<'_>, stretch: Region) -> Option<Region> {
    let (start, end) = (stretch.start as i64, stretch.end() as i64);
    let outermost =
        (end <= record.len()).then_some(Point { target: start, initial: record.len() - end })?;
    let innermost =
        Segment::around(Strands { target: record, initial: record.flipped() }, outermost).last();
    let (inner, least) =
        (innermost.target..record.len() - innermost.initial, SHORTEST_BLOCK as i64);
    (inner.start - start >= least && inner.end - inner.start >= least).then(|| record.region(inner))
}
