//! How far two assemblies differ along the initial one.

use serde::{Deserialize, Serialize};

use super::region::Region;

/// A window of the initial genome.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Divergence {
    pub(crate) window: Region,
    /// The pairs of known bases that line up in it, and those of them that differ.
    pub(crate) compared: u64,
    pub(crate) substituted: u64,
}
