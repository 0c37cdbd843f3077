//! Aligns each row of segments that only indels part, base by base.

use rayon::prelude::*;

use super::evidence::Evidence;
use super::joints::{JointKind, Placed};
use super::shapes::Shapes;
use crate::blocks::{ChainEnd, Cover, Gapped, Point, Strands};
use crate::synteny::{Genome, GenomeId, INITIAL, Region, SIDES, TARGET};

/// An alignment that stops this near to the written end of a circle has stopped at a mismatch.
const NEAR_THE_END: i64 = 16;
/// From so many bases, what a circle has at both its ends is one indel.
const ONE_INDEL: i64 = 25;

pub(super) struct Aligned<'r, 'a> {
    pub(super) gapped: Gapped<'a>,
    /// In the order of the target.
    pub(super) segments: Vec<&'r Placed<'a>>,
}

/// Those of all records, in the order of the target. What has no block in `genomes` is left unaligned.
pub(super) fn align<'r, 'a>(
    rows: &'r [Vec<Placed<'a>>],
    evidence: &Evidence<'_, '_>,
    shapes: &Shapes,
    genomes: &[Genome; 2],
) -> Vec<Aligned<'r, 'a>> {
    let runs = rows.iter().flat_map(|row| row.split_inclusive(|it| it.joint != JointKind::Indel));
    let runs = runs.filter_map(|run| Guided::new(run.iter().collect()));
    let guided = join(runs, genomes, evidence.resolution / 2);
    let taken = SIDES.map(|side| {
        let tips = evidence.sifted.tips.iter().map(|link| link.on(side));
        guided.iter().map(|it| it.regions()[side]).chain(tips).collect()
    });
    let align = |mut guided: Guided<'r, 'a>| {
        for reach in guided.reaches(&taken, shapes) {
            guided.flip();
            guided.guides.extend(reach.map(|end| vec![end]));
        }
        if guided.strands.initial.is_reverse {
            guided.flip();
        }
        Aligned { gapped: Gapped::along(guided.strands, &guided.guides), segments: guided.segments }
    };
    let mut aligned: Vec<_> = guided.into_par_iter().map(align).collect();
    aligned.retain(|it| it.gapped.start != it.gapped.end);
    aligned
}

