//! The port that takes calls, and the services on it.

use std::net::SocketAddr;
use std::time::Duration;

use anyhow::{Context, Result};
use tonic::codec::CompressionEncoding::Gzip;
use tonic::service::Routes;
use tracing::warn;

use super::access::Access;
use super::gate::Gate;
use super::health::{LARGEST_OPEN_REQUEST, NodeHealth};
use super::monitor;
use super::port::{Port, Protocol, allow_open_files};
use super::service::Service;
use crate::proto::v1::chiasma_service_server::ChiasmaServiceServer;
use crate::proto::{DESCRIPTOR, MAX_REQUEST};
use crate::store::Retention;
use crate::worker::Worker;

pub(crate) struct ApiConfig {
    pub(crate) listen: SocketAddr,
    pub(crate) access: Access,
    pub(crate) max_open_jobs: u64,
    pub(crate) retention: Retention,
    pub(crate) max_connections: u32,
    /// Of one owner.
    pub(crate) max_calls: u32,
    pub(crate) stall_limit: Duration,
    pub(crate) keep_alive: Duration,
}

pub(super) struct Api {
    pub(super) config: ApiConfig,
    port: Port,
    pub(super) url: String,
}

impl Api {
    pub(super) fn bind(config: ApiConfig, workers: usize) -> Result<Self> {
        // For the database, the solvers' pipes and the other ports, which must never lack one.
        let kept = (64 + 2 * monitor::MOST_CONNECTIONS + 6 * workers) as u64;
        let wanted = u64::from(config.max_connections);
        let limit = allow_open_files(wanted + kept).saturating_sub(kept).clamp(1, wanted);
        if limit < wanted {
            warn!(limit, "the limit on open files leaves room for fewer than --max-connections");
        }
        let port = Port::bind(config.listen, limit as usize)?;
        let scheme = if config.access.tls().is_some() { "https" } else { "http" };
        let url = format!("{scheme}://{}", port.address().context("the port has no address")?);
        Ok(Self { config, port, url })
    }

    /// Serves until the node stops, and its open calls have ended.
    pub(super) async fn serve(self, node: Worker, health: NodeHealth) -> Result<()> {
        let ApiConfig {
            access, max_open_jobs, retention, max_calls, stall_limit, keep_alive, ..
        } = self.config;
        let stop = node.stop.clone();
        let service =
            ChiasmaServiceServer::new(Service::new(node, max_open_jobs, retention, keep_alive));
        let service = service.accept_compressed(Gzip).max_decoding_message_size(MAX_REQUEST);
        let gate = Gate::new(access.clone(), max_calls, stall_limit);
        let gate = axum::middleware::from_fn_with_state(gate, Gate::pass);
        let guarded = Routes::new(service).into_axum_router().route_layer(gate);

        let reflection = || {
            tonic_reflection::server::Builder::configure()
                .register_encoded_file_descriptor_set(DESCRIPTOR)
                .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
                .register_encoded_file_descriptor_set(tonic_types::pb::FILE_DESCRIPTOR_SET)
        };
        // Tools ask for either version.
        let v1 = reflection().build_v1()?.accept_compressed(Gzip);
        let alpha = reflection().build_v1alpha()?.accept_compressed(Gzip);
        let routes = (Routes::from(guarded).add_service(health.service()))
            .add_service(v1.max_decoding_message_size(LARGEST_OPEN_REQUEST))
            .add_service(alpha.max_decoding_message_size(LARGEST_OPEN_REQUEST));
        // Beyond the owner's limit, so that a call past that is refused, and does not wait unseen.
        let protocol = Protocol::Grpc(max_calls.saturating_mul(2), Some(access));
        self.port.serve(routes.into_axum_router(), protocol, stop).await;
        Ok(())
    }
}
