//! The answer: an interval around the distance.

use super::Pass;
use super::factorize::FactorCounts;
use super::replayed::Replayed;
use crate::script::{Bound, Script};

/// A verified script with its bound. The distance is between [`lower_bound`](Self::lower_bound)
/// and [`steps`](Self::steps). The examples of its methods all solve this problem:
///
/// ```
/// use chiasma::{Options, Sequences, solve};
///
/// let initial: Sequences = ["a", "b", "c"].into_iter().collect();
/// let targets: Sequences = ["abcabcabc"].into_iter().collect();
/// let solution = solve(&initial, &targets, &Options::default())?;
/// assert!(solution.lower_bound() <= solution.steps());
/// # Ok::<(), chiasma::SolveError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    script: Script,
    factors: FactorCounts,
    worst_case_factor: u64,
    pub(crate) savings: Vec<(Pass, u64)>,
}

impl Solution {
    pub(super) fn new(
        script: Replayed,
        bound: Bound,
        factors: FactorCounts,
        worst_case_factor: u64,
    ) -> Self {
        let (script, savings) = script.with_bound(bound);
        Self { script, factors, worst_case_factor, savings }
    }

    /// The script, which also carries the bound and its argument.
    ///
    /// ```
    /// # use chiasma::{Options, Sequences, solve};
    /// # let initial: Sequences = ["a", "b", "c"].into_iter().collect();
    /// # let targets: Sequences = ["abcabcabc"].into_iter().collect();
    /// let solution = solve(&initial, &targets, &Options::default())?;
    /// assert_eq!(solution.script().initial.len(), 3);
    /// # Ok::<(), chiasma::SolveError>(())
    /// ```
    pub fn script(&self) -> &Script {
        &self.script
    }

    /// The script, owned.
    ///
    /// ```
    /// # use chiasma::{Options, Sequences, solve};
    /// # let initial: Sequences = ["a", "b", "c"].into_iter().collect();
    /// # let targets: Sequences = ["abcabcabc"].into_iter().collect();
    /// let solution = solve(&initial, &targets, &Options::default())?;
    /// assert_eq!(solution.into_script().steps.len(), 4);
    /// # Ok::<(), chiasma::SolveError>(())
    /// ```
    pub fn into_script(self) -> Script {
        self.script
    }

    /// The length of the script.
    ///
    /// ```
    /// # use chiasma::{Options, Sequences, solve};
    /// # let initial: Sequences = ["a", "b", "c"].into_iter().collect();
    /// # let targets: Sequences = ["abcabcabc"].into_iter().collect();
    /// let solution = solve(&initial, &targets, &Options::default())?;
    /// assert_eq!(solution.steps(), 4);
    /// # Ok::<(), chiasma::SolveError>(())
    /// ```
    pub fn steps(&self) -> u64 {
        self.script.steps.len() as u64
    }

    /// No script is shorter than this.
    ///
    /// ```
    /// # use chiasma::{Options, Sequences, solve};
    /// # let initial: Sequences = ["a", "b", "c"].into_iter().collect();
    /// # let targets: Sequences = ["abcabcabc"].into_iter().collect();
    /// let solution = solve(&initial, &targets, &Options::default())?;
    /// assert_eq!(solution.lower_bound(), 4);
    /// # Ok::<(), chiasma::SolveError>(())
    /// ```
    pub fn lower_bound(&self) -> u64 {
        self.script.bound.as_ref().map_or(0, |bound| bound.steps)
    }

    /// The script is at most this many times as long as the shortest. It is 1 for no steps.
    ///
    /// ```
    /// # use chiasma::{Options, Sequences, solve};
    /// # let initial: Sequences = ["a", "b", "c"].into_iter().collect();
    /// # let targets: Sequences = ["abcabcabc"].into_iter().collect();
    /// let solution = solve(&initial, &targets, &Options::default())?;
    /// assert_eq!(solution.ratio(), 1.0);
    /// # Ok::<(), chiasma::SolveError>(())
    /// ```
    pub fn ratio(&self) -> f64 {
        match self.lower_bound() {
            0 => 1.0,
            bound => self.steps() as f64 / bound as f64,
        }
    }

    /// Whether the script is proved shortest.
    ///
    /// ```
    /// # use chiasma::{Options, Sequences, solve};
    /// # let initial: Sequences = ["a", "b", "c"].into_iter().collect();
    /// # let targets: Sequences = ["abcabcabc"].into_iter().collect();
    /// let solution = solve(&initial, &targets, &Options::default())?;
    /// assert!(solution.is_optimal());
    /// # Ok::<(), chiasma::SolveError>(())
    /// ```
    pub fn is_optimal(&self) -> bool {
        self.steps() == self.lower_bound()
    }

    /// The number of greedy factors of the distinct new targets: of their concatenation for
    /// [`Strategy::Paper`](super::Strategy::Paper), and of one after another otherwise. In that
    /// case, long DNA with heavy repeats can give a few more than the least.
    ///
    /// ```
    /// # use chiasma::{Options, Sequences, solve};
    /// # let initial: Sequences = ["a", "b", "c"].into_iter().collect();
    /// # let targets: Sequences = ["abcabcabc"].into_iter().collect();
    /// let solution = solve(&initial, &targets, &Options::default())?;
    /// assert_eq!(solution.factors(), 5); // a, b, c, abc, abc
    /// # Ok::<(), chiasma::SolveError>(())
    /// ```
    pub fn factors(&self) -> u64 {
        self.factors.all
    }

    /// The factors that are short enough for DNA to match by chance.
    pub(crate) fn short_factors(&self) -> u64 {
        self.factors.short
    }

    /// What the ratio can be at worst on targets of this length: 14·H, or 42·H for
    /// [`Strategy::Paper`](super::Strategy::Paper), where H is the number of bits in the longest
    /// new target's length.
    ///
    /// ```
    /// # use chiasma::{Options, Sequences, solve};
    /// # let initial: Sequences = ["a", "b", "c"].into_iter().collect();
    /// # let targets: Sequences = ["abcabcabc"].into_iter().collect();
    /// let solution = solve(&initial, &targets, &Options::default())?;
    /// assert_eq!(solution.worst_case_factor(), 14 * 4); // 9 has four bits
    /// # Ok::<(), chiasma::SolveError>(())
    /// ```
    pub fn worst_case_factor(&self) -> u64 {
        self.worst_case_factor
    }
}
