//! Places the gaps between two stems.

use std::ops::Range;

use super::Gap;
use super::matrix::{FILLERS, Matrix};
use super::stems::Stem;
use crate::blocks::align::{Point, Strands};
use crate::blocks::dna::{Dna, NO_BASE};

/// A window takes this much of each stem, since a gap may do better a little way into it.
const MARGIN: i64 = 8;
/// How far an alignment may stray from the diagonals of two stems of one guide.
const BAND: i64 = 14;
/// The scores of a longer window would not fit their type.
const LONGEST_GUIDED: i64 = 3000;
/// From so many N, the length of a stretch is an assembler's guess.
const FEWEST_N: i64 = 10;
/// Between two guides, a side is aligned whole if it has up to this many bases. The other side is then
/// read that far from each end, and some way further.
const WHOLE: i64 = 480;
const FURTHER: i64 = 48;
/// If both are longer, only this much of their ends is. The guides have shown that no more aligns.
const ENDS: i64 = 128;
/// Unrelated stretches do not align for this long.
const CHANCE: i64 = 40;
/// Stands for the middle that is not read. It matches nothing, and is long enough that a gap must cross it.
const FILLING: i64 = 40;

pub(super) fn bridge(
    strands: Strands<'_>,
    [left, right]: &[Stem; 2],
    matrix: &mut Matrix,
    gaps: &mut Vec<Gap>,
) {
    let between = Gap { from: left.end(), to: right.start };
    if between.lengths().contains(&0) {
        return gaps.extend((between.from != between.to).then_some(between));
    }
    let margin = |stem: &Stem| MARGIN.min(stem.length / 2);
    let (from, to) = (between.from.shifted(-margin(left)), between.to.shifted(margin(right)));
    let sides = [
        Side { strand: strands.initial, range: from.initial..to.initial, unread: 0 },
        Side { strand: strands.target, range: from.target..to.target, unread: 0 },
    ];
    let (is_guided, shift) = (left.guide == right.guide, sides[0].len() - sides[1].len());
    if sides.iter().any(|it| it.strand.known_in(it.range.clone()) as i64 + FEWEST_N <= it.len()) {
        if is_guided && shift == 0 {
            return;
        }
        let Some(unknown) = shared_unknown(strands, between) else { return gaps.push(between) };
        let [start, end] =
            [unknown.from, unknown.to].map(|start| Stem { start, length: 0, guide: usize::MAX });
        bridge(strands, &[*left, start], matrix, gaps);
        gaps.push(unknown);
        return bridge(strands, &[end, *right], matrix, gaps);
    }

    let shorter = sides[0].len().min(sides[1].len());
    let is_guided = is_guided && shift.abs() <= WHOLE && shorter <= LONGEST_GUIDED;
    let read = if shorter <= WHOLE { shorter + FURTHER } else { ENDS };
    let sides = sides.map(|side| match is_guided {
        true => side,
        false => Side { unread: (side.len() - 2 * read - FILLING).max(0), ..side },
    });
    let band = is_guided.then(|| shift.min(0) - BAND..shift.max(0) + BAND);
    let point = |[initial, target]: [usize; 2]| Point {
        initial: sides[0].position(initial),
        target: sides[1].position(target),
    };
    let found = matrix.align([0, 1].map(|side| sides[side].codes(side)), band);
    let first = gaps.len();
    for [from, to] in found {
        let mut gap = Gap { from: point(from), to: point(to) };
        // A long deletion and a long insertion have the best match of their bases between them, which is chance.
        let is_long = |gap: &Gap, side: usize| gap.lengths()[side] >= CHANCE / 2;
        let is_opposite =
            |it: &Gap| [0, 1].into_iter().any(|side| is_long(it, side) && is_long(&gap, 1 - side));
        let near = gaps[first..]
            .iter()
            .position(|it| gap.from.room_from(it.to) < CHANCE && is_opposite(it));
        if let Some(earlier) = near.filter(|_| !is_guided) {
            gap.from = gaps[first + earlier].from;
            gaps.truncate(first + earlier);
        }
        gaps.push(gap);
    }
}

/// From the first N to the last, if both strands have one near each end of a gap. The bases before and after may be aligned.
fn shared_unknown(strands: Strands<'_>, Gap { from, to }: Gap) -> Option<Gap> {
    let span = |strand: Dna<'_>, range: Range<i64>| {
        let is_unknown = |at: &i64| strand.code(*at) == NO_BASE;
        let first = range.clone().take(ENDS as usize).find(is_unknown)?;
        Some(first..range.rev().take(ENDS as usize).find(is_unknown)? + 1)
    };
    let initial = span(strands.initial, from.initial..to.initial)?;
    let target = span(strands.target, from.target..to.target)?;
    Some(Gap {
        from: Point { initial: initial.start, target: target.start },
        to: Point { initial: initial.end, target: target.end },
    })
}

struct Side<'a> {
    strand: Dna<'a>,
    range: Range<i64>,
    /// By how much the filling is shorter than what it stands for, if there is any.
    unread: i64,
}

impl Side<'_> {
    fn len(&self) -> i64 {
        self.range.end - self.range.start
    }

    /// How many bases are read at each end, if there is a filling.
    fn read(&self) -> i64 {
        (self.len() - self.unread - FILLING) / 2
    }

    fn codes(&self, side: usize) -> Vec<u8> {
        let (Range { start, end }, no_base) = (self.range.clone(), NO_BASE + side as u8);
        if self.unread == 0 {
            return self.strand.codes(start..end, no_base);
        }
        let [head, tail] = [start..start + self.read(), end - self.read()..end]
            .map(|part| self.strand.codes(part, no_base));
        [head, vec![FILLERS[side]; FILLING as usize], tail].concat()
    }

    /// Of the place after so many of its codes.
    fn position(&self, codes: usize) -> i64 {
        let is_past = codes as i64 > self.read() + FILLING / 2;
        self.range.start + codes as i64 + if is_past { self.unread } else { 0 }
    }
}
