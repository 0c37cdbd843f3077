//! The gRPC server, with its workers.

mod error;
mod fetch;
mod service;
mod submit;

use std::net::SocketAddr;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;
use tonic::transport::server::TcpIncoming;

use self::service::Service;
use crate::proto::v1::chiasma_service_server::ChiasmaServiceServer;
use crate::proto::{DESCRIPTOR, MAX_REQUEST};
use crate::sequence::Limits;
use crate::store::Store;
use crate::worker::Worker;

/// How long open calls may go on after the order to stop.
const GRACE: Duration = Duration::from_secs(5);
const KEEPALIVE: Duration = Duration::from_secs(60);

pub(crate) struct Config {
    pub(crate) listen: SocketAddr,
    pub(crate) database: PathBuf,
    pub(crate) workers: usize,
    pub(crate) lease: Duration,
    pub(crate) limits: Limits,
}

/// A server that has its port and its database.
pub(crate) struct Server {
    config: Config,
    store: Store,
    incoming: TcpIncoming,
    pub(crate) address: SocketAddr,
}

impl Server {
    pub(crate) async fn bind(config: Config) -> Result<Self> {
        let incoming = TcpIncoming::bind(config.listen)
            .with_context(|| format!("cannot listen on {}", config.listen))?
            .with_nodelay(Some(true))
            .with_keepalive(Some(KEEPALIVE));
        let store = Store::open(&config.database).await;
        Ok(Self {
            store: store.with_context(|| format!("cannot open {}", config.database.display()))?,
            address: incoming.local_addr()?,
            incoming,
            config,
        })
    }

    /// Serves until `stop` is cancelled. Jobs that are running then go back to the queue.
    pub(crate) async fn run(self, stop: CancellationToken) -> Result<()> {
        let mut workers = JoinSet::new();
        for _ in 0..self.config.workers {
            let worker = Worker {
                store: self.store.clone(),
                term: self.config.lease,
                limits: self.config.limits,
                stop: stop.clone(),
            };
            workers.spawn(worker.run());
        }

        let (health, health_service) = tonic_health::server::health_reporter();
        health.set_serving::<ChiasmaServiceServer<Service>>().await;
        let reflection = || {
            tonic_reflection::server::Builder::configure()
                .register_encoded_file_descriptor_set(DESCRIPTOR)
                .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
        };
        let service =
            Service { store: self.store.clone(), limits: self.config.limits, stop: stop.clone() };
        let serving = tonic::transport::Server::builder()
            .http2_keepalive_interval(Some(KEEPALIVE))
            .add_service(ChiasmaServiceServer::new(service).max_decoding_message_size(MAX_REQUEST))
            .add_service(health_service)
            // Tools ask for either version.
            .add_service(reflection().build_v1()?)
            .add_service(reflection().build_v1alpha()?)
            .serve_with_incoming_shutdown(self.incoming, stop.cancelled());
        let deadline = async {
            stop.cancelled().await;
            tokio::time::sleep(GRACE).await;
        };
        let served = tokio::select! {
            served = serving => served,
            () = deadline => Ok(()),
        };
        stop.cancel();
        workers.join_all().await;
        self.store.close().await;
        Ok(served?)
    }
}
