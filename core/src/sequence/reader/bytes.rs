//! From a file's bytes to its text. What a file is, is told by how it starts, never by its name.

use std::cell::Cell;
use std::io::{self, BufReader, Cursor, Read};
use std::rc::Rc;

use super::Result;
use super::gzip::Members;
use super::utf16::Utf16;
use crate::sequence::{Limits, ReadError};

/// Enough to see the mark of a tar file.
const HEAD: u64 = 512;
/// An archive that holds itself would otherwise be opened for ever.
const MOST_LAYERS: usize = 3;
const XZ_MEMORY: u64 = 2 << 30;

/// The first number of a 2bit file, which is the one binary format that is read.
pub(super) const TWO_BIT: u32 = 0x1a41_2743;

type Bytes<'a> = Box<dyn Read + 'a>;

pub(super) struct Opened<'a> {
    pub(super) text: Bytes<'a>,
    pub(super) is_compressed: bool,
}

pub(super) fn open<'a>(file: impl Read + 'a, limits: Limits, used: u64) -> Result<Opened<'a>> {
    let stored = Rc::new(Cell::new(0));
    let layer = |inner: Bytes<'a>, format: Option<&'static str>| -> Bytes<'a> {
        Box::new(Layer { inner, format, made: 0, stored: stored.clone(), limits, used })
    };
    let mut bytes = layer(Box::new(file), None);
    for depth in 0..=MOST_LAYERS {
        let mut head = Vec::new();
        bytes.by_ref().take(HEAD).read_to_end(&mut head)?;
        let whole = BufReader::with_capacity(1 << 16, Cursor::new(head.clone()).chain(bytes));
        let (format, inner): (_, Bytes<'a>) = match head[..] {
            [0x1f, 0x8b, ..] => ("gzip", Box::new(Members::new(whole))),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => {
                let several = liblzma::stream::CONCATENATED;
                let stream = liblzma::stream::Stream::new_stream_decoder(XZ_MEMORY, several);
                let stream = stream.map_err(io::Error::from)?;
                ("xz", Box::new(liblzma::bufread::XzDecoder::new_stream(whole, stream)))
            }
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                let mut decoder = zstd::Decoder::with_buffer(whole)?;
                // `zstd --long=31` is popular for genomes.
                decoder.window_log_max(31)?;
                ("zstd", Box::new(decoder))
            }
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, 0x41 | 0x72, ..] => {
                ("bzip2", Box::new(bzip2::bufread::MultiBzDecoder::new(whole)))
            }
            _ => return Ok(Opened { text: decode(&head, whole)?, is_compressed: depth > 0 }),
        };
        bytes = layer(inner, Some(format));
    }
    Err(ReadError::of_file(format!("is compressed more than {MOST_LAYERS} times over")))
}

pub(super) fn is_two_bit(head: &[u8]) -> bool {
    head.starts_with(&TWO_BIT.to_le_bytes()) || head.starts_with(&TWO_BIT.to_be_bytes())
}

fn decode<'a>(head: &[u8], whole: impl io::BufRead + 'a) -> Result<Bytes<'a>> {
    let binary = match head {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => "UTF-32 text; save it as UTF-8",
        [0xff, 0xfe, ..] | [b'\t'..=b'~', 0, b'\t'..=b'~', 0, ..] => {
            return Ok(Box::new(Utf16::new(whole, u16::from_le_bytes)));
        }
        [0xfe, 0xff, ..] | [0, b'\t'..=b'~', 0, b'\t'..=b'~', ..] => {
            return Ok(Box::new(Utf16::new(whole, u16::from_be_bytes)));
        }
        [b'B', b'A', b'M', 1, ..] => "a BAM file of reads; `samtools fasta` gives its sequences",
        [b'C', b'R', b'A', b'M', 1..=4, ..] => {
            "a CRAM file of reads; `samtools fasta` gives its sequences"
        }
        [b'B', b'C', b'F', 2, ..] => {
            "a BCF file of variants, with no sequence; `bcftools consensus` applies them to a \
             reference"
        }
        _ if is_two_bit(head) => {
            return Ok(Box::new(whole));
        }
        [b'P', b'K', 3, 4, ..] => "a ZIP archive; unpack it, and name the sequence files",
        _ if head.get(257..262) == Some(b"ustar") && head.contains(&0) => {
            "a tar archive; unpack it, and name the sequence files"
        }
        _ if head.contains(&0) => "a binary file, not text",
        _ => return Ok(Box::new(whole)),
    };
    Err(ReadError::of_file(format!("is {binary}")))
}

/// The file itself, or what one decompressor makes of it, held to the limits.
struct Layer<'a> {
    inner: Bytes<'a>,
    /// The compression that `inner` undoes.
    format: Option<&'static str>,
    made: u64,
    /// What has been read of the file itself.
    stored: Rc<Cell<u64>>,
    limits: Limits,
    used: u64,
}

impl Read for Layer<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = match (self.inner.read(buffer), self.format) {
            (Ok(size), _) => size,
            (Err(error), _) if error.kind() == io::ErrorKind::Interrupted => return Err(error),
            (Err(error), None) => return Err(ReadError::from(error).into()),
            (Err(error), Some(format)) => {
                let damage = |error: io::Error| {
                    ReadError::of_file(format!(
                        "the {format} data is truncated or corrupt ({error}); get the file again"
                    ))
                };
                return Err(error.downcast().unwrap_or_else(damage).into());
            }
        };
        self.made += size as u64;
        if self.format.is_none() {
            self.stored.set(self.made);
        }

        self.limits.check_size(self.used + self.made)?;
        let expansion = self.limits.expansion;
        let beyond = self.made.saturating_sub(Limits::FREE_EXPANSION);
        if beyond > self.stored.get().saturating_mul(expansion) {
            let error = format!("expands to more than {expansion} times its size");
            return Err(ReadError::of_file(error).past_limit("--max-expansion").into());
        }
        Ok(size)
    }
}
