//! Health and metrics.

use std::sync::Arc;
use std::time::Duration;

use axum::http::{StatusCode, header};
use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;
use tonic::transport::server::TcpIncoming;
use tonic_health::ServingStatus;
use tonic_health::pb::health_server::HealthServer;
use tonic_health::server::{HealthReporter, HealthService};
use tracing::{error, info};

use crate::metrics::Metrics;
use crate::proto::v1::chiasma_service_server::SERVICE_NAME;
use crate::store::Store;

const PING_EVERY: Duration = Duration::from_secs(1);
const PING_WITHIN: Duration = Duration::from_secs(3);
const OPEN_METRICS: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

/// The name of the health check that holds without the database, whose loss no restart mends.
const LIVENESS: &str = "liveness";

pub(super) async fn health() -> HealthReporter {
    let health = HealthReporter::new();
    for name in [SERVICE_NAME, LIVENESS] {
        health.set_service_status(name, ServingStatus::Serving).await;
    }
    health
}

pub(super) fn health_service(health: HealthReporter) -> HealthServer<HealthService> {
    HealthServer::new(HealthService::from_health_reporter(health))
}

pub(super) async fn serve_health(listener: TcpListener, health: HealthReporter) {
    let server = tonic::transport::Server::builder();
    if let Err(error) =
        server.serve_with_incoming(health_service(health), TcpIncoming::from(listener)).await
    {
        error!(%error, "cannot serve health checks");
    }
}

/// The node is healthy while its database answers, and it has not been told to stop.
pub(super) async fn follow_database(
    mut health: HealthReporter,
    store: Store,
    stop: CancellationToken,
) {
    let set = async |status: ServingStatus| {
        health.set_service_status("", status).await;
        health.set_service_status(SERVICE_NAME, status).await;
    };
    let follow = async {
        let mut was_up = true;
        loop {
            tokio::time::sleep(PING_EVERY).await;
            let ping = match tokio::time::timeout(PING_WITHIN, store.ping()).await {
                Ok(answer) => answer.map_err(|error| error.to_string()),
                Err(_) => Err("no answer".into()),
            };
            match (&ping, was_up) {
                (Err(error), true) => error!(error, "the database is unavailable"),
                (Ok(()), false) => info!("the database is back"),
                _ => continue,
            }
            was_up = ping.is_ok();
            set(if was_up { ServingStatus::Serving } else { ServingStatus::NotServing }).await;
        }
    };
    stop.run_until_cancelled::<_>(follow).await;
    set(ServingStatus::NotServing).await;
    // This ends the streams that watch the health, which would hold up the exit.
    health.clear_service_status("").await;
    health.clear_service_status(SERVICE_NAME).await;
}

pub(super) async fn serve_metrics(listener: TcpListener, metrics: Arc<Metrics>, store: Store) {
    let page = move || async move {
        let depth = store.depth().await.map_err(|_| StatusCode::SERVICE_UNAVAILABLE)?;
        let page = metrics.page(depth).map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)?;
        Ok::<_, StatusCode>(([(header::CONTENT_TYPE, OPEN_METRICS)], page))
    };
    let routes = axum::Router::new().route("/metrics", axum::routing::get(page));
    if let Err(error) = axum::serve(listener, routes).await {
        error!(%error, "cannot serve metrics");
    }
}
