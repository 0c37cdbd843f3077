//! Runs the service until the process is told to stop.

use std::io::IsTerminal;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use tokio::signal::unix::{SignalKind, signal};
use tokio_util::sync::CancellationToken;

use super::{args, output};
use crate::server::{Config, Server};

pub(super) async fn serve(args: args::Serve) -> Result<()> {
    tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .with_ansi(std::io::stderr().is_terminal())
        .with_target(false)
        .init();
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let config = Config {
        listen: args.listen,
        database: sqlite_path(&args.database)?,
        workers: args.workers.map_or_else(cores, usize::from),
        lease: args.lease,
        limits: args.limits.into(),
    };

    let stop = CancellationToken::new();
    for kind in [SignalKind::interrupt(), SignalKind::terminate()] {
        let (mut signal, stop) = (signal(kind)?, stop.clone());
        tokio::spawn(async move {
            signal.recv().await;
            stop.cancel();
        });
    }
    let server = Server::bind(config).await?;
    output::print(format_args!("listening on http://{}", server.address))?;
    server.run(stop).await
}

/// `database` is a path, or a path after `sqlite://` or `sqlite:`.
fn sqlite_path(database: &str) -> Result<PathBuf> {
    let url = database.strip_prefix("sqlite://");
    let path = url.or(database.strip_prefix("sqlite:")).unwrap_or(database);
    ensure!(
        !path.contains("://") && !["", ":memory:"].contains(&path),
        "--database takes the path of a SQLite file"
    );
    Ok(path.into())
}
