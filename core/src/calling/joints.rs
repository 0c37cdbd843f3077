//! Where each segment of a record gives way to the next, and whether a block goes on across that.

use super::sifting::claimed;
use crate::blocks::segments::{SHORTEST_BLOCK, Segment, Tiling};
use crate::blocks::{Chain, ChainEnd, Cover, GrowingCover, Point, Strands, Tally, joint, period};
use crate::synteny::INITIAL;
use rayon::prelude::*;

/// A shorter unit makes a minisatellite, whose growth is an insertion. A longer one is duplicated.
const SHORTEST_UNIT: i64 = 250;
/// How far the ends of two alignments may differ that stop at the same end of an array.
const RAGGED: i64 = 40;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum JointKind {
    /// The next goes on along the same strand.
    Indel,
    /// It goes over the end of this one again.
    TandemCopy,
    /// It comes from elsewhere, or there is none.
    Break,
}

pub(super) struct Placed<'a> {
    /// As far as it aligns.
    pub(super) segment: Segment<'a>,
    pub(super) start: ChainEnd,
    pub(super) end: ChainEnd,
    /// To the next segment of its record.
    pub(super) joint: JointKind,
}

/// A block's copy, before the initial genome is cut where others overlap it.
pub(super) struct Run<'a> {
    pub(super) chain: Chain<'a>,
    pub(super) tally: Tally,
}

