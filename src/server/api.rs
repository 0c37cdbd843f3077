//! The port that takes calls: its transport, and the services on it.

use std::net::SocketAddr;
use std::time::Duration;

use anyhow::{Context, Result};
use tonic::service::interceptor::InterceptedService;
use tonic::transport::server::TcpIncoming;
use tonic::transport::{Identity, Server, ServerTlsConfig};
use tonic_health::server::HealthReporter;

use super::service::Service;
use super::{Tokens, listen, monitor};
use crate::proto::v1::chiasma_service_server::ChiasmaServiceServer;
use crate::proto::{DESCRIPTOR, MAX_REQUEST};
use crate::store::{Quota, Retention};
use crate::worker::Worker;

const KEEPALIVE: Duration = Duration::from_secs(60);

pub(crate) struct ApiConfig {
    pub(crate) listen: SocketAddr,
    pub(crate) tokens: Tokens,
    pub(crate) tls: Option<Identity>,
    pub(crate) max_open_jobs: u64,
    pub(crate) retention: Retention,
}

pub(super) struct Api {
    config: ApiConfig,
    transport: Server,
    incoming: TcpIncoming,
    pub(super) url: String,
}

impl Api {
    pub(super) async fn bind(mut config: ApiConfig) -> Result<Self> {
        let mut transport = Server::builder().http2_keepalive_interval(Some(KEEPALIVE));
        let scheme = if config.tls.is_some() { "https" } else { "http" };
        if let Some(identity) = config.tls.take() {
            let tls = ServerTlsConfig::new().identity(identity).timeout(KEEPALIVE);
            transport =
                transport.tls_config(tls).context("the TLS certificate or key is unusable")?;
        }
        let incoming = TcpIncoming::from(listen(config.listen).await?)
            .with_nodelay(Some(true))
            .with_keepalive(Some(KEEPALIVE));
        let url = format!("{scheme}://{}", incoming.local_addr()?);
        Ok(Self { config, transport, incoming, url })
    }

    pub(super) fn retention(&self) -> Retention {
        self.config.retention
    }

    /// Serves until the node stops, and its open calls have ended.
    pub(super) async fn serve(mut self, node: Worker, health: HealthReporter) -> Result<()> {
        let Worker { store, policy, metrics, stop, .. } = node;
        let ApiConfig { tokens, max_open_jobs, retention, .. } = self.config;
        let quota = Quota { open_jobs: max_open_jobs, bytes: policy.max_stored };
        let service = Service { store, policy, quota, retention, metrics, stop: stop.clone() };
        let service = ChiasmaServiceServer::new(service).max_decoding_message_size(MAX_REQUEST);
        let reflection = || {
            tonic_reflection::server::Builder::configure()
                .register_encoded_file_descriptor_set(DESCRIPTOR)
                .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
        };
        let serving = (self.transport.add_service(InterceptedService::new(service, tokens)))
            .add_service(monitor::health_service(health))
            // Tools ask for either version.
            .add_service(reflection().build_v1()?)
            .add_service(reflection().build_v1alpha()?)
            .serve_with_incoming_shutdown(self.incoming, stop.cancelled());
        Ok(serving.await?)
    }
}
