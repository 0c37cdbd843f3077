//! The commands that run a node or act on its database.

use std::io::IsTerminal;
use std::sync::{Arc, LazyLock};

use anyhow::Result;
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::Notify;
use tokio_util::sync::CancellationToken;
use tracing::level_filters::LevelFilter;
use tracing_subscriber::prelude::*;

use super::node::{Backup, Import, LogFormat, Monitoring, NodeFlags, Serve};
use super::output;
use crate::certificate::SYSTEM_ROOTS;
use crate::server::{Config, Node};
use crate::store::{self, Location};

pub(super) async fn serve(args: Serve) -> Result<()> {
    start_log(&args.node.monitoring);
    run(args.config()?).await
}

pub(super) async fn work(args: NodeFlags) -> Result<()> {
    start_log(&args.monitoring);
    let config = args.config(None)?;
    anyhow::ensure!(config.workers > 0, "a worker node needs --workers 1 or more");
    run(config).await
}

pub(super) async fn import(args: Import) -> Result<()> {
    let to = Location::parse(&args.database, None)?;
    let (jobs, uploads) = store::import(&args.file, &to).await?;
    output::print(format_args!("imported into {to}; jobs: {jobs}, uploads: {uploads}"))
}

pub(super) async fn backup(args: Backup) -> Result<()> {
    let jobs = store::backup(&Location::parse(&args.database, None)?, &args.file).await?;
    output::print(format_args!("copied to {:?}; jobs: {jobs}", args.file))
}

/// Where a PostgreSQL URL names its authorities, no others may be trusted. The driver adds them to
/// the system's, and can be kept from that only by the variables that say where those are.
///
/// # Safety
///
/// The process must have no other thread.
pub(super) unsafe fn trust_only_named_roots(database: &str) {
    if store::has_private_roots(database) {
        // S3 must still be checked against these.
        LazyLock::force(&SYSTEM_ROOTS);
        // SAFETY: with one thread, nothing reads the environment meanwhile.
        unsafe {
            std::env::set_var("SSL_CERT_FILE", "/dev/null");
            std::env::remove_var("SSL_CERT_DIR");
        }
    }
}

async fn run(config: Config) -> Result<()> {
    let stop = CancellationToken::new();
    for kind in [SignalKind::interrupt(), SignalKind::terminate()] {
        let (mut signal, stop) = (signal(kind)?, stop.clone());
        tokio::spawn(async move {
            signal.recv().await;
            stop.cancel();
        });
    }
    let (mut hangups, reload) = (signal(SignalKind::hangup())?, Arc::new(Notify::new()));
    let orders = reload.clone();
    tokio::spawn(async move {
        while hangups.recv().await.is_some() {
            orders.notify_one();
        }
    });
    let working = format!("working on {}, jobs at once: {}", config.database, config.workers);
    let Some(node) = stop.run_until_cancelled(Node::bind(config)).await.transpose()? else {
        return Ok(());
    };
    let lines = [
        Some(node.url().map_or(working, |url| format!("listening on {url}"))),
        node.health_address().map(|address| format!("health on http://{address}")),
        node.metrics_address().map(|address| format!("metrics on http://{address}/metrics")),
    ];
    for line in lines.into_iter().flatten() {
        // A node goes on whether or not anyone reads this.
        output::print(line).ok();
    }
    node.run(stop, reload).await
}

fn start_log(flags: &Monitoring) {
    // The libraries' finer levels can show headers, and so tokens. The driver's warnings about its
    // settings can show a line of the password file.
    let levels = tracing_subscriber::filter::Targets::new()
        .with_default(flags.log_level.min(LevelFilter::WARN))
        .with_target("sqlx_postgres::options", LevelFilter::OFF)
        .with_target("chiasma", flags.log_level);
    let lines = tracing_subscriber::fmt::layer().with_writer(std::io::stderr).with_target(false);
    let lines = lines.log_internal_errors(false);
    let lines = match flags.log_format {
        LogFormat::Text => lines.with_ansi(std::io::stderr().is_terminal()).boxed(),
        LogFormat::Json => lines.json().flatten_event(true).with_span_list(false).boxed(),
    };
    tracing_subscriber::registry().with(lines).with(levels).init();
}
