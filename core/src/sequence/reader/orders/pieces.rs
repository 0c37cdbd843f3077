//! A line of a gene order, cut into words and the gaps between them.
//!
//! A gap has white space, quotes, separators, marks, and brackets that are no part of a word. A name
//! is one word, or several with the gaps between them, as `roles` decides.

use std::ops::Range;

use crate::sequence::ReadError;
use crate::sequence::reader::{Result, decode, is_digits, letters, quote};

/// These end a chromosome wherever they stand as marks. `;` and `)` have other uses too.
pub(super) const MARKS: &[u8] = b"$|@";
pub(super) const OPENING: &[u8] = b"([{";
pub(super) const CLOSING: &[u8] = b")]}";
/// How far a bracket's partner is sought, so that a line of brackets takes linear time.
const LONGEST_BRACKETED: usize = 200;
const CELL_ERRORS: [&str; 8] =
    ["#NAME?", "#VALUE!", "#REF!", "#N/A", "#DIV/0!", "#NUM!", "#NULL!", "#ERROR!"];

pub(super) struct LinePieces<'a> {
    /// Without its comment.
    pub(super) line: &'a [u8],
    pub(super) words: Vec<Range<usize>>,
}

pub(super) fn is_space(byte: u8) -> bool {
    // Word writes a vertical tab for a line break within a paragraph.
    byte.is_ascii_whitespace() || byte == 0x0b
}

pub(super) fn is_quote(byte: u8) -> bool {
    matches!(byte, b'"' | b'\'')
}

fn ends_a_word(byte: u8) -> bool {
    matches!(byte, b',' | b';' | b'$' | b'|' | b'@' | b'(' | b')' | b'[' | b']' | b'{' | b'}')
        || is_space(byte)
}

/// With or without a sign.
pub(super) fn is_number(word: &[u8]) -> bool {
    match word {
        [b'+' | b'-', digits @ ..] | [digits @ .., b'+' | b'-'] | digits => is_digits(digits),
    }
}

/// The error for a `text` that could mean either of two things.
pub(super) fn two_ways(text: &[u8], one: &str, other: &str, way_out: &str) -> ReadError {
    let text = quote(&decode(&text[..text.len().min(60)]));
    ReadError::new(format!("{text} can be read in two ways: {one}, or {other}; {way_out}"))
}

/// Without the empty cells with which a spreadsheet fills a row.
fn unpadded(line: &[u8]) -> &[u8] {
    let padding = line.iter().rev().take_while(|&&byte| b",;".contains(&byte) || is_space(byte));
    &line[..line.len() - padding.count()]
}

fn ends_in_mark(line: &[u8]) -> bool {
    match unpadded(line) {
        [.., mark] | [.., mark, b'"'] if MARKS.contains(mark) => true,
        [.., before, b')'] => is_space(*before),
        _ => false,
    }
}

fn starts_comment(text: &[u8]) -> bool {
    matches!(text, [b'#', ..] | [b'/', b'/', ..])
}

/// What stands between the quote at the start of `text` and its partner at the end of a word.
fn quoted(text: &[u8]) -> Option<&[u8]> {
    let (&quote, rest) = text.split_first().filter(|(first, _)| is_quote(**first))?;
    let end = memchr::memchr(quote, rest)?;
    rest.get(end + 1).is_none_or(|&next| ends_a_word(next)).then(|| &rest[..end])
}

/// The length of the bracket at the start of `text`, with its partner and all between.
fn bracketed(text: &[u8]) -> Option<usize> {
    let mut depth = 0;
    let word = text.iter().take(LONGEST_BRACKETED).take_while(|&&byte| !is_space(byte));
    (1..).zip(word).find_map(|(length, byte)| {
        depth += i32::from(OPENING.contains(byte)) - i32::from(CLOSING.contains(byte));
        (depth == 0).then_some(length)
    })
}

/// Brackets that pair up are part of a word if it goes on beside them: `trnL(uaa)`, `(CA)n`.
fn word_length(text: &[u8]) -> usize {
    let mut at = 0;
    while let Some(&byte) = text.get(at) {
        if !ends_a_word(byte) {
            at += 1;
        } else if OPENING.contains(&byte)
            && let Some(length) = bracketed(&text[at..])
            && (at > 0 || text.get(length).is_some_and(|&it| !ends_a_word(it) && !is_quote(it)))
        {
            at += length;
        } else {
            break;
        }
    }
    at
}

impl<'a> LinePieces<'a> {
    /// A string has no comments and no headers.
    pub(super) fn of_string(line: &'a [u8]) -> Self {
        Self::up_to(line, |_| false).0
    }

    pub(super) fn of_line(line: &'a [u8]) -> Result<Self> {
        let line = content(line);
        let (mut pieces, comment) = Self::up_to(line, starts_comment);
        let is_marked = ends_in_mark(line);
        pieces.check_comment(comment, is_marked)?;
        if !ends_in_mark(pieces.line) {
            pieces.cut_glued_comment()?;
        }
        pieces.check_headers()?;
        Ok(pieces)
    }

