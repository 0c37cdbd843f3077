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
mod pages;
mod paging;
mod port;
mod rearrangements;
mod report;
mod rpc;
mod service;
mod submit;
mod table;
mod throttle;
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
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;
use tracing::{error, info};

use self::api::Api;
use self::health::NodeHealth;
use self::port::Port;
use crate::metrics::Metrics;
use crate::store::{Location, Role, Store};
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
        if let Some(weights) = api.as_ref().and_then(|api| api.config.access.weights()) {
            store.set_weights(&weights).await.context("cannot store the owners' weights")?;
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
    /// read its tokens and its certificate again.
    pub(crate) async fn run(self, stop: CancellationToken, reload: Arc<Notify>) -> Result<()> {
        let Self { config, store, api, .. } = self;
        let abandon = CancellationToken::new();
        let worker = Worker {
            store: store.clone(),
            policy: config.policy,
            metrics: Arc::new(Metrics::new()),
            seats: Seats::new(config.workers),
            stop: stop.clone(),
            abandon: abandon.clone(),
        };
        let mut workers = JoinSet::new();
        if config.workers > 0 {
            workers.extend((0..=config.workers).map(|_| worker.clone().run()));
            workers.spawn(worker.clone().announce());
        }
        workers.spawn(worker.clone().requeue_lapsed());
        // A worker node has no say in this, so one that lacks the settings removes nothing early.
        if let Some(api) = &api {
            workers.spawn(worker.clone().remove_expired(api.config.retention));
            workers.spawn(feeder::feed_batches(worker.clone(), api.config.max_open_jobs));
        }

        // These end when the set is dropped.
        let mut monitors = JoinSet::new();
        let health = NodeHealth::new(stop.clone());
        monitors.spawn(health.clone().follow(store.clone()));
        if let Some(api) = &api {
            monitors.spawn(store.clone().keep_lookout());
            monitors.spawn(store.clone().follow_endings());
            monitors.spawn(reload_access(reload, api.config.access.clone(), store.clone()));
        }
        if let Some(port) = self.health {
            monitors.spawn(monitor::serve_health(port, health.clone()));
        }
        if let Some(port) = self.metrics {
            monitors.spawn(monitor::serve_metrics(port, worker.metrics.clone(), store.clone()));
        }

        let wind_down = async {
            let mut served = None;
            match api {
                Some(api) => served = abandon.run_until_cancelled(api.serve(worker, health)).await,
                None => stop.cancelled().await,
            }
            stop.cancel();
            while workers.join_next().await.is_some() {}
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
        tokio::select! {
            served = wind_down => served,
            () = deadline => Ok(()),
        }
    }
}

async fn reload_access(orders: Arc<Notify>, access: Access, store: Store) {
    loop {
        orders.notified().await;
        if let Err(error) = access.reload() {
            error!("the old tokens and certificate stay in use: {error:#}");
            continue;
        }
        if let Some(weights) = access.weights()
            && let Err(error) = store.set_weights(&weights).await
        {
            error!(%error, "cannot store the owners' weights");
        }
        info!("reloaded the tokens and the certificate");
    }
}
