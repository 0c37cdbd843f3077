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
    Ok(writeln!(io::stdout(), "{text}")?)
}

pub(super) fn note(text: impl Display) {
    // There is nowhere left to report that this failed.
    writeln!(io::stderr(), "{text}").ok();
}

fn warnings(warnings: &[String]) {
    warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
}

pub(super) fn result(summary: &Summary, script: &Script, output: &Output) -> Result<()> {
    warnings(&summary.warnings);
    if let Some(path) = &output.script {
        write_script(script, path).with_context(|| format!("cannot write {path:?}"))?;
    }
    if output.json { print(serde_json::to_string_pretty(summary)?) } else { print(summary) }
}

/// A regular file appears whole or not at all. Anything else, such as a pipe, is written through.
fn write_script(script: &Script, path: &Path) -> io::Result<()> {
    let write = |file: &File| {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        script.write(&mut out).and_then(|()| out.flush())
    };
    if path.symlink_metadata().is_ok_and(|found| !found.is_file()) {
        return write(&File::create(path)?);
    }
    let draft = tempfile::Builder::new()
        .prefix(".chiasma")
        .make_in(path.parent().unwrap_or(path), |draft| File::create_new(draft))?;
    write(draft.as_file())?;
    draft.persist(path)?;
    Ok(())
}

/// A script that does not hold is an error.
pub(super) fn verdict(verdict: &Verdict) -> Result<()> {
    warnings(&verdict.warnings);
    ensure!(verdict.holds, "{}", verdict.message);
    print(&verdict.message)
}
