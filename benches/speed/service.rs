//! Work through a real server with its default settings. This needs Linux.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use crate::measure::{CHIASMA, Cost, best_of, interval};

pub struct Job {
    /// From the first byte sent to the script fetched, and the peaks of server and solver added up.
    pub cost: Cost,
    /// In seconds.
    pub upload: f64,
    pub summary: String,
}

/// Gives `work` a server's process id, and makes commands that call it.
fn with_server<T>(work: impl FnOnce(u32, &dyn Fn() -> Command) -> Result<T>) -> Result<T> {
    let directory = tempfile::tempdir()?;
    let chiasma = |url: &str| {
        let mut command = Command::new(CHIASMA);
        command
            .current_dir(&directory)
            .env_clear()
            .env("CHIASMA_SERVER", url)
            .stdout(Stdio::piped());
        command
    };
    let mut server =
        chiasma("").args(["serve", "--listen", "127.0.0.1:0", "--log-level", "warn"]).spawn()?;
    let mut lines = BufReader::new(server.stdout.take().context("no pipe")?).lines();
    let url = lines.find_map(|line| Some(line.ok()?.strip_prefix("listening on ")?.to_owned()));
    let url = url.context("the server did not start")?;
    let done = work(server.id(), &|| chiasma(&url));
    server.kill()?;
    server.wait()?;
    done
}

/// The seconds that the files take, one after the other.
pub fn upload(files: &[PathBuf; 2]) -> Result<f64> {
    with_server(|_, chiasma| {
        files.iter().map(|file| Ok(best_of(1, chiasma().arg("upload").arg(file))?.seconds)).sum()
    })
}

/// On both strands.
pub fn run(files: &[PathBuf; 2]) -> Result<Job> {
    with_server(|server, chiasma| {
        let (start, mut upload, mut solver) = (Instant::now(), None, 0.0);
        let flags = ["--both-strands", "--wait", "--json", "--script", "script.tsv"];
        let mut client = chiasma().arg("submit").args(files).args(flags).spawn()?;
        while client.try_wait()?.is_none() {
            for child in children(server) {
                upload.get_or_insert(start.elapsed().as_secs_f64());
                solver = peak(child).max(solver);
            }
            std::thread::sleep(Duration::from_millis(50));
        }
        let cost = Cost { seconds: start.elapsed().as_secs_f64(), peak: solver + peak(server) };
        let output = client.wait_with_output()?;
        ensure!(output.status.success(), "the job failed");
        let answer: serde_json::Value = serde_json::from_slice(&output.stdout)?;
        Ok(Job { cost, upload: upload.context("no solver was seen")?, summary: interval(&answer)? })
    })
}

fn children(pid: u32) -> Vec<u32> {
    let threads = std::fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten();
    let lists: String = threads
        .flat_map(|thread| std::fs::read_to_string(thread.path().join("children")))
        .collect();
    lists.split_whitespace().flat_map(str::parse).collect()
}

/// In bytes, or 0 for a process that has ended.
fn peak(pid: u32) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{pid}/status")).unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    1024.0 * line.and_then(|kib| kib.trim().parse().ok()).unwrap_or(0.0)
}
