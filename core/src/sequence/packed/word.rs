//! Some bases in one machine word.

use super::IN_WORD;

/// [`IN_WORD`] symbols in a row, to be compared at once.
#[derive(Clone, Copy)]
pub(crate) struct BaseWord {
    pub(in crate::sequence) digits: u64,
    /// Has the low bit of each digit that stands for no base.
    pub(in crate::sequence) unknown: u64,
}

impl BaseWord {
    /// The low bits of all digits but the first `count`.
    #[inline(always)]
    pub(in crate::sequence) fn from_on(count: usize) -> u64 {
        0x5555_5555_5555_5555_u64.unbounded_shr(2 * count as u32)
    }

    /// In how many places both have a base, and in how many of those they differ.
    #[inline(always)]
    pub(crate) fn compare(self, other: Self) -> [u32; 2] {
        let known = Self::from_on(0) & !(self.unknown | other.unknown);
        let differing = self.digits ^ other.digits;
        [known.count_ones(), ((differing | differing >> 1) & known).count_ones()]
    }

    /// In order, the places in which the two differ, or one has no base.
    #[inline(always)]
    pub(crate) fn unequal(self, other: Self) -> impl Iterator<Item = i64> {
        let differing = self.digits ^ other.digits;
        let mut marks =
            (differing | differing >> 1 | self.unknown | other.unknown) & Self::from_on(0);
        std::iter::from_fn(move || {
            let bit = marks.checked_ilog2()?;
            marks ^= 1 << bit;
            Some(i64::from(31 - bit / 2))
        })
    }

    /// That of one place, if it has a base there.
    #[inline(always)]
    pub(crate) fn digit(self, place: i64) -> Option<u8> {
        let shift = 62 - 2 * place;
        (self.unknown >> shift & 1 == 0).then_some((self.digits >> shift & 3) as u8)
    }

    /// Its first 16 bases and its last, if all are known.
    #[inline(always)]
    pub(crate) fn halves(self) -> Option<[u32; 2]> {
        (self.unknown == 0).then_some([(self.digits >> 32) as u32, self.digits as u32])
    }

    /// How many places come before the first in which both have a base.
    pub(crate) fn first_known(self, other: Self) -> u32 {
        (Self::from_on(0) & !(self.unknown | other.unknown)).leading_zeros() / 2
    }

    /// Those of `span` bases, up to [`IN_WORD`], that start in it. `next` is the word after it.
    #[inline(always)]
    pub(crate) fn windows(self, next: Self, span: u32) -> Windows {
        let words = [self, next];
        Windows {
            words,
            complements: [reverse_complement(self.digits), reverse_complement(next.digits)],
            span,
        }
    }

    /// Its digits as bytes, with `no_base` where it has none.
    #[inline(always)]
    pub(crate) fn codes(self, no_base: u8) -> [u8; IN_WORD] {
        let mut codes = [0; IN_WORD];
        for (eight, digits) in codes.as_chunks_mut::<8>().0.iter_mut().zip([48, 32, 16, 0]) {
            let fours = self.digits >> digits & 0xffff;
            let fours = (fours | fours << 24) & 0x0000_00ff_0000_00ff;
            let twos = (fours | fours << 12) & 0x000f_000f_000f_000f;
            *eight = ((twos | twos << 6) & 0x0303_0303_0303_0303).to_be_bytes();
        }
        if self.unknown != 0 {
            (0..)
                .zip(&mut codes)
                .for_each(|(place, code)| *code = self.digit(place).unwrap_or(no_base));
        }
        codes
    }
}

/// The digits of the other strand.
#[inline(always)]
pub(super) fn reverse_complement(digits: u64) -> u64 {
    let bytes = digits.swap_bytes();
    let pairs = bytes >> 4 & 0x0f0f_0f0f_0f0f_0f0f | (bytes & 0x0f0f_0f0f_0f0f_0f0f) << 4;
    !(pairs >> 2 & 0x3333_3333_3333_3333 | (pairs & 0x3333_3333_3333_3333) << 2)
}

/// Each goes by the place in the first word at which it starts.
#[derive(Clone, Copy)]
pub(crate) struct Windows {
    words: [BaseWord; 2],
    complements: [u64; 2],
    span: u32,
}

impl Windows {
    #[inline(always)]
    fn at(self, [first, second]: [u64; 2], place: usize) -> u64 {
        (first << (2 * place) | second >> 1 >> (63 - 2 * place)) >> (64 - 2 * self.span)
    }

    /// The digits of one in the lowest bits, and those of its other strand. Above the latter there are others.
    #[inline(always)]
    pub(crate) fn strands(self, place: usize) -> [u64; 2] {
        let [first, second] = self.complements;
        let forward = self.at([self.words[0].digits, self.words[1].digits], place);
        [forward, first >> (2 * place) | second << 1 << (63 - 2 * place)]
    }

    /// Whether it has only bases.
    #[inline(always)]
    pub(crate) fn is_known(self, place: usize) -> bool {
        self.at([self.words[0].unknown, self.words[1].unknown], place) == 0
    }
}
