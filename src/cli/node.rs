//! The settings of a node of the service.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use bytesize::ByteSize;
use chiasma_core::parallel;
use chiasma_core::pipeline::memory::BASE;
use clap::{Args, ValueEnum, value_parser};
use tracing::level_filters::LevelFilter;

use super::inputs::LimitFlags;
use super::values::duration;
use crate::server::{Access, AccessFiles, ApiConfig, Config};
use crate::store::{Location, Retention, Retry};
use crate::urls::{S3Credentials, UrlGrants, Urls};
use crate::worker::{Budget, Ceiling, Policy};

#[derive(Args)]
pub(super) struct Serve {
    /// The address to listen on; port 0 takes a free one
    #[arg(long, env = "CHIASMA_LISTEN", value_name = "ADDRESS", default_value = "127.0.0.1:50051")]
    listen: SocketAddr,
    #[command(flatten)]
    pub(super) node: NodeFlags,
    #[command(flatten)]
    keeping: Keeping,
    #[command(flatten)]
    access: AccessFlags,
    #[command(flatten)]
    callers: Callers,
}

#[derive(Args)]
pub(super) struct NodeFlags {
    /// A SQLite file, which is created if need be, or postgres://USER@HOST/NAME
    #[arg(long, env = "CHIASMA_DATABASE", value_name = "PATH|URL", default_value = "chiasma.db")]
    #[arg(hide_env_values = true)]
    pub(super) database: String,
    #[command(flatten)]
    jobs: Jobs,
    #[command(flatten)]
    storage: Storage,
    #[command(flatten)]
    urls: UrlFlags,
    #[command(flatten)]
    pub(super) monitoring: Monitoring,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Args)]
pub(super) struct Import {
    /// The SQLite file, which no server may have open
    pub(super) file: PathBuf,
    /// A PostgreSQL database that holds no jobs or uploads yet
    #[arg(long, env = "CHIASMA_DATABASE", value_name = "URL", hide_env_values = true)]
    pub(super) database: String,
}

#[derive(Args)]
pub(super) struct Backup {
    /// The copy to make, which must not exist yet
    pub(super) file: PathBuf,
    /// The SQLite file, which servers may go on using
    #[arg(long, env = "CHIASMA_DATABASE", value_name = "PATH", default_value = "chiasma.db")]
    #[arg(hide_env_values = true)]
    pub(super) database: String,
}

#[derive(Args)]
#[command(next_help_heading = "Callers")]
struct Callers {
    /// Past this, a new connection replaces an idle one, or is closed if there is none
    #[arg(long, env = "CHIASMA_MAX_CONNECTIONS", value_name = "N", default_value_t = 10_000)]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    max_connections: u32,
    /// The open calls of one owner, such as Watches; all owners together may have twice as many
    #[arg(long, env = "CHIASMA_MAX_CALLS", value_name = "N", default_value_t = 10_000)]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    max_calls: u32,
    /// How long a client may leave a response unread, or a request unfinished
    #[arg(long, env = "CHIASMA_STALL_LIMIT", value_name = "TIME", default_value = "60s")]
    #[arg(value_parser = duration)]
    stall_limit: Duration,
    /// A stream that has been quiet for this long gets a message, so that no proxy cuts it
    #[arg(long, env = "CHIASMA_KEEP_ALIVE", value_name = "TIME", default_value = "25s")]
    #[arg(value_parser = duration)]
    keep_alive: Duration,
}

