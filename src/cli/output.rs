//! Results go to standard output and to files; all else goes to standard error.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::time::SystemTime;

use anyhow::{Context, Result};
use serde_json::json;

use super::args::Output;
use crate::report::Summary;
use crate::script::Script;
use crate::store::Job;

/// Unlike `println!`, this does not panic on a closed pipe.
pub(super) fn print(text: impl Display) -> Result<()> {
    Ok(writeln!(io::stdout(), "{text}")?)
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

pub(super) fn job(job: &Job, as_json: bool) -> Result<()> {
    let time = |time: SystemTime| humantime::format_rfc3339_millis(time).to_string();
    let (created, started, ended) = (time(job.created), job.started.map(time), job.ended.map(time));
    if as_json {
        let value = json!({
            "id": job.id.to_string(),
            "state": job.state,
            "phase": job.phase,
            "attempts": job.attempts,
            "create_time": created,
            "start_time": started,
            "end_time": ended,
            "summary": job.summary,
            "error": job.error,
        });
        return print(format_args!("{value:#}"));
    }
    let rows = [
        ("job", Some(job.id.to_string())),
        ("state", Some(job.state.to_string())),
        ("phase", job.phase.map(|phase| phase.to_string())),
        ("created", Some(created)),
        ("started", started),
        ("ended", ended),
        ("error", job.error.as_ref().map(|error| error.to_string())),
    ];
    for (label, value) in rows {
        if let Some(value) = value {
            print(format_args!("{label:8} {value}"))?;
        }
    }
    job.summary.as_ref().map_or(Ok(()), print)
}
