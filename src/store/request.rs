//! A job's task and inputs, as they are stored: a line of JSON, then the files sent inline.

use std::io::{BufRead, Cursor, Read, Write};

use chiasma_core::sequence::Input;
use serde::{Deserialize, Serialize};
use sha2::{Digest as _, Sha256};
use tokio_util::bytes::Bytes;

use super::chunks::ChunkWriter;
use super::{Result, StoreError, compress, decompress};
use crate::job::{Content, Digest, Outline, Purpose, Request, Task};

#[derive(Serialize, Deserialize)]
struct Manifest {
    task: Task,
    inputs: Vec<(Purpose, StoredInput)>,
    /// The sizes of the files that follow, and the digests of the uploads, in order.
    inline: Vec<(Digest, usize)>,
    uploads: Vec<Digest>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum StoredInput {
    Sequences(Vec<(String, String)>),
    File { name: String, digest: Digest },
    Url { name: String, url: String, digest: Option<Digest> },
}

/// A request that is ready to be stored.
pub(crate) struct PackedRequest {
    /// The same for the same task and inputs, whether a file is inline or uploaded.
    pub(super) content: [u8; 32],
    pub(super) outline: Outline,
    pub(super) chunks: Vec<Vec<u8>>,
    pub(super) uploads: Vec<Digest>,
}

impl PackedRequest {
    /// This is CPU work, in proportion to the inputs.
    pub(crate) fn new(request: Request) -> Result<Self> {
        let (outline, Request { task, inputs }) = (Outline::new(&request), request);
        let mut listed = outline.inputs.iter().filter(|_| outline.further == 0);
        let mut manifest =
            Manifest { task, inputs: Vec::new(), inline: Vec::new(), uploads: Vec::new() };
        let mut files = Vec::new();
        for (purpose, name, content) in inputs {
            let known = listed.next().and_then(|input| input.digest.clone());
            let part = match (content, manifest.inputs.last_mut()) {
                (Content::Sequence(letters), Some((last, StoredInput::Sequences(sequences))))
                    if *last == purpose =>
                {
                    sequences.push((name, letters));
                    continue;
                }
                (Content::Sequence(letters), _) => StoredInput::Sequences(vec![(name, letters)]),
                (Content::File(bytes), _) => {
                    let digest = known.unwrap_or_else(|| Digest::of(&bytes));
                    manifest.inline.push((digest.clone(), bytes.len()));
                    files.push(bytes);
                    StoredInput::File { name, digest }
                }
                (Content::Upload(digest), _) => {
                    if !manifest.uploads.contains(&digest) {
                        manifest.uploads.push(digest.clone());
                    }
                    StoredInput::File { name, digest }
                }
                (Content::Url { url, digest }, _) => StoredInput::Url { name, url, digest },
            };
            manifest.inputs.push((purpose, part));
        }

        // A chunk at a time, so that the request is not in memory twice.
        let mut content = Sha256::new();
        let mut hashed = ChunkWriter::new(|chunk| {
            content.update(chunk);
            Ok(())
        });
        serde_json::to_writer(&mut hashed, &(&manifest.task, &manifest.inputs))?;
        hashed.finish()?;
        let mut chunks = Vec::new();
        let mut stored = ChunkWriter::new(|chunk| compress(chunk).map(|frame| chunks.push(frame)));
        serde_json::to_writer(&mut stored, &manifest)?;
        stored.write_all(b"\n")?;
        files.into_iter().try_for_each(|file| stored.write_all(&file))?;
        stored.finish()?;
        Ok(Self { content: content.finalize().into(), outline, chunks, uploads: manifest.uploads })
    }

    /// As `Outline::problem`. If the outline lacks some inputs, all names count.
    pub(super) fn problem(&self) -> Option<[u8; 32]> {
        self.outline.problem().or((self.outline.further > 0).then_some(self.content))
    }
}

/// A stored request, read back. Each file is freed once it has been read.
pub(crate) struct Unpacked {
    pub(crate) task: Task,
    /// The inputs of each purpose.
    pub(crate) sides: [Vec<Input<'static>>; Purpose::NAMES.len()],
}

impl Unpacked {
    /// `streams` are the request's chunks, joined, and then those of each upload and of each URL.
    pub(crate) fn new(streams: Vec<Vec<u8>>) -> Result<Self> {
        let missing = || StoreError::damaged("a part of the request is missing");
        let mut streams = streams.into_iter().map(Bytes::from);
        let request = Bytes::from(decompress(&streams.next().ok_or_else(missing)?)?);
        let (mut rest, uploads) = (&request[..], streams.collect::<Vec<_>>());
        let mut line = Vec::new();
        rest.read_until(b'\n', &mut line)?;
        let manifest: Manifest = serde_json::from_slice(&line)?;
        let mut inline = Vec::new();
        for (digest, size) in &manifest.inline {
            inline.push((digest, rest.split_off(..*size).ok_or_else(missing)?));
        }

        let unpack = |frames: Option<&Bytes>| -> Result<Box<dyn Read + Send>> {
            let frames = Cursor::new(frames.ok_or_else(missing)?.clone());
            Ok(Box::new(zstd::Decoder::with_buffer(frames)?))
        };
        let mut of_urls = uploads.iter().skip(manifest.uploads.len());
        let open = |digest: &Digest| -> Result<Box<dyn Read + Send>> {
            if let Some(&(_, bytes)) = inline.iter().find(|(other, _)| *other == digest) {
                return Ok(Box::new(Cursor::new(request.slice_ref(bytes))));
            }
            let upload = manifest.uploads.iter().zip(&uploads).find(|(other, _)| *other == digest);
            unpack(upload.map(|(_, frames)| frames))
        };
        let mut sides: [Vec<Input<'static>>; Purpose::NAMES.len()] = Default::default();
        for (purpose, part) in manifest.inputs {
            sides[purpose as usize].push(match part {
                StoredInput::Sequences(sequences) => Input::Sequences(sequences),
                StoredInput::File { name, digest } => Input::File { name, bytes: open(&digest)? },
                StoredInput::Url { name, .. } => {
                    Input::File { name, bytes: unpack(of_urls.next())? }
                }
            });
        }
        Ok(Self { task: manifest.task, sides })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::job::Settings;

    /// A Submit that is repeated across an upgrade must find its job, so a new option may show in
    /// this JSON only when it is set.
    #[test]
    fn a_request_keeps_the_hash_that_the_first_release_gave_it() {
        let inputs = vec![(Purpose::Initial, "x".into(), Content::Sequence("ab".into()))];
        let packed = PackedRequest::new(Request { task: Task::Solve(Settings::default()), inputs });
        let hashed = concat!(
            r#"[{"solve":{"strategy":"best","model":"two-output","both_strands":false,"#,
            r#""skip_passes":[],"alphabet":"auto","refuse_ambiguity":false}},"#,
            r#"[["initial",{"sequences":[["x","ab"]]}]]]"#,
        );
        assert_eq!(packed.unwrap().content[..], Sha256::digest(hashed)[..]);
    }
}