#[derive(Args)]
#[command(next_help_heading = "Jobs")]
struct Jobs {
    /// How many jobs run at once on this node [default: the cores, divided by any --threads]
    #[arg(long, env = "CHIASMA_WORKERS", value_name = "N")]
    workers: Option<u16>,
    /// The most threads that one job uses [default: the cores that the cgroup and the affinity mask
    /// leave]
    #[arg(long, env = "CHIASMA_THREADS", value_name = "N")]
    #[arg(value_parser = value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// What running jobs may take together [default: most of the cgroup's limit, or the machine's]
    #[arg(long, env = "CHIASMA_MEMORY", value_name = "SIZE")]
    memory: Option<ByteSize>,
    /// How long a job that is too large for every live worker waits for another, before it fails
    #[arg(long, env = "CHIASMA_WORKER_WAIT", value_name = "TIME", default_value = "30s")]
    #[arg(value_parser = duration)]
    worker_wait: Duration,
    /// How long a job waits for room, or for a disk, a bucket or the database, before it fails
    #[arg(long, env = "CHIASMA_OUTAGE_WAIT", value_name = "TIME", default_value = "3d")]
    #[arg(value_parser = duration)]
    outage_wait: Duration,
    /// How long an attempt at a job may run
    #[arg(long, env = "CHIASMA_MAX_TIME_LIMIT", value_name = "TIME", default_value = "24h")]
    #[arg(value_parser = duration)]
    max_time_limit: Duration,
    /// How long after a node's death its running jobs are taken up again
    #[arg(long, env = "CHIASMA_LEASE", value_name = "TIME", default_value = "10s")]
    #[arg(value_parser = duration)]
    lease: Duration,
    /// How often a job is tried, if system faults keep ending it
    #[arg(long, env = "CHIASMA_MAX_ATTEMPTS", value_name = "N", default_value_t = 5)]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    max_attempts: u32,
    /// The wait before the second attempt; it doubles each time, up to 64 times this
    #[arg(long, env = "CHIASMA_RETRY_DELAY", value_name = "TIME", default_value = "1s")]
    #[arg(value_parser = duration)]
    retry_delay: Duration,
    /// How long running jobs and open calls may go on after SIGTERM
    #[arg(long, env = "CHIASMA_GRACE", value_name = "TIME", default_value = "5s")]
    #[arg(value_parser = duration)]
    grace: Duration,
}

#[derive(Args)]
#[command(next_help_heading = "Storage")]
struct Keeping {
    /// How long a job is kept after it has ended
    #[arg(long, env = "CHIASMA_KEEP_JOBS", value_name = "TIME", default_value = "30d")]
    #[arg(value_parser = duration)]
    keep_jobs: Duration,
    /// How long an upload that no job names is kept after its last use
    #[arg(long, env = "CHIASMA_KEEP_UPLOADS", value_name = "TIME", default_value = "7d")]
    #[arg(value_parser = duration)]
    keep_uploads: Duration,
    /// The queued and running jobs of one owner
    #[arg(long, env = "CHIASMA_MAX_OPEN_JOBS", value_name = "N", default_value_t = 10_000)]
    max_open_jobs: u64,
}

#[derive(Args)]
#[command(next_help_heading = "Storage")]
struct Storage {
    /// The uploads, inputs and results of one owner
    #[arg(long, env = "CHIASMA_MAX_STORED", value_name = "SIZE", default_value = "100GiB")]
    max_stored: ByteSize,
    /// The size past which the SQLite file is not let grow [default: none]
    #[arg(long, env = "CHIASMA_MAX_DATABASE_SIZE", value_name = "SIZE")]
    max_database_size: Option<ByteSize>,
}

#[derive(Args)]
#[command(next_help_heading = "Inputs by URL")]
struct UrlFlags {
    /// An s3:// or file:// folder that jobs may read, those of one owner or of all; may be repeated
    #[arg(long, env = "CHIASMA_ALLOW_URL", value_name = "[OWNER=]PREFIX")]
    allow_url: Vec<UrlGrants>,
    /// What this node shows to S3; AWS_ENDPOINT_URL and AWS_REGION say where that is
    #[arg(long, env = "CHIASMA_S3_CREDENTIALS", value_name = "KIND", default_value = "keys")]
    s3_credentials: S3Credentials,
}

