//! The records of a genome, read on either strand and round their circles.

use std::ops::Range;

use crate::sequence::{BaseWord, IN_WORD, Sequences, Stretch};
use crate::synteny::{RecordId, Region};

/// The code of each of `ACGT`, such that the complement's is 3 less it. All else is [`NO_BASE`].
const CODES: [u8; 256] = {
    let mut codes = [NO_BASE; 256];
    let mut code = 0;
    while code < 4 {
        codes[b"ACGT"[code] as usize] = code as u8;
        code += 1;
    }
    codes
};
pub(crate) const NO_BASE: u8 = 4;

/// One side's DNA.
pub(crate) struct Assembly<'a> {
    records: &'a Sequences,
    forward: Vec<Dna<'a>>,
    /// Where each record starts when all are laid end to end.
    starts: Vec<u64>,
}

impl<'a> Assembly<'a> {
    /// `is_circle` is asked about each record.
    pub(crate) fn new(records: &'a Sequences, is_circle: impl Fn(RecordId) -> bool) -> Self {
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

    /// The same with only the first so many bases of each record. Those with none are out of sight.
    pub(crate) fn showing(mut self, length: impl Fn(Dna<'_>) -> usize) -> Self {
        self.forward.iter_mut().for_each(|it| it.bases = it.bases.slice(0..length(*it)));
        self
    }

    /// The bases that it shows, but for N.
    pub(crate) fn known(&self) -> u64 {
        self.forward.iter().map(|record| record.known()).sum()
    }

    /// Whether it shows all of every record.
    pub(crate) fn is_whole(&self) -> bool {
        self.forward.iter().map(|it| it.bases.len()).sum::<usize>() == self.records.size()
    }

    pub(crate) fn records(&self) -> &'a Sequences {
        self.records
    }

    pub(crate) fn len(&self) -> usize {
        self.forward.len()
    }

    /// In bases.
    pub(crate) fn size(&self) -> u64 {
        self.records.size() as u64
    }

    #[inline]
    pub(crate) fn record(&self, index: usize) -> Dna<'a> {
        self.forward[index]
    }

    pub(crate) fn numbered(&self, id: RecordId) -> Dna<'a> {
        self.record(id.index())
    }

    pub(crate) fn start(&self, index: usize) -> u64 {
        self.starts[index]
    }

    /// The record that holds a position of all records laid end to end, and the position in it.
    pub(crate) fn locate(&self, position: u64) -> (usize, i64) {
        let index = self.starts.partition_point(|&start| start <= position) - 1;
        (index, (position - self.starts[index]) as i64)
    }
}

/// One strand of one record. A position lies between two bases, and counts those before it on this
/// strand. In a circle it may be any number: positions a lap apart are the same place.
#[derive(Clone, Copy)]
pub(crate) struct Dna<'a> {
    pub(crate) bases: Stretch<'a, u8>,
    pub(crate) id: RecordId,
    pub(crate) is_circle: bool,
    pub(crate) is_reverse: bool,
}

impl<'a> Dna<'a> {
    #[inline]
    pub(crate) fn len(self) -> i64 {
        self.bases.len() as i64
    }

    /// The other strand, on which position p of this one is `len() - p`.
    pub(crate) fn flipped(self) -> Self {
        Self { is_reverse: !self.is_reverse, ..self }
    }

    pub(crate) fn is(self, other: Self) -> bool {
        (self.id, self.is_reverse) == (other.id, other.is_reverse)
    }

    /// How many bases follow a position, going round a circle once at most.
    pub(crate) fn room(self, position: i64) -> i64 {
        if self.is_circle { self.len() } else { self.len() - position }
    }

    /// `position`, moved by whole laps of a circle to lie as near to `near` as it can.
    #[inline]
    pub(crate) fn nearest(self, position: i64, near: i64) -> i64 {
        if !self.is_circle || 2 * (position - near).abs() <= self.len() {
            return position;
        }
        let (lap, ahead) = (self.len(), position - near);
        position - (ahead + lap / 2).div_euclid(lap) * lap
    }

