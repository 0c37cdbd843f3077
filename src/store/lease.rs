//! What lets a worker write to a job.

use uuid::Uuid;

use super::Result;
use super::query::{Query, Row, parse};

/// One worker's right to one job. It is void once the job has left the state it was claimed in.
///
/// Statements test that by the phase, which only a running job has. A test of the state would draw
/// PostgreSQL to the index of all running jobs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lease {
    pub(crate) id: Uuid,
    pub(crate) attempt: u32,
    pub(super) key: i64,
    /// Rises with each claim of the job, so that an earlier worker's writes match no row.
    pub(super) fence: i64,
    /// Set on a lease that was found lapsed, which may be taken only if it has not been renewed.
    pub(super) lapsed_at: Option<i64>,
}

impl Lease {
    pub(super) fn from_row(row: &Row) -> Result<Self> {
        Ok(Self {
            id: parse(row.get("id")?)?,
            attempt: row.number("attempts")?,
            key: row.get("key")?,
            fence: row.get("fence")?,
            lapsed_at: None,
        })
    }

    /// Gives the key as `$1`, the fence as `$2` and `lapsed_at` as `$3`.
    pub(super) fn bind(self, query: Query) -> Query {
        query.bind(self.key).bind(self.fence).bind(self.lapsed_at)
    }
}
