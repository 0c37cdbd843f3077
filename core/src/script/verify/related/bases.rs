//! A region's bases on either strand, with no copy made of the whole.

use std::ops::Range;

use crate::sequence::{Stretch, Symbol};
use crate::synteny::Region;

/// The code of every letter but A, C, G and T, which are 0 to 3. It matches nothing.
pub(super) const UNKNOWN: u8 = 4;

/// For the forward strand, and for the complement.
const CODES: [[u8; 256]; 2] = {
    let mut codes = [[UNKNOWN; 256]; 2];
    let mut index = 0;
    while index < 8 {
        let (letter, code) = (b"ACGTacgt"[index] as usize, index as u8 % 4);
        (codes[0][letter], codes[1][letter]) = (code, 3 - code);
        index += 1;
    }
    codes
};

pub(in crate::script::verify) struct Bases<'a, S> {
    /// What lies before a circle's written end, and what lies after it.
    parts: [Stretch<'a, S>; 2],
    is_reverse: bool,
}

impl<'a, S: Symbol> Bases<'a, S> {
    /// The region must fit the record.
    pub(in crate::script::verify) fn new(
        record: Stretch<'a, S>,
        region: Region,
        is_reverse: bool,
    ) -> Self {
        let (start, end) = (region.start as usize, (region.start + region.length) as usize);
        let within = end.min(record.len());
        Self { parts: [record.slice(start..within), record.slice(0..end - within)], is_reverse }
    }

    pub(super) fn len(&self) -> usize {
        self.parts[0].len() + self.parts[1].len()
    }

    pub(super) fn codes(&self, range: Range<usize>) -> impl Iterator<Item = u8> {
        let ([head, tail], all) = (self.parts, self.len());
        let range = if range.is_empty() { 0..0 } else { range };
        let range = if self.is_reverse { all - range.end..all - range.start } else { range };
        let [start, end] = [range.start, range.end];
        let mut symbols = head.slice(start.min(head.len())..end.min(head.len())).to_vec();
        let [start, end] = [start, end].map(|at| at.saturating_sub(head.len()));
        tail.slice(start..end).append_to(&mut symbols);
        if self.is_reverse {
            symbols.reverse();
        }
        let codes = &CODES[usize::from(self.is_reverse)];
        symbols.into_iter().map(|symbol| codes[usize::from(Into::<u32>::into(symbol) as u8)])
    }
}

/// Each word of `length` bases, up to 15, that has no unknown one: where it starts, and its number.
pub(super) fn words(
    codes: impl Iterator<Item = u8>,
    length: usize,
) -> impl Iterator<Item = (usize, u32)> {
    let (mut word, mut known) = (0, 0);
    codes.enumerate().filter_map(move |(index, code)| {
        word = (word << 2 | u32::from(code & 3)) & ((1 << (2 * length)) - 1);
        known = if code == UNKNOWN { 0 } else { known + 1 };
        (known >= length).then(|| (index + 1 - length, word))
    })
}

pub(super) fn other_strand(codes: &[u8]) -> Vec<u8> {
    codes.iter().rev().map(|&code| if code == UNKNOWN { code } else { 3 - code }).collect()
}
