//! What a worker and its child process tell each other over pipes.
//!
//! A frame is its length in four bytes, a line of JSON, and any data.

use std::io;
use std::time::Duration;

use chiasma_core::sequence::Limits;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::job::{Outcome, Progress};
use crate::store::ChunkKind;

#[derive(Serialize, Deserialize)]
pub(super) enum Order {
    /// A chunk of the request (stream 0) or of an upload.
    Data { stream: usize },
    /// Run the job, which may take `granted` bytes without asking.
    Start { limits: Limits, granted: u64 },
    /// The memory that was asked for is reserved.
    Proceed,
}

/// Times are since the job's start.
#[derive(Serialize, Deserialize)]
pub(super) enum Report {
    Progress(Progress, Duration),
    Chunk(ChunkKind),
    Done(Box<Outcome>, Duration),
}

pub(super) fn encode(message: &impl Serialize, data: &[u8]) -> io::Result<Vec<u8>> {
    let line = serde_json::to_vec(message)?;
    let length = u32::try_from(line.len() + 1 + data.len()).map_err(io::Error::other)?;
    Ok([&length.to_be_bytes()[..], &line, b"\n", data].concat())
}

/// `frame` is without its length.
pub(super) fn decode<T: DeserializeOwned>(frame: &[u8]) -> io::Result<(T, Vec<u8>)> {
    let end = memchr::memchr(b'\n', frame).ok_or(io::ErrorKind::InvalidData)?;
    Ok((serde_json::from_slice(&frame[..end])?, frame[end + 1..].to_vec()))
}
