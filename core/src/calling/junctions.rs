//! Gives junctions and stretches the ends that the bases show. Those of blocks are on the safe side.

use rustc_hash::FxHashMap;

use super::joints::{JointKind, Placed};
use crate::blocks::segments::inverted_repeats;
use crate::blocks::{Assembly, ChainEnd, Dna};
use crate::synteny::{
    Breakend, Event, EventKind, INITIAL, Junction, RecordId, Region, SIDES, TARGET,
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

/// An inversion of a stretch that ends in equal inverted repeats is one of what lies between them. Its joints
/// do not show that if an indel or the written end of a circle has stopped the alignments there.
pub(super) fn narrow_inversion(event: &mut Event, sides: &[Assembly<'_>; 2]) {
    let (EventKind::Inversion, Some(initial), Some(target)) =
        (event.kind, event.initial.stretch, event.target.stretch)
    else {
        return;
    };
    let records = [sides[INITIAL].numbered(initial.record), sides[TARGET].numbered(target.record)];
    let Some([left, right]) = inverted_repeats(records[INITIAL], initial) else { return };
    let in_target = inverted_repeats(records[TARGET], target).or_else(|| {
        // They may run over the end of a circle there.
        let lengths = [initial.end().saturating_sub(right.start), left.end() - initial.start];
        let second = target.end().checked_sub(lengths[1])? % records[TARGET].len() as u64;
        (lengths[0] + lengths[1] < target.length).then_some([
            Region { length: lengths[0], ..target },
            Region { start: second, length: lengths[1], ..target },
        ])
    });
    let Some(in_target) = in_target else { return };
    for (side, [left, right]) in SIDES.into_iter().zip([[left, right], in_target]) {
        let (site, whole) = (event.site_mut(side), records[side].len() as u64);
        let start = left.end() % whole;
        site.stretch =
            Some(Region { start, length: (right.start + whole - start) % whole, ..left });
        site.breakpoints = vec![left, right];
        site.breakpoints.sort_unstable();
    }
}
