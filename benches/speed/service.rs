//! One job through a real server with its default settings. This needs Linux.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use crate::measure::{CHIASMA, Cost, interval};

pub struct Job {
    /// From the first byte sent to the script fetched, and the peaks of server and solver added up.
    pub cost: Cost,
    /// In seconds.
    pub upload: f64,
    pub summary: String,
}

pub fn run(files: &[PathBuf; 2]) -> Result<Job> {
    let directory = tempfile::tempdir()?;
    let chiasma = || {
        let mut command = Command::new(CHIASMA);
        command.current_dir(&directory).env_clear().stdout(Stdio::piped());
        command
    };
    let mut server =
        chiasma().args(["serve", "--listen", "127.0.0.1:0", "--log-level", "warn"]).spawn()?;
    let mut lines = BufReader::new(server.stdout.take().context("no pipe")?).lines();
    let url = lines.find_map(|line| Some(line.ok()?.strip_prefix("listening on ")?.to_owned()));
    let url = url.context("the server did not start")?;

    let job = (|| {
        let (start, mut upload, mut solver) = (Instant::now(), None, 0.0);
        let flags = ["--wait", "--json", "--script", "script.tsv", "--server", &url];
        let mut client = chiasma().arg("submit").args(files).args(flags).spawn()?;
        while client.try_wait()?.is_none() {
            for child in children(server.id()) {
                upload.get_or_insert(start.elapsed().as_secs_f64());
                solver = peak(child).max(solver);
            }
            std::thread::sleep(Duration::from_millis(50));
        }
        let cost =
            Cost { seconds: start.elapsed().as_secs_f64(), peak: solver + peak(server.id()) };
        let output = client.wait_with_output()?;
        ensure!(output.status.success(), "the job failed");
        let answer: serde_json::Value = serde_json::from_slice(&output.stdout)?;
        Ok(Job { cost, upload: upload.context("no solver was seen")?, summary: interval(&answer)? })
    })();
    server.kill()?;
    server.wait()?;
    job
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
