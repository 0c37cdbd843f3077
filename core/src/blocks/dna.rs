//! The records of a genome, read on either strand and round their circles.

use std::ops::Range;

use crate::sequence::{Sequences, Stretch};
use crate::synteny::{RecordId, Region};

/// The code of each of `ACGT`, such that the complement's is 3 less it. All else is [`NO_BASE`].
pub(super) const CODES: [u8; 256] = {
    let mut codes = [NO_BASE; 256];
    let mut code = 0;
    while code < 4 {
        codes[b"ACGT"[code] as usize] = code as u8;
        code += 1;
    }
    codes
};
pub(super) const NO_BASE: u8 = 4;

/// One side's DNA.
pub(super) struct Assembly<'a> {
    records: &'a Sequences,
    forward: Vec<Dna<'a>>,
    /// Where each record starts when all are laid end to end.
    starts: Vec<u64>,
}

impl<'a> Assembly<'a> {
    /// `is_circle` is asked about each record.
    pub(super) fn new(records: &'a Sequences, is_circle: impl Fn(RecordId) -> bool) -> Self {
        let (mut forward, mut starts, mut start) = (Vec::new(), Vec::new(), 0);
        for (number, _, bases) in records.records() {
            let id = RecordId::new(number);
            let is_circle = is_circle(id) && !bases.is_empty();
            forward.push(Dna { bases, id, is_circle, is_reverse: false });
            starts.push(start);
            start += bases.len() as u64;
        }
        Self { records, forward, starts }
    }

    pub(super) fn records(&self) -> &'a Sequences {
        self.records
    }

    pub(super) fn len(&self) -> usize {
        self.forward.len()
    }

    /// In bases.
    pub(super) fn size(&self) -> u64 {
        self.records.size() as u64
    }

    #[inline]
    pub(super) fn record(&self, index: usize) -> Dna<'a> {
        self.forward[index]
    }

    pub(super) fn numbered(&self, id: RecordId) -> Dna<'a> {
        self.record(id.index())
    }

    pub(super) fn start(&self, index: usize) -> u64 {
        self.starts[index]
    }

    /// The record that holds a position of all records laid end to end, and the position in it.
    pub(super) fn locate(&self, position: u64) -> (usize, i64) {
        let index = self.starts.partition_point(|&start| start <= position) - 1;
        (index, (position - self.starts[index]) as i64)
    }
}

/// One strand of one record. A position lies between two bases, and counts those before it on this
/// strand. In a circle it may be any number: positions a lap apart are the same place.
#[derive(Clone, Copy)]
pub(super) struct Dna<'a> {
    pub(super) bases: Stretch<'a, u8>,
    pub(super) id: RecordId,
    pub(super) is_circle: bool,
    pub(super) is_reverse: bool,
}

impl Dna<'_> {
    #[inline]
    pub(super) fn len(self) -> i64 {
        self.bases.len() as i64
    }

    /// The other strand, on which position p of this one is `len() - p`.
    pub(super) fn flipped(self) -> Self {
        Self { is_reverse: !self.is_reverse, ..self }
    }

    pub(super) fn is(self, other: Self) -> bool {
        (self.id, self.is_reverse) == (other.id, other.is_reverse)
    }

    /// How many bases follow a position, going round a circle once at most.
    pub(super) fn room(self, position: i64) -> i64 {
        if self.is_circle { self.len() } else { self.len() - position }
    }

    /// `position`, moved by whole laps of a circle to lie as near to `near` as it can.
    #[inline]
    pub(super) fn nearest(self, position: i64, near: i64) -> i64 {
        if !self.is_circle || 2 * (position - near).abs() <= self.len() {
            return position;
        }
        let (lap, ahead) = (self.len(), position - near);
        position - (ahead + lap / 2).div_euclid(lap) * lap
    }

    /// The code of the base after a position. Beyond the ends of a linear record there is none.
    pub(super) fn code(self, mut position: i64) -> u8 {
        if !(0..self.len()).contains(&position) {
            if !self.is_circle {
                return NO_BASE;
            }
            position = position.rem_euclid(self.len());
        }
        if !self.is_reverse {
            return CODES[usize::from(self.bases.at(position as usize))];
        }
        match CODES[usize::from(self.bases.at((self.len() - 1 - position) as usize))] {
            NO_BASE => NO_BASE,
            code => 3 - code,
        }
    }

    /// The [`code`](Self::code) of each position of a range, with `no_base` for [`NO_BASE`].
    pub(super) fn codes(self, range: Range<i64>, no_base: u8) -> Vec<u8> {
        let known = |code: u8, flip: u8| if code == NO_BASE { no_base } else { code ^ flip };
        if range.is_empty() || range.start < 0 || range.end > self.len() {
            return range.map(|position| known(self.code(position), 0)).collect();
        }
        let start = self.region(range.clone()).start as usize;
        let mut codes = self.bases.slice(start..start + range.count()).to_vec();
        let flip = if self.is_reverse { 3 } else { 0 };
        codes.iter_mut().for_each(|base| *base = known(CODES[usize::from(*base)], flip));
        if self.is_reverse {
            codes.reverse();
        }
        codes
    }

    /// A range of this strand, as a stretch of the record as it is written.
    pub(super) fn region(self, range: Range<i64>) -> Region {
        let start = if self.is_reverse { self.len() - range.end } else { range.start };
        Region {
            record: self.id,
            start: if self.is_circle { start.rem_euclid(self.len()) } else { start } as u64,
            length: (range.end - range.start).clamp(0, self.len()) as u64,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_circle_is_read_past_its_end_on_both_strands() {
        let records = Sequences::from_iter(["AACGN", "AACGN"]);
        let assembly = Assembly::new(&records, |id| id.number() == 1);
        let read = |dna: Dna<'_>| -> Vec<u8> {
            (3..8).map(|position| b"ACGTN"[usize::from(dna.code(position))]).collect()
        };
        let (circle, line) = (assembly.record(0), assembly.record(1));
        assert_eq!([circle, circle.flipped(), line].map(read), [b"GNAAC", b"TTNCG", b"GNNNN"]);
        assert_eq!(
            circle.flipped().region(3..7),
            Region { record: RecordId::new(1), start: 3, length: 4 }
        );
        for dna in [circle, circle.flipped(), line.flipped()] {
            for range in [0..5, 1..3, 3..8, -1..2] {
                assert!(range.clone().map(|at| dna.code(at)).eq(dna.codes(range, NO_BASE)));
            }
        }
        assert_eq!((circle.nearest(1, 14), line.nearest(1, 14)), (16, 1));
    }
}
