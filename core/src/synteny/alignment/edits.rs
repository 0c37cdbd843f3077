//! The differences within an alignment. A substitution takes two or three bytes.
//!
//! Each edit is the number of equal letters before it, a tag, and what that tag calls for.

use super::Alignment;
use super::coding::{Reader, put_number};
use crate::sequence::BASES;
use crate::synteny::Region;

/// The tags below 16 are the substitutions of one base by another. This one is followed by two letters.
const AMBIGUOUS: u8 = 16;
/// Followed by its two lengths, its anchor or 0, and its letters.
const GAP: u8 = 17;
/// Followed by its two lengths alone.
const UNSPELLED: u8 = 18;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EditKind {
    /// Of one base by another.
    Snp,
    /// Two letters that line up and differ, and are not both bases.
    Ambiguous,
    /// Letters that line up with nothing. It has an anchor if it is a variant, and so has only bases in it and
    /// beside it. That is the base of the initial genome before it, or after it at a record's start.
    Gap { anchor: Option<u8> },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edit<'a> {
    pub(crate) kind: EditKind,
    /// The equal letters since the last edit.
    pub(crate) equal: u64,
    /// Of the initial genome and of the target: how much of the alignment lies before it, how much it takes up,
    /// and those letters along the initial genome. A very long gap has none.
    pub(crate) offsets: [u64; 2],
    pub(crate) lengths: [u64; 2],
    pub(crate) letters: [&'a [u8]; 2],
}

/// How far the edits of an alignment have been read.
#[derive(Clone, Copy, Default)]
pub(super) struct EditCursor {
    bytes: usize,
    offsets: [u64; 2],
}

impl Alignment {
    /// In order. Equal letters take up the rest after the last.
    pub(crate) fn edits(&self) -> impl Iterator<Item = Edit<'_>> {
        let mut cursor = EditCursor::default();
        std::iter::from_fn(move || self.next_edit(&mut cursor))
    }

    /// Whether all its edits can be read, and leave as many letters on either side.
    pub(super) fn is_whole(&self) -> bool {
        let mut cursor = EditCursor::default();
        while self.next_edit(&mut cursor).is_some() {}
        let rest = |region: Region, offset: u64| region.length.checked_sub(offset);
        let rests = rest(self.initial, cursor.offsets[0]).zip(rest(self.target, cursor.offsets[1]));
        cursor.bytes == self.edits.len() && rests.is_some_and(|(own, other)| own == other)
    }

    #[inline(always)]
    pub(super) fn next_edit(&self, cursor: &mut EditCursor) -> Option<Edit<'_>> {
        let mut reader = Reader(&self.edits[cursor.bytes..]);
        let (equal, base) = (reader.number()?, |code: u8| &BASES[usize::from(code & 3)..][..1]);
        let (kind, lengths, letters) = match reader.byte()? {
            tag @ ..AMBIGUOUS => (EditKind::Snp, [1, 1], [base(tag >> 2), base(tag)]),
            AMBIGUOUS => (EditKind::Ambiguous, [1, 1], [reader.bytes(1)?, reader.bytes(1)?]),
            GAP => {
                let (lengths, anchor) = ([reader.number()?, reader.number()?], reader.byte()?);
                let letters = [reader.bytes(lengths[0])?, reader.bytes(lengths[1])?];
                (EditKind::Gap { anchor: (anchor != 0).then_some(anchor) }, lengths, letters)
            }
            _ => {
                (EditKind::Gap { anchor: None }, [reader.number()?, reader.number()?], [&[][..]; 2])
            }
        };
        let offsets =
            [cursor.offsets[0].checked_add(equal)?, cursor.offsets[1].checked_add(equal)?];
        cursor.offsets = [offsets[0].checked_add(lengths[0])?, offsets[1].checked_add(lengths[1])?];
        cursor.bytes = self.edits.len() - reader.0.len();
        Some(Edit { kind, equal, offsets, lengths, letters })
    }
}

/// Takes edits in order, each with its position in the initial record.
pub(crate) struct EditWriter {
    pub(crate) bytes: Vec<u8>,
    reached: u64,
}

impl EditWriter {
    pub(crate) fn starting_at(position: u64) -> Self {
        Self { bytes: Vec::new(), reached: position }
    }

    #[inline]
    fn start(&mut self, position: u64, length: u64, tag: u8) {
        put_number(&mut self.bytes, position - self.reached);
        self.bytes.push(tag);
        self.reached = position + length;
    }

    /// The bases are given by their places in `ACGT`.
    #[inline]
    pub(crate) fn snp(&mut self, position: u64, [from, to]: [u8; 2]) {
        self.start(position, 1, from << 2 | to);
    }

    pub(crate) fn ambiguous(&mut self, position: u64, letters: [u8; 2]) {
        self.start(position, 1, AMBIGUOUS);
        self.bytes.extend(letters);
    }

    pub(crate) fn gap(&mut self, position: u64, anchor: Option<u8>, letters: [&[u8]; 2]) {
        self.start(position, letters[0].len() as u64, GAP);
        letters.iter().for_each(|it| put_number(&mut self.bytes, it.len() as u64));
        self.bytes.push(anchor.unwrap_or(0));
        letters.iter().for_each(|it| self.bytes.extend_from_slice(it));
    }

    pub(crate) fn unspelled_gap(&mut self, position: u64, lengths: [u64; 2]) {
        self.start(position, lengths[0], UNSPELLED);
        lengths.iter().for_each(|&length| put_number(&mut self.bytes, length));
    }
}