    /// Also returns the rest of the line, from the first word that `stops` it.
    fn up_to(line: &'a [u8], stops: impl Fn(&[u8]) -> bool) -> (Self, &'a [u8]) {
        let (mut words, mut at) = (Vec::new(), 0);
        while at < line.len() && !stops(&line[at..]) {
            if let Some(inside) = quoted(&line[at..]) {
                // A mark in a cell of its own is a mark.
                if !inside.iter().all(|&byte| ends_a_word(byte)) {
                    words.push(at + 1..at + 1 + inside.len());
                }
                at += inside.len() + 2;
                continue;
            }
            let length = word_length(&line[at..]);
            words.extend((length > 0).then_some(at..at + length));
            at += length.max(1);
        }
        (Self { line: &line[..at], words }, &line[at..])
    }

    pub(super) fn word(&self, index: usize) -> &'a [u8] {
        &self.line[self.words[index].clone()]
    }

    /// The gap before a word. That of the index past the last word ends the line.
    pub(super) fn gap(&self, index: usize) -> &'a [u8] {
        let start = index.checked_sub(1).map_or(0, |before| self.words[before].end);
        &self.line[start..self.words.get(index).map_or(self.line.len(), |word| word.start)]
    }

    pub(super) fn tail(&self) -> &'a [u8] {
        self.gap(self.words.len())
    }

    /// A gap with the words on its two sides.
    pub(super) fn around(&self, index: usize) -> &'a [u8] {
        let start = index.checked_sub(1).map_or(0, |before| self.words[before].start);
        &self.line[start..self.words.get(index).map_or(self.line.len(), |word| word.end)]
    }

    fn is_quoted(&self, index: usize) -> bool {
        self.gap(index).last().is_some_and(|&byte| is_quote(byte))
    }

    fn check_comment(&self, comment: &[u8], is_marked: bool) -> Result {
        if let Some(error) = CELL_ERRORS.iter().find(|it| comment.starts_with(it.as_bytes())) {
            return Err(ReadError::new(format!(
                "{error} is a spreadsheet's error, as when it takes -cox1 for a formula; format \
                 the cells as text, and enter the marker again"
            )));
        }
        let text = comment.iter().find(|byte| !b"#/".contains(byte));
        let is_glued = text.is_some_and(|&first| !is_space(first));
        let tail = self.tail();
        let has_ended = tail.iter().any(|byte| MARKS.contains(byte) || b");".contains(byte))
            && tail.iter().any(|&byte| is_space(byte));
        if is_glued && is_marked && !has_ended && !self.words.is_empty() {
            let way_out = "put the name in quotes, or a space after the comment's sign";
            return Err(two_ways(comment, "as a marker", "as a comment", way_out));
        }
        Ok(())
    }

    /// In `1 2 3#note` the comment starts within a word, and in `g3# note` it may.
    fn cut_glued_comment(&mut self) -> Result {
        for index in 0..self.words.len() {
            let word = self.word(index);
            let cut = word.iter().position(|byte| b"#/".contains(byte));
            let Some((name, rest)) = cut.map(|cut| word.split_at(cut)) else { continue };
            if !starts_comment(rest) || self.is_quoted(index) {
                continue;
            }
            let text = rest.iter().find(|byte| !b"#/".contains(byte));
            if is_number(name) && !text.is_some_and(u8::is_ascii_digit) {
                self.words.truncate(index + 1);
                self.words[index].end -= rest.len();
                self.line = &self.line[..self.words[index].end];
                break;
            }
            if text.is_none() && index + 1 < self.words.len() {
                let way_out = "end the line with its mark, or put a space before the comment";
                return Err(two_ways(word, "as one name", "as a name and a comment", way_out));
            }
        }
        Ok(())
    }

    /// A header that has run into the line before it would pass for markers. It has no mark after it.
    fn check_headers(&self) -> Result {
        if !self.line.contains(&b'>') {
            return Ok(());
        }
        let is_marked = ends_in_mark(self.line);
        for index in (0..self.words.len()).filter(|&index| !self.is_quoted(index)) {
            let word = self.word(index);
            if word.starts_with(b">") {
                return Err(letters::joined_files('>'));
            }
            if word.contains(&b'>') && !is_marked {
                let other = "as a name and the header of a file that was joined on";
                let way_out = "end the line with its mark, or put a line break before the '>'";
                return Err(two_ways(word, "as one name", other, way_out));
            }
        }
        Ok(())
    }
}

/// Nothing of a `;` comment, Excel's `sep=` line or a Markdown fence, and the inside of a quoted
/// cell that holds a whole chromosome.
fn content(line: &[u8]) -> &[u8] {
    let is_row = ends_in_mark(line) && !line.iter().any(|&byte| is_space(byte));
    let is_remark = matches!(line, [b's', b'e', b'p', b'=', _] | [b'`', b'`', b'`', ..]);
    if is_remark || matches!(line, [b';', _, ..]) && !is_row {
        return &[];
    }
    let is_numbers =
        |text: &[u8]| text.iter().all(|&it| ends_a_word(it) || b"+-0123456789".contains(&it));
    match quoted(line).filter(|inside| inside.len() + 2 == unpadded(line).len()) {
        Some(inside) if ends_in_mark(inside) || starts_comment(inside) || is_numbers(inside) => {
            inside
        }
        _ => line,
    }
}
