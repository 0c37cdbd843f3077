//! The solver process: runs the jobs that its worker sends, one after another.

use std::any::Any;
use std::cell::RefCell;
use std::io::{self, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::exit;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use chiasma_core::history::History;
use chiasma_core::report::Format;
use chiasma_core::sequence::{Input, Limits};
use chiasma_core::{parallel, pipeline};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

use super::wire::{self, Order, Report};
use crate::job::{Failure, Outcome, Phase, Progress, Reason, Summary, Task};
use crate::store::{ChunkKind, Content, ResultChunk, StoreError, Unpacked};

/// The hidden command that starts one. Its argument is the number of threads.
pub(crate) const COMMAND: &str = "solver-process";
/// A job that ends sooner sends all of its reports at once.
const BRIEF: Duration = Duration::from_millis(5);

pub(crate) fn main() {
    if let Some(threads) = std::env::args().nth(2).and_then(|count| count.parse().ok()) {
        // If they cannot be started, the first job that needs them fails and says so.
        parallel::limit_threads(threads).ok();
    }
    // The worker decides what a signal to the whole group means for the job, so here it sets a
    // flag that nothing reads.
    for signal in [SIGHUP, SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::default()).ok();
    }
    // Where memory does run out, the kernel should take this process and spare the server.
    std::fs::write("/proc/self/oom_score_adj", "1000").ok();

    // The pipe closes when the server dies, and this thread sees that in the middle of any phase.
    let (sender, orders) = mpsc::channel();
    std::thread::spawn(move || {
        while read_order().is_ok_and(|order| sender.send(order).is_ok()) {}
        exit(0)
    });

    let mut streams: Vec<Vec<u8>> = Vec::new();
    while let Ok((order, data)) = orders.recv() {
        match order {
            Order::Data { stream } => {
                streams.resize(streams.len().max(stream + 1), Vec::new());
                streams[stream].extend(data);
            }
            Order::Start { limits, granted } => {
                let job = Execution {
                    orders: &orders,
                    granted,
                    start: Instant::now(),
                    unsent: RefCell::default(),
                };
                let outcome = guarded(|| job.run(std::mem::take(&mut streams), limits));
                job.send(&Report::Done(Box::new(outcome), job.start.elapsed()), &[], true);
            }
            Order::Proceed => {}
        }
    }
}

fn read_order() -> io::Result<(Order, Vec<u8>)> {
    let mut length = [0; 4];
    io::stdin().read_exact(&mut length)?;
    let mut frame = vec![0; u32::from_be_bytes(length) as usize];
    io::stdin().read_exact(&mut frame)?;
    wire::decode(&frame)
}

/// A panic would come again, so it fails the job and is not retried.
fn guarded(run: impl FnOnce() -> Result<Outcome, Failure>) -> Outcome {
    let done = catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|panic| {
        Err(internal(format!("the solver panicked: {}", panic_message(&*panic))))
    });
    done.unwrap_or_else(Outcome::Error)
}

pub(super) fn panic_message(panic: &dyn Any) -> &str {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message")
}

fn internal(error: impl ToString) -> Failure {
    Failure::new(Reason::Internal, error)
}

/// This process's work on one job.
struct Execution<'a> {
    orders: &'a Receiver<(Order, Vec<u8>)>,
    granted: u64,
    start: Instant,
    unsent: RefCell<Vec<u8>>,
}

impl Execution<'_> {
    fn run(&self, streams: Vec<Vec<u8>>, limits: Limits) -> Result<Outcome, Failure> {
        let Unpacked { task, sides: [initial, targets, mut script, mut annotation, mut tree] } =
            Unpacked::new(streams).map_err(internal)?;
        let watch = &|progress| self.tell(progress);
        match (task, script.pop()) {
            (Task::Solve(settings), _) => {
                let companions =
                    pipeline::Companions { annotation: annotation.pop(), tree: tree.pop() };
                let pipeline::Solved { summary, script, comparison, pages, history } =
                    pipeline::solve_with([initial, targets], companions, &settings, limits, watch)?;
                watch(Progress::Phase(Phase::Storing));
                if let Some(history) = history {
                    self.send_history(&history, &summary).map_err(internal)?;
                    return Ok(Outcome::Summary(summary));
                }
                let more = comparison.iter().flat_map(ResultChunk::of_comparison);
                for chunk in
                    ResultChunk::of_script(&script).chain(more).chain(ResultChunk::of_pages(&pages))
                {
                    let ResultChunk { kind, data } = chunk.map_err(internal)?;
                    self.send(&Report::Chunk(kind), &data, false);
                }
                Ok(Outcome::Summary(summary))
            }
            (Task::Verify(conditions), Some(Input::File { name, bytes })) => {
                let script = (name.as_str(), bytes);
                pipeline::check([initial, targets], script, None, &conditions, limits, watch)
                    .map(Outcome::Verdict)
            }
            (Task::Verify(_), _) => Err(internal("the request has no script")),
        }
    }

    /// A history is stored as its files, since no report can be made without its genomes' blocks.
    fn send_history(&self, history: &History, summary: &Summary) -> Result<(), StoreError> {
        let mut send = |ResultChunk { kind, data }| self.send(&Report::Chunk(kind), &data, false);
        ResultChunk::of_file(ChunkKind::Script { last_step: None }, &mut send, |out| {
            write!(out, "{}", history.script())
        })?;
        for (index, format) in Format::OF_HISTORIES.into_iter().enumerate() {
            let kind = ChunkKind::Comparison(Content::of_file(index));
            ResultChunk::of_file(kind, &mut send, |out| {
                format.write_history(history, summary, out)
            })?;
        }
        ResultChunk::of_comparison(history.events()).try_for_each(|chunk| chunk.map(&mut send))
    }

    fn tell(&self, progress: Progress) {
        let report = Report::Progress(progress, self.start.elapsed());
        match progress {
            Progress::Needs(bytes) if bytes <= self.granted => {}
            Progress::Needs(_) => {
                self.send(&report, &[], true);
                // The answer is `Proceed`, or this process's end.
                self.orders.recv().ok();
            }
            Progress::Phase(_) => self.send(&report, &[], false),
            Progress::BlocksWouldNeed(_) => {}
        }
    }

    fn send(&self, report: &Report, data: &[u8], is_urgent: bool) {
        let mut unsent = self.unsent.borrow_mut();
        let sent = wire::encode(report, data).and_then(|frame| {
            unsent.extend(frame);
            if is_urgent || self.start.elapsed() > BRIEF {
                io::stdout().write_all(&std::mem::take(&mut *unsent))?;
                io::stdout().flush()?;
            }
            Ok(())
        });
        if sent.is_err() {
            exit(1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_fails_the_job_with_its_message() {
        let outcome = guarded(|| panic!("index {} is out of range", 7));
        assert_eq!(
            outcome,
            Outcome::Error(internal("the solver panicked: index 7 is out of range"))
        );
    }
}
