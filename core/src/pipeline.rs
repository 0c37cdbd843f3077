//! The stages of one solve, check or comparison, the same for the library, the command line and workers.

mod advice;
mod annotate;
mod assemblies;
mod blocks;
mod check;
mod collection;
mod compare;
mod gene_content;
mod gene_orders;
mod history;
mod marker_maps;
pub mod memory;
mod solve;

pub use self::check::check;
pub use self::collection::check_count;
pub use self::compare::{CompareError, CompareOptions, compare};
pub use self::solve::{distance, solve, solve_with};
pub use crate::audit::Results;
use crate::history::History;
use crate::script::Script;
use crate::sequence::Input;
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
    /// It has its own script and events, so a history has none of the above but the summary.
    pub history: Option<History>,
}

/// The files that a comparison or a history takes beside its genomes.
#[derive(Default)]
pub struct Companions<'a> {
    /// Of the reference.
    pub annotation: Option<Input<'a>>,
    pub tree: Option<Input<'a>>,
}