/// A copy of a block may go on across a jump that is shorter than `longest_gap`. Its alignment then has an indel there.
fn join<'r, 'a>(
    runs: impl Iterator<Item = Guided<'r, 'a>>,
    genomes: &[Genome; 2],
    longest_gap: u64,
) -> Vec<Guided<'r, 'a>> {
    let (mut joined, mut passed) = (Vec::<Vec<&Placed<'_>>>::new(), Vec::<Guided<'_, '_>>::new());
    let (mut last_copy, mut reached) = (None, 0);
    for run in runs {
        let Some([first, last]) = run.copies(genomes, longest_gap) else {
            passed.push(run);
            continue;
        };
        let [start, end] = run.ends();
        match joined.last_mut().filter(|_| last_copy == Some(first)) {
            Some(segments) => {
                // Of the short runs within a copy, those that are out of order are transposons in its gaps.
                for short in
                    passed.drain(..).filter(|it| it.strands.initial.is(run.strands.initial))
                {
                    let [from, to] = short.ends().map(|it| it.initial);
                    if (reached..start.initial).contains(&from.midpoint(to)) {
                        segments.extend(short.segments);
                        reached = to;
                    }
                }
                segments.extend(run.segments);
            }
            None => joined.push(run.segments),
        }
        passed.clear();
        (last_copy, reached) = (Some(last), end.initial);
    }
    joined.into_iter().filter_map(Guided::new).collect()
}

struct Guided<'r, 'a> {
    segments: Vec<&'r Placed<'a>>,
    strands: Strands<'a>,
    /// One at least.
    guides: Vec<Vec<Point>>,
}

impl<'r, 'a> Guided<'r, 'a> {
    fn new(segments: Vec<&'r Placed<'a>>) -> Option<Self> {
        let mut guides = Vec::<Vec<Point>>::new();
        for Placed { segment, start, end, .. } in &segments {
            let (mut start, mut chain) = (start.likeliest, segment.chain.clone());
            // After an insertion in a tandem array, it goes over some of the initial strand again.
            if let Some(&reached) = guides.last().and_then(|it| it.last()) {
                if start.initial < reached.initial {
                    start = Point { target: chain.target_of(reached.initial), ..reached };
                }
                start = start.shifted((-reached.room_to(start)).max(0));
            }
            if start.room_to(end.likeliest) > 0 {
                chain.start_at(start);
                chain.end_at(end.likeliest);
                let is_within =
                    |it: &&Point| start.room_to(**it) > 0 && it.room_to(end.likeliest) > 0;
                let within = chain.points().iter().filter(is_within).copied();
                guides.push([start].into_iter().chain(within).chain([end.likeliest]).collect());
            }
        }
        let strands = segments[0].segment.strands();
        (!guides.is_empty()).then_some(Self { segments, strands, guides })
    }

    fn ends(&self) -> [Point; 2] {
        let last = &self.guides[self.guides.len() - 1];
        [self.guides[0][0], last[last.len() - 1]]
    }

    fn regions(&self) -> [Region; 2] {
        let [start, end] = self.ends();
        self.strands.regions(start, end)
    }

    /// The indices of the first and of the last copy of a block that it surely gives: it has an end of the copy, or too much to lie in a gap.
    fn copies(&self, [initial, target]: &[Genome; 2], longest_gap: u64) -> Option<[usize; 2]> {
        let own = self.regions();
        let meets =
            |a: Region, b: Region| a.record == b.record && a.start < b.end() && b.start < a.end();
        let copies = target.occurrences();
        let first = copies.partition_point(|it| {
            (it.region.record, it.region.end()) <= (own[TARGET].record, own[TARGET].start)
        });
        let near = (first..).zip(&copies[first..]).take_while(|it| meets(it.1.region, own[TARGET]));
        let holds = |side: GenomeId, at: u64| (own[side].start..=own[side].end()).contains(&at);
        let mut given = near.filter(|(_, copy)| {
            let (block, at) = (initial.occurrences()[copy.block.index()].region, copy.region);
            let mut ends = [block.start, block.end()];
            ends.rotate_left(usize::from(copy.is_reverse));
            let is_part = at.end().min(own[TARGET].end()) - at.start.max(own[TARGET].start)
                >= longest_gap
                || holds(TARGET, at.start) && holds(INITIAL, ends[0])
                || holds(TARGET, at.end()) && holds(INITIAL, ends[1]);
            copy.is_reverse == self.strands.initial.is_reverse
                && meets(block, own[INITIAL])
                && is_part
        });
        let first = given.next()?.0;
        Some([first, given.last().map_or(first, |it| it.0)])
    }

    fn flip(&mut self) {
        self.guides.reverse();
        for guide in &mut self.guides {
            guide.reverse();
            guide.iter_mut().for_each(|point| *point = self.strands.flip(*point));
        }
        self.strands = self.strands.flipped();
    }

    /// How far it may go on beyond its start, as the other strands name that place, and beyond its end.
    ///
    /// Where two finished records end together, all that they have left is aligned too. The variants then make
    /// up the whole of a record that is not rearranged. `taken` is what other segments have of each side.
    fn reaches(&self, taken: &[Cover; 2], shapes: &Shapes) -> [Option<Point>; 2] {
        let ([start, end], records) = (self.ends(), [self.strands.initial, self.strands.target]);
        let is_circle = SIDES.map(|side| shapes.circles[side].contains(&records[side].id));
        let corner = self.strands.flip(Point { target: 0, initial: 0 });
        let ends = [(self.strands.flipped(), self.strands.flip(start)), (self.strands, end)];
        let left = ends.map(|(_, at)| [corner.initial - at.initial, corner.target - at.target]);
        let is_one_indel = SIDES
            .into_iter()
            .any(|side| is_circle[side] && left.iter().all(|it| it[side] >= ONE_INDEL));
        ends.map(|(strands, at)| {
            let is_free = |to: Point| {
                let regions = strands.regions(at, to);
                SIDES.into_iter().all(|side| {
                    let (range, length) = (
                        regions[side].start as i64..regions[side].end() as i64,
                        regions[side].length,
                    );
                    taken[side].holds(regions[side]) == 0 && records[side].known_in(range) == length
                })
            };
            let is_finished = shapes.drafts == [false; 2] && !is_one_indel;
            let near = at.shifted(at.room_to(corner));
            let is_round = is_circle[if near.initial == corner.initial { INITIAL } else { TARGET }];
            match () {
                () if is_finished && is_free(corner) => Some(corner),
                () if is_round && at.room_to(corner) <= NEAR_THE_END && is_free(near) => Some(near),
                () => None,
            }
            .filter(|&to| to != at)
        })
    }
}

/// Where a segment gives way to the next across an indel, as an alignment reads it.
pub(super) struct Joint {
    pub(super) end: ChainEnd,
    pub(super) start: ChainEnd,
    /// What both segments align with: of the target, and of the initial strand.
    pub(super) homology: [i64; 2],
}

impl Aligned<'_, '_> {
    /// In order.
    pub(super) fn joints(&self) -> Vec<Joint> {
        let strands = self.segments[0].segment.strands();
        let flip = |ChainEnd { sure, likeliest, furthest }| {
            let [sure, likeliest, furthest] =
                [sure, likeliest, furthest].map(|it| strands.flip(it));
            ChainEnd { sure, likeliest, furthest }
        };
        let joint = |[left, right]: &[&Placed<'_>; 2]| {
            let homology =
                left.segment.steps_to(&right.segment).unwrap_or_default().map(|step| -step);
            match strands.initial.is_reverse {
                true => Joint { end: flip(right.start), start: flip(left.end), homology },
                false => Joint { end: left.end, start: right.start, homology },
            }
        };
        let mut joints = Vec::from_iter(self.segments.array_windows().map(joint));
        joints.sort_unstable_by_key(|it| (it.end.likeliest.target, it.start.likeliest.target));
        joints
    }
}
