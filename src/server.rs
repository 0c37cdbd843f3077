//! The gRPC server, with its workers.

mod auth;
mod error;
mod fetch;
mod list;
mod monitor;
mod service;
mod submit;
mod upload;
mod watch;

use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
pub(crate) use auth::Tokens;
use tokio::net::TcpListener;
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::server::TcpIncoming;
use tonic::transport::{Identity, ServerTlsConfig};

use self::service::Service;
use crate::metrics::Metrics;
use crate::proto::v1::chiasma_service_server::ChiasmaServiceServer;
use crate::proto::{DESCRIPTOR, MAX_REQUEST};
use crate::store::Store;
use crate::worker::{Policy, Worker};

const KEEPALIVE: Duration = Duration::from_secs(60);
/// How long, after the grace, jobs may take to be handed back and the database to be closed.
const LAST_WRITES: Duration = Duration::from_secs(2);

pub(crate) struct Config {
    pub(crate) listen: SocketAddr,
    pub(crate) metrics_listen: Option<SocketAddr>,
    pub(crate) database: PathBuf,
    pub(crate) max_database_size: Option<u64>,
    pub(crate) workers: usize,
    pub(crate) policy: Policy,
    /// How long running jobs and open calls may go on after the order to stop.
    pub(crate) grace: Duration,
    pub(crate) tokens: Tokens,
    pub(crate) tls: Option<Identity>,
}

/// A server that has its ports and its database.
pub(crate) struct Server {
    config: Config,
    store: Store,
    transport: tonic::transport::Server,
    incoming: TcpIncoming,
    metrics: Option<TcpListener>,
    pub(crate) url: String,
}

impl Server {
    pub(crate) async fn bind(mut config: Config) -> Result<Self> {
        let mut transport =
            tonic::transport::Server::builder().http2_keepalive_interval(Some(KEEPALIVE));
        let scheme = if config.tls.is_some() { "https" } else { "http" };
        if let Some(identity) = config.tls.take() {
            let tls = ServerTlsConfig::new().identity(identity).timeout(KEEPALIVE);
            transport =
                transport.tls_config(tls).context("the TLS certificate or key is unusable")?;
        }
        let cannot_listen = |address: SocketAddr| move || format!("cannot listen on {address}");
        let incoming = TcpIncoming::bind(config.listen)
            .with_context(cannot_listen(config.listen))?
            .with_nodelay(Some(true))
            .with_keepalive(Some(KEEPALIVE));
        let metrics = match config.metrics_listen {
            Some(address) => {
                Some(TcpListener::bind(address).await.with_context(cannot_listen(address))?)
            }
            None => None,
        };
        let store = Store::open(&config.database, config.max_database_size).await;
        Ok(Self {
            store: store.with_context(|| format!("cannot open {}", config.database.display()))?,
            url: format!("{scheme}://{}", incoming.local_addr()?),
            transport,
            incoming,
            metrics,
            config,
        })
    }

    pub(crate) fn metrics_address(&self) -> Option<SocketAddr> {
        self.metrics.as_ref()?.local_addr().ok()
    }

    /// Serves until `stop` is cancelled, and then for no longer than the grace.
    pub(crate) async fn run(self, stop: CancellationToken) -> Result<()> {
        let Self { config, store, mut transport, incoming, .. } = self;
        let abandon = CancellationToken::new();
        let metrics = Arc::new(Metrics::new());
        let worker = Worker {
            store: store.clone(),
            policy: config.policy.clone(),
            metrics: metrics.clone(),
            stop: stop.clone(),
            abandon: abandon.clone(),
        };
        let mut workers: JoinSet<_> = (0..config.workers).map(|_| worker.clone().run()).collect();
        workers.spawn(worker.tidy());

        // These end when the set is dropped.
        let mut monitors = JoinSet::new();
        let (health, health_service) = tonic_health::server::health_reporter();
        health.set_serving::<ChiasmaServiceServer<Service>>().await;
        monitors.spawn(monitor::follow_database(health, store.clone(), stop.clone()));
        if let Some(listener) = self.metrics {
            monitors.spawn(monitor::serve_metrics(listener, metrics.clone(), store.clone()));
        }

        let reflection = || {
            tonic_reflection::server::Builder::configure()
                .register_encoded_file_descriptor_set(DESCRIPTOR)
                .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
        };
        let Config { policy, tokens, grace, .. } = config;
        let service = Service { store: store.clone(), policy, metrics, stop: stop.clone() };
        let service = ChiasmaServiceServer::new(service).max_decoding_message_size(MAX_REQUEST);
        let serving = transport
            .add_service(InterceptedService::new(service, tokens))
            .add_service(health_service)
            // Tools ask for either version.
            .add_service(reflection().build_v1()?)
            .add_service(reflection().build_v1alpha()?)
            .serve_with_incoming_shutdown(incoming, stop.cancelled());

        let wind_down = async {
            let served = abandon.run_until_cancelled(serving).await;
            stop.cancel();
            while workers.join_next().await.is_some() {}
            drop(monitors);
            store.close().await;
            served.unwrap_or(Ok(()))
        };
        let deadline = async {
            stop.cancelled().await;
            tracing::info!("stopping");
            tokio::time::sleep(grace).await;
            abandon.cancel();
            tokio::time::sleep(LAST_WRITES).await;
        };
        tokio::select! {
            served = wind_down => Ok(served?),
            () = deadline => Ok(()),
        }
    }
}
