//! One attempt at a job: its memory, its time and its lease.

use std::time::Duration;

use bytesize::ByteSize;
use chiasma_core::pipeline::memory::BASE;
use tokio::sync::watch;
use tokio::time::error::Elapsed;
use tokio::time::{Instant, sleep_until, timeout};
use tracing::{debug, warn};

use super::budget::Reservation;
use super::inputs::{AfterReading, NotRead};
use super::process::Process;
use super::seats::Seat;
use super::wire::{Order, Report};
use super::{Worker, patiently};
use crate::job::{Failure, Outcome, Phase, Progress, Reason};
use crate::store::{Claim, Lease, POLL, PendingResult, ResultChunk};

/// How often a job's memory and phase are looked at.
const TICK: Duration = Duration::from_millis(50);
/// The bytes that a solver may come to use in a millisecond. Near a container's limit, its memory is
/// looked at before it could have got there.
const FASTEST_GROWTH: u64 = 8 << 20;

/// What a worker keeps from one job to the next.
pub(super) struct Desk {
    /// A job that is cut off while it waits for memory leaves the worker without one.
    pub(super) seat: Option<Seat>,
    /// A process that has had only small jobs is kept, since starting one takes longer.
    pub(super) idle: Option<Process>,
}

pub(super) enum End {
    Done(Box<Outcome>, PendingResult),
    /// It has been ended with the result of an identical job.
    Cached,
    /// The machine's doing, so worth another try.
    Fault(String),
    /// The job was cancelled, or another worker has it.
    Lost,
    Abandoned,
    /// Its owner's storage is full, and it waits for room with the rest of its batch.
    NoRoom,
    /// It needs this many bytes, which this node does not have, or not now. With its error in case
    /// no node has them.
    Short(u64, Failure),
}

/// Why a solver process was dropped before its job had ended.
enum Halt {
    /// The job needs more memory than it has, and that is not free.
    Short(Need),
    Fault(anyhow::Error),
}

impl<E: Into<anyhow::Error>> From<E> for Halt {
    fn from(error: E) -> Self {
        Self::Fault(error.into())
    }
}

/// How many bytes a job is known to need, and from what.
#[derive(Clone, Copy)]
enum Need {
    Fed(u64),
    Estimated(u64),
    Taken(u64),
}

impl Need {
    fn reserve_in(self, memory: &mut Reservation) -> Result<(), Halt> {
        if memory.grow_to(self.bytes()) { Ok(()) } else { Err(Halt::Short(self)) }
    }

    fn bytes(self) -> u64 {
        let (Self::Fed(bytes) | Self::Estimated(bytes) | Self::Taken(bytes)) = self;
        bytes
    }

    /// What to reserve before the job starts again. Only an estimate is of the whole job.
    fn with_margin(self) -> u64 {
        if let Self::Estimated(bytes) = self { bytes } else { self.bytes().saturating_mul(2) }
    }

    fn hand_back(self) -> End {
        let (reason, what) = match self {
            Self::Fed(_) => (Reason::TooLarge, "needs more than"),
            Self::Estimated(_) => (Reason::TooLarge, "needs about"),
            Self::Taken(_) => (Reason::OutOfMemory, "had taken"),
        };
        let message = format!("the job {what} {} of memory", ByteSize(self.bytes()));
        End::Short(self.bytes(), Failure::new(reason, message))
    }
}

impl From<Failure> for End {
    fn from(failure: Failure) -> Self {
        Self::Done(Box::new(Outcome::Error(failure)), PendingResult::default())
    }
}

impl Worker {
    /// Whatever cuts an attempt short drops its process, which kills it.
    pub(super) async fn attempt(&self, claim: &Claim, desk: &mut Desk) -> End {
        debug!("started");
        claim.waited.inspect(|&waited| self.metrics.waited(waited));
        // Queued jobs would otherwise add their results without end.
        let (stored, limit) = (claim.stored, self.policy.max_stored);
        if stored > limit && claim.is_of_batch {
            return End::NoRoom;
        } else if stored > limit {
            let message = format!(
                "you have {stored} bytes stored, and the limit is {limit}, so there is no room for the result"
            );
            return Failure::new(Reason::TooLarge, message).into();
        }
        let phase = watch::Sender::new(Phase::Reading);
        tokio::select! {
            end = self.admit(claim, desk, &phase) => end,
            () = self.keep(claim.lease, &phase) => End::Lost,
            () = self.abandon.cancelled() => End::Abandoned,
        }
    }

