//! Turns a test that would wait for ever into one that fails.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// Far more than any test takes, even on a busy machine.
const LIMIT: Duration = Duration::from_secs(300);
/// For a test to fail by itself, once its processes are gone.
const GRACE: Duration = Duration::from_secs(20);

static IS_LIFTED: AtomicBool = AtomicBool::new(false);

/// For benchmarks, which take as long as they take.
pub fn lift() {
    IS_LIFTED.store(true, Ordering::Relaxed);
}

/// Unless it is dropped in time, it kills the processes that its thread has started, which fails
/// whatever waits for them. If the test still goes on, it ends the whole run.
pub struct Deadline(#[allow(dead_code, reason = "its drop is the signal")] mpsc::Sender<()>);

impl Deadline {
    pub fn start() -> Self {
        Self::after(LIMIT)
    }

    pub fn after(limit: Duration) -> Self {
        let (sender, receiver) = mpsc::channel();
        let test = std::thread::current().name().unwrap_or("a test").to_owned();
        let thread = std::fs::canonicalize("/proc/thread-self").unwrap_or_default();
        let passes = move |time| receiver.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
        let watch = move || {
            if !passes(limit) {
                return;
            }
            // Not `eprintln`, whose text the test runner would keep until the test has ended.
            writeln!(std::io::stderr(), "{test} is past its deadline of {limit:?}").ok();
            children(&thread).into_iter().for_each(kill_with_children);
            if passes(GRACE) {
                std::process::exit(101);
            }
        };
        if !IS_LIFTED.load(Ordering::Relaxed) {
            std::thread::spawn(watch);
        }
        Self(sender)
    }
}

fn children(thread: &Path) -> Vec<u32> {
    let list = std::fs::read_to_string(thread.join("children")).unwrap_or_default();
    list.split_whitespace().map(|pid| pid.parse().unwrap()).collect()
}

/// Those of all its threads.
pub fn children_of(pid: u32) -> Vec<u32> {
    let threads = PathBuf::from(format!("/proc/{pid}/task")).read_dir().into_iter().flatten();
    threads.flatten().flat_map(|thread| children(&thread.path())).collect()
}

fn kill_with_children(pid: u32) {
    let children = children_of(pid);
    signal(pid, libc::SIGKILL);
    children.into_iter().for_each(kill_with_children);
}

pub fn signal(pid: u32, number: i32) {
    // SAFETY: `kill` touches no memory.
    unsafe { libc::kill(pid as i32, number) };
}
