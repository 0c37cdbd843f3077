//! Reads a whole result into this process, which takes its turn for the node's memory.

use std::sync::{Arc, PoisonError};

use bytesize::ByteSize;
use chiasma_core::map::{Map, recover};
use chiasma_core::pipeline::memory;
use chiasma_core::script::Script;
use chiasma_core::script::file::Line;
use chiasma_core::synteny::{Comparison, Restoring};
use tokio::sync::{AcquireError, OwnedSemaphorePermit, Semaphore};
use tokio_util::sync::CancellationToken;
use tonic::{Code, Status};
use uuid::Uuid;

use super::error::{blocking, status};
use super::service::Service;
use crate::job::Summary;
use crate::store::{Content, ResultChunk, StoreError, decompress};
use crate::worker::Reservation;

/// An owner's further results wait, so that they do not stand in line for memory before every job.
const AT_ONCE: usize = 2;

/// What reports are made from, still compressed. Its methods are CPU work.
pub(super) enum Whole {
    /// The first chunk has been read, and these are the others.
    Comparison(Box<Restoring>, Vec<Vec<u8>>),
    /// Of a job on letters, or one that a release before 0.3 ran.
    Script(Vec<ResultChunk>),
}

/// The memory for one, and its owner's turn.
pub(super) struct Room {
    memory: Reservation,
    _turn: Result<OwnedSemaphorePermit, AcquireError>,
}

impl Room {
    pub(super) fn shrink_to(&mut self, bytes: u64) {
        self.memory.shrink_to(bytes);
    }
}

impl Service {
    pub(super) async fn load(
        &self,
        owner: &Arc<str>,
        id: Uuid,
        summary: &Summary,
    ) -> Result<(Whole, Room), Status> {
        // Before anything is read, since an owner may have many calls that wait here.
        let turnstile = {
            let mut owners = self.reports.lock().unwrap_or_else(PoisonError::into_inner);
            owners.entry(owner.clone()).or_insert_with(|| Semaphore::new(AT_ONCE).into()).clone()
        };
        let _turn = turnstile.acquire_owned().await;

        let (whole, memory) = match self.store.comparison_chunk(id, 0, Content::WHOLE).await? {
            Some((number, first)) => self.load_comparison(id, first, number + 1).await?,
            None => self.load_script(id, summary).await?,
        };
        // A job that was deleted meanwhile must not look like a short result.
        self.job(owner, id).await?;
        Ok((whole, Room { memory, _turn }))
    }

    async fn load_comparison(
        &self,
        id: Uuid,
        first: Vec<u8>,
        mut next: u32,
    ) -> Result<(Whole, Reservation), Status> {
        let start = blocking(move || restore(Box::default(), &[first], &|| true)).await?;
        let needed = memory::to_report_from_comparison(start.bytes().unwrap_or(0));
        let (memory, mut chunks) = (self.reserve(needed).await?, Vec::new());
        while let Some((number, chunk)) =
            self.store.comparison_chunk(id, next, Content::WHOLE).await?
        {
            chunks.push(chunk);
            next = number + 1;
        }
        Ok((Whole::Comparison(start, chunks), memory))
    }

    async fn load_script(
        &self,
        id: Uuid,
        summary: &Summary,
    ) -> Result<(Whole, Reservation), Status> {
        // A block takes about as much room as a step.
        let size = summary.steps + summary.blocks.map_or(0, |blocks| blocks.count);
        let memory = self.reserve(memory::to_report_from_script(size)).await?;
        let (mut chunks, mut next) = (Vec::new(), 0);
        while let Some((number, chunk)) = self.store.script_chunk(id, next, 0).await? {
            chunks.push(chunk);
            next = number + 1;
        }
        Ok((Whole::Script(chunks), memory))
    }

    async fn reserve(&self, needed: u64) -> Result<Reservation, Status> {
        let budget = &self.policy.memory;
        if needed <= budget.bytes() {
            return Ok(budget.reserve(needed).await);
        }
        let (needed, budget) = (ByteSize(needed), ByteSize(budget.bytes()));
        let message = format!(
            "the report needs about {needed} of memory, and this server has {budget}; \
             `chiasma fetch` makes it on your own machine"
        );
        Err(status(Code::ResourceExhausted, "REPORT_TOO_LARGE", message))
    }
}

/// Tells work on another thread whether its caller is still there.
pub(super) type IsWanted<'a> = &'a dyn Fn() -> bool;

pub(super) fn check_wanted(is_wanted: IsWanted<'_>) -> Result<(), Status> {
    if is_wanted() { Ok(()) } else { Err(unwanted()) }
}

fn unwanted() -> Status {
    tracing::debug!("gave up a report, as its caller has left");
    Status::cancelled("the caller has left")
}

impl Whole {
    pub(super) fn into_map(
        self,
        min_block: Option<u64>,
        is_wanted: IsWanted<'_>,
    ) -> Result<Map, Status> {
        let map = match self {
            Self::Script(chunks) => {
                Map::of_script(&script(chunks, is_wanted)?, min_block, is_wanted)
                    .map_err(StoreError::damaged)?
            }
            Self::Comparison(..) => {
                Some(Map::of_comparison(self.into_comparison(is_wanted)?, min_block))
            }
        };
        map.filter(|_| is_wanted()).ok_or_else(unwanted)
    }

    /// Of a job on blocks or gene orders.
    pub(super) fn into_comparison(self, is_wanted: IsWanted<'_>) -> Result<Comparison, Status> {
        let found = match self {
            Self::Script(chunks) => {
                recover(&script(chunks, is_wanted)?).map_err(StoreError::damaged)?
            }
            Self::Comparison(start, rest) => {
                restore(start, &rest, is_wanted)?.finish().map_err(StoreError::Damaged)?
            }
        };
        Ok(found.ok_or_else(|| StoreError::damaged("a job's blocks are missing"))?)
    }
}

fn restore(
    mut so_far: Box<Restoring>,
    chunks: &[Vec<u8>],
    is_wanted: IsWanted<'_>,
) -> Result<Box<Restoring>, Status> {
    for chunk in chunks {
        check_wanted(is_wanted)?;
        so_far.add(&decompress(chunk)?).map_err(StoreError::Damaged)?;
    }
    Ok(so_far)
}

/// Without the words of its bound, which no report shows.
fn script(chunks: Vec<ResultChunk>, is_wanted: IsWanted<'_>) -> Result<Script, Status> {
    let mut script = Script::default();
    for chunk in chunks {
        check_wanted(is_wanted)?;
        for line in chunk.lines()? {
            if !matches!(line, Line::Header(_) | Line::Word(_) | Line::ClosedWord(_)) {
                script.add(line).map_err(StoreError::Damaged)?;
            }
        }
    }
    Ok(script)
}

/// As `blocking`, for long work that should stop if this future is dropped.
pub(super) async fn while_wanted<T: Send + 'static>(
    work: impl FnOnce(IsWanted<'_>) -> Result<T, Status> + Send + 'static,
) -> Result<T, Status> {
    let left = CancellationToken::new();
    let _leaves = left.clone().drop_guard();
    blocking(move || work(&|| !left.is_cancelled())).await
}
