//! What all layers speak of. No I/O.

use crate::named::named_enum;
use crate::solver::Stage;

named_enum! {
    /// What a job is doing.
    pub(crate) enum Phase {
        Reading = "reading",
        WaitingForMemory = "waiting-for-memory",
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
