//! What is asked of one solve or check, and what comes of it. No I/O.
//!
//! The serde forms here are stored in databases and printed by `--json`, so they may only grow.

mod compared;
mod conditions;
mod failure;
mod progress;
mod settings;
mod summary;
mod traced;
mod verdict;

pub use compared::{Compared, MarkerCounts, SetApart};
pub use conditions::Conditions;
pub use failure::{Failure, Reason};
pub use progress::{Phase, Progress};
pub use settings::Settings;
pub(crate) use summary::WHAT_IS_PROVED;
pub use summary::{BlockFigures, Saving, Summary};
pub use traced::Traced;
pub(crate) use verdict::Held;
pub use verdict::{BlockCheck, BoundScope, Verdict};
