//! The stages of one solve, check or comparison, the same for the library, the command line and workers.

mod advice;
mod annotate;
mod assemblies;
mod blocks;
mod check;
mod compare;
mod gene_content;
mod gene_orders;
pub mod memory;
mod solve;

pub use self::check::check;
pub use self::compare::{CompareError, CompareOptions, compare};
pub use self::solve::{distance, solve, solve_annotated};
pub use crate::audit::Results;
use crate::script::Script;
use crate::synteny::{Comparison, Pages};
use crate::task::Summary;

/// All that a solve gives, and that is stored with its job.
pub struct Solved {
    pub summary: Summary,
    pub script: Script,
    /// For blocks and for gene orders.
    pub comparison: Option<Comparison>,
    /// The alignments of a comparison of assemblies.
    pub pages: Pages,
}
