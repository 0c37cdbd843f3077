//! BGZF: gzip in members of a bounded size, each of which states its own, so that tabix can index it.

use std::io::{self, Write};

use flate2::{Compression, GzBuilder};

/// The most bytes of a member, before they are compressed, as htslib has it.
const MEMBER: usize = 0xff00;
/// Where its size stands: after the fixed header, and the start of the extra field.
const SIZE_AT: usize = 16;

pub(super) fn write(text: &[u8], out: &mut dyn Write) -> io::Result<()> {
    // An empty member marks the end.
    for part in text.chunks(MEMBER).chain([&[][..]]) {
        let mut encoder = GzBuilder::new()
            .extra(*b"BC\x02\x00\x00\x00")
            .write(Vec::new(), Compression::default());
        encoder.write_all(part)?;
        let mut member = encoder.finish()?;
        let size = u16::try_from(member.len() - 1).map_err(io::Error::other)?;
        member[SIZE_AT..][..2].copy_from_slice(&size.to_le_bytes());
        out.write_all(&member)?;
    }
    Ok(())
}
