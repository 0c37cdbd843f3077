//! Aligns two strands onwards from a point, for as long as they stay alike.
//!
//! For each number of edits it keeps how far each diagonal gets (Myers, 1986), and it gives up on
//! diagonals that fall well behind the best (Zhang and others, 2000). So the work goes with the
//! edits, and like DNA is passed at the speed of a comparison.

mod follow;

pub(crate) use self::follow::Tally;
use super::dna::{Dna, NO_BASE};
use crate::sequence::{BaseWord, IN_WORD};
use crate::synteny::Region;

/// A base that is passed on either strand scores 1. So an alignment goes on while under a third of
/// its columns are edits. Unrelated DNA needs about half.
const EDIT_COST: i32 = 6;
/// How far a diagonal may fall behind the best score. This lets it cross a gap of some 30 bases.
const DROP: i32 = 150;
/// The bases that are read at a time.
const WINDOW: i64 = 1024;
/// The bases of a quick look, and what they must score: as much as 20 equal ones.
const GLANCE: i64 = 128;
const PROMISING: i64 = 40;
/// How far it may fall behind the foremost, in bases of both strands.
const LAG: i32 = 20;
const DEAD: i32 = i32::MIN / 4;

/// A position in a target, and the one in the initial set that it lines up with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Point {
    pub(crate) target: i64,
    pub(crate) initial: i64,
}

impl Point {
    /// A limit that leaves the strands' own ends as the only ones.
    pub(super) const UNLIMITED: Self = Self { target: i64::MAX, initial: i64::MAX };

    /// Further along its diagonal.
    pub(crate) fn shifted(self, bases: i64) -> Self {
        Self { target: self.target + bases, initial: self.initial + bases }
    }

    pub(super) fn diagonal(self) -> i64 {
        self.target - self.initial
    }

    /// How far its diagonal goes before it passes another point on either strand.
    pub(crate) fn room_to(self, other: Self) -> i64 {
        (other.target - self.target).min(other.initial - self.initial)
    }

    /// How far it lies after another, on the strand on which that is further.
    pub(super) fn room_from(self, other: Self) -> i64 {
        -self.room_to(other)
    }
}

/// Two strands that are alike somewhere, read in the same direction.
#[derive(Clone, Copy)]
pub(crate) struct Strands<'a> {
    pub(crate) target: Dna<'a>,
    pub(crate) initial: Dna<'a>,
}

impl Strands<'_> {
    /// The two other strands.
    pub(crate) fn flipped(self) -> Self {
        Self { target: self.target.flipped(), initial: self.initial.flipped() }
    }

    /// The same place on those.
    pub(crate) fn flip(self, at: Point) -> Point {
        Point { target: self.target.len() - at.target, initial: self.initial.len() - at.initial }
    }

    #[inline(always)]
    fn words(&self, at: Point) -> [BaseWord; 2] {
        [self.target.word(at.target), self.initial.word(at.initial)]
    }

    /// For how many bases from a point, up to `most`, the two are equal and known.
    pub(crate) fn agreement(self, start: Point, most: i64) -> i64 {
        let first = (0..most).step_by(IN_WORD).find_map(|offset| {
            let [own, other] = self.words(start.shifted(offset));
            own.unequal(other).next().map(|place| offset + place)
        });
        first.map_or(most.max(0), |first| first.min(most))
    }

    /// Visits each of `length` places from a point at which the two differ, or one has no base. It gives the offset,
    /// and if both have a base there, the codes of the initial strand and of the target.
    #[inline]
    pub(crate) fn each_unequal(
        self,
        start: Point,
        length: i64,
        mut visit: impl FnMut(i64, Option<[u8; 2]>),
    ) {
        for offset in (0..length).step_by(IN_WORD) {
            let [own, other] = self.words(start.shifted(offset));
            for place in own.unequal(other).take_while(|&place| offset + place < length) {
                visit(offset + place, other.digit(place).zip(own.digit(place)).map(Into::into));
            }
        }
    }

    /// What lies between two points: in the initial set, and in the targets.
    pub(crate) fn regions(self, from: Point, to: Point) -> [Region; 2] {
        [self.initial.region(from.initial..to.initial), self.target.region(from.target..to.target)]
    }

    /// Up to `width` of each. What is no base gets another code on each strand, and so matches nothing.
    fn codes(self, from: Point, limit: Point, width: i64) -> [Vec<u8>; 2] {
        [
            self.target.codes(from.target..limit.target.min(from.target + width), NO_BASE),
            self.initial.codes(from.initial..limit.initial.min(from.initial + width), NO_BASE + 1),
        ]
    }

    /// `limit`, or the ends of the strands if those come first. A circle ends a lap after `start`.
    pub(super) fn within(self, start: Point, limit: Point) -> Point {
        Point {
            target: limit.target.min(start.target + self.target.room(start.target)),
            initial: limit.initial.min(start.initial + self.initial.room(start.initial)),
        }
    }

    /// How far the alignment from `start` gets with no edit, with one, and so on up to its best end.
    /// It passes `limit` on neither strand.
    pub(super) fn align(self, start: Point, limit: Point) -> Vec<Point> {
        self.align_dropping(DROP, start, limit)
    }

    /// A quick look at whether a shared word at `start` is more than chance.
    pub(super) fn is_promising(self, start: Point, limit: Point) -> bool {
        let near = Point { target: limit.target.min(start.target + GLANCE), ..limit };
        let near = Point { initial: near.initial.min(start.initial + GLANCE), ..near };
        score(start, &self.align_dropping(DROP / 3, start, near)) >= PROMISING
    }

    fn align_dropping(self, drop: i32, start: Point, limit: Point) -> Vec<Point> {
        let limit = self.within(start, limit);
        let (mut points, mut from) = (Vec::new(), start);
        let pruning = Pruning { drop, leeway: None };
        loop {
            let (furthest, ran_out) = wavefronts(self.codes(from, limit, WINDOW), pruning);
            points.pop();
            points.extend(furthest.iter().map(|&[target, initial]| Point {
                target: from.target + i64::from(target),
                initial: from.initial + i64::from(initial),
            }));
            let end = points[points.len() - 1];
            if !ran_out || end == from {
                return points;
            }
            from = end;
        }
    }
}

