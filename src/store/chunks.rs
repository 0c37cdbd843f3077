//! Inputs and scripts as compressed chunks. All of this is CPU work, to run off the async runtime.

use std::fmt::Write;
use std::io::Cursor;

use super::{Result, StoreError};
use crate::named::named_enum;
use crate::script::Script;
use crate::script::file::Line;
use crate::sequence::Input;

const INPUT_CHUNK: usize = 1 << 20;
/// A chunk is sent as one message, and its lines take less than twice this as protobuf.
const SCRIPT_CHUNK: usize = 1 << 18;

named_enum! {
    pub(crate) enum Side {
        Initial = "initial",
        Target = "target",
    }
}

named_enum! {
    pub(super) enum Kind {
        File = "file",
        Sequences = "sequences",
    }
}

pub(crate) struct StoredInput {
    pub(crate) side: Side,
    pub(super) kind: Kind,
    pub(super) name: String,
    pub(super) chunks: Vec<Vec<u8>>,
}

impl StoredInput {
    pub(crate) fn file(side: Side, name: String, bytes: &[u8]) -> Result<Self> {
        Ok(Self {
            side,
            kind: Kind::File,
            name,
            chunks: (bytes.chunks(INPUT_CHUNK).map(compress)).collect::<Result<_>>()?,
        })
    }

    pub(crate) fn sequences(side: Side, sequences: &[(String, String)]) -> Result<Self> {
        let json = serde_json::to_vec(sequences).map_err(std::io::Error::from)?;
        Ok(Self { kind: Kind::Sequences, ..Self::file(side, String::new(), &json)? })
    }

    pub(crate) fn unpack(self) -> Result<Input<'static>> {
        let bytes = zstd::Decoder::with_buffer(Cursor::new(self.chunks.concat()))?;
        Ok(match self.kind {
            Kind::File => Input::File { name: self.name, bytes: Box::new(bytes) },
            Kind::Sequences => {
                let sequences = serde_json::from_reader(std::io::BufReader::new(bytes));
                Input::Sequences(sequences.map_err(StoreError::damaged)?)
            }
        })
    }
}

/// Whole lines of a script file.
pub(crate) struct ScriptChunk {
    /// Set if the chunk holds nothing but steps.
    pub(super) last_step: Option<u32>,
    pub(super) data: Vec<u8>,
}

impl ScriptChunk {
    /// Cuts up a script, and checks that the chunks read back as that very script: what is stored
    /// is then what was replayed.
    pub(crate) fn pack(script: &Script) -> Result<Vec<Self>> {
        let mut chunks = Vec::new();
        let mut lines = script.lines().peekable();
        let mut text = String::new();
        while lines.peek().is_some() {
            let (mut only_steps, mut last_step) = (true, None);
            text.clear();
            while let Some(line) = lines.next_if(|_| text.len() < SCRIPT_CHUNK) {
                match line {
                    Line::Step(number, _) => last_step = Some(number),
                    _ => only_steps = false,
                }
                writeln!(text, "{line}").map_err(StoreError::damaged)?;
            }
            chunks.push(Self {
                last_step: last_step.filter(|_| only_steps),
                data: compress(text.as_bytes())?,
            });
        }

        let mut expected = script.lines();
        for chunk in &chunks {
            let lines = chunk.lines()?;
            if !expected.by_ref().take(lines.len()).eq(lines) {
                return Err(StoreError::damaged("a script did not read back as written"));
            }
        }
        Ok(chunks)
    }

    pub(crate) fn lines(&self) -> Result<Vec<Line>> {
        let bytes = zstd::decode_all(&self.data[..]).map_err(StoreError::damaged)?;
        let text = String::from_utf8(bytes).map_err(StoreError::damaged)?;
        let lines = text.lines().filter_map(|line| Line::parse(line).transpose());
        lines.map(|line| line.map_err(StoreError::Damaged)).collect()
    }
}

/// One zstd frame. Its checksum catches damage that SQLite would not notice.
fn compress(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut compressor = zstd::bulk::Compressor::new(1)?;
    compressor.include_checksum(true)?;
    Ok(compressor.compress(bytes)?)
}
