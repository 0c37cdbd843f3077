//! Starts servers and runs commands, each test in a directory of its own.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tonic::transport::{Channel, Endpoint};

use crate::v1::chiasma_service_client::ChiasmaServiceClient;
use crate::v1::{self, input::Content};

pub type Client = ChiasmaServiceClient<Channel>;

pub struct Place(tempfile::TempDir);

impl Place {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// `chiasma` with these space-separated arguments.
    pub fn command(&self, args: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_chiasma"));
        command.args(args.split_whitespace()).current_dir(self.0.path());
        command.env_clear();
        command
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
        let output = self.command(args).output().unwrap();
        assert_eq!((output.status.code(), &output.stdout[..]), (Some(1), &[][..]), "{args}");
        String::from_utf8(output.stderr).unwrap()
    }

    /// A server on a free loopback port, with this place's database.
    pub fn serve(&self, args: &str) -> Server {
        let mut command = self.command(&format!("serve --listen 127.0.0.1:0 {args}"));
        let log = std::fs::File::options().create(true).append(true).open(self.path("log"));
        command.stdout(Stdio::piped()).stderr(log.unwrap());
        let mut process = command.spawn().unwrap();
        let mut line = String::new();
        let mut stdout = BufReader::new(process.stdout.take().unwrap());
        stdout.read_line(&mut line).unwrap();
        let url = line.trim().strip_prefix("listening on ");
        let url = url.unwrap_or_else(|| panic!("{}", self.read("log"))).to_owned();
        Server { process, url }
    }

    /// The number that a query of the database gives.
    pub async fn count(&self, query: &'static str) -> i64 {
        use sqlx::{ConnectOptions, Connection};
        let options = sqlx::sqlite::SqliteConnectOptions::new().filename(self.path("chiasma.db"));
        let mut connection = options.connect().await.unwrap();
        let count = sqlx::query_scalar(query).fetch_one(&mut connection).await;
        connection.close().await.unwrap();
        count.unwrap()
    }
}

/// Killed when dropped.
pub struct Server {
    pub process: Child,
    pub url: String,
}

impl Server {
    pub async fn channel(&self) -> Channel {
        let endpoint = Endpoint::from_shared(self.url.clone()).unwrap();
        endpoint.connect().await.unwrap()
    }

    pub async fn client(&self) -> Client {
        Client::new(self.channel().await)
    }

    pub fn signal(&self, signal: i32) {
        // SAFETY: `kill` touches no memory, and the pid is a child that has not been reaped.
        assert_eq!(unsafe { libc::kill(self.process.id() as i32, signal) }, 0);
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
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
    status(client, id, 300).await
}

pub async fn until_running(client: &mut Client, id: &str) {
    while status(client, id, 0).await.state() == v1::State::Queued {}
}

pub async fn fetch(
    client: &mut Client,
    id: &str,
    step_offset: u64,
) -> Result<Vec<v1::FetchResponse>, tonic::Status> {
    let job_id = id.into();
    let stream = client.fetch(v1::FetchRequest { job_id, step_offset }).await?;
    tokio_stream::StreamExt::collect(stream.into_inner()).await
}
