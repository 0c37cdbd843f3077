//! Compressed chunks, and results as such. All of this is CPU work.

use std::cell::RefCell;
use std::fmt::Write;
use std::io::Read;

use chiasma_core::script::Script;
use chiasma_core::script::file::Line;
use chiasma_core::synteny::{Comparison, PageKind, Pages, StoredPart};
use serde::{Deserialize, Serialize};
use zstd::zstd_safe::{CCtx, CParameter, DCtx, ParamSwitch, ResetDirective};

use super::{Result, StoreError};

/// The bytes of an input in one chunk.
pub(crate) const CHUNK: usize = 1 << 20;
/// A chunk is sent as one message, and its lines take less than twice this as protobuf.
const SCRIPT_CHUNK: usize = 1 << 18;

/// Whole lines of a script file, or of a stored comparison; or a page of its alignments; or a part of a history's file.
#[derive(Clone)]
pub(crate) struct ResultChunk {
    pub(crate) kind: ChunkKind,
    pub(crate) data: Vec<u8>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) enum ChunkKind {
    Script {
        /// Set if the chunk holds nothing but steps.
        last_step: Option<u32>,
    },
    Comparison(Content),
}

/// What a chunk of a comparison holds. The database has these numbers.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Content(pub(super) i64);

impl Content {
    const LINES: Self = Self(0);
    /// One line, which is a page of events.
    pub(crate) const EVENTS: Self = Self(1);
    /// All that a `Comparison` is restored from.
    pub(crate) const WHOLE: [Self; 2] = [Self::LINES, Self::EVENTS];

    /// A part of one of a history's files, by its place among those.
    pub(crate) fn of_file(index: usize) -> Self {
        Self(100 + index as i64)
    }
}

impl From<PageKind> for Content {
    fn from(kind: PageKind) -> Self {
        match kind {
            PageKind::Aligned => Self(2),
            PageKind::Unaligned => Self(3),
        }
    }
}

impl ResultChunk {
    pub(crate) fn of_comparison(comparison: &Comparison) -> impl Iterator<Item = Result<Self>> {
        let mut parts = comparison.stored_parts().peekable();
        std::iter::from_fn(move || {
            let StoredPart { has_events, mut text } = parts.next()?;
            while text.len() < SCRIPT_CHUNK
                && let Some(more) = parts.next_if(|part| !has_events && !part.has_events)
            {
                text.extend(more.text);
            }
            let kind =
                ChunkKind::Comparison(if has_events { Content::EVENTS } else { Content::LINES });
            Some(compress(&text).map(|data| Self { kind, data }))
        })
    }

    /// Hands on what `fill` writes, which is cut anywhere.
    pub(crate) fn of_file(
        kind: ChunkKind,
        take: &mut dyn FnMut(Self),
        fill: impl FnOnce(&mut dyn std::io::Write) -> std::io::Result<()>,
    ) -> Result<()> {
        let mut out = ChunkWriter::new(|bytes: &[u8]| {
            bytes
                .chunks(SCRIPT_CHUNK)
                .try_for_each(|it| compress(it).map(|data| take(Self { kind, data })))
        });
        fill(&mut out)?;
        out.finish()
    }

    pub(crate) fn of_pages(pages: &Pages) -> impl Iterator<Item = Result<Self>> {
        pages.all().iter().map(|(kind, page)| {
            Ok(Self { kind: ChunkKind::Comparison((*kind).into()), data: compress(page)? })
        })
    }

    /// Cuts up a script, and checks that each chunk reads back as the same lines: what is stored
    /// is then what was replayed.
    pub(crate) fn of_script(script: &Script) -> impl Iterator<Item = Result<Self>> {
        let mut rest = script.lines();
        std::iter::from_fn(move || {
            let (mut lines, mut text) = (Vec::new(), String::new());
            while text.len() < SCRIPT_CHUNK
                && let Some(line) = rest.next()
            {
                writeln!(text, "{line}").ok()?;
                lines.push(line);
            }
            (!lines.is_empty()).then(|| Self::checked(&text, &lines))
        })
    }

    fn checked(text: &str, lines: &[Line]) -> Result<Self> {
        let last_step = match *lines {
            [Line::Step(..), .., Line::Step(last, _)] => Some(last),
            _ => None,
        };
        let chunk =
            Self { kind: ChunkKind::Script { last_step }, data: compress(text.as_bytes())? };
        if chunk.lines()? != lines {
            return Err(StoreError::damaged("a script did not read back as written"));
        }
        Ok(chunk)
    }

