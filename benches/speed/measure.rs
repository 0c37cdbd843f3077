//! The time and the peak memory of a command.

use std::fmt;
use std::io::{Read, Seek};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

pub const CHIASMA: &str = env!("CARGO_BIN_EXE_chiasma");

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// In bytes.
    pub peak: f64,
}

impl Cost {
    /// The least time of two runs, and the most memory.
    pub fn best(self, other: Self) -> Self {
        Self { seconds: self.seconds.min(other.seconds), peak: self.peak.max(other.peak) }
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:.2} s, {:.0} MiB", self.seconds, self.peak / f64::from(1 << 20))
    }
}

/// The cost of solving a pair with default options, and its interval.
pub fn solve(files: &[PathBuf; 2], rounds: usize) -> Result<(Cost, String)> {
    let directory = tempfile::tempdir()?;
    let summary = directory.path().join("summary.json");
    let mut command = Command::new(CHIASMA);
    command.arg("solve").args(files).args(["--json", "--script"]);
    command.arg(directory.path().join("script.tsv"));
    let cost = least(rounds, || once(&mut command, std::fs::File::create(&summary)?.into()))?;
    Ok((cost, interval(&serde_json::from_slice(&std::fs::read(summary)?)?)?))
}

pub fn interval(summary: &serde_json::Value) -> Result<String> {
    ensure!(summary["verified"] == true, "not verified: {summary}");
    Ok(format!("{} to {} steps", summary["lower_bound"], summary["steps"]))
}

pub fn best_of(rounds: usize, command: &mut Command) -> Result<Cost> {
    least(rounds, || once(command, Stdio::null()))
}

/// The commands take turns, so that a busy spell slows them all.
pub fn in_turns<const N: usize>(rounds: usize, mut commands: [Command; N]) -> Result<[Cost; N]> {
    let mut costs = [(); N].map(|()| Cost { seconds: f64::INFINITY, peak: 0.0 });
    for _ in 0..rounds {
        for (cost, command) in costs.iter_mut().zip(&mut commands) {
            *cost = cost.best(once(command, Stdio::null())?);
        }
    }
    Ok(costs)
}

fn least(rounds: usize, mut run: impl FnMut() -> Result<Cost>) -> Result<Cost> {
    (1..rounds).try_fold(run()?, |best, _| Ok(best.best(run()?)))
}

fn once(command: &mut Command, output: Stdio) -> Result<Cost> {
    let (mut errors, start) = (tempfile::tempfile()?, Instant::now());
    let name = command.get_program().to_string_lossy().into_owned();
    let pid = command.stdout(output).stderr(errors.try_clone()?).spawn().context(name)?.id();
    let mut status = -1;
    // SAFETY: `rusage` is plain integers, for which zeros are valid, and `wait4` writes only to
    // the two places that it is given.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::wait4(pid as libc::pid_t, &raw mut status, 0, &raw mut usage);
        usage
    };
    let (seconds, mut message) = (start.elapsed().as_secs_f64(), String::new());
    errors.rewind()?;
    errors.read_to_string(&mut message)?;
    ensure!(status == 0, "wait status {status}: {}", message.lines().last().unwrap_or_default());
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    Ok(Cost { seconds, peak: usage.ru_maxrss as f64 * unit })
}
