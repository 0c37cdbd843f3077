//! BGZF: gzip in members of a bounded size, each of which states its own, so that tabix can index it.

use std::io::{self, Write};

use flate2::{Compress, Compression, Crc, FlushCompress, Status};
use rayon::prelude::*;

/// The most bytes of a member, before they are compressed, as htslib has it.
const MEMBER: usize = 0xff00;
/// Of the members that are compressed side by side.
const BATCH: usize = 32;
/// A higher one takes longer than the comparison, and saves little.
const LEVEL: u32 = 2;
/// It ends where the member's size, less 1, is to stand.
const HEADER: &[u8] = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0";

/// Compresses all that `fill` writes.
pub(super) fn write(
    out: &mut dyn Write,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut writer = Writer { out, text: Vec::new() };
    fill(&mut writer)?;
    writer.flush()?;
    // An empty member marks the end.
    writer.out.write_all(&member(&mut compressor(), &[])?)
}

struct Writer<'a> {
    out: &'a mut dyn Write,
    text: Vec<u8>,
}

impl Write for Writer<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.text.len() == BATCH * MEMBER {
            self.flush()?;
        }
        let size = bytes.len().min(BATCH * MEMBER - self.text.len());
        self.text.extend_from_slice(&bytes[..size]);
        Ok(size)
    }

    fn flush(&mut self) -> io::Result<()> {
        let members = self.text.par_chunks(MEMBER).map_init(compressor, member);
        let members: Vec<_> = members.collect::<io::Result<_>>()?;
        self.text.clear();
        members.iter().try_for_each(|member| self.out.write_all(member))
    }
}

fn compressor() -> Compress {
    Compress::new(Compression::new(LEVEL), false)
}

fn member(compressor: &mut Compress, text: &[u8]) -> io::Result<Vec<u8>> {
    let mut member = Vec::with_capacity(1 << 16);
    member.extend(HEADER.iter().chain(&[0; 2]));
    compressor.reset();
    if compressor.compress_vec(text, &mut member, FlushCompress::Finish)? != Status::StreamEnd {
        return Err(io::Error::other("a member of a BGZF file is too large"));
    }
    let mut crc = Crc::new();
    crc.update(text);
    member.extend([crc.sum(), text.len() as u32].map(u32::to_le_bytes).as_flattened());
    let size = u16::try_from(member.len() - 1).map_err(io::Error::other)?;
    member[HEADER.len()..][..2].copy_from_slice(&size.to_le_bytes());
    Ok(member)
}
