//! A node of the service: the gRPC API, workers, or both.

mod access;
mod allowance;
mod api;
mod auth;
mod batches;
mod bulk;
mod error;
mod events;
mod feeder;
mod fetch;
mod gate;
mod health;
mod list;
mod monitor;
mod operator;
mod pages;
mod paging;
mod port;
mod rearrangements;
mod report;
mod rpc;
mod service;
mod submit;
mod table;
mod tasks;
mod upload;
mod watch;
mod whole;

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

pub(crate) use access::{Access, AccessFiles};
use anyhow::{Context, Result};
pub(crate) use api::ApiConfig;
use tokio::sync::Notify;
use tokio_util::sync::CancellationToken;
use tracing::{error, info};

use self::api::Api;
use self::health::NodeHealth;
use self::port::Port;
use self::tasks::Tasks;
use crate::metrics::Metrics;
use crate::store::{Location, POLL, Role, Store};
use crate::worker::{Policy, Seats, Worker};

/// How long, after the grace, jobs may take to be handed back and the database to be closed.
const LAST_WRITES: Duration = Duration::from_secs(2);

pub(crate) struct Config {
    pub(crate) api: Option<ApiConfig>,
    pub(crate) health_listen: Option<SocketAddr>,
    pub(crate) metrics_listen: Option<SocketAddr>,
    pub(crate) database: Location,
    pub(crate) workers: usize,
    pub(crate) policy: Policy,
    /// How long running jobs and open calls may go on after the order to stop.
    pub(crate) grace: Duration,
}

/// A node that has its ports and its database.
pub(crate) struct Node {
    config: Config,
    store: Store,
    api: Option<Api>,
    health: Option<Port>,
    metrics: Option<Port>,
}

impl Node {
    pub(crate) async fn bind(mut config: Config) -> Result<Self> {
        let api = config.api.take().map(|api| Api::bind(api, config.workers)).transpose()?;
        let listen = |address| Port::bind(address, monitor::MOST_CONNECTIONS);
        let health = config.health_listen.map(listen).transpose()?;
        let metrics = config.metrics_listen.map(listen).transpose()?;
        let role = Role { answers_calls: api.is_some(), workers: config.workers };
        let store = Store::open(&config.database, role).await;
        let store = store.with_context(|| format!("cannot open {}", config.database))?;
        if let Some(shares) = api.as_ref().and_then(|api| api.config.access.shares()) {
            store.set_shares(&shares).await.context("cannot store the owners' limits")?;
        }
        Ok(Self { config, store, api, health, metrics })
    }

    pub(crate) fn url(&self) -> Option<&str> {
        self.api.as_ref().map(|api| &*api.url)
    }

    pub(crate) fn health_address(&self) -> Option<SocketAddr> {
        self.health.as_ref()?.address()
    }

    pub(crate) fn metrics_address(&self) -> Option<SocketAddr> {
        self.metrics.as_ref()?.address()
    }

    /// Runs until `stop` is cancelled, and then for no longer than the grace. Each `reload` has it
    /// read its tokens and its certificate again. It ends with an error if any of its tasks dies.
    pub(crate) async fn run(self, stop: CancellationToken, reload: Arc<Notify>) -> Result<()> {
        let Self { config, store, api, .. } = self;
        let abandon = CancellationToken::new();
        let worker = Worker {
            store: store.clone(),
            policy: config.policy,
            metrics: Arc::new(Metrics::new()),
            seats: Seats::new(config.workers),
            holds: Arc::default(),
            stop: stop.clone(),
            abandon: abandon.clone(),
        };
        let mut workers = Tasks::new(stop.clone());
        if config.workers > 0 {
            (0..=config.workers).for_each(|_| workers.spawn("worker", worker.clone().run()));
            workers.spawn("reader", worker.clone().read(config.workers));
            workers.spawn("announcer", worker.clone().announce());
        }
        workers.spawn("leases", worker.clone().requeue_lapsed());
        // A worker node has no say in this, so one that lacks the settings removes nothing early.
        if let Some(api) = &api {
            workers.spawn("retention", worker.clone().remove_expired(api.config.retention));
            workers.spawn("feeder", feeder::feed_batches(worker.clone(), api.config.max_open_jobs));
        }

        // These end when the set is dropped.
        let mut monitors = workers.sibling();
        let health = NodeHealth::new(stop.clone());
        monitors.spawn("store", store.clone().until_broken());
        monitors.spawn("health", health.clone().follow(store.clone()));
        if let Some(api) = &api {
            monitors.spawn("lookout", store.clone().keep_lookout());
            monitors.spawn("endings", store.clone().follow_endings());
            monitors
                .spawn("reload", reload_access(reload, api.config.access.clone(), store.clone()));
        }
        if let Some(port) = self.health {
            monitors.spawn("health port", monitor::serve_health(port, health.clone()));
        }
        if let Some(port) = self.metrics {
            monitors.spawn("metrics port", monitor::serve_metrics(port, worker.clone()));
        }

        let wind_down = async {
            let mut served = None;
            match api {
                Some(api) => served = abandon.run_until_cancelled(api.serve(worker, health)).await,
                None => stop.cancelled().await,
            }
            stop.cancel();
            workers.join().await;
            drop(monitors);
            store.close().await;
            served.unwrap_or(Ok(()))
        };
        let deadline = async {
            stop.cancelled().await;
            info!("stopping");
            tokio::time::sleep(config.grace).await;
            abandon.cancel();
            tokio::time::sleep(LAST_WRITES).await;
        };
        let served = tokio::select! {
            served = wind_down => served,
            () = deadline => Ok(()),
        };
        served.and(workers.verdict())
    }
}

async fn reload_access(orders: Arc<Notify>, access: Access, store: Store) {
    // Tokens hold at once. The limits that came with them may have to wait for the database.
    let mut is_unstored = false;
    loop {
        let is_ordered = tokio::select! {
            () = orders.notified() => true,
            () = tokio::time::sleep(POLL), if is_unstored => false,
        };
        if is_ordered && let Err(error) = access.reload() {
            error!("the old tokens and certificate stay in use: {error:#}");
            continue;
        }
        let stored = match access.shares() {
            Some(shares) => store.set_shares(&shares).await,
            None => Ok(()),
        };
        is_unstored = stored.is_err();
        match stored {
            Ok(()) => info!("reloaded the tokens and the certificate"),
            Err(error) if is_ordered => {
                error!(%error, "the new tokens hold, and their limits wait for the database");
            }
            Err(_) => {}
        }
    }
}
