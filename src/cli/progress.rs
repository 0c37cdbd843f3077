//! Signs of life on standard error, if that is a terminal.

use std::fmt::Display;
use std::io::IsTerminal;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::job::Phase;

/// The phases of a solve, in order. They differ in length, so the bar gives no estimate.
const PHASES: [Phase; 8] = [
    Phase::Reading,
    Phase::FindingBlocks,
    Phase::Indexing,
    Phase::Factorizing,
    Phase::Realizing,
    Phase::Verifying,
    Phase::Bounding,
    Phase::Storing,
];

/// A progress bar, which is cleared when dropped.
pub(super) struct Indicator(ProgressBar);

impl Indicator {
    /// For one job.
    pub(super) fn of_phases() -> Self {
        Self::new(PHASES.len() as u64, "{spinner} {msg:18} {bar:28} {elapsed}")
    }

    pub(super) fn of_pairs(count: u64) -> Self {
        Self::new(count, "{spinner} {pos}/{len} pairs {wide_bar} {elapsed}, about {eta} left")
    }

    fn new(length: u64, template: &str) -> Self {
        if !std::io::stderr().is_terminal() {
            return Self(ProgressBar::hidden());
        }
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        let bar = ProgressBar::new(length).with_style(style).with_finish(ProgressFinish::AndClear);
        bar.enable_steady_tick(Duration::from_millis(100));
        Self(bar)
    }

    pub(super) fn is_shown(&self) -> bool {
        !self.0.is_hidden()
    }

    pub(super) fn show(&self, what: impl Display) {
        self.0.set_message(what.to_string());
    }

    pub(super) fn enter(&self, phase: Phase) {
        let done = PHASES.iter().position(|&known| known == phase).unwrap_or(0);
        self.0.set_position(self.0.position().max(done as u64));
        self.show(phase);
    }

    pub(super) fn advance(&self) {
        self.0.inc(1);
    }

    pub(super) fn set(&self, done: u64) {
        self.0.set_position(done);
    }

    /// Takes the bar away while `print` runs.
    pub(super) fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        self.0.suspend(print)
    }
}

impl Drop for Indicator {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