    /// Renews the lease and records each phase. Returns once the lease is lost.
    async fn keep(&self, lease: Lease, phase: &watch::Sender<Phase>) {
        let mut changes = self.store.changes(lease.id);
        let (mut recorded, mut renewed, mut checked) =
            (Phase::Reading, Instant::now(), Instant::now());
        loop {
            let is_hinted = timeout(TICK, changes.changed()).await.is_ok();
            let phase = *phase.borrow();
            let holds = if phase != recorded || renewed.elapsed() > self.policy.lease / 4 {
                (recorded, renewed) = (phase, Instant::now());
                self.store.renew(lease, self.policy.lease, phase).await
            } else if is_hinted || checked.elapsed() > POLL {
                checked = Instant::now();
                self.store.holds(lease).await
            } else {
                continue;
            };
            match holds {
                Ok(true) => {}
                Ok(false) => return,
                Err(error) => warn!(%error, "cannot renew the lease"),
            }
        }
    }

    /// Reads the job's URLs and runs it, within its time limit. A wait for memory does not count.
    async fn admit(&self, claim: &Claim, desk: &mut Desk, phase: &watch::Sender<Phase>) -> End {
        let limit = claim.time_limit.unwrap_or(Duration::MAX).min(self.policy.time_limit);
        let work = async {
            let start = Instant::now();
            if claim.has_unread {
                match timeout(limit, Box::pin(self.read_urls(claim.lease))).await? {
                    Ok(AfterReading::ToBeRun) => {}
                    Ok(AfterReading::Cached) => return Ok(End::Cached),
                    Err(NotRead::Failed(failure)) => return Ok(failure.into()),
                    Err(NotRead::Fault(fault)) => return Ok(End::Fault(fault)),
                }
            }
            self.run_in_memory(claim, desk, phase, limit.saturating_sub(start.elapsed())).await
        };
        work.await.unwrap_or_else(|_: Elapsed| {
            let limit = humantime::format_duration(limit);
            let message = format!("the job ran for longer than its limit of {limit}");
            Failure::new(Reason::TimeLimit, message).into()
        })
    }

    /// A job that runs short of memory gives up its process and all that it holds, and starts again
    /// when it has what it needs: here, or on whichever node takes it from the queue.
    async fn run_in_memory(
        &self,
        claim: &Claim,
        desk: &mut Desk,
        phase: &watch::Sender<Phase>,
        time_left: Duration,
    ) -> Result<End, Elapsed> {
        let mut need = Need::Estimated(claim.memory.max(BASE));
        loop {
            phase.send_replace(Phase::WaitingForMemory);
            let asked = Instant::now();
            let Some(memory) = self.reserve(need, desk).await else { return Ok(need.hand_back()) };
            self.metrics.spent(Phase::WaitingForMemory, asked.elapsed());
            phase.send_replace(Phase::Reading);
            match timeout(time_left, self.supervise(claim, &mut desk.idle, memory, phase)).await? {
                Ok(end) => return Ok(end),
                Err(Halt::Short(more)) => need = more,
                Err(Halt::Fault(fault)) => return Ok(End::Fault(format!("{fault:#}"))),
            }
        }
    }

    /// `None` if the job can never fit here, or another that waits for memory comes first.
    async fn reserve(&self, need: Need, desk: &mut Desk) -> Option<Reservation> {
        let budget = &self.policy.memory;
        if need.bytes() > budget.bytes() {
            return None;
        }
        let wanted = need.with_margin().min(budget.bytes());
        if let Some(memory) = budget.try_reserve(wanted) {
            return Some(memory);
        }
        // The smallest jobs wait in their seats, since no other could run where they cannot. They leave
        // only for a job that has its memory already, and wants a seat.
        if wanted <= BASE {
            return tokio::select! {
                memory = budget.reserve(wanted) => Some(memory),
                () = self.seats.until_wanted() => None,
            };
        }
        // A larger one leaves its seat to smaller jobs meanwhile.
        let place = self.seats.enter_waiting_room()?;
        *desk = Desk { seat: None, idle: None };
        let memory = budget.reserve(wanted).await;
        desk.seat = Some(place.leave().await);
        Some(memory)
    }

