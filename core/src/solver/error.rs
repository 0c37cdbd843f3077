//! Why a solve gives no result.

use crate::sequence::place;

/// Why a solve gives no result. Records and positions count from 1.
///
/// ```
/// use chiasma::{Options, Sequences, SolveError, solve};
///
/// let initial: Sequences = ["ACAC"].into_iter().collect();
/// let targets: Sequences = ["ACGC"].into_iter().collect();
/// let error = solve(&initial, &targets, &Options::default()).unwrap_err();
/// assert!(matches!(error, SolveError::MissingSymbol { record: 1, position: 3, .. }));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// A target has a symbol that no initial string has.
    #[error(
        "{}, position {position}: symbol {symbol} is in no initial sequence, so no translocation can produce it",
        place(*record, name)
    )]
    #[non_exhaustive]
    MissingSymbol {
        /// The target record.
        record: u64,
        /// Its name.
        name: String,
        /// Where in it the symbol first stands.
        position: u64,
        /// The symbol, as the message shows it.
        symbol: String,
    },
    /// Both strands were asked for, and an initial record is not DNA.
    #[error(
        "{}, position {position}: symbol {symbol} has no complement, so the sequence has no other strand",
        place(*record, name)
    )]
    #[non_exhaustive]
    NoComplement {
        /// The initial record.
        record: u64,
        /// Its name.
        name: String,
        /// Where in it the symbol first stands.
        position: u64,
        /// The symbol, as the message shows it.
        symbol: String,
    },
    /// The input is past what the index can number.
    #[error("the input has {symbols} symbols, and the limit for its alphabet is {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// The size of the input, with two symbols added for each string.
        symbols: u64,
        /// The largest size.
        limit: u64,
    },
    /// The fault is chiasma's, or the machine's.
    #[error("internal error: {0}")]
    Internal(String),
}