    /// Of a chunk of a script.
    pub(crate) fn lines(&self) -> Result<Vec<Line>> {
        let text = String::from_utf8(decompress(&self.data)?).map_err(StoreError::damaged)?;
        let lines = text.lines().filter_map(|line| Line::parse(line).transpose());
        lines.map(|line| line.map_err(StoreError::Damaged)).collect()
    }
}

/// Hands on what is written to it in pieces of `CHUNK` bytes.
pub(super) struct ChunkWriter<F>(Vec<u8>, F);

impl<F: FnMut(&[u8]) -> Result<()>> ChunkWriter<F> {
    pub(super) fn new(take: F) -> Self {
        Self(Vec::new(), take)
    }

    /// Hands on the last piece, which is not empty unless all is.
    pub(super) fn finish(mut self) -> Result<()> {
        (self.1)(&self.0)
    }
}

impl<F: FnMut(&[u8]) -> Result<()>> std::io::Write for ChunkWriter<F> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        if self.0.len() == CHUNK && !bytes.is_empty() {
            (self.1)(&self.0).map_err(std::io::Error::other)?;
            self.0.clear();
        }
        let size = bytes.len().min(CHUNK - self.0.len());
        self.0.extend_from_slice(&bytes[..size]);
        Ok(size)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

// Setting a context up costs more than a tiny job's chunks do.
thread_local! {
    static COMPRESSOR: RefCell<CCtx<'static>> = RefCell::default();
    static DECOMPRESSOR: RefCell<DCtx<'static>> = RefCell::default();
}

/// One zstd frame. Its checksum catches damage that the database would not notice.
pub(crate) fn compress(bytes: &[u8]) -> Result<Vec<u8>> {
    compress_with(bytes, 1)
}

/// The same for a part of a genome's file. Short matches cost DNA more than they save, so few are
/// sought. That is several times as fast, and leaves a base little more than its two bits.
pub(crate) fn compress_upload(bytes: &[u8]) -> Result<Vec<u8>> {
    compress_with(bytes, -64)
}

/// At level −n, zstd seeks a match at every nth byte.
fn compress_with(bytes: &[u8], level: i32) -> Result<Vec<u8>> {
    let mut frame = Vec::with_capacity(zstd::zstd_safe::compress_bound(bytes.len()));
    let written = COMPRESSOR.with_borrow_mut(|context| {
        context.set_parameter(CParameter::CompressionLevel(level))?;
        context.set_parameter(CParameter::ChecksumFlag(true))?;
        // Below level 1 it would otherwise store unmatched bytes as they are.
        context.set_parameter(CParameter::LiteralCompressionMode(ParamSwitch::Enable))?;
        context.set_parameter(CParameter::MinMatch(if level < 0 { 7 } else { 0 }))?;
        context.set_parameter(CParameter::HashLog(if level < 0 { 6 } else { 0 }))?;
        context.compress2(&mut frame, bytes)
    });
    written.map_err(|code| std::io::Error::other(zstd::zstd_safe::get_error_name(code)))?;
    frame.shrink_to_fit();
    Ok(frame)
}

/// One frame, or several in a row.
pub(crate) fn decompress(frames: &[u8]) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = DECOMPRESSOR.with_borrow_mut(|context| {
        context.reset(ResetDirective::SessionOnly).ok();
        zstd::Decoder::with_context(frames, context).read_to_end(&mut bytes)
    });
    read.map(|_| bytes).map_err(StoreError::damaged)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn an_upload_keeps_a_base_in_little_over_two_bits_and_a_gap_in_under_one() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let bases: Vec<u8> = (0..CHUNK).map(|_| b"ACGT"[rng.random_range(0..4)]).collect();
        for (letters, bits) in [(bases, 2.4), (vec![b'N'; CHUNK], 1.0)] {
            let file = letters.chunks(60).collect::<Vec<_>>().join(&b'\n');
            let frame = compress_upload(&file).unwrap();
            assert!(8.0 * frame.len() as f64 <= bits * CHUNK as f64, "{}", frame.len());
            assert_eq!(decompress(&frame).unwrap(), file);
        }
    }
}
