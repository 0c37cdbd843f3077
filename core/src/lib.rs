//! All of chiasma that needs no service: the readers, the block finder, the solver, the verifier and
//! the reports.
//!
//! Depend on the crate `chiasma`, with `default-features = false` if you need no service. Only what
//! that re-exports is kept stable. The hidden modules here are public for its service alone.

mod audit;
mod blocks;
mod calling;
mod cold_sort;
mod filter;
#[doc(hidden)]
pub mod history;
#[doc(hidden)]
pub mod map;
mod named;
#[doc(hidden)]
pub mod parallel;
mod partition;
#[doc(hidden)]
pub mod pipeline;
#[doc(hidden)]
pub mod prose;
#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod script;
#[doc(hidden)]
pub mod sequence;
mod solver;
pub mod synteny;
#[doc(hidden)]
pub mod task;
mod tree;
mod vector;

pub use blocks::PreparedGenome;
pub use named::UnknownName;
pub use pipeline::{CompareError, CompareOptions, compare};
pub use script::{
    Argument, Bound, Freedom, InitialString, Model, Opening, Origin, Part, Preparation, Script,
    Step, StringId, Target, VerifyError, Word, verify,
};
pub use sequence::{Alphabet, ReadError, Sequences, Symbol, read_dna};
pub use solver::{Factor, Options, Pass, Solution, SolveError, Source, Strategy, factorize, solve};
