//! Reads and compares consecutive symbols of packed DNA, a word at a time.

use std::ops::Range;

use super::runs::{SPAN, SymbolRun};
use super::word::reverse_complement;
use super::{BaseWord, IN_WORD, Packed};

/// Offsets count from its start. Where a method takes `is_reverse`, they count along that strand.
#[derive(Clone, Copy)]
pub(crate) struct PackedSlice<'a> {
    packed: &'a Packed,
    start: usize,
    end: usize,
}

impl<'a> PackedSlice<'a> {
    #[inline]
    pub(super) fn new(packed: &'a Packed) -> Self {
        Self { packed, start: 0, end: packed.len }
    }

    #[inline]
    pub(crate) fn len(self) -> usize {
        self.end - self.start
    }

    #[inline]
    pub(crate) fn slice(self, range: Range<usize>) -> Self {
        assert!(range.start <= range.end && range.end <= self.len(), "a slice is out of range");
        Self { start: self.start + range.start, end: self.start + range.end, ..self }
    }

    #[inline]
    pub(crate) fn at(self, offset: usize) -> u8 {
        assert!(offset < self.len(), "an offset is out of range");
        self.packed.at(self.start + offset)
    }

    /// The symbol at `offset` if it is no base. That is known with no read of the digits.
    #[inline]
    pub(crate) fn other_at(self, offset: usize) -> Option<u8> {
        assert!(offset < self.len(), "an offset is out of range");
        self.packed.runs.symbol_at(self.start + offset)
    }

    /// The digits from `offset` on. Those past the slice's end mean nothing.
    #[inline(always)]
    pub(super) fn word_on(self, is_reverse: bool, offset: usize) -> u64 {
        if !is_reverse {
            return self.packed.word(self.start + offset);
        }
        reverse_complement(self.packed.word_before(self.end - offset))
    }

    /// The symbols from `offset` on, which is within the slice.
    #[inline(always)]
    pub(crate) fn bases_on(self, is_reverse: bool, offset: usize) -> BaseWord {
        let count = IN_WORD.min(self.len() - offset);
        let start = if is_reverse { self.end - offset - count } else { self.start + offset };
        let mut unknown = BaseWord::from_on(count);
        if !self.packed.runs.is_clear(start) {
            unknown |= (Self { start, end: start + count, ..self }).in_runs(is_reverse);
        }
        BaseWord { digits: self.word_on(is_reverse, offset), unknown }
    }

    /// For a slice of one word, the low bit of each digit that lies in a run.
    #[cold]
    fn in_runs(self, is_reverse: bool) -> u64 {
        let runs = self.runs_on(is_reverse);
        runs.fold(0, |all, (run, _)| {
            all | BaseWord::from_on(run.start) & !BaseWord::from_on(run.end)
        })
    }

    #[inline]
    pub(crate) fn has_only_bases(self) -> bool {
        self.whole_runs().is_empty()
    }

