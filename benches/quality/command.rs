//! Runs `chiasma solve --blocks` or `chiasma compare`, as a user would.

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
        Self::run(command.arg(format!("--min-block={resolution}")))
    }

    pub fn compared(files: &[PathBuf; 2]) -> Result<Self> {
        Self::run(Command::new(CHIASMA).arg("compare").args(files))
    }

    fn run(command: &mut Command) -> Result<Self> {
        let directory = tempfile::tempdir()?;
        for output in ["script", "events", "paf"] {
            command.arg(format!("--{output}")).arg(directory.path().join(output));
        }
        Ok(Self { summary: serde_json::from_str(&output(command.arg("--json"))?)?, directory })
    }

    /// The file of `--script`, `--events` or `--paf`.
    pub fn read(&self, output: &str) -> Result<String> {
        Ok(std::fs::read_to_string(self.directory.path().join(output))?)
    }

    pub fn verify(&self, files: &[PathBuf; 2]) -> Result<()> {
        let script = self.directory.path().join("script");
        output(Command::new(CHIASMA).arg("verify").args(files).arg(script)).map(drop)
    }
}

pub fn output(command: &mut Command) -> Result<String> {
    let output = command.output()?;
    let [said, errors] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    ensure!(output.status.success(), "{}{}", said.trim(), errors.trim());
    Ok(said.into_owned())
}
