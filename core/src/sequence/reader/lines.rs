//! Lines that end in LF, CRLF or CR.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use super::typeset::plain_spaces;
use super::{Result, bytes};
use crate::sequence::{Limits, ReadError};

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
/// How much of a file tells its format.
const HEAD: u64 = 16 << 10;
const LONGEST_SHORT: usize = 1 << 20;
/// How far a damaged archive is read on, in search of the checksum that shows the damage.
const LOOK_AHEAD: u64 = 64 << 20;

pub struct Lines<'a> {
    input: BufReader<Box<dyn Read + 'a>>,
    is_compressed: bool,
    after_return: bool,
    /// The current line, without its end.
    pub text: Vec<u8>,
    /// Its number, from 1.
    pub number: u64,
    /// The bytes that have been read.
    pub(super) bytes: u64,
    /// Tells by its first byte whether a line, such as a header, has no reason to be long.
    pub is_short: fn(u8) -> bool,
    /// Whether no-break and invisible spaces are replaced in each line.
    pub(super) has_plain_spaces: bool,
    /// How many have been, outside headers and comments.
    pub(super) odd_spaces: u64,
}

impl<'a> Lines<'a> {
    /// `used` is how much of the limit on bytes earlier files have taken.
    pub fn open(file: impl Read + 'a, limits: Limits, used: u64) -> Result<Self> {
        let mut opened = bytes::open(file, limits, used)?;
        // The first buffer is the head, however the file hands out its bytes.
        let mut head = Vec::new();
        opened.text.by_ref().take(HEAD).read_to_end(&mut head)?;
        let text: Box<dyn Read> = Box::new(Cursor::new(head).chain(opened.text));
        let mut input = BufReader::with_capacity(1 << 16, text);
        input.fill_buf()?;
        Ok(Self {
            input,
            is_compressed: opened.is_compressed,
            after_return: false,
            text: Vec::new(),
            number: 0,
            bytes: 0,
            is_short: |_| false,
            has_plain_spaces: false,
            odd_spaces: 0,
        })
    }

    /// The start of the file, with plain spaces. Only before the first line is read.
    pub(in crate::sequence) fn head(&self) -> Vec<u8> {
        let head = self.input.buffer();
        // It may end within a character.
        let cut = head.utf8_chunks().last().map_or(0, |chunk| chunk.invalid().len());
        let mut head = head[..head.len() - cut].to_vec();
        plain_spaces(&mut head);
        head
    }

    /// All of it, with plain line ends.
    pub(crate) fn into_text(mut self) -> Result<String> {
        let mut text = String::new();
        while self.advance()? {
            text += &super::decode(&self.text);
            text.push('\n');
        }
        Ok(text)
    }

    /// For a format that has no lines.
    pub(super) fn raw(&mut self) -> impl Read {
        &mut self.input
    }

    /// Moves to the next line, and returns whether there is one.
    pub fn advance(&mut self) -> Result<bool> {
        self.text.clear();
        self.number += 1;
        loop {
            let buffer = match self.input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                other => other?,
            };
            if buffer.is_empty() && self.text.is_empty() {
                self.number -= 1;
                return Ok(false);
            }
            let start = usize::from(self.after_return && buffer.first() == Some(&b'\n'));
            let end = memchr::memchr2(b'\n', b'\r', &buffer[start..]).map(|end| start + end);
            self.text.extend_from_slice(&buffer[start..end.unwrap_or(buffer.len())]);
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.input.consume(used);
            self.bytes += used as u64;

            if self.text.len() > LONGEST_SHORT && (self.is_short)(self.text[0]) {
                return Err(ReadError::new(
                    "the line is longer than 1 MiB; has the file lost its line ends?",
                ));
            }
            if end.is_some() || used == 0 {
                // Files that were joined each bring their own mark.
                if self.text.starts_with(BYTE_ORDER_MARK) {
                    self.text.drain(..BYTE_ORDER_MARK.len());
                }
                if self.has_plain_spaces {
                    let replaced = plain_spaces(&mut self.text);
                    if replaced > 0 && !matches!(self.trimmed(), [b'>' | b'@' | b'#' | b';', ..]) {
                        self.odd_spaces += replaced;
                    }
                }
                return Ok(true);
            }
        }
    }

    /// Moves to the next line that is neither blank nor a comment.
    pub(super) fn advance_to_content(&mut self) -> Result<bool> {
        while self.advance()? {
            if self.trimmed().first().is_some_and(|first| !b";#".contains(first)) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn trimmed(&self) -> &[u8] {
        self.text.trim_ascii()
    }

    /// A damaged archive can give nonsense before it gives an error. That error says more.
    pub(in crate::sequence) fn deeper_cause(&mut self, error: ReadError) -> ReadError {
        if !self.is_compressed || error.is_of_file || error.is_too_large() {
            return error;
        }
        let rest = io::copy(&mut self.input.by_ref().take(LOOK_AHEAD), &mut io::sink());
        rest.err().map(ReadError::from).filter(|cause| !cause.is_too_large()).unwrap_or(error)
    }
}