    /// The code of the base after a position. Beyond the ends of a linear record there is none.
    pub(crate) fn code(self, mut position: i64) -> u8 {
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

    /// The bases after a position, up to the record's written end.
    #[inline(always)]
    pub(super) fn word(&self, position: i64) -> BaseWord {
        self.bases.bases_on(self.is_reverse, position as usize)
    }

    /// The [`code`](Self::code) of each position of a range, with `no_base` for [`NO_BASE`].
    pub(crate) fn codes(self, range: Range<i64>, no_base: u8) -> Vec<u8> {
        if range.is_empty() || range.start < 0 || range.end > self.len() {
            let known = |code: u8| if code == NO_BASE { no_base } else { code };
            return range.map(|position| known(self.code(position))).collect();
        }
        let length = (range.end - range.start) as usize;
        // With room for the word that an aligner adds.
        let mut codes = Vec::with_capacity(length + IN_WORD);
        for position in range.step_by(IN_WORD) {
            codes.extend_from_slice(&self.word(position).codes(no_base));
        }
        codes.truncate(length);
        codes
    }

    /// One of `ACGTN`.
    pub(crate) fn base(self, position: u64) -> char {
        b"ACGTN"[usize::from(self.code(position as i64))].into()
    }

    pub(crate) fn spell(self, range: Range<i64>) -> String {
        range.map(|position| self.base(position as u64)).collect()
    }

    /// The letters of a range within the record as it is written, ambiguity codes too.
    pub(crate) fn letters(self, range: Range<i64>) -> Stretch<'a, u8> {
        let region = self.region(range);
        let written = self.bases.slice(region.start as usize..region.end() as usize);
        if self.is_reverse { written.reversed().unwrap_or(written) } else { written }
    }

    pub(crate) fn letter(self, position: i64) -> u8 {
        self.letters(position..position + 1).at(0)
    }

    /// Whether such a range has nothing but A, C, G and T.
    pub(crate) fn has_only_bases(self, range: Range<i64>) -> bool {
        let mut has_others = false;
        self.letters(range).others(|_, _| has_others = true);
        !has_others
    }

    /// How many of its bases are not N.
    pub(crate) fn known(self) -> u64 {
        self.known_in(0..self.len())
    }

    /// The same in a range, as far as that lies within the record as it is written.
    pub(crate) fn known_in(self, range: Range<i64>) -> u64 {
        let range = range.start.clamp(0, self.len())..range.end.clamp(0, self.len());
        if range.is_empty() {
            return 0;
        }
        let region = self.region(range);
        region.length
            - self.bases.slice(region.start as usize..region.end() as usize).count_other(b'N')
                as u64
    }

    /// How many N it starts with.
    pub(crate) fn first_known(self) -> i64 {
        // The N are kept as runs, so to count them is quicker than to read them.
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = (low + high + 1) / 2;
            if self.known_in(0..middle) == 0 { low = middle } else { high = middle - 1 }
        }
        low
    }

    /// The longest run of N in a range.
    pub(crate) fn longest_gap_in(self, range: Range<i64>) -> Option<Range<i64>> {
        let (codes, mut start) = (self.codes(range.clone(), NO_BASE), range.start);
        let rows = codes.chunk_by(|a, b| (*a == NO_BASE) == (*b == NO_BASE)).filter_map(|row| {
            start += row.len() as i64;
            (row[0] == NO_BASE).then_some(start - row.len() as i64..start)
        });
        rows.max_by_key(|gap| gap.end - gap.start)
    }

    /// The part of a region up to the record's end, and any part that runs on into its start.
    pub(crate) fn unwrapped(self, region: Region) -> impl Iterator<Item = Range<i64>> + use<> {
        let (start, end) = (region.start as i64, region.end() as i64);
        [start..end.min(self.len()), 0..end - self.len()].into_iter().filter(|it| !it.is_empty())
    }

    pub(crate) fn whole(self) -> Region {
        Region::of(self.id, 0..self.len() as u64)
    }

    /// A range of this strand, as a stretch of the record as it is written.
    pub(crate) fn region(self, range: Range<i64>) -> Region {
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
