//! Spells the text in bits, so that a window fits a key of 64.
//!
//! A base takes two bits. Every other symbol, marks too, takes the bits of six bases. Equal words
//! have equal bits, so no copy is ever missed; equal bits by chance only make a word look older.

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

    /// Visits the key of each position, from the last to the first. Past the text's end are zeros.
    #[inline]
    pub(super) fn keys(&self, span: Span, mut visit: impl FnMut(u64)) {
        let (start, end) = (span.start.get(), span.end.get());
        let reach = self.dna.all().slice(start..self.dna.len().min(end + WINDOW));
        if reach.has_only_bases() {
            let mut key = self.dna.word(end);
            for first in (start..end).step_by(IN_WORD).rev() {
                let count = IN_WORD.min(end - first);
                let mut digits = self.dna.word(first) >> (2 * (IN_WORD - count));
                for _ in 0..count {
                    key = key >> BASE_BITS | digits << (64 - BASE_BITS);
                    digits >>= BASE_BITS;
                    visit(key);
                }
            }
            return;
        }
        let (mut codes, mut key) = (Vec::new(), 0);
        reach.unpack(false, |code| code, &mut codes);
        for (offset, &code) in codes.iter().enumerate().rev() {
            key = key >> self.widths[usize::from(code)] | self.bits[usize::from(code)];
            if offset < span.len() {
                visit(key);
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
