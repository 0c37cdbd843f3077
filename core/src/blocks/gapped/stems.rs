//! The stretches along a guide that surely have no gap.

use rayon::prelude::*;

use crate::blocks::align::{Point, Strands};
use crate::sequence::IN_WORD;

const STRIDE: i64 = IN_WORD as i64;
/// A stem starts and ends with so many equal bases.
const EXACT: i64 = 12;
/// It goes on across mismatches unless they come close enough together to pay for two gaps. Each adds to
/// a debt, of which each equal base repays 1.
const MISMATCH: i64 = 6;
const MOST_DEBT: i64 = 21;
/// Where there is no stem for so long, a point of the guide stands for one.
const LONGEST_WINDOW: i64 = 600;
/// The same at the end of a guide.
const LONGEST_FLANK: i64 = 100;
/// A shorter stem may lie on the wrong unit of a tandem repeat. It is left out, unless that makes a window
/// of over so many bases.
const TRUSTED: i64 = 32;
const JOINED_WINDOW: i64 = 200;
/// Of the diagonals that one thread scans at a time.
const BATCH: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(super) struct Stem {
    pub(super) start: Point,
    pub(super) length: i64,
    /// The number of its guide.
    pub(super) guide: usize,
}

impl Stem {
    pub(super) fn end(self) -> Point {
        self.start.shifted(self.length)
    }
}

/// In order. The first starts where the guides do, and the last ends where they do.
pub(super) fn find(strands: Strands<'_>, guides: &[Vec<Point>]) -> Vec<Stem> {
    let ends = |points: &[Point]| [points[0], points[points.len() - 1]];
    let (start, end) = (guides[0][0], ends(&guides[guides.len() - 1])[1]);
    let mut row = Row { stems: vec![Stem { start, length: 0, guide: 0 }], end };
    for (guide, points) in guides.iter().enumerate() {
        let points = &close_up(strands, points);
        let diagonals = Vec::from_iter(points.chunk_by(|a, b| a.diagonal() == b.diagonal()));
        let scanned = diagonals.par_chunks(BATCH).map(|batch| {
            let mut stems = Vec::new();
            batch.iter().for_each(|points| scan(strands, ends(points), guide, &mut stems));
            stems
        });
        let stems = scanned.collect::<Vec<_>>().concat();
        let [first, last] = ends(points).map(|start| Stem { start, length: 0, guide });
        let is_far = |from: Point, to: Point| to.target - from.target > LONGEST_FLANK;
        if stems.first().is_none_or(|it| is_far(first.start, it.start)) {
            row.add(first);
        }
        let mut points = points.iter().map(|&start| Stem { start, length: 0, guide }).peekable();
        for stem in stems.into_iter().map(Some).chain([None]) {
            let is_before = |it: &Stem| stem.is_none_or(|next| it.start.target < next.start.target);
            while let Some(point) = points.next_if(is_before) {
                if point.start.target - row.reached().target > LONGEST_WINDOW {
                    row.add(point);
                }
            }
            stem.into_iter().for_each(|stem| row.add(stem));
        }
        if is_far(row.reached(), last.start) {
            row.add(last);
        }
    }
    row.add(Stem { start: end, length: 0, guide: guides.len() - 1 });
    row.stems
}

/// Where a guide has been cut or joined, two points on different diagonals may lie far apart. It gets a further one on
/// the diagonal that holds between them.
fn close_up(strands: Strands<'_>, points: &[Point]) -> Vec<Point> {
    let mut all = vec![points[0]];
    for &[from, to] in points.array_windows() {
        let room = from.room_to(to);
        if from.diagonal() != to.diagonal() && room > LONGEST_WINDOW {
            let unequal = |start: Point| {
                let mut count = 0;
                strands.each_unequal(start, room, |_, _| count += 1);
                count
            };
            let is_first = unequal(from) <= unequal(to.shifted(-room));
            all.push(if is_first {
                from.shifted(room - STRIDE)
            } else {
                to.shifted(STRIDE - room)
            });
        }
        all.push(to);
    }
    all
}

struct Row {
    stems: Vec<Stem>,
    end: Point,
}

impl Row {
    fn reached(&self) -> Point {
        self.stems[self.stems.len() - 1].end()
    }

    /// Adds as much of a stem as lies after the last, and before the end.
    fn add(&mut self, stem: Stem) {
        let skipped = self.reached().room_from(stem.start).max(0);
        let start = stem.start.shifted(skipped);
        let length = (stem.length - skipped).min(start.room_to(self.end));
        if length < 0 {
            return;
        }
        if let [.., before, last] = self.stems[..]
            && (1..TRUSTED).contains(&last.length)
            && start.room_from(before.end()) <= JOINED_WINDOW
        {
            self.stems.pop();
        }
        self.stems.push(Stem { start, length, ..stem });
    }
}

/// Adds the stems of one diagonal that reach between two of its points.
fn scan(strands: Strands<'_>, [from, to]: [Point; 2], guide: usize, stems: &mut Vec<Stem>) {
    let start = from.shifted(-strands.flipped().agreement(strands.flip(from), STRIDE));
    let end = to.target - start.target + strands.agreement(to, STRIDE);
    let (mut run, mut debt, mut stem_end) = (0, MOST_DEBT + 1, 0);
    // Ends the run of equal bases at a mismatch, or at the end.
    let mut stop_at = |offset: i64| {
        let length = offset - run;
        if length >= EXACT {
            match stems.last_mut().filter(|_| debt <= MOST_DEBT) {
                Some(last) => last.length += offset - stem_end,
                None => stems.push(Stem { start: start.shifted(run), length, guide }),
            }
            (debt, stem_end) = (0, offset);
        } else if offset - stem_end > LONGEST_WINDOW {
            stems.push(Stem { start: start.shifted(offset), length: 0, guide });
            (debt, stem_end) = (MOST_DEBT + 1, offset);
        }
        if debt <= MOST_DEBT {
            debt = (debt - length).max(0) + MISMATCH;
        }
        run = offset + 1;
    };
    strands.each_unequal(start, end, |offset, _| stop_at(offset));
    stop_at(end);
}
