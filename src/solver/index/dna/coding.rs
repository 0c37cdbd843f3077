//! Spells the text in bits, so that a window fits a key of 64.
//!
//! A base takes two bits. Every other symbol, marks too, takes the bits of six bases. Equal words
//! have equal bits, so no copy is ever missed; equal bits by chance only make a word look older.

use crate::solver::coordinates::{Position, Span};
use crate::solver::text::{Codes, View};

/// The symbols from a position that its key stands for.
pub(super) const WINDOW: usize = 32;
const BASE_BITS: u32 = 2;
const OTHER_BITS: u32 = 12;

pub(super) struct Coding {
    /// The bits of each code, at the top of a key.
    bits: [u64; 256],
    widths: [u32; 256],
}

impl Coding {
    /// `bases` are the codes of those of A, C, G and T that the text has.
    pub(super) fn new(bases: &[u8]) -> Self {
        let scatter = |code: usize| (code as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut coding = Self {
            bits: std::array::from_fn(|code| scatter(code) & !(u64::MAX >> OTHER_BITS)),
            widths: [OTHER_BITS; 256],
        };
        for (digit, &code) in (0..4).zip(bases) {
            coding.bits[usize::from(code)] = digit << (64 - BASE_BITS);
            coding.widths[usize::from(code)] = BASE_BITS;
        }
        coding
    }

    /// The key of the position before that of `key`.
    fn prepend(&self, key: u64, code: u8) -> u64 {
        key >> self.widths[usize::from(code)] | self.bits[usize::from(code)]
    }

    /// The first 64 bits from a position on, with zeros past the end of the text.
    fn key(&self, codes: &Codes<u8>, position: Position) -> u64 {
        let window = codes.starting_at(position).take(WINDOW);
        window.iter().rfold(0, |key, code| self.prepend(key, code))
    }

    /// Visits the key of each position, from the last to the first.
    pub(super) fn keys(&self, codes: &Codes<u8>, span: Span, mut visit: impl FnMut(u64)) {
        let mut key = self.key(codes, span.end);
        for code in codes.view(span).iter().rev() {
            key = self.prepend(key, code);
            visit(key);
        }
    }

    pub(super) fn are_bases(&self, codes: View<'_, u8>) -> bool {
        codes.iter().fold(BASE_BITS, |all, code| all | self.widths[usize::from(code)]) == BASE_BITS
    }

    /// How many of `codes` fit in the bits of this many bases.
    pub(super) fn symbols_in(&self, codes: View<'_, u8>, bases: usize) -> usize {
        let mut left = bases as u32 * BASE_BITS;
        let fits = |&code: &u8| {
            left.checked_sub(self.widths[usize::from(code)]).map(|rest| left = rest).is_some()
        };
        codes.iter().take_while(fits).count()
    }
}
