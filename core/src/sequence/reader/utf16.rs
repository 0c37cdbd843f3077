//! UTF-16, as PowerShell's `>` writes it, read as UTF-8.

use std::io::{self, BufRead, Cursor, Read};

use crate::sequence::ReadError;

pub(super) struct Utf16<R> {
    input: R,
    unit: fn([u8; 2]) -> u16,
    decoded: Cursor<String>,
}

impl<R: BufRead> Utf16<R> {
    pub(super) fn new(input: R, unit: fn([u8; 2]) -> u16) -> Self {
        Self { input, unit, decoded: Cursor::default() }
    }

    fn decode_block(&mut self) -> io::Result<String> {
        let mut bytes = Vec::new();
        self.input.by_ref().take(1 << 16).read_to_end(&mut bytes)?;
        let last = bytes.last_chunk().copied().map(self.unit);
        if last.is_some_and(|unit| (0xd800..0xdc00).contains(&unit)) {
            // The other half of a surrogate pair.
            self.input.by_ref().take(2).read_to_end(&mut bytes)?;
        }
        let (pairs, odd) = bytes.as_chunks();
        let text: Result<String, _> =
            char::decode_utf16(pairs.iter().copied().map(self.unit)).collect();
        let damage = || ReadError::of_file("its UTF-16 text is truncated or corrupt").into();
        text.ok().filter(|_| odd.is_empty()).ok_or_else(damage)
    }
}

impl<R: BufRead> Read for Utf16<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.decoded.fill_buf()?.is_empty() {
            self.decoded = Cursor::new(self.decode_block()?);
        }
        self.decoded.read(buffer)
    }
}
