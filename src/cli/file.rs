//! Output files that appear whole or not at all, also if the command is interrupted.

use std::ffi::{CString, c_char, c_int};
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicPtr, Ordering};

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

use super::output;

/// The paths of the drafts, for the signal handler. There is room for every output of a command.
static DRAFTS: [AtomicPtr<c_char>; 8] = [const { AtomicPtr::new(std::ptr::null_mut()) }; 8];

pub(super) enum Destination {
    Stdout,
    /// A pipe or a device, which is written through.
    Special(PathBuf),
    /// A regular file, which its draft replaces.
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
        let draft = tempfile::Builder::new()
            .prefix(".chiasma")
            .make_in(real.parent().unwrap_or(&real), |draft| File::create_new(draft));
        let draft = draft.with_context(|| cannot_write(path))?;
        remove_on_signal(draft.path())?;
        if let Ok(old) = real.metadata() {
            draft
                .as_file()
                .set_permissions(old.permissions())
                .with_context(|| cannot_write(path))?;
        }
        Ok(Self::File(real, draft))
    }

    pub(super) fn write(self, content: impl Display) -> Result<()> {
        let write = |out: &mut dyn Write| {
            let mut out = BufWriter::with_capacity(1 << 16, out);
            write!(out, "{content}").and_then(|()| out.flush())
        };
        match self {
            Self::Stdout => write(&mut io::stdout()).map_err(output::of_stdout),
            Self::Special(path) => File::create(&path)
                .and_then(|mut file| write(&mut file))
                .with_context(|| cannot_write(&path)),
            Self::File(path, mut draft) => {
                let written = write(draft.as_file_mut()).and_then(|()| Ok(draft.persist(&path)?));
                written.map(drop).with_context(|| cannot_write(&path))
            }
        }
    }
}

fn remove_on_signal(draft: &Path) -> Result<()> {
    // Never freed, so the handler may read it at any time.
    let path = CString::new(draft.as_os_str().as_bytes())?.into_raw();
    let order = Ordering::SeqCst;
    DRAFTS
        .iter()
        .find(|slot| slot.compare_exchange(std::ptr::null_mut(), path, order, order).is_ok());
    for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGTERM] {
        // SAFETY: the handler makes only calls that are safe in one. A signal that was ignored, as
        // under `nohup`, stays so.
        unsafe {
            if libc::signal(signal, libc::SIG_IGN) != libc::SIG_IGN {
                libc::signal(signal, interrupted as extern "C" fn(c_int) as libc::sighandler_t);
            }
        }
    }
    Ok(())
}

extern "C" fn interrupted(signal: c_int) {
    let drafts = DRAFTS.iter().map(|slot| slot.load(Ordering::SeqCst));
    // SAFETY: these three calls are async-signal-safe, and each path is a C string that lives on.
    unsafe {
        drafts.filter(|path| !path.is_null()).for_each(|path| _ = libc::unlink(path));
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}
