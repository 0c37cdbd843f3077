//! What a solve tells its caller as it goes.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notice {
    Enters(Stage),
    Builds(Workload),
}

/// A part of a solve. `docs/algorithm.md` follows one input through all of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    Indexing,
    Factorizing,
    Realizing,
    Bounding,
    Verifying,
}

/// What a solve is about to build, which decides the memory that it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Workload {
    /// A suffix array, and all that follows.
    Suffixes,
    /// The first part of the index for DNA, which tells the size of the rest.
    Seeds,
    /// The rest, for this many open target positions and this many long pieces between them.
    Differences { open: u64, pieces: u64 },
}
