//! Runs `chiasma solve --blocks`, `chiasma compare` or `chiasma history`, as a user would.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};
use tempfile::TempDir;

const CHIASMA: &str = env!("CARGO_BIN_EXE_chiasma");

pub struct Solved {
    pub summary: serde_json::Value,
    directory: TempDir,
}

impl Solved {
    /// `flag` may be empty.
    pub fn new(files: &[PathBuf; 2], resolution: u64, flag: &str) -> Result<Self> {
        let mut command = Command::new(CHIASMA);
        command.arg("solve").args(files).arg("--blocks").args(flag.split_whitespace());
        let directory = tempfile::tempdir()?;
        for (flag, name) in
            [("--script", "script.tsv"), ("--events", "events.tsv"), ("--paf", "alignments.paf")]
        {
            command.arg(flag).arg(directory.path().join(name));
        }
        Self::run(command.arg(format!("--min-block={resolution}")), directory)
    }

    pub fn compared(files: &[PathBuf; 2]) -> Result<Self> {
        Self::into_directory(Command::new(CHIASMA).arg("compare").args(files))
    }

    /// A history, which has been verified.
    pub fn traced(files: &[PathBuf], flags: &[&str]) -> Result<Self> {
        let traced =
            Self::into_directory(Command::new(CHIASMA).arg("history").args(files).args(flags))?;
        traced.verify(files).map(|()| traced)
    }

    fn into_directory(command: &mut Command) -> Result<Self> {
        let directory = tempfile::tempdir()?;
        Self::run(command.arg("--out").arg(directory.path()), directory)
    }

    fn run(command: &mut Command, directory: TempDir) -> Result<Self> {
        Ok(Self { summary: serde_json::from_str(&output(command.arg("--json"))?)?, directory })
    }

    /// A file goes by the name that `--out` gives it.
    pub fn path(&self, name: &str) -> PathBuf {
        self.directory.path().join(name)
    }

    pub fn read(&self, name: &str) -> Result<String> {
        Ok(std::fs::read_to_string(self.path(name))?)
    }

    pub fn verify(&self, files: &[PathBuf]) -> Result<()> {
        output(Command::new(CHIASMA).arg("verify").args(files).arg(self.directory.path())).map(drop)
    }
}

pub fn output(command: &mut Command) -> Result<String> {
    let output = command.output()?;
    let [said, errors] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    ensure!(output.status.success(), "{}{}", said.trim(), errors.trim());
    Ok(said.into_owned())
}
