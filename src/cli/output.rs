//! Results go to standard output; all else goes to standard error.

use std::fmt::Display;
use std::io::{self, Write};

use anyhow::{Result, ensure};

use crate::job::Verdict;

/// Unlike `println!`, this does not panic on a closed pipe.
pub(super) fn print(text: impl Display) -> Result<()> {
    writeln!(io::stdout(), "{text}").map_err(of_stdout)
}

/// A reader of standard output, such as `head`, has seen enough.
#[derive(Debug, thiserror::Error)]
#[error("standard output is closed")]
pub(super) struct Closed;

pub(super) fn of_stdout(error: io::Error) -> anyhow::Error {
    if error.kind() == io::ErrorKind::BrokenPipe { Closed.into() } else { error.into() }
}

pub(super) fn note(text: impl Display) {
    // There is nowhere left to report that this failed.
    writeln!(io::stderr(), "{text}").ok();
}

pub(super) fn warnings(warnings: &[String]) {
    warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
}

/// A script that was read and checked, and found wrong.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(super) struct DoesNotHold(String);

/// Arguments that the parser let through, and that turned out wrong once the files were read.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(super) struct WrongArguments(pub(super) String);

pub(super) fn verdict(verdict: &Verdict, as_json: bool) -> Result<()> {
    warnings(&verdict.warnings);
    let printed = match (as_json, verdict.holds) {
        (true, _) => print(serde_json::to_string_pretty(verdict)?),
        (false, true) => print(&verdict.message),
        (false, false) => Ok(()),
    };
    // A closed pipe is no error, and must not hide this one.
    ensure!(verdict.holds, DoesNotHold(verdict.message.clone()));
    printed
}
