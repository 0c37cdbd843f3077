//! Reads FASTA, plain or gzipped.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::MultiGzDecoder;

use super::Sequences;

/// Why a file could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The bytes could not be read or decompressed.
    #[error("cannot be read: {0}")]
    Io(#[from] io::Error),
    /// A line has no place in FASTA.
    #[error("line {line}: {reason}")]
    Malformed {
        /// The line, counted from 1.
        line: u64,
        /// What is wrong with it.
        reason: String,
    },
    /// No record has a symbol.
    #[error("has no sequence")]
    Empty,
}

/// Reads FASTA, plain or gzipped, and folds it to upper case.
pub fn read_fasta(input: impl Read) -> Result<Sequences, ReadError> {
    let mut input = BufReader::with_capacity(1 << 16, input);
    if input.fill_buf()?.first() == Some(&0x1f) {
        parse(BufReader::new(MultiGzDecoder::new(input)))
    } else {
        parse(input)
    }
}

fn parse(mut input: impl BufRead) -> Result<Sequences, ReadError> {
    let mut records = Sequences::new();
    let mut buffer = Vec::new();
    for line in 1.. {
        buffer.clear();
        if input.read_until(b'\n', &mut buffer)? == 0 {
            break;
        }
        let malformed = |reason: String| Err(ReadError::Malformed { line, reason });
        let text = buffer.trim_ascii();
        if let Some(header) = text.strip_prefix(b">") {
            let header = String::from_utf8_lossy(header);
            records.push(header.split_whitespace().next().unwrap_or(""), &[]);
        } else if records.is_empty() && !text.is_empty() {
            return malformed("FASTA starts with a '>' header line".into());
        } else if let Some(byte) = text.iter().find(|byte| !byte.is_ascii_alphabetic()) {
            return malformed(format!("'{}' is not a letter", byte.escape_ascii()));
        } else {
            records.extend_last(text.iter().map(u8::to_ascii_uppercase));
        }
    }
    if records.symbols().is_empty() {
        return Err(ReadError::Empty);
    }
    Ok(records)
}
