//! Gets inputs to the server: small ones inline, and large ones as uploads that are sent once.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::os::unix::fs::FileExt;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, ensure};
use chiasma_core::sequence::printable;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use sha2::{Digest as _, Sha256};

use super::Client;
use crate::job::Digest;
use crate::proto::v1::upload_request::{Finish, Part, Start};
use crate::proto::v1::{self, input::Content};

/// What one side may send inline.
const INLINE: u64 = 1 << 20;
/// The bytes of an upload in one message.
const CHUNK: usize = 1 << 20;

pub(crate) enum InputSource {
    File { name: String, file: File },
    Strings(Vec<String>),
    Stored(Stored),
}

/// A file that the server has, or reads by itself.
pub(crate) enum Stored {
    Upload(Digest),
    Url(String),
}

impl Stored {
    /// Any scheme makes a URL, so that the server can say which ones it reads.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let is_scheme = |name: &str| name.bytes().all(|it| it.is_ascii_alphanumeric());
        let is_url = text.split_once("://").is_some_and(|(scheme, _)| is_scheme(scheme));
        Digest::parse(text).map(Self::Upload).or_else(|| is_url.then(|| Self::Url(text.into())))
    }

    /// The error for a command that has no server.
    pub(crate) fn is_not_here(&self) -> anyhow::Error {
        match self {
            Self::Upload(digest) => anyhow!("{digest} names an upload, which only a server has"),
            Self::Url(url) => anyhow!("{url:?} is a URL, which only a server reads"),
        }
    }
}

impl Client {
    pub(crate) async fn inputs(&self, sources: Vec<InputSource>) -> Result<Vec<v1::Input>> {
        self.send(sources.into_iter().map(Ok), INLINE).await
    }

    /// The same for many files, which are opened in turn. None goes in the request itself.
    pub(crate) async fn uploaded(
        &self,
        sources: impl Iterator<Item = Result<InputSource>>,
    ) -> Result<Vec<v1::Input>> {
        self.send(sources, 0).await
    }

    /// The request has `room` for so many bytes of files.
    async fn send(
        &self,
        sources: impl Iterator<Item = Result<InputSource>>,
        mut room: u64,
    ) -> Result<Vec<v1::Input>> {
        let mut inputs = Vec::new();
        let mut push = |name: String, content: Content| {
            inputs.push(v1::Input { name, content: Some(content) })
        };
        for source in sources {
            match source? {
                InputSource::Strings(strings) => {
                    strings
                        .into_iter()
                        .for_each(|string| push(String::new(), Content::Sequence(string)));
                }
                InputSource::Stored(Stored::Upload(digest)) => {
                    push(digest.to_string(), Content::Upload(digest.to_string()))
                }
                InputSource::Stored(Stored::Url(url)) => {
                    self.check_age(true)?;
                    push(String::new(), Content::Url(url));
                }
                InputSource::File { name, file } => {
                    let (mut file, size) = rereadable(&name, file)?;
                    // Names count in a request, and the way to a file should not make it another.
                    let name = name.rsplit('/').next().unwrap_or_default().to_owned();
                    if let Some(left) = room.checked_sub(size) {
                        let mut bytes = Vec::new();
                        file.read_to_end(&mut bytes).with_context(|| cannot_read(&name))?;
                        room = left;
                        push(name, Content::File(bytes));
                    } else {
                        let digest = self.upload(&name, file).await?;
                        push(name, Content::Upload(digest.to_string()));
                    }
                }
            }
        }
        Ok(inputs)
    }

    /// Sends whatever part of a file the server lacks. A bar shows on a terminal.
    pub(crate) async fn upload(&self, name: &str, file: File) -> Result<Digest> {
        let (file, size) = rereadable(name, file)?;
        let style =
            ProgressStyle::with_template("{msg} {wide_bar} {bytes}/{total_bytes}, {eta} left")?;
        let bar = ProgressBar::new(size).with_style(style).with_finish(ProgressFinish::AndClear);
        bar.set_message(format!("hashing {}", printable(name)));
        let (file, mut hash) = (Arc::new(file), Sha256::new());
        for chunk in chunks(file.clone(), 0, size, bar.clone()) {
            hash.update(chunk.with_context(|| cannot_read(name))?);
        }
        let digest = Digest::from(hash);

        bar.set_message(format!("sending {}", printable(name)));
        self.call(async |stub| {
            let request = v1::UploadStatusRequest { digest: digest.to_string() };
            let known = stub.upload_status(request).await?.into_inner();
            if !known.complete {
                let start =
                    Start { digest: digest.to_string(), size, offset: known.stored.min(size) };
                bar.reset();
                // After a read error the data falls short, and the server says so.
                let data =
                    chunks(file.clone(), start.offset, size, bar.clone()).map_while(Result::ok);
                let parts = [Part::Start(start)].into_iter().chain(data.map(Part::Data));
                let parts = parts.chain([Part::Finish(Finish {})]);
                stub.upload(tokio_stream::iter(
                    parts.map(|part| v1::UploadRequest { part: Some(part) }),
                ))
                .await?;
            }
            Ok(())
        })
        .await
        .with_context(|| format!("cannot upload {}", printable(name)))?;
        Ok(digest)
    }

    pub(crate) async fn uploads(&self) -> Result<Vec<v1::UploadedFile>> {
        let uploads = self.pages(u32::MAX, async |stub, page_size, page_token| {
            let request = v1::ListUploadsRequest { page_size, page_token };
            let page = stub.list_uploads(request).await?.into_inner();
            Ok((page.uploads, page.next_page_token))
        });
        uploads.await
    }
}

fn cannot_read(name: &str) -> String {
    format!("cannot read {}", printable(name))
}

/// A file that can be read twice, and its size. A pipe is copied to a temporary one.
fn rereadable(name: &str, mut file: File) -> Result<(File, u64)> {
    if !file.metadata()?.is_file() || file.stream_position()? > 0 {
        let mut copy = tempfile::tempfile()?;
        io::copy(&mut file, &mut copy).with_context(|| cannot_read(name))?;
        copy.rewind()?;
        file = copy;
    }
    let size = file.metadata()?.len();
    ensure!(size > 0, "{}: is empty", printable(name));
    Ok((file, size))
}

fn chunks(
    file: Arc<File>,
    from: u64,
    size: u64,
    bar: ProgressBar,
) -> impl Iterator<Item = io::Result<Vec<u8>>> {
    (from..size).step_by(CHUNK).map(move |offset| {
        let mut chunk = vec![0; (size - offset).min(CHUNK as u64) as usize];
        bar.set_position(offset);
        file.read_exact_at(&mut chunk, offset).map(|()| chunk)
    })
}
