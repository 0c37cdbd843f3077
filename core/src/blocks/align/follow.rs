//! Follows two strands for as long as they stay alike, however far that is.
//!
//! Most of the way needs no gap, and is passed a packed word at a time. Wavefronts take over only
//! where that fails, and hand back as soon as they are on a diagonal that matches again.

use std::ops::{Add, AddAssign};

use super::{EDIT_COST, Point, Pruning, Strands, wavefronts};
use crate::blocks::dna::NO_BASE;
use crate::sequence::IN_WORD;
use crate::vector::widest;

const STRIDE: i64 = IN_WORD as i64;
/// How far the score along a diagonal may fall, where a match adds 1 and a mismatch takes 2.
const GLIDE_DROP: i64 = 30;
/// What it takes of that to cross a run of N, so that some bases must match beyond it.
const CROSSING: i64 = 14;
/// A longer run ends the alignment, since a contig may belong there.
const LONGEST_CROSSED: i64 = 1000;
/// The bases in which a gap is first sought, and then if that fails.
const NEAR: i64 = 96;
const FAR: i64 = 320;
/// How far a diagonal may fall behind in those two looks. They allow gaps of 8 and 20.
const DROPS: [i32; 2] = [40, 100];
/// An alignment is past its obstacle once it has come this far, and ends in so many matches.
const PAST: i32 = 48;
const ON_TRACK: i32 = 10;

/// How many bases were compared, and the edits among them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub(crate) bases: i64,
    pub(crate) edits: i64,
}

impl Tally {
    /// Above 0 for what is more alike than chance makes DNA. An equal base adds 2.
    pub(crate) fn score(self) -> i64 {
        2 * self.bases - i64::from(EDIT_COST) * self.edits
    }

    /// As an occurrence has it.
    pub(crate) fn identity(self) -> u16 {
        (10_000.0 * (1.0 - self.divergence())).round() as u16
    }

    /// Whether it has more edits for each base than `allowed`, and not by chance.
    pub(crate) fn exceeds(self, allowed: f64) -> bool {
        self.divergence() > allowed + 2.0 * (allowed / self.bases.max(1) as f64).sqrt()
    }

    /// The edits for each base.
    pub(crate) fn divergence(self) -> f64 {
        self.edits as f64 / self.bases.max(1) as f64
    }
}

impl Add for Tally {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { bases: self.bases + other.bases, edits: self.edits + other.edits }
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Strands<'_> {
    /// Points along the alignment from `start`, which is the first, to its best end. Between two that
    /// lie on different diagonals there are few bases. It passes `limit` on neither strand, and crosses
    /// a short run of N only where that is as long as what it stands for.
    pub(in crate::blocks) fn follow(self, start: Point, limit: Point) -> (Vec<Point>, Tally) {
        let limit = self.within(start, limit);
        let (mut points, mut tally, mut at) = (vec![start], Tally::default(), start);
        loop {
            let from = at;
            let (passed, along) = widest(
                #[inline(always)]
                || self.glide(at, limit),
            );
            at = at.shifted(passed);
            points.extend((passed > 0).then_some(at));

            let (steps, edits, goes_on) = self.bridge(at, limit);
            at = Point { target: at.target + steps[0], initial: at.initial + steps[1] };
            points.extend((steps != [0, 0]).then_some(at));
            tally += along + Tally { bases: steps[0].min(steps[1]), edits };

            let is_at_n =
                || self.target.code(at.target).max(self.initial.code(at.initial)) == NO_BASE;
            if at == from || !goes_on && !is_at_n() {
                return (points, tally);
            }
        }
    }

    /// Whether the words before and after a point match well enough to be worth following.
    pub(in crate::blocks) fn looks_alike(self, at: Point) -> bool {
        let matches = |strands: Self, at: Point| {
            let [own, other] = strands.words(at);
            let [known, differing] = own.compare(other);
            known - differing
        };
        // A seed takes up a quarter of these, and by chance a quarter of the others match.
        matches(self, at) + matches(self.flipped(), self.flip(at)) >= 36
    }

    /// How far the diagonal of `start` is safe to take with no gap. That leaves out its last good word,
    /// in which an indel may lie already.
    #[inline(always)]
    fn glide(self, start: Point, limit: Point) -> (i64, Tally) {
        let room = start.room_to(limit);
        let (mut score, mut best, mut tally) = (0, 0, Tally::default());
        let mut safe = (0, tally);
        for offset in (0..room - STRIDE + 1).step_by(IN_WORD) {
            let [own, other] = self.words(start.shifted(offset));
            let [bases, edits] = own.compare(other).map(i64::from);
            if bases < STRIDE {
                score = score.min(best - CROSSING);
            }
            score += bases - 3 * edits;
            if score > best {
                (best, safe) = (score, (offset + i64::from(own.first_known(other)), tally));
            } else if score < best - GLIDE_DROP || offset - safe.0 > LONGEST_CROSSED {
                break;
            }
            tally += Tally { bases, edits };
        }
        safe
    }

    /// Aligns with gaps. Gives the bases that it passes in the target and in the initial strand, the
    /// edits, and whether the likeness may go on.
    fn bridge(self, start: Point, limit: Point) -> ([i64; 2], i64, bool) {
        let attempt = |width: i64, drop: i32| {
            let codes = self.codes(start, limit, width);
            let has_more = codes.iter().all(|it| it.len() as i64 == width);
            let (furthest, ran_out) = wavefronts(codes, Pruning { drop, leeway: Some(drop / 5) });
            let is_on_track = |&edits: &usize| {
                let before = edits.checked_sub(1).map_or(0, |fewer| furthest[fewer][0] + 1);
                furthest[edits][0] >= PAST.max(before + ON_TRACK)
            };
            let on_track = (0..furthest.len()).rfind(is_on_track).filter(|_| ran_out);
            let edits = on_track.unwrap_or(furthest.len() - 1);
            let bridge = (furthest[edits].map(i64::from), edits as i64, ran_out && has_more);
            (bridge, on_track.is_some())
        };
        match attempt(NEAR, DROPS[0]) {
            (bridge @ (.., true), true) => bridge,
            _ => {
                let ((steps, edits, goes_on), is_on_track) = attempt(FAR, DROPS[1]);
                (steps, edits, goes_on || is_on_track)
            }
        }
    }
}