/// `points` are what [`Strands::align`] gave for `start`.
pub(super) fn score(start: Point, points: &[Point]) -> i64 {
    let (end, edits) = (points[points.len() - 1], points.len() as i64 - 1);
    end.target - start.target + end.initial - start.initial - i64::from(EDIT_COST) * edits
}

/// When a diagonal is given up.
#[derive(Clone, Copy)]
struct Pruning {
    /// How far it may fall behind the best score.
    drop: i32,
    /// If any, it must also keep up with the foremost, except for so many edits after the best score, in which
    /// a long gap may be crossed. That spares most of the work.
    leeway: Option<i32>,
}

/// The furthest that each number of edits gets in both strings, up to the best score; and whether
/// it stopped because a string ended.
fn wavefronts([mut a, mut b]: [Vec<u8>; 2], pruning: Pruning) -> (Vec<[i32; 2]>, bool) {
    let Pruning { drop, leeway } = pruning;
    let ends = [a.len() as i32, b.len() as i32];
    // Each ends in a word that matches nothing, so they can be compared a word at a time.
    a.extend([u8::MAX; 8]);
    b.extend([u8::MAX - 1; 8]);
    let (a, b) = (&a[..], &b[..]);
    let word = |codes: &[u8], at: i32| {
        let at = at as u32 as usize;
        u64::from_le_bytes(codes[at..at + 8].as_chunks().0[0])
    };
    let slide = |mut i: i32, mut j: i32| loop {
        match word(a, i) ^ word(b, j) {
            0 => (i, j) = (i + 8, j + 8),
            differing => break i + differing.trailing_zeros() as i32 / 8,
        }
    };
    // `front[alive.start + n]` is how far in `a` the diagonal i - j = `low + n` gets. Two dead ones flank
    // those on each side.
    let (mut low, mut alive, first) = (0, 2..3, slide(0, 0));
    let [mut front, mut next] = [(); 2].map(|()| vec![DEAD; drop as usize]);
    front[alive.start] = first;
    let mut furthest = Vec::with_capacity(drop as usize);
    furthest.push([first; 2]);
    let (mut best, mut best_edits) = (2 * first, 0);
    let ran_out = loop {
        let edits = furthest.len() as i32;
        let last = furthest[furthest.len() - 1];
        if last[0] == ends[0] || last[1] == ends[1] {
            break true;
        }
        // The most bases that a diagonal has passed in both strings, and the lowest that has.
        let mut top = (DEAD, 0);
        let must_keep_up =
            leeway.is_some_and(|it| !(2..=it).contains(&(edits - best_edits as i32)));
        let lagging = if must_keep_up { last[0] + last[1] - LAG } else { 0 };
        let (least, end) = ((best - drop + EDIT_COST * edits).max(lagging).max(0), alive.len() + 4);
        next.resize(next.len().max(end + 2), DEAD);
        let near = front[alive.start - 2..alive.end + 2].array_windows::<3>();
        for ((diagonal, near), reached) in (low - 1..).zip(near).zip(&mut next[2..end]) {
            let i = (near[0].max(near[1]) + 1).max(near[2]);
            let j = i - diagonal;
            *reached = DEAD;
            if (i as u32 <= ends[0] as u32) & (j as u32 <= ends[1] as u32) & (i + j >= least) {
                *reached = slide(i, j);
                let passed = 2 * *reached - diagonal;
                top = std::hint::select_unpredictable(passed > top.0, (passed, diagonal), top);
            }
        }
        next[end..end + 2].fill(DEAD);
        let (row, is_alive) = (&next[..end], |&i: &i32| i != DEAD);
        let Some((first, last)) = row.iter().position(is_alive).zip(row.iter().rposition(is_alive))
        else {
            break false;
        };
        (low, alive) = (low + first as i32 - 3, first..last + 1);
        std::mem::swap(&mut front, &mut next);
        furthest.push([(top.0 + top.1) / 2, (top.0 - top.1) / 2]);
        if top.0 - EDIT_COST * edits > best {
            (best, best_edits) = (top.0 - EDIT_COST * edits, edits as usize);
        }
    };
    furthest.truncate(best_edits + 1);
    (furthest, ran_out)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_counts_each_kind_of_edit_and_stops_where_the_likeness_does() {
        let a = [&b"ACGTTGCAAG"[..], b"T", b"CCATGGATCA", b"GGCTTACGTA", &[b'A'; 90]].concat();
        let b = [&b"ACGTTGCAAG"[..], b"G", b"CCATGGATCA", b"TGGCTTACGTA", &[b'C'; 90]].concat();
        let pruning = Pruning { drop: DROP, leeway: None };
        let aligned = |length: usize| wavefronts([a[..length].to_vec(), b.clone()], pruning);
        assert_eq!(aligned(a.len()), (vec![[10, 10], [21, 21], [31, 32]], false));
        assert_eq!(aligned(25), (vec![[10, 10], [21, 21], [25, 26]], true));
    }
}
