//! One attempt at a job: its memory and its time.

use std::time::Duration;

use bytesize::ByteSize;
use chiasma_core::pipeline::memory::BASE;
use tokio::sync::watch;
use tokio::time::{Instant, sleep_until};

use super::budget::Reservation;
use super::countdown::Countdown;
use super::lease::TICK;
use super::process::Process;
use super::record::End;
use super::seats::Seat;
use super::wire::{Order, Report};
use super::{Worker, patiently};
use crate::job::{Failure, Outcome, Phase, Progress, Reason};
use crate::store::{Claim, PendingResult, ResultChunk, StoreError};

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

/// Why a solver process was dropped before its job had ended.
enum Halt {
    /// The job needs more memory than it has, and that is not free.
    Short(Need),
    Fault(anyhow::Error),
    Store(StoreError),
}

impl From<anyhow::Error> for Halt {
    fn from(error: anyhow::Error) -> Self {
        Self::Fault(error)
    }
}

impl From<StoreError> for Halt {
    fn from(error: StoreError) -> Self {
        Self::Store(error)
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

impl Worker {
    /// Whatever cuts an attempt short drops its process, which kills it.
    pub(super) async fn attempt(&self, claim: &Claim, desk: &mut Desk) -> End {
        let phase = watch::Sender::new(Phase::Reading);
        let work = async {
            // An identical job may have ended since this one's URLs were read.
            if claim.may_have_twin
                && let Some(end) = Box::pin(self.end_as_twin(claim)).await
            {
                return end;
            }
            self.run_in_memory(claim, desk, &phase).await
        };
        self.under_lease(claim, &phase, Box::pin(work)).await
    }

    /// `None` if there is no identical job to take the result of.
    pub(super) async fn end_as_twin(&self, claim: &Claim) -> Option<End> {
        match patiently!(self, self.store.finish_from_twin(claim.lease)) {
            Ok(has_twin) => has_twin.then_some(End::Cached),
            Err(error) => Some(error.into()),
        }
    }

    /// A job that runs short of memory gives up its process and all that it holds, and starts again
    /// when it has what it needs: here, or on whichever node takes it from the queue. The wait does not
    /// count against its time limit.
    async fn run_in_memory(
        &self,
        claim: &Claim,
        desk: &mut Desk,
        phase: &watch::Sender<Phase>,
    ) -> End {
        let limit = claim.time_limit.unwrap_or(Duration::MAX).min(self.policy.time_limit);
        let mut need = Need::Estimated(claim.memory.max(BASE));
        loop {
            phase.send_replace(Phase::WaitingForMemory);
            let asked = Instant::now();
            let Some(memory) = self.reserve(need, desk).await else { return need.hand_back() };
            self.metrics.spent(Phase::WaitingForMemory, asked.elapsed());
            phase.send_replace(Phase::Reading);
            let time = Countdown::new(limit);
            // Boxed, since an unoptimized build copies a future into the frame of each of its callers.
            let supervised = Box::pin(self.supervise(claim, &mut desk.idle, memory, phase, &time));
            let ended = tokio::select! {
                biased;
                ended = supervised => ended,
                () = time.until_over() => {
                    let limit = humantime::format_duration(limit);
                    let message = format!("the job ran for longer than its limit of {limit}");
                    return Failure::new(Reason::TimeLimit, message).into();
                }
            };
            match ended {
                Ok(end) => return end,
                Err(Halt::Short(more)) => need = more,
                Err(Halt::Fault(fault)) => return End::Fault(format!("{fault:#}")),
                Err(Halt::Store(error)) => return error.into(),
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
        time: &Countdown,
    ) -> Result<End, Halt> {
        let start = Instant::now();
        let threads = claim.threads.unwrap_or(usize::MAX).min(self.policy.threads);
        let mut process = Process::reuse_or_spawn(idle.take(), threads)?;
        self.feed(claim, &mut process, &mut memory, time).await?;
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
                    // As a whole result does, a part waits for room for as long as it took to make.
                    let took = start.elapsed();
                    let flush = async {
                        patiently!(self, self.store.flush(claim.lease, &mut script), took)
                    };
                    time.stopped_for(flush).await?;
                }
                Report::Done(outcome, at) => {
                    enter(Phase::Storing, at);
                    let is_sound =
                        !matches!(&*outcome, Outcome::Error(e) if e.reason == Reason::Internal);
                    *idle =
                        Some(process).filter(|process| is_sound && process.memory() < BASE * 3 / 4);
                    return Ok(End::Done(outcome, script, start.elapsed()));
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
        time: &Countdown,
    ) -> Result<(), Halt> {
        macro_rules! read {
            ($call:expr) => {
                time.stopped_for(async { patiently!(self, $call) }).await?
            };
        }
        if let Some(chunk) = &claim.first_chunk {
            process.give(0, chunk).await?;
        }
        for number in claim.first_chunk.is_some().into()..claim.chunks {
            process.give(0, &read!(self.store.request_chunk(claim.lease, number))).await?;
        }
        let mut needed = BASE;
        for upload in 0..claim.uploads {
            let key = read!(self.store.job_upload(claim.lease, upload));
            for number in 0.. {
                let Some(chunk) = read!(self.store.upload_chunk(key, number)) else { break };
                needed += chunk.len() as u64;
                Need::Fed(needed).reserve_in(memory)?;
                process.give(upload as usize + 1, &chunk).await?;
            }
        }
        Ok(())
    }
}
