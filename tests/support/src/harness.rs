//! Starts servers and runs commands, each test in a directory of its own.

use std::io::{BufRead, BufReader, Lines};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Output, Stdio};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{ConnectOptions, Connection, PgConnection, SqliteConnection};
use tonic::service::Interceptor;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Channel, Endpoint};
use tonic_types::StatusExt;

use crate::cluster::Cluster;
pub use crate::deadline::signal;
use crate::deadline::{Deadline, children_of};
use crate::v1::chiasma_service_client::ChiasmaServiceClient;
use crate::v1::{self, input::Content};

pub type Client = ChiasmaServiceClient<InterceptedService<Channel, Bearer>>;

/// The owner whose token a client sends, if any.
#[derive(Clone)]
pub struct Bearer(Option<String>);

impl Interceptor for Bearer {
    fn call(&mut self, mut request: tonic::Request<()>) -> tonic::Result<tonic::Request<()>> {
        if let Some(owner) = &self.0 {
            let header = format!("Bearer {}", token(owner)).parse().unwrap();
            request.metadata_mut().insert("authorization", header);
        }
        Ok(request)
    }
}

/// The `chiasma` that cargo has built for this test or benchmark.
pub fn binary() -> PathBuf {
    std::env::var_os("CARGO_BIN_EXE_chiasma").expect("cargo should run this").into()
}

pub fn token(owner: &str) -> String {
    format!("the-secret-token-of-{owner}")
}

/// It connects at its first call, and again after each break.
pub fn lazy_client(url: &str, owner: &str) -> Client {
    let channel = Endpoint::from_shared(url.to_owned()).unwrap().connect_lazy();
    ChiasmaServiceClient::with_interceptor(channel, Bearer(Some(owner.into())))
}

/// Where one test runs. Whatever it waits for, it fails at a deadline.
pub struct Place {
    directory: tempfile::TempDir,
    cluster: Option<Cluster>,
    _deadline: Deadline,
}

impl Place {
    /// On SQLite, unless tests/postgres.sh asks for PostgreSQL.
    pub fn new() -> Self {
        if std::env::var_os("CHIASMA_TEST_POSTGRES").is_some() {
            Self::postgres()
        } else {
            Self::sqlite()
        }
    }

    pub fn sqlite() -> Self {
        Self {
            directory: tempfile::tempdir().unwrap(),
            cluster: None,
            _deadline: Deadline::start(),
        }
    }

    pub fn postgres() -> Self {
        Self { cluster: Some(Cluster::new()), ..Self::sqlite() }
    }

    pub fn is_postgres(&self) -> bool {
        self.cluster.is_some()
    }

