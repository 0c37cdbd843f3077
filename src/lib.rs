//! [`compare`] names the rearrangements between two genomes.
//!
//! [`solve`] finds a short sequence of translocations that produces a set of target strings from an initial
//! set, replays it to prove it right, and proves how far from the shortest it can be.
//!
//! ```
//! use chiasma::{Options, Sequences, solve};
//!
//! let initial: Sequences = ["a", "b", "c"].into_iter().collect();
//! let targets: Sequences = ["abcabcabc"].into_iter().collect();
//! let solution = solve(&initial, &targets, &Options::default())?;
//! assert_eq!((solution.lower_bound(), solution.steps()), (4, 4));
//! # Ok::<(), chiasma::SolveError>(())
//! ```

#[cfg(feature = "service")]
mod certificate;
// Public for the binary alone: no part of the library's API.
#[cfg(feature = "service")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "service")]
mod client;
#[cfg(feature = "service")]
mod job;
#[cfg(feature = "service")]
mod metrics;
#[cfg(feature = "service")]
mod proto;
#[cfg(feature = "service")]
mod server;
#[cfg(feature = "service")]
mod store;
#[cfg(feature = "service")]
mod throttle;
#[cfg(feature = "service")]
mod urls;
#[cfg(feature = "service")]
mod worker;

#[cfg(doctest)]
#[doc = include_str!("../docs/api.md")]
struct ApiPage;

pub use chiasma_core::{
    Alphabet, Argument, Bound, CompareError, CompareOptions, Factor, Freedom, InitialString, Model,
    Opening, Options, Origin, Part, Pass, Preparation, PreparedGenome, ReadError, Script,
    Sequences, Solution, SolveError, Source, Step, Strategy, StringId, Symbol, Target, UnknownName,
    VerifyError, Word, compare, factorize, read_dna, solve, verify,
};

/// What two genomes share, and the rearrangements between them: the answer of [`compare`].
///
/// A *block* is a stretch that the genomes have in common, and each place that has it is an
/// [`Occurrence`](synteny::Occurrence). Where the target joins two blocks that are no neighbours in the
/// initial genome, it has a [`Junction`](synteny::Junction), and an [`Event`](synteny::Event) names what
/// made some junctions. Positions count from 0, along a record as its file has it.
pub mod synteny {
    pub use chiasma_core::synteny::{
        Block, BlockId, Breakend, Comparison, Event, EventId, EventKind, Genome, GenomeId,
        Junction, JunctionId, JunctionKind, Occurrence, Record, RecordId, Region, Site,
    };
}
