//! Why a script does not hold.

use super::Freedom;

/// Why a script does not hold.
///
/// ```
/// use chiasma::{Script, Sequences, VerifyError, verify};
///
/// let file = "H chiasma-script 1\nA a1 record 1\nS 1 a1 2 a1 0\nT 1 v1\n".replace(' ', "\t");
/// let script = Script::read(file.as_bytes())?;
/// let initial: Sequences = ["ab"].into_iter().collect();
/// let targets: Sequences = ["abba"].into_iter().collect();
/// let error = verify(&initial, &targets, &script).unwrap_err();
/// assert!(matches!(error, VerifyError::Target { record: 1, .. }));
/// assert_eq!(error.to_string(), "target record 1: v1 differs from it at position 3");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// The script takes a freedom that [the caller](super::Script::check_freedoms) does not allow.
    #[error("the script takes the freedom {freedom}, which is ruled out")]
    Freedom {
        /// The first such.
        freedom: Freedom,
    },
    /// The table of blocks contradicts itself or the input.
    #[error("block table: {reason}")]
    Table {
        /// What is wrong with it.
        reason: String,
    },
    /// The input cannot be prepared as the script says.
    #[error("preparation: {reason}")]
    Preparation {
        /// What is wrong with it.
        reason: String,
    },
    /// The script starts from a string that the problem does not give.
    #[error("initial string a{number}: {reason}")]
    Initial {
        /// The `n` of the string's id.
        number: u32,
        /// What is wrong with it.
        reason: String,
    },
    /// A step is not a translocation of the script's model.
    #[error("step {number}: {reason}")]
    Step {
        /// The step, counted from 1.
        number: u64,
        /// What is wrong with it.
        reason: String,
    },
    /// A target is not produced.
    #[error("target record {record}: {reason}")]
    Target {
        /// The record, counted from 1.
        record: u64,
        /// What is wrong with it.
        reason: String,
    },
    /// The steps are right, but the lower bound is not proved.
    #[error("lower bound: {reason}")]
    Bound {
        /// What is wrong with it.
        reason: String,
    },
}
