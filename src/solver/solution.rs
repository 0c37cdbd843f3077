//! The answer: an interval around the distance.

use super::Pass;
use super::plan::Plan;
use crate::script::Script;

/// A verified script with its bound. The distance is between [`lower_bound`](Self::lower_bound)
/// and [`steps`](Self::steps).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    script: Script,
    factors: u64,
    worst_case_factor: u64,
    pub(crate) savings: Vec<(Pass, u64)>,
}

impl Solution {
    pub(super) fn new(Plan { script, factors, bound }: Plan, worst_case_factor: u64) -> Self {
        let (script, savings) = script.with_bound(bound);
        Self { script, factors: factors as u64, worst_case_factor, savings }
    }

    /// The script, which also carries the bound and its argument.
    pub fn script(&self) -> &Script {
        &self.script
    }

    /// The script, owned.
    pub fn into_script(self) -> Script {
        self.script
    }

    /// The length of the script.
    pub fn steps(&self) -> u64 {
        self.script.steps.len() as u64
    }

    /// No script is shorter than this.
    pub fn lower_bound(&self) -> u64 {
        self.script.bound.as_ref().map_or(0, |bound| bound.steps)
    }

    /// The script is at most this many times as long as the shortest. It is 1 for no steps.
    pub fn ratio(&self) -> f64 {
        match self.lower_bound() {
            0 => 1.0,
            bound => self.steps() as f64 / bound as f64,
        }
    }

    /// Whether the script is proved shortest.
    pub fn is_optimal(&self) -> bool {
        self.steps() == self.lower_bound()
    }

    /// The number of greedy factors of the distinct new targets: of their concatenation for
    /// [`Strategy::Paper`](super::Strategy::Paper), and of one after another otherwise. In that
    /// case, long DNA with heavy repeats can give a few more than the least.
    pub fn factors(&self) -> u64 {
        self.factors
    }

    /// What the ratio can be at worst on targets of this length: 14·H, or 42·H for
    /// [`Strategy::Paper`](super::Strategy::Paper), where H is the number of bits in the longest
    /// new target's length.
    pub fn worst_case_factor(&self) -> u64 {
        self.worst_case_factor
    }
}
