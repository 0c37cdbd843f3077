//! The flag that says how many cores a command may use.

use anyhow::{Context, Result};
use chiasma_core::parallel;
use clap::{Args, value_parser};

#[derive(Args, Clone, Copy)]
pub(super) struct ThreadFlag {
    /// The most threads to use [default: the cores that the cgroup and the affinity mask leave]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl ThreadFlag {
    /// For the work of this process.
    pub(super) fn apply(self) -> Result<()> {
        let limit = |count: u16| parallel::limit_threads(count.into());
        self.threads.map_or(Ok(()), limit).context("cannot start the threads")
    }

    /// For the work of a server.
    pub(super) fn asked(self) -> Option<u32> {
        self.threads.map(u32::from)
    }
}
