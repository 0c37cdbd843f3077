//! One attempt at a job: its memory, its time and its lease.

use std::time::Duration;

use bytesize::ByteSize;
use tokio::sync::watch;
use tokio::time::{Instant, MissedTickBehavior, interval_at, timeout};
use tracing::{debug, warn};

use super::Worker;
use super::memory::Reservation;
use super::process::Process;
use super::wire::{Order, Report};
use crate::job::{Failure, Outcome, Phase, Progress, Reason};
use crate::pipeline::memory::BASE;
use crate::store::{Claim, Lease, POLL, PendingScript, ScriptChunk};

/// How often a job's memory and phase are looked at.
const TICK: Duration = Duration::from_millis(50);

pub(super) enum End {
    Done(Box<Outcome>, PendingScript),
    /// The machine's doing, so worth another try.
    Fault(String),
    /// The job was cancelled, or another worker has it.
    Lost,
    Abandoned,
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
        let (Self::Fed(bytes) | Self::Estimated(bytes) | Self::Taken(bytes)) = self;
        if memory.grow_to(bytes) { Ok(()) } else { Err(Halt::Short(self)) }
    }

    /// What to reserve before the job starts again, or why it can never fit in `budget`.
    fn next_reservation(self, budget: u64) -> Result<u64, Failure> {
        // Only an estimate is of the whole job; the others are of its start.
        let (bytes, margin, reason, what) = match self {
            Self::Fed(bytes) => (bytes, 2, Reason::TooLarge, "needs more than"),
            Self::Estimated(bytes) => (bytes, 1, Reason::TooLarge, "needs about"),
            Self::Taken(bytes) => (bytes, 2, Reason::OutOfMemory, "had taken"),
        };
        if bytes > budget {
            let (bytes, budget) = (ByteSize(bytes), ByteSize(budget));
            let message =
                format!("the job {what} {bytes} of memory, and this server has {budget} for jobs");
            return Err(Failure::new(reason, message));
        }
        Ok(budget.min(margin * bytes))
    }
}

impl From<Failure> for End {
    fn from(failure: Failure) -> Self {
        Self::Done(Box::new(Outcome::Error(failure)), PendingScript::default())
    }
}

impl Worker {
    /// Whatever cuts an attempt short drops its process, which kills it.
    pub(super) async fn attempt(&self, claim: &Claim, idle: &mut Option<Process>) -> End {
        debug!("started");
        claim.waited.inspect(|&waited| self.metrics.waited(waited));
        // Queued jobs would otherwise add their results without end.
        let (stored, limit) = (claim.stored, self.policy.max_stored);
        if stored > limit {
            let message = format!(
                "you have {stored} bytes stored, and the limit is {limit}, so there is no room for the result"
            );
            return Failure::new(Reason::TooLarge, message).into();
        }
        let phase = watch::Sender::new(Phase::Reading);
        tokio::select! {
            end = self.admit(claim, idle, &phase) => end,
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

    /// Jobs get memory strictly in turn, so neither large nor small ones starve. One that runs
    /// short gives up its process and all that it holds, and starts again in its turn.
    async fn admit(
        &self,
        claim: &Claim,
        idle: &mut Option<Process>,
        phase: &watch::Sender<Phase>,
    ) -> End {
        let limit = claim.time_limit.unwrap_or(Duration::MAX).min(self.policy.time_limit);
        let mut wanted = BASE;
        loop {
            phase.send_replace(Phase::WaitingForMemory);
            let asked = Instant::now();
            let memory = self.policy.memory.reserve(wanted).await;
            self.metrics.spent(Phase::WaitingForMemory, asked.elapsed());
            phase.send_replace(Phase::Reading);
            match timeout(limit, self.supervise(claim, idle, memory, phase)).await {
                Ok(Ok(end)) => return end,
                Ok(Err(Halt::Short(need))) => {
                    match need.next_reservation(self.policy.memory.bytes()) {
                        Ok(more) => wanted = more,
                        Err(failure) => return failure.into(),
                    }
                }
                Ok(Err(Halt::Fault(fault))) => return End::Fault(format!("{fault:#}")),
                Err(_) => {
                    let limit = humantime::format_duration(limit);
                    let message = format!("the job ran for longer than its limit of {limit}");
                    return Failure::new(Reason::TimeLimit, message).into();
                }
            }
        }
    }

    async fn supervise(
        &self,
        claim: &Claim,
        idle: &mut Option<Process>,
        mut memory: Reservation,
        phase: &watch::Sender<Phase>,
    ) -> Result<End, Halt> {
        let mut process = Process::reuse_or_spawn(idle.take())?;
        self.feed(claim, &mut process, &mut memory).await?;
        process
            .order(&Order::Start { limits: self.policy.limits, granted: memory.bytes() })
            .await?;

        let mut script = PendingScript::default();
        let mut phase_start = Duration::ZERO;
        let mut ticks = interval_at(Instant::now() + TICK, TICK);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        loop {
            let (report, data) = tokio::select! {
                report = process.report() => report?,
                _ = ticks.tick() => {
                    // An estimate can be wrong, and there is none while the input is read.
                    Need::Taken(process.memory()).reserve_in(&mut memory)?;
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
                Report::Chunk { last_step } => {
                    self.store
                        .extend(claim.lease, &mut script, ScriptChunk { last_step, data })
                        .await?;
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
            process.give(0, &self.store.request_chunk(claim.lease, number).await?).await?;
        }
        let mut needed = BASE;
        for upload in 0..claim.uploads {
            let key = self.store.job_upload(claim.lease, upload).await?;
            for number in 0.. {
                let Some(chunk) = self.store.upload_chunk(key, number).await? else { break };
                needed += chunk.len() as u64;
                Need::Fed(needed).reserve_in(memory)?;
                process.give(upload as usize + 1, &chunk).await?;
            }
        }
        Ok(())
    }
}
