//! The shortest script so far. A pass can only propose another, so none can do harm.

use super::builder::Realization;
use crate::solver::Pass;

#[derive(Default)]
pub(crate) struct Shortest {
    pub(crate) realization: Realization,
    /// The steps that each pass saved.
    pub(crate) savings: Vec<(Pass, u64)>,
}

impl Shortest {
    /// `passes` are those that will run.
    pub(crate) fn new(realization: Realization, passes: impl IntoIterator<Item = Pass>) -> Self {
        Self { realization, savings: passes.into_iter().map(|pass| (pass, 0)).collect() }
    }

    pub(crate) fn steps(&self) -> u64 {
        self.realization.steps.len() as u64
    }

    /// Keeps what a pass has found, if that is shorter.
    pub(crate) fn consider(&mut self, pass: Pass, found: Realization) {
        let saved = self.steps().saturating_sub(found.steps.len() as u64);
        if saved > 0 {
            self.realization = found;
        }
        let own = self.savings.iter_mut().filter(|(listed, _)| *listed == pass);
        own.for_each(|(_, total)| *total += saved);
    }
}