#[derive(Args)]
#[command(next_help_heading = "Access")]
struct AccessFlags {
    /// A file with an owner and a bearer token on each line, and perhaps operator, weight=N,
    /// max-stored=SIZE, max-open-jobs=N, max-running=N or max-pairs=N; SIGHUP reads it again, and
    /// the certificate too
    #[arg(long, env = "CHIASMA_TOKENS", value_name = "FILE", hide_env_values = true)]
    tokens: Option<PathBuf>,
    /// Listen beyond loopback with no tokens, so that anyone who can connect sees every job
    #[arg(long, env = "CHIASMA_ALLOW_ANONYMOUS", value_parser = clap::builder::BoolishValueParser::new())]
    allow_anonymous: bool,
    /// The certificate chain for TLS, as PEM
    #[arg(long, env = "CHIASMA_TLS_CERT", value_name = "FILE", requires = "tls_key")]
    tls_cert: Option<PathBuf>,
    /// Its private key, as PEM
    #[arg(long, env = "CHIASMA_TLS_KEY", value_name = "FILE", requires = "tls_cert")]
    #[arg(hide_env_values = true)]
    tls_key: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Monitoring")]
pub(super) struct Monitoring {
    /// Serve the gRPC health service alone, without TLS, on this address
    #[arg(long, env = "CHIASMA_HEALTH_LISTEN", value_name = "ADDRESS")]
    health_listen: Option<SocketAddr>,
    /// Serve Prometheus metrics at /metrics on this address
    #[arg(long, env = "CHIASMA_METRICS_LISTEN", value_name = "ADDRESS")]
    metrics_listen: Option<SocketAddr>,
    /// How the log on standard error is written
    #[arg(long, env = "CHIASMA_LOG_FORMAT", value_name = "FORMAT", default_value = "text")]
    pub(super) log_format: LogFormat,
    /// off, error, warn, info or debug
    #[arg(long, env = "CHIASMA_LOG_LEVEL", value_name = "LEVEL", default_value = "info")]
    pub(super) log_level: LevelFilter,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum LogFormat {
    Text,
    Json,
}

impl Serve {
    pub(super) fn config(self) -> Result<Config> {
        let Self { listen, node, keeping, access, callers } = self;
        let is_exposed = !listen.ip().to_canonical().is_loopback();
        ensure!(
            !is_exposed || access.tokens.is_some() || access.allow_anonymous,
            "{listen} is beyond loopback, where anyone could see and run jobs; give --tokens, or \
             --allow-anonymous"
        );
        if is_exposed && access.tokens.is_some() && access.tls_cert.is_none() {
            tracing::warn!("tokens cross the network in the clear, unless a proxy adds TLS");
        }
        let Callers { max_connections, max_calls, stall_limit, keep_alive } = callers;
        ensure!(keep_alive.as_secs() >= 1, "--keep-alive must be at least 1s");
        ensure!(stall_limit.as_secs() >= 1, "--stall-limit must be at least 1s");
        let tls = access.tls_cert.zip(access.tls_key);
        node.config(Some(ApiConfig {
            listen,
            access: Access::load(AccessFiles { tokens: access.tokens, tls })?,
            max_open_jobs: keeping.max_open_jobs,
            retention: Retention { jobs: keeping.keep_jobs, uploads: keeping.keep_uploads },
            max_connections,
            max_calls,
            stall_limit,
            keep_alive,
        }))
    }
}

impl NodeFlags {
    pub(super) fn config(self, api: Option<ApiConfig>) -> Result<Config> {
        let Self { database, jobs, storage, urls, monitoring, limits } = self;
        let ceiling = Ceiling::of_this_process();
        let mut memory = jobs.memory.map_or(ceiling.for_jobs(), |size| size.0);
        if ceiling.is_of_container() && memory > ceiling.for_jobs() {
            memory = ceiling.for_jobs();
            tracing::warn!(
                "--memory is lowered to {}, for the container's limit",
                ByteSize(memory)
            );
        }
        let memory = Budget::new(memory);
        ensure!(memory.bytes() >= BASE, "--memory must be at least {}", ByteSize(BASE));
        ensure!(jobs.lease.as_secs() >= 1, "--lease must be at least 1s");
        let threads = jobs.threads.map(usize::from);
        let grants = urls.allow_url.into_iter().flat_map(|list| list.0).collect();
        let fitting = (parallel::cores() / threads.unwrap_or(1)).max(1);
        Ok(Config {
            api,
            health_listen: monitoring.health_listen,
            metrics_listen: monitoring.metrics_listen,
            database: Location::parse(&database, storage.max_database_size.map(|size| size.0))?,
            workers: jobs.workers.map_or(fitting, usize::from),
            policy: Policy {
                lease: jobs.lease,
                retry: Retry { attempts: jobs.max_attempts, delay: jobs.retry_delay },
                time_limit: jobs.max_time_limit,
                limits: limits.into(),
                memory,
                ceiling,
                worker_wait: jobs.worker_wait,
                outage_wait: jobs.outage_wait,
                max_stored: storage.max_stored.0.min(1 << 60),
                threads: threads.unwrap_or_else(parallel::default_threads),
                urls: Urls::new(grants, urls.s3_credentials)?,
            },
            grace: jobs.grace,
        })
    }
}
