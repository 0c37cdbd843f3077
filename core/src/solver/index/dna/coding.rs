//! Spells the text in bits, so that a window fits a key of 64.
//!
//! A base takes two bits. Every other symbol, marks too, takes the bits of six bases. Equal words
//! have equal bits, so no copy is ever missed; equal bits by chance only make a word look older.

use std::ops::Range;

use crate::sequence::{IN_WORD, Packed};
use crate::solver::codebook::END;
use crate::solver::coordinates::{Coordinate, Span};

/// The symbols from a position that its key stands for.
pub(super) const WINDOW: usize = 32;
const BASE_BITS: u32 = 2;
const OTHER_BITS: u32 = 12;

pub(super) struct Coding<'a> {
    dna: &'a Packed,
    /// The bits of each code, at the top of a key.
    bits: [u64; 256],
    widths: [u32; 256],
}

impl<'a> Coding<'a> {
    pub(super) fn new(dna: &'a Packed) -> Self {
        let scatter = |code: usize| (code as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut coding = Self {
            dna,
            bits: std::array::from_fn(|code| scatter(code) & !(u64::MAX >> OTHER_BITS)),
            widths: [OTHER_BITS; 256],
        };
        for digit in (0..4).filter(|&digit| u32::from(dna.base(digit)) != END) {
            let code = usize::from(dna.base(digit));
            coding.bits[code] = (digit as u64) << (64 - BASE_BITS);
            coding.widths[code] = BASE_BITS;
        }
        coding
    }

    /// Visits the key and the offset of each position, or at least of those whose keys start with the top `length` bits
    /// of `prefix`. Past the text's end are zeros.
    #[inline(always)]
    pub(super) fn keys(
        &self,
        span: Span,
        (prefix, length): (u64, u32),
        mut visit: impl FnMut(u64, usize),
    ) {
        let (all, start, end) = (self.dna.all(), span.start.get(), span.end.get());
        let is_plain = |first: usize| {
            all.slice(first..all.len().min(first + IN_WORD + WINDOW)).has_only_bases()
        };
        let mut first = start;
        while first < end {
            if !is_plain(first) {
                let plain = (first..end).step_by(IN_WORD).find(|&it| is_plain(it)).unwrap_or(end);
                self.keys_by_symbol(first..plain, |key, position| visit(key, position - start));
                first = plain;
                continue;
            }
            let words = u128::from(self.dna.word(first)) << 64
                | u128::from(self.dna.word(all.len().min(first + IN_WORD)));
            let from = |bit: u32| (words << (bit % 64) >> 64) as u64;
            // The top bit of each digit at which a wanted key starts.
            let starts = 0xaaaa_aaaa_aaaa_aaaa
                & !u64::MAX.unbounded_shr(2 * (end - first).min(IN_WORD) as u32);
            let agree = |bit: u32| if prefix << bit >> 63 == 1 { from(bit) } else { !from(bit) };
            let mut wanted = (0..length).fold(starts, |wanted, bit| wanted & agree(bit));
            while wanted != 0 {
                let bit = 63 - wanted.trailing_zeros();
                visit(from(bit), first - start + bit as usize / 2);
                wanted &= wanted - 1;
            }
            first += IN_WORD;
        }
    }

    /// Visits all keys of some positions, each with its position.
    #[inline(always)]
    fn keys_by_symbol(&self, positions: Range<usize>, mut visit: impl FnMut(u64, usize)) {
        let reach = positions.start..self.dna.len().min(positions.end + WINDOW);
        let (mut codes, mut key) = (Vec::new(), 0);
        self.dna.all().slice(reach.clone()).unpack(false, |code| code, &mut codes);
        for (position, &code) in reach.zip(&codes).rev() {
            key = key >> self.widths[usize::from(code)] | self.bits[usize::from(code)];
            if position < positions.end {
                visit(key, position);
            }
        }
    }

    /// How many of `codes` fit in the bits of this many bases.
    pub(super) fn symbols_in(&self, codes: &[u8], bases: usize) -> usize {
        let mut left = bases as u32 * BASE_BITS;
        let fits = |&&code: &&u8| {
            left.checked_sub(self.widths[usize::from(code)]).map(|rest| left = rest).is_some()
        };
        codes.iter().take_while(fits).count()
    }
}