    #[inline]
    fn whole_runs(self) -> &'a [SymbolRun] {
        self.packed.runs.meeting(self.start..self.end)
    }

    /// The offsets and the symbol of each run, in order. No symbol is complemented.
    #[inline]
    pub(crate) fn runs_on(self, is_reverse: bool) -> impl Iterator<Item = (Range<usize>, u8)> {
        let runs = self.whole_runs();
        (0..runs.len()).map(move |n| {
            let run = runs[if is_reverse { runs.len() - 1 - n } else { n }];
            let (start, end) = (run.start.max(self.start), run.end.min(self.end));
            match is_reverse {
                true => (self.end - end..self.end - start, run.symbol),
                false => (start - self.start..end - self.start, run.symbol),
            }
        })
    }

    /// Adds its symbols to `out`. `other` gives what to add for the symbol of each run.
    pub(crate) fn unpack<S: Copy + From<u8>>(
        self,
        is_reverse: bool,
        other: impl Fn(u8) -> S,
        out: &mut Vec<S>,
    ) {
        let first = out.len();
        let spellings = &*self.packed.spellings;
        out.resize(first + self.len().next_multiple_of(IN_WORD), S::from(0));
        for (number, word) in out[first..].as_chunks_mut::<IN_WORD>().0.iter_mut().enumerate() {
            let bytes = self.word_on(is_reverse, number * IN_WORD).to_be_bytes();
            for (four, byte) in word.as_chunks_mut::<4>().0.iter_mut().zip(bytes) {
                let [a, b, c, d] = spellings[usize::from(byte)];
                *four = [a.into(), b.into(), c.into(), d.into()];
            }
        }
        out.truncate(first + self.len());
        for (range, symbol) in self.runs_on(is_reverse) {
            out[first..][range].fill(other(symbol));
        }
    }

    /// The first offset of a symbol that `is_wanted`, which is asked about the forward strand.
    pub(crate) fn position(
        self,
        is_reverse: bool,
        is_wanted: impl Fn(u8) -> bool,
    ) -> Option<usize> {
        if !(0..4).any(|digit| is_wanted(self.packed.base(digit))) {
            return self.runs_on(is_reverse).find(|run| is_wanted(run.1)).map(|run| run.0.start);
        }
        let mut symbols = (0..self.len()).map(|offset| self.at(offset));
        if is_reverse { symbols.rev().position(is_wanted) } else { symbols.position(is_wanted) }
    }

    /// How many symbols agree from the start of both on. They must read their bases alike.
    #[inline]
    pub(crate) fn common_prefix(self, other: Self) -> usize {
        self.agreement::<false>(other)
    }

    /// The same from their ends backwards.
    #[inline]
    pub(crate) fn common_suffix(self, other: Self) -> usize {
        self.agreement::<true>(other)
    }

    #[inline]
    fn agreement<const BACKWARDS: bool>(self, other: Self) -> usize {
        let (most, mut done) = (self.len().min(other.len()), 0);
        while done < most {
            let size = SPAN.min(most - done);
            let [a, b] = [self, other].map(|it| match BACKWARDS {
                true => Self { start: it.end - done - size, end: it.end - done, ..it },
                false => Self { start: it.start + done, end: it.start + done + size, ..it },
            });
            let mut same = a.same_digits::<BACKWARDS>(b);
            if !(a.packed.runs.is_clear(a.start) && b.packed.runs.is_clear(b.start)) {
                same = same.min(a.same_runs(b, BACKWARDS));
            }
            done += same;
            if same < size {
                break;
            }
        }
        done
    }

    /// Both are equally long.
    #[inline]
    fn same_digits<const BACKWARDS: bool>(self, other: Self) -> usize {
        let word = |it: Self, offset: usize| match BACKWARDS {
            true => it.packed.word_before(it.end - offset),
            false => it.packed.word(it.start + offset),
        };
        let mut done = 0;
        while done < self.len() {
            let differing = word(self, done) ^ word(other, done);
            if differing != 0 {
                let bits =
                    if BACKWARDS { differing.trailing_zeros() } else { differing.leading_zeros() };
                return self.len().min(done + bits as usize / 2);
            }
            done += IN_WORD;
        }
        self.len()
    }

    /// How far both have the same runs. They are equally long.
    fn same_runs(self, other: Self, is_reverse: bool) -> usize {
        let (mut own, mut others) = (self.runs_on(is_reverse), other.runs_on(is_reverse));
        loop {
            return match (own.next(), others.next()) {
                (None, None) => self.len(),
                (Some(a), Some(b)) if a == b => continue,
                (Some(a), Some(b)) if (a.0.start, a.1) == (b.0.start, b.1) => a.0.end.min(b.0.end),
                (Some(a), Some(b)) => a.0.start.min(b.0.start),
                (Some(run), None) | (None, Some(run)) => run.0.start,
            };
        }
    }
}