/// The segments of each record.
pub(super) fn place(tilings: Vec<Tiling<'_>>) -> Vec<Vec<Placed<'_>>> {
    let claimed = claimed(&tilings);
    let mut rows: Vec<_> =
        tilings.into_par_iter().map(|tiling| of_record(tiling.segments, &claimed)).collect();
    share_out_repeats(&mut rows);
    rows
}

/// Where a record ends in a long repeat, as a plastome does, the one junction in its other copy must take what that
/// end leaves. So a junction moves across a repeat if one copy is else aligned twice, and the other not at all.
fn share_out_repeats(rows: &mut [Vec<Placed<'_>>]) {
    let source =
        |it: &Placed<'_>, from: Point, to: Point| it.segment.strands().regions(from, to)[INITIAL];
    let sources =
        || rows.iter().flatten().map(|it| source(it, it.start.likeliest, it.end.likeliest));
    let (twice, mut held) = (Cover::from_iter(Cover::overlaps(sources())), GrowingCover::default());
    sources().for_each(|it| held.add(it));
    for row in rows {
        for index in 1..row.len() {
            let [.., left, right] = &mut row[..=index] else { continue };
            let (end, start) = (left.end, right.start);
            let moves = [
                (
                    [end.sure, start.furthest],
                    source(left, end.sure, end.likeliest),
                    source(right, start.furthest, start.likeliest),
                ),
                (
                    [end.furthest, start.sure],
                    source(right, start.likeliest, start.sure),
                    source(left, end.likeliest, end.furthest),
                ),
            ];
            let better = moves.into_iter().find(|&([end, start], given, taken)| {
                end.target <= start.target
                    && taken.length >= SHORTEST_BLOCK
                    && 2 * twice.holds(given) > given.length
                    && 2 * held.lacks(taken) > taken.length
            });
            if let Some(([end, start], _, taken)) =
                better.filter(|_| left.joint == JointKind::Break)
            {
                (left.end.likeliest, right.start.likeliest) = (end, start);
                held.add(taken);
            }
        }
    }
}

fn of_record<'a>(segments: Vec<Segment<'a>>, claimed: &Cover) -> Vec<Placed<'a>> {
    let (mut row, mut segments) = (Vec::<Placed<'a>>::new(), segments.into_iter().peekable());
    let mut run_start = 0;
    while let Some(mut segment) = segments.next() {
        let [mut start, end] = [segment.first(), segment.last()].map(ChainEnd::exactly);
        let Some(last) = row.last_mut() else {
            run_start = segment.first().initial;
            row.push(Placed { segment, start, end, joint: JointKind::Break });
            continue;
        };
        last.joint = kind(&last.segment, &segment, run_start, claimed);
        // Several laps of a minisatellite are one insertion.
        let adds_nothing = segment.last().initial <= last.segment.last().initial + RAGGED;
        let has_sequel =
            |next: &Segment<'_>| kind(&last.segment, next, run_start, claimed) == JointKind::Indel;
        if last.joint == JointKind::Indel && adds_nothing && segments.peek().is_some_and(has_sequel)
        {
            continue;
        }
        if last.joint == JointKind::Break {
            run_start = segment.first().initial;
        }
        let to_end = last.segment.chain.approach_end(segment.first().target);
        let to_start = segment.chain.approach_start(last.segment.last().target);
        let divergence = (last.segment.tally + segment.tally).divergence();
        if let Some(ends) =
            joint([&to_end, &to_start], divergence, takes_last(&last.segment, &segment))
        {
            [last.end, start] = ends;
        }
        row.push(Placed { segment, start, end, joint: JointKind::Break });
    }
    row
}

/// Whether what two segments both align with goes to the left one, where the bases cannot tell.
///
/// The two junctions of a balanced event must share out the two copies of a repeat, whichever strand each is read
/// on. So it goes to the segment that it starts in the initial genome. If it starts both, it goes to the later copy, and
/// if it ends both, to the earlier.
fn takes_last(left: &Segment<'_>, right: &Segment<'_>) -> bool {
    let [from, to] = [(left, left.last()), (right, right.first())]
        .map(|(it, at)| it.strands().initial.region(at.initial..at.initial));
    match [left, right].map(|it| it.strands().initial.is_reverse) {
        [false, true] => from < to,
        [true, false] => from > to,
        [is_reverse, _] => is_reverse,
    }
}

/// `run_start` is where the row of segments that ends with `left` starts on its strand.
fn kind(left: &Segment<'_>, right: &Segment<'_>, run_start: i64, claimed: &Cover) -> JointKind {
    if left.runs_into(right, claimed) {
        return JointKind::Indel;
    }
    let Some(skipped) = left.skipped(right).filter(|&it| it < 0) else { return JointKind::Break };
    let (from, reached) = (right.first().initial, left.last().initial);
    if from + RAGGED < run_start || right.last().initial <= left.first().initial {
        return JointKind::Break;
    }
    let unit = period(right.strands().initial, from..reached.min(from - skipped));
    if unit < SHORTEST_UNIT { JointKind::Indel } else { JointKind::TandemCopy }
}

/// The runs of all records, each as far as it is sure. One goes on across no gap of `longest_gap`.
pub(super) fn runs<'a>(rows: &[Vec<Placed<'a>>], longest_gap: i64) -> Vec<Run<'a>> {
    let doubted = |strands: Strands<'_>, from: Point, to: Point| {
        strands.initial.region(from.initial..to.initial)
    };
    let breaks = rows
        .iter()
        .flat_map(|row| row.array_windows())
        .filter(|[it, _]| it.joint == JointKind::Break);
    let in_doubt: Cover = (breaks.flat_map(|[left, right]| {
        let (end, start) = (left.end, right.start);
        [
            doubted(left.segment.strands(), end.sure, end.furthest),
            doubted(right.segment.strands(), start.furthest, start.sure),
        ]
    }))
    .filter(|region| region.length >= SHORTEST_BLOCK)
    .collect();

    let mut runs = Vec::<Run<'a>>::new();
    for row in rows {
        for (index, placed) in row.iter().enumerate() {
            let before = index.checked_sub(1).map(|before| &row[before]);
            let at = |end: ChainEnd, joint: JointKind| {
                if joint == JointKind::Break { end.sure } else { end.likeliest }
            };
            let mut start = at(placed.start, before.map_or(JointKind::Break, |it| it.joint));
            let mut end = at(placed.end, placed.joint);
            let (mut chain, reached) =
                (placed.segment.chain.clone(), before.filter(|it| it.joint == JointKind::Indel));
            // A record that ends in a repeat at which something breaks does not show which copy that is.
            let [doubt_at_start, doubt_at_end] = in_doubt
                .at_ends(placed.segment.regions()[INITIAL], chain.strands.initial.is_reverse);
            let point = |initial: i64| Point { target: chain.target_of(initial), initial };
            if index == 0 && doubt_at_start > 0 {
                start = point(start.initial + doubt_at_start);
            }
            if index + 1 == row.len() && doubt_at_end > 0 {
                end = point(end.initial - doubt_at_end);
            }
            if let Some(reached) =
                reached.map(|it| it.end.likeliest.initial).filter(|&it| it > start.initial)
            {
                start = point(reached);
            }
            if end.target <= start.target || end.initial <= start.initial {
                continue;
            }
            chain.start_at(start);
            chain.end_at(end);
            let is_near = |run: &&mut Run<'_>| {
                let (last, steps) = (run.chain.last(), [start.target, start.initial]);
                let steps = [steps[0] - last.target, steps[1] - last.initial];
                let is_along = run.chain.strands.target.is(chain.strands.target)
                    && run.chain.strands.initial.is(chain.strands.initial);
                is_along && steps.iter().all(|step| (0..longest_gap).contains(step))
            };
            match runs.last_mut().filter(|_| reached.is_some()).filter(is_near) {
                Some(run) => {
                    run.chain.append(&chain);
                    run.tally += placed.segment.tally;
                }
                None => runs.push(Run { chain, tally: placed.segment.tally }),
            }
        }
    }
    runs
}
