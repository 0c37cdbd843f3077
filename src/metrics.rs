//! What a server counts for Prometheus.

use std::time::Duration;

use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::{Registry, Unit};

use crate::job::{Backlog, Phase};

type Label = [(&'static str, &'static str); 1];

pub(crate) struct Metrics {
    registry: Registry,
    jobs: Family<Label, Gauge>,
    backlog: Gauge,
    held: Gauge,
    waits: Histogram,
    phases: Family<Label, Histogram, fn() -> Histogram>,
    outcomes: Family<Label, Counter>,
}

/// From a millisecond to most of a day.
fn times() -> Histogram {
    Histogram::new(exponential_buckets(0.001, 4.0, 14))
}

impl Metrics {
    pub(crate) fn new() -> Self {
        let mut this = Self {
            registry: Registry::with_prefix("chiasma"),
            jobs: Family::default(),
            backlog: Gauge::default(),
            held: Gauge::default(),
            waits: times(),
            phases: Family::new_with_constructor(times),
            outcomes: Family::default(),
        };
        let registry = &mut this.registry;
        registry.register("jobs", "Queued and running jobs in the database", this.jobs.clone());
        let help = "Queued jobs, and the pairs of batches that have yet to get a job";
        registry.register("backlog", help, this.backlog.clone());
        let help = "The part of the backlog that waits for room, or for the end of an outage";
        registry.register("backlog_held", help, this.held.clone());
        let help = "Time from a job's submission to its first claim";
        registry.register_with_unit("wait", help, Unit::Seconds, this.waits.clone());
        registry.register_with_unit("phase", "Time in a phase", Unit::Seconds, this.phases.clone());
        registry.register("outcomes", "How jobs and attempts ended", this.outcomes.clone());
        this
    }

    pub(crate) fn waited(&self, time: Duration) {
        self.waits.observe(time.as_secs_f64());
    }

    pub(crate) fn spent(&self, phase: Phase, time: Duration) {
        self.phases.get_or_create(&[("phase", phase.name())]).observe(time.as_secs_f64());
    }

    pub(crate) fn count(&self, outcome: &'static str) {
        self.outcomes.get_or_create(&[("outcome", outcome)]).inc();
    }

    /// The OpenMetrics text.
    pub(crate) fn page(&self, backlog: Backlog) -> Result<String, std::fmt::Error> {
        let Backlog { queued, running, held, unfed } = backlog;
        self.backlog.set(queued + unfed);
        self.held.set(held);
        self.jobs.get_or_create(&[("state", "queued")]).set(queued);
        self.jobs.get_or_create(&[("state", "running")]).set(running);
        let mut page = String::new();
        prometheus_client::encoding::text::encode(&mut page, &self.registry).map(|()| page)
    }
}
