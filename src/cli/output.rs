//! Results go to standard output and to files; all else goes to standard error.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::args::Output;
use crate::report::{Summary, Verdict};
use crate::script::Script;

/// Unlike `println!`, this does not panic on a closed pipe.
pub(super) fn print(text: impl Display) -> Result<()> {
    writeln!(io::stdout(), "{text}").map_err(of_stdout)
}

/// A reader of standard output, such as `head`, has seen enough.
#[derive(Debug, thiserror::Error)]
#[error("standard output is closed")]
pub(super) struct Closed;

fn of_stdout(error: io::Error) -> anyhow::Error {
    if error.kind() == io::ErrorKind::BrokenPipe { Closed.into() } else { error.into() }
}

pub(super) fn note(text: impl Display) {
    // There is nowhere left to report that this failed.
    writeln!(io::stderr(), "{text}").ok();
}

pub(super) fn warnings(warnings: &[String]) {
    warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
}

pub(super) fn result(summary: &Summary, script: &Script, output: &Output) -> Result<()> {
    warnings(&summary.warnings);
    let text =
        if output.json { serde_json::to_string_pretty(summary)? } else { summary.to_string() };
    match &output.script {
        Some(path) if path == "-" || path == "/dev/stdout" => {
            note(text);
            return write(script, io::stdout()).map_err(of_stdout);
        }
        Some(path) => write_file(script, path).with_context(|| format!("cannot write {path:?}"))?,
        None => {}
    }
    print(text)
}

fn write(script: &Script, out: impl Write) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    script.write(&mut out).and_then(|()| out.flush())
}

/// A regular file appears whole or not at all. Anything else, such as a pipe, is written through.
fn write_file(script: &Script, path: &Path) -> io::Result<()> {
    if path.symlink_metadata().is_ok_and(|found| !found.is_file()) {
        return write(script, File::create(path)?);
    }
    let draft = tempfile::Builder::new()
        .prefix(".chiasma")
        .make_in(path.parent().unwrap_or(path), |draft| File::create_new(draft))?;
    write(script, draft.as_file())?;
    draft.persist(path)?;
    Ok(())
}

/// A script that does not hold is an error.
pub(super) fn verdict(verdict: &Verdict) -> Result<()> {
    warnings(&verdict.warnings);
    ensure!(verdict.holds, "{}", verdict.message);
    print(&verdict.message)
}