    pub fn cluster(&self) -> &Cluster {
        self.cluster.as_ref().unwrap()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.directory.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write_tokens(&self, owners: &[&str]) {
        let lines = owners.iter().map(|owner| format!("{owner} {}\n", token(owner)));
        self.write("tokens", lines.collect::<String>());
    }

    /// `chiasma` with these space-separated arguments.
    pub fn command(&self, args: &str) -> Command {
        let mut command = Command::new(binary());
        command.args(args.split_whitespace()).current_dir(&self.directory);
        command.env_clear().envs(self.cluster.iter().map(|it| ("CHIASMA_DATABASE", &it.url)));
        command
    }

    /// The same as `command`, in a shell that has run `setup`.
    pub fn wrapped(&self, setup: &str, args: &str) -> Command {
        self.in_shell(Command::new("sh"), setup, args)
    }

    /// The same with mounts of its own, which `setup` may change.
    pub fn with_mounts(&self, setup: &str, args: &str) -> Command {
        let mut unshare = Command::new("unshare");
        unshare.args(["--map-root-user", "--mount", "sh"]);
        self.in_shell(unshare, setup, args)
    }

    fn in_shell(&self, mut shell: Command, setup: &str, args: &str) -> Command {
        let inner = self.command(args);
        shell.args(["-c", &format!("{setup} && exec \"$0\" \"$@\"")]).arg(inner.get_program());
        shell.args(inner.get_args()).current_dir(&self.directory).env_clear();
        shell.envs(inner.get_envs().filter_map(|(name, value)| Some((name, value?))));
        shell
    }

    /// The standard output of a command that must succeed.
    pub fn run(&self, args: &str) -> String {
        let Output { status, stdout, stderr } = self.command(args).output().unwrap();
        assert!(status.success(), "{args}: {}", String::from_utf8_lossy(&stderr));
        String::from_utf8(stdout).unwrap()
    }

    pub fn json(&self, args: &str) -> serde_json::Value {
        serde_json::from_str(&self.run(&format!("{args} --json"))).unwrap()
    }

    /// The standard error of a command that must fail, and print no result.
    pub fn fail(&self, args: &str) -> String {
        self.exit(args, 1)
    }

    /// The same for a script that does not hold.
    pub fn reject(&self, args: &str) -> String {
        self.exit(args, 3)
    }

    pub fn exit(&self, args: &str, code: i32) -> String {
        let output = self.command(args).output().unwrap();
        assert_eq!((output.status.code(), &output.stdout[..]), (Some(code), &[][..]), "{args}");
        String::from_utf8(output.stderr).unwrap()
    }

    /// A server on a free loopback port, with this place's database.
    pub fn serve(&self, args: &str) -> Server {
        self.start(self.command(&format!("serve --listen 127.0.0.1:0 {args}")))
    }

    /// A node that runs one job at a time. Its URL is that of its health service.
    pub fn worker(&self, args: &str) -> Server {
        self.start(self.command(&format!("worker --workers 1 --health-listen 127.0.0.1:0 {args}")))
    }

    pub fn start(&self, mut command: Command) -> Server {
        let log = std::fs::File::options().create(true).append(true).open(self.path("log"));
        let mut process = command.stdout(Stdio::piped()).stderr(log.unwrap()).spawn().unwrap();
        let mut lines = BufReader::new(process.stdout.take().unwrap()).lines();
        let url = lines.find_map(|line| {
            let line = line.unwrap();
            line.strip_prefix("listening on ").or(line.strip_prefix("health on ")).map(String::from)
        });
        let url = url.unwrap_or_else(|| panic!("{}", self.read("log")));
        Server { process, url, lines }
    }

    pub async fn database(&self) -> SqliteConnection {
        SqliteConnectOptions::new().filename(self.path("chiasma.db")).connect().await.unwrap()
    }

    pub async fn shared_database(&self) -> PgConnection {
        PgConnection::connect(&self.cluster().url).await.unwrap()
    }

    /// The number that a query of the database gives.
    pub async fn count(&self, query: &'static str) -> i64 {
        if self.is_postgres() {
            let mut database = self.shared_database().await;
            let count = sqlx::query_scalar(query).fetch_one(&mut database).await;
            database.close().await.unwrap();
            return count.unwrap();
        }
        let mut database = self.database().await;
        let count = sqlx::query_scalar(query).fetch_one(&mut database).await;
        database.close().await.unwrap();
        count.unwrap()
    }
}

/// Killed when dropped.
pub struct Server {
    pub process: Child,
    pub url: String,
    /// The rest of its standard output.
    pub lines: Lines<BufReader<ChildStdout>>,
}

impl Server {
    pub async fn channel(&self) -> Channel {
        let endpoint = Endpoint::from_shared(self.url.clone()).unwrap();
        endpoint.connect().await.unwrap()
    }

    pub async fn client(&self) -> Client {
        ChiasmaServiceClient::with_interceptor(self.channel().await, Bearer(None))
    }

    pub async fn client_of(&self, owner: &str) -> Client {
        ChiasmaServiceClient::with_interceptor(self.channel().await, Bearer(Some(owner.into())))
    }

    /// One that takes in little of a response that is not read.
    pub async fn slow_client(&self) -> Client {
        let endpoint = Endpoint::from_shared(self.url.clone()).unwrap();
        let channel = endpoint.initial_stream_window_size(4096).connect().await.unwrap();
        ChiasmaServiceClient::with_interceptor(channel, Bearer(None))
    }

    pub fn signal(&self, number: i32) {
        signal(self.process.id(), number);
    }

    /// Its solver processes.
    pub fn solvers(&self) -> Vec<u32> {
        children_of(self.process.id()).into_iter().filter(|&pid| is_alive(pid)).collect()
    }

    /// Stops the solver process of a one-worker server, so that its next job runs until it is
    /// ended from outside.
    pub async fn freeze_solver(&self) -> u32 {
        self.freeze_solver_through(&mut self.client().await).await
    }

    /// The same for the only idle worker of a database.
    pub async fn freeze_solver_through(&self, client: &mut Client) -> u32 {
        let id = submit(client, tiny(fresh_seed())).await;
        ended(client, &id).await;
        let solver = self.solvers()[0];
        signal(solver, libc::SIGSTOP);
        solver
    }

