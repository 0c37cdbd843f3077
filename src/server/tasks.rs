//! The tasks that last as long as their node. In tokio, one that panics ends in silence.

use std::sync::{Arc, OnceLock};

use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;
use tracing::error;

/// If one ends before the node has been told to stop, it stops the node. Dropping this ends them all.
pub(super) struct Tasks {
    running: JoinSet<()>,
    stop: CancellationToken,
    first_dead: Arc<OnceLock<&'static str>>,
}

/// Dropped with its task, however that ends.
struct Watchdog {
    name: &'static str,
    stop: CancellationToken,
    first_dead: Arc<OnceLock<&'static str>>,
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        if !self.stop.is_cancelled() {
            error!(task = self.name, "a task has died, so the node stops");
            self.first_dead.set(self.name).ok();
            self.stop.cancel();
        }
    }
}

impl Tasks {
    pub(super) fn new(stop: CancellationToken) -> Self {
        Self { running: JoinSet::new(), stop, first_dead: Arc::default() }
    }

    /// Another set, whose deaths this one's `verdict` tells of too.
    pub(super) fn sibling(&self) -> Self {
        Self { first_dead: self.first_dead.clone(), ..Self::new(self.stop.clone()) }
    }

    pub(super) fn spawn(
        &mut self,
        name: &'static str,
        task: impl Future<Output = ()> + Send + 'static,
    ) {
        let watchdog =
            Watchdog { name, stop: self.stop.clone(), first_dead: self.first_dead.clone() };
        self.running.spawn(async move {
            let _watchdog = watchdog;
            task.await;
        });
    }

    pub(super) async fn join(&mut self) {
        while self.running.join_next().await.is_some() {}
    }

    pub(super) fn verdict(&self) -> anyhow::Result<()> {
        self.first_dead
            .get()
            .map_or(Ok(()), |name| anyhow::bail!("the node's task {name:?} has died"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_task_that_panics_or_returns_stops_the_node_unless_that_is_stopping() {
        for (panics, is_stopping) in [(true, false), (false, false), (false, true)] {
            let stop = CancellationToken::new();
            let mut tasks = Tasks::new(stop.clone());
            tasks.spawn("sound", stop.clone().cancelled_owned());
            if is_stopping {
                stop.cancel();
            }
            let mut others = tasks.sibling();
            others.spawn("faulty", async move { assert!(!panics) });
            tasks.join().await;
            let blamed = tasks.verdict().is_err_and(|error| error.to_string().contains("faulty"));
            assert_eq!(blamed, !is_stopping);
        }
    }
}