    /// Returns how soon to look again.
    fn check_memory(&self, process: &Process, memory: &mut Reservation) -> Result<Duration, Halt> {
        // An estimate can be wrong, and there is none while the input is read.
        let taken = process.memory();
        Need::Taken(taken).reserve_in(memory)?;
        match self.policy.ceiling.headroom() {
            Some(0) if taken > BASE => Err(Halt::Fault(anyhow::anyhow!(
                "the solver process was stopped at {}, as its container was about to run out of \
                 memory",
                ByteSize(taken)
            ))),
            Some(room) => Ok(TICK.min(Duration::from_millis(2 + room / FASTEST_GROWTH))),
            None => Ok(TICK),
        }
    }

    async fn supervise(
        &self,
        claim: &Claim,
        idle: &mut Option<Process>,
        mut memory: Reservation,
        phase: &watch::Sender<Phase>,
    ) -> Result<End, Halt> {
        let threads = claim.threads.unwrap_or(usize::MAX).min(self.policy.threads);
        let mut process = Process::reuse_or_spawn(idle.take(), threads)?;
        self.feed(claim, &mut process, &mut memory).await?;
        process
            .order(&Order::Start { limits: self.policy.limits, granted: memory.bytes() })
            .await?;

        let mut script = PendingResult::default();
        let mut phase_start = Duration::ZERO;
        let mut next_look = Instant::now() + TICK / 5;
        loop {
            let (report, data) = tokio::select! {
                report = process.report() => report?,
                () = sleep_until(next_look) => {
                    next_look = Instant::now() + self.check_memory(&process, &mut memory)?;
                    continue;
                }
            };
            let mut enter = |next: Phase, at: Duration| {
                let spent = at.saturating_sub(std::mem::replace(&mut phase_start, at));
                self.metrics.spent(phase.send_replace(next), spent);
            };
            match report {
                Report::Progress(Progress::Phase(next), at) => enter(next, at),
                Report::Progress(Progress::Needs(bytes), _) => {
                    Need::Estimated(bytes).reserve_in(&mut memory)?;
                    process.order(&Order::Proceed).await?;
                }
                Report::Progress(Progress::BlocksWouldNeed(_), _) => {}
                Report::Chunk(kind) => {
                    script.push(ResultChunk { kind, data });
                    patiently!(self.store.flush(claim.lease, &mut script))?;
                }
                Report::Done(outcome, at) => {
                    enter(Phase::Storing, at);
                    let is_sound =
                        !matches!(&*outcome, Outcome::Error(e) if e.reason == Reason::Internal);
                    *idle =
                        Some(process).filter(|process| is_sound && process.memory() < BASE * 3 / 4);
                    return Ok(End::Done(outcome, script));
                }
            }
        }
    }

    /// Passes the stored chunks on one by one, so that the server never holds a whole input.
    async fn feed(
        &self,
        claim: &Claim,
        process: &mut Process,
        memory: &mut Reservation,
    ) -> Result<(), Halt> {
        if let Some(chunk) = &claim.first_chunk {
            process.give(0, chunk).await?;
        }
        for number in claim.first_chunk.is_some().into()..claim.chunks {
            process.give(0, &patiently!(self.store.request_chunk(claim.lease, number))?).await?;
        }
        let mut needed = BASE;
        for upload in 0..claim.uploads {
            let key = patiently!(self.store.job_upload(claim.lease, upload))?;
            for number in 0.. {
                let Some(chunk) = patiently!(self.store.upload_chunk(key, number))? else { break };
                needed += chunk.len() as u64;
                Need::Fed(needed).reserve_in(memory)?;
                process.give(upload as usize + 1, &chunk).await?;
            }
        }
        Ok(())
    }
}