    pub async fn exits_cleanly(&mut self) -> bool {
        until(async || self.process.try_wait().unwrap().is_some()).await;
        self.process.wait().unwrap().success()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        if self.process.try_wait().unwrap().is_none() {
            let solvers = self.solvers();
            self.process.kill().unwrap();
            self.process.wait().unwrap();
            // A stopped process would not notice that its server is gone.
            solvers.into_iter().for_each(|solver| signal(solver, libc::SIGCONT));
        }
    }
}

pub fn is_alive(pid: u32) -> bool {
    std::fs::read_to_string(format!("/proc/{pid}/stat")).is_ok_and(|stat| !stat.contains(") Z"))
}

/// Waits for what gives no signal. The deadline only turns a hang into a failure.
pub async fn until(mut holds: impl AsyncFnMut() -> bool) {
    let waiting = async {
        while !holds().await {
            tokio::time::sleep(Duration::from_millis(5)).await;
        }
    };
    tokio::time::timeout(Duration::from_secs(120), waiting).await.expect("it never came about");
}

/// A request that no other seed gives.
pub fn tiny(seed: u64) -> v1::SubmitRequest {
    let letters = dna(seed, 80);
    request(&letters, &format!("{}{}", &letters[..30], &letters[50..]))
}

/// A seed that no test gives by hand, and that no earlier call gave.
fn fresh_seed() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1 << 60);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// The code and the stable reason of a call that must fail.
pub fn refusal<T>(answer: Result<T, tonic::Status>) -> (tonic::Code, String) {
    let status = answer.err().expect("the call should fail");
    (status.code(), status.get_details_error_info().map(|info| info.reason).unwrap_or_default())
}

pub fn error(job: &v1::Job) -> (v1::ErrorReason, &str) {
    match &job.outcome {
        Some(v1::job::Outcome::Error(error)) => (error.reason(), &error.message),
        other => panic!("the job should fail, and has {other:?}"),
    }
}

pub fn dna(seed: u64, length: usize) -> String {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    (0..length).map(|_| ['A', 'C', 'G', 'T'][rng.random_range(0..4)]).collect()
}

pub fn sequence(name: &str, letters: &str) -> v1::Input {
    v1::Input { name: name.into(), content: Some(Content::Sequence(letters.into())) }
}

pub fn file(name: &str, bytes: impl Into<Vec<u8>>) -> v1::Input {
    v1::Input { name: name.into(), content: Some(Content::File(bytes.into())) }
}

pub fn request(initial: &str, target: &str) -> v1::SubmitRequest {
    v1::SubmitRequest {
        initial: vec![sequence("reference", initial)],
        target: vec![sequence("sample", target)],
        ..Default::default()
    }
}

pub async fn submit(client: &mut Client, request: v1::SubmitRequest) -> String {
    client.submit(request).await.unwrap().into_inner().job_id
}

pub async fn status(client: &mut Client, id: &str, seconds: i64) -> v1::Job {
    let request = v1::StatusRequest {
        job_id: id.into(),
        wait: (seconds > 0).then_some(prost_types::Duration { seconds, nanos: 0 }),
    };
    client.status(request).await.unwrap().into_inner().job.unwrap()
}

pub async fn ended(client: &mut Client, id: &str) -> v1::Job {
    loop {
        let job = status(client, id, 120).await;
        if job.end_time.is_some() {
            return job;
        }
    }
}

pub async fn until_running(client: &mut Client, id: &str) {
    until(async || status(client, id, 0).await.state() != v1::State::Queued).await;
}

pub async fn fetch(
    client: &mut Client,
    id: &str,
    step_offset: u64,
) -> Result<Vec<v1::FetchResponse>, tonic::Status> {
    let job_id = id.into();
    let stream =
        client.fetch(v1::FetchRequest { job_id, step_offset, with_comparison: false }).await?;
    tokio_stream::StreamExt::collect(stream.into_inner()).await
}

pub async fn report(
    client: &mut Client,
    id: &str,
    format: v1::ReportFormat,
    min_block: u64,
) -> Result<String, tonic::Status> {
    let request = v1::ReportRequest { job_id: id.into(), format: format.into(), min_block };
    let stream = client.report(request).await?.into_inner();
    let parts: Result<Vec<_>, _> = tokio_stream::StreamExt::collect(stream).await;
    Ok(String::from_utf8(parts?.into_iter().flat_map(|part| part.data).collect()).unwrap())
}
