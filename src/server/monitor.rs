//! The ports for health and metrics. They answer for as long as the node runs.

use axum::http::{StatusCode, header};
use tokio_util::sync::CancellationToken;
use tonic::service::Routes;

use super::health::NodeHealth;
use super::port::{Port, Protocol};
use crate::worker::Worker;

/// Of each port, and the calls of each connection.
pub(super) const MOST_CONNECTIONS: usize = 32;
const OPEN_METRICS: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

pub(super) async fn serve_health(port: Port, health: NodeHealth) {
    let routes = Routes::new(health.service()).into_axum_router();
    let protocol = Protocol::Grpc(MOST_CONNECTIONS as u32, None);
    port.serve(routes, protocol, CancellationToken::new()).await;
}

pub(super) async fn serve_metrics(port: Port, node: Worker) {
    let (Worker { metrics, store, .. }, max_stored) = (node.clone(), node.policy.max_stored);
    let page = move || async move {
        let backlog =
            store.backlog(max_stored).await.map_err(|_| StatusCode::SERVICE_UNAVAILABLE)?;
        let page = metrics.page(backlog).map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)?;
        Ok::<_, StatusCode>(([(header::CONTENT_TYPE, OPEN_METRICS)], page))
    };
    let routes = axum::Router::new().route("/metrics", axum::routing::get(page));
    port.serve(routes, Protocol::Http1, CancellationToken::new()).await;
}
