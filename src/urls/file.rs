//! Opens a local file that must lie in a folder, wherever its links lead.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use futures_util::{StreamExt, TryStreamExt};
use rustix::fs::{Mode, OFlags, openat};
use tokio_util::codec::{BytesCodec, FramedRead};

use super::{Download, UrlError};

/// Opens a folder only to pass through it, which needs no right to list it.
#[cfg(target_os = "linux")]
const PASSAGE: OFlags = OFlags::PATH.union(OFlags::DIRECTORY);
#[cfg(not(target_os = "linux"))]
const PASSAGE: OFlags = OFlags::RDONLY.union(OFlags::DIRECTORY);

pub(super) async fn open(path: PathBuf, folder: PathBuf) -> Result<Download, UrlError> {
    let opened = tokio::task::spawn_blocking(move || open_within(&path, &folder));
    let file = opened.await.map_err(io::Error::other)??;
    let found = file.metadata()?;
    if !found.is_file() {
        return Err(irregular());
    }
    let pieces = FramedRead::with_capacity(tokio::fs::File::from(file), BytesCodec::new(), 1 << 20);
    Ok((found.len(), pieces.map_ok(Into::into).err_into().boxed()))
}

fn open_within(path: &Path, folder: &Path) -> Result<File, UrlError> {
    // The operator has named it, so it should be there, and may be on a disk that is not mounted.
    let folder = folder.canonicalize().map_err(|error| {
        UrlError::Away(format!("the server's folder {folder:?}, which gives: {error}"))
    })?;
    let path = path.canonicalize()?;
    // One message for both, so that a link does not show what is there outside the folder.
    let inside = path.strip_prefix(&folder).map_err(|_| missing())?;
    let name = inside.file_name().ok_or_else(missing)?;
    // The path has no link now, so one that is met has been put there meanwhile, and is not followed.
    let open = |at: &File, name: &Path, flags| {
        let opened = openat(at, name, flags | OFlags::CLOEXEC | OFlags::NOFOLLOW, Mode::empty());
        opened.map(File::from).map_err(io::Error::from)
    };
    let mut at = File::from(
        rustix::fs::open(&folder, PASSAGE | OFlags::CLOEXEC, Mode::empty())
            .map_err(io::Error::from)?,
    );
    for part in inside.parent().into_iter().flatten() {
        at = open(&at, part.as_ref(), PASSAGE)?;
    }
    // Without NONBLOCK, a pipe would wait for a writer.
    Ok(open(&at, name.as_ref(), OFlags::RDONLY | OFlags::NONBLOCK)?)
}

fn missing() -> UrlError {
    UrlError::Unreadable("there is no such file, or a link to it leaves the allowed folder".into())
}

fn irregular() -> UrlError {
    UrlError::Unreadable("it is not a regular file".into())
}

impl From<io::Error> for UrlError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::InvalidFilename => {
                missing()
            }
            _ if error.raw_os_error() == Some(libc::ELOOP) => missing(),
            // A socket.
            _ if error.raw_os_error() == Some(libc::ENXIO) => irregular(),
            ErrorKind::PermissionDenied => Self::Unreadable("the server may not read it".into()),
            _ => Self::Away(format!("the disk of its file:// input, which gives: {error}")),
        }
    }
}
