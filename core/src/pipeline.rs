//! One job from its inputs to its result, the same for the command line and for workers.

mod advice;
mod annotate;
mod blocks;
mod check;
mod collection;
mod dcj;
mod gene_content;
pub mod memory;
mod solve;

pub use check::check;
pub use collection::KeptGenome;
pub use solve::solve;
