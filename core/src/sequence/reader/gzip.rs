//! Gzip of several members. A bgzip file that is cut between two blocks is still valid gzip, and
//! only the lack of its closing empty block shows that it is truncated.

use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;

pub(super) struct Members<R> {
    member: Option<GzDecoder<R>>,
    has_data: bool,
}

impl<R: BufRead> Members<R> {
    pub(super) fn new(input: R) -> Self {
        Self { member: Some(GzDecoder::new(input)), has_data: false }
    }
}

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.member.as_mut().filter(|_| !buffer.is_empty()) {
            let size = member.read(buffer)?;
            if size > 0 {
                self.has_data = true;
                return Ok(size);
            }
            let extra = member.header().and_then(|header| header.extra());
            let is_bgzip = extra.is_some_and(|extra| extra.starts_with(b"BC"));
            let has_more = skip_padding(member.get_mut())?;
            if is_bgzip && self.has_data && !has_more {
                return Err(io::Error::other("bgzip's end-of-file block is missing"));
            }
            let input = self.member.take().filter(|_| has_more).map(GzDecoder::into_inner);
            (self.member, self.has_data) = (input.map(GzDecoder::new), false);
        }
        Ok(0)
    }
}

/// Skips the zeros that tapes and some tools pad with. Returns whether anything follows.
fn skip_padding(input: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = input.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => input.consume(zeros),
        }
    }
}
