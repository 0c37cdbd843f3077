//! Long repeats whose two copies are all but equal, such as the inverted repeats of a plastome.
//!
//! Only its neighbours tell which copy a segment stands for, and the written end of a circle parts it from them.

use std::ops::Range;

use super::nearby::in_window;
use super::{LONGEST_ELEMENT, SHORTEST_BLOCK, Segment, Tiling};
use crate::blocks::align::Strands;
use crate::blocks::cover::{Cover, GrowingCover};
use crate::blocks::dna::Dna;
use crate::cold_sort::ColdSort;
use crate::synteny::{INITIAL, Region, TARGET};

/// The edits for each base by which two copies may differ.
const EQUAL: f64 = 0.005;
/// Of the segments of one record that are tried, and of the stretches that each is sought in.
const MOST_SEGMENTS: usize = 16;
const MOST_SOURCES: usize = 4;
/// Inverted repeats reach this near to the ends of a stretch that lies between them.
const NEAR: i64 = 500;

/// Moves the segments at a record's ends from a copy that another holds too, to an equal one that none holds.
/// Else one copy would be duplicated, and the other deleted.
pub(super) fn spread(tiling: &mut Tiling<'_>, claimed: &Cover, copied: &Cover) {
    let runs = tiling.segments.chunk_by(|a, b| a.runs_into(b, claimed));
    let (runs, all) = (Vec::from_iter(runs.map(<[_]>::len)), tiling.segments.len());
    // The outermost run may be only what the other genome's written end has cut off.
    let [first, last]: [usize; 2] = [runs.iter().take(2).sum(), runs.iter().rev().take(2).sum()];
    let outer = (0..all).filter(|&index| runs.len() > 1 && (index < first || index >= all - last));
    let is_doubled = |&index: &usize| {
        let segment = &tiling.segments[index];
        let source = segment.regions()[INITIAL];
        2 * tiling.record.len() >= segment.strands().initial.len()
            && source.length >= SHORTEST_BLOCK
            && 10 * copied.holds(source) >= 9 * source.length
    };
    let (mut taken, mut moved, mut twins) = (GrowingCover::default(), Vec::new(), Vec::new());
    for index in outer.filter(is_doubled).take(MOST_SEGMENTS) {
        let Some(twin) = unclaimed_twin(&tiling.segments[index], claimed) else { continue };
        let source = twin.regions()[INITIAL];
        if 2 * taken.lacks(source) > source.length {
            taken.add(source);
            moved.push(index);
            twins.push((twin.tally.score() as f64, twin));
        }
    }
    moved.into_iter().rev().for_each(|index| drop(tiling.segments.remove(index)));
    tiling.add(twins);
}

fn unclaimed_twin<'a>(segment: &Segment<'a>, claimed: &Cover) -> Option<Segment<'a>> {
    let (Strands { target, initial }, own) = (segment.strands(), segment.regions()[TARGET]);
    let initial = if initial.is_reverse { initial.flipped() } else { initial };
    let mut sources = claimed.gaps_in(initial.whole());
    sources.retain(|it| (9 * own.length / 10..=LONGEST_ELEMENT).contains(&it.length));
    sources.cold_sort_by_key(|it| it.length);
    let is_as_good = |twin: &Segment<'_>| {
        let found = twin.regions()[TARGET];
        10 * own.end().min(found.end()).saturating_sub(own.start.max(found.start)) >= 9 * own.length
            && twin.tally.divergence() <= segment.tally.divergence() + EQUAL
    };
    let search = |source: Region| in_window(Strands { target, initial }, range(own), range(source));
    sources.into_iter().take(MOST_SOURCES).flat_map(search).find(is_as_good)
}

fn range(region: Region) -> Range<i64> {
    region.start as i64..region.end() as i64
}

/// The two copies, if a stretch starts in one and ends in its reverse complement.
pub(crate) fn inverted_repeats(record: Dna<'_>, stretch: Region) -> Option<[Region; 2]> {
    let Range { start, end } = range(stretch);
    let (reach, least) = ((2 * NEAR).min((end - start) / 2), SHORTEST_BLOCK);
    let strands = (end <= record.len()).then_some(Strands { target: record, initial: record })?;
    let found = in_window(strands, start..start + reach, end - reach..end);
    let mut found =
        found.iter().filter(|it| it.strands().initial.is_reverse && it.tally.divergence() <= EQUAL);
    found.find_map(|segment| {
        let [right, left] = segment.regions();
        let is_outermost = range(left).start <= start + NEAR && range(right).end >= end - NEAR;
        let is_long = left.end() >= stretch.start.max(left.start) + least
            && left.end() + least <= right.start;
        (is_outermost && is_long).then_some([left, right])
    })
}
