//! A node of the service: the gRPC API, workers, or both.

mod api;
mod auth;
mod error;
mod fetch;
mod list;
mod monitor;
mod report;
mod rpc;
mod service;
mod submit;
mod upload;
mod watch;

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
pub(crate) use api::ApiConfig;
pub(crate) use auth::Tokens;
use tokio::net::TcpListener;
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

use self::api::Api;
use crate::metrics::Metrics;
use crate::store::{Location, Role, Store};
use crate::worker::{Policy, Worker};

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
    health: Option<TcpListener>,
    metrics: Option<TcpListener>,
}

async fn listen(address: SocketAddr) -> Result<TcpListener> {
    TcpListener::bind(address).await.with_context(|| format!("cannot listen on {address}"))
}

impl Node {
    pub(crate) async fn bind(mut config: Config) -> Result<Self> {
        let (mut api, mut health, mut metrics) = (None, None, None);
        if let Some(config) = config.api.take() {
            api = Some(Api::bind(config).await?);
        }
        if let Some(address) = config.health_listen {
            health = Some(listen(address).await?);
        }
        if let Some(address) = config.metrics_listen {
            metrics = Some(listen(address).await?);
        }
        let role = Role { answers_calls: api.is_some(), workers: config.workers };
        let store = Store::open(&config.database, role).await;
        let store = store.with_context(|| format!("cannot open {}", config.database))?;
        Ok(Self { config, store, api, health, metrics })
    }

    pub(crate) fn url(&self) -> Option<&str> {
        self.api.as_ref().map(|api| &*api.url)
    }

    pub(crate) fn health_address(&self) -> Option<SocketAddr> {
        self.health.as_ref()?.local_addr().ok()
    }

    pub(crate) fn metrics_address(&self) -> Option<SocketAddr> {
        self.metrics.as_ref()?.local_addr().ok()
    }

    /// Runs until `stop` is cancelled, and then for no longer than the grace.
    pub(crate) async fn run(self, stop: CancellationToken) -> Result<()> {
        let Self { config, store, api, .. } = self;
        let abandon = CancellationToken::new();
        let worker = Worker {
            store: store.clone(),
            policy: config.policy,
            metrics: Arc::new(Metrics::new()),
            stop: stop.clone(),
            abandon: abandon.clone(),
        };
        let mut workers: JoinSet<_> = (0..config.workers).map(|_| worker.clone().run()).collect();
        workers.spawn(worker.clone().requeue_lapsed());
        // A worker node has no say in this, so one that lacks the settings removes nothing early.
        if let Some(api) = &api {
            workers.spawn(worker.clone().remove_expired(api.retention()));
        }

        // These end when the set is dropped.
        let mut monitors = JoinSet::new();
        let health = monitor::health().await;
        monitors.spawn(monitor::follow_database(health.clone(), store.clone(), stop.clone()));
        if let Some(listener) = self.health {
            monitors.spawn(monitor::serve_health(listener, health.clone()));
        }
        if let Some(listener) = self.metrics {
            monitors.spawn(monitor::serve_metrics(listener, worker.metrics.clone(), store.clone()));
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
            tracing::info!("stopping");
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
