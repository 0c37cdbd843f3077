//! How far a running job has come.

use crate::named_enum;
use crate::solver::Stage;

named_enum! {
    /// What a job is doing.
    pub enum Phase {
        Reading = "reading",
        WaitingForMemory = "waiting-for-memory",
        FindingBlocks = "finding-blocks",
        Indexing = "indexing",
        Factorizing = "factorizing",
        Realizing = "realizing",
        Bounding = "bounding",
        Verifying = "verifying",
        Storing = "storing",
    }
}

impl From<Stage> for Phase {
    fn from(stage: Stage) -> Self {
        match stage {
            Stage::Indexing => Self::Indexing,
            Stage::Factorizing => Self::Factorizing,
            Stage::Realizing => Self::Realizing,
            Stage::Bounding => Self::Bounding,
            Stage::Verifying => Self::Verifying,
        }
    }
}

/// What a job tells its supervisor as it goes.
#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
pub enum Progress {
    Phase(Phase),
    /// The job is about to need this many bytes in all. A later figure may be higher.
    Needs(u64),
    /// What the same DNA would need with `--blocks`, for advice.
    BlocksWouldNeed(u64),
}
