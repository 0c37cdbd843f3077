//! Output files that appear whole or not at all, also if the command is interrupted.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

use super::{output, signals};

pub(super) enum Destination {
    Stdout,
    /// A pipe or a device, which is written through.
    Special(PathBuf),
    /// A regular file, and the partial one that replaces it once it is whole.
    File(PathBuf, NamedTempFile),
}

pub(super) fn is_stdout(path: &Path) -> bool {
    path == "-" || path == "/dev/stdout"
}

/// Refuses an output that would replace one of the `inputs`.
pub(super) fn spare(inputs: &[impl AsRef<Path>], output: &Path) -> Result<()> {
    let real = |path: &Path| path.canonicalize().ok().filter(|real| real.is_file());
    let replaced = real(output).filter(|_| !is_stdout(output));
    let is_input =
        replaced.is_some() && inputs.iter().any(|input| real(input.as_ref()) == replaced);
    ensure!(!is_input, "{}: it is an input", cannot_write(output));
    Ok(())
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {path:?}")
}

impl Destination {
    /// Call it before the work, so that a wrong path costs none.
    pub(super) fn open(path: &Path) -> Result<Self> {
        if is_stdout(path) {
            return Ok(Self::Stdout);
        }
        ensure!(!path.is_dir(), "{}: it is a directory", cannot_write(path));
        // A link keeps pointing at its file. One to an open descriptor is written through.
        let real = path.canonicalize().unwrap_or_else(|_| path.into());
        if path.starts_with("/dev") && path.is_symlink()
            || path.starts_with("/dev/fd")
            || real.symlink_metadata().is_ok_and(|found| !found.is_file())
        {
            return Ok(Self::Special(path.into()));
        }
        let partial = tempfile::Builder::new()
            .prefix(".chiasma")
            .make_in(real.parent().unwrap_or(&real), signals::create_partial_file)
            .with_context(|| cannot_write(path))?;
        if let Ok(old) = real.metadata() {
            partial
                .as_file()
                .set_permissions(old.permissions())
                .with_context(|| cannot_write(path))?;
        }
        Ok(Self::File(real, partial))
    }

    pub(super) fn write(self, content: impl Display) -> Result<()> {
        self.fill(&|out| write!(out, "{content}"))
    }

    pub(super) fn fill(self, content: &dyn Fn(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let write = |out: &mut dyn Write| {
            let mut out = BufWriter::with_capacity(1 << 16, out);
            content(&mut out).and_then(|()| out.flush())
        };
        match self {
            Self::Stdout => write(&mut io::stdout()).map_err(output::of_stdout),
            Self::Special(path) => File::create(&path)
                .and_then(|mut file| write(&mut file))
                .with_context(|| cannot_write(&path)),
            Self::File(path, mut partial) => {
                // The signal may have ended the writer of an input too, which cut that short.
                signals::end_if_caught();
                let written =
                    write(partial.as_file_mut()).and_then(|()| Ok(partial.persist(&path)?));
                written.map(drop).with_context(|| cannot_write(&path))
            }
        }
    }
}
