//! Stands in for S3 on a loopback port, where a test must choose how it fails. The Python client's
//! tests use a real one.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Command;
use std::sync::{Arc, Mutex};
use std::time::Duration;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Mood {
    #[default]
    Up,
    /// It closes each connection at once.
    Dropping,
    /// It sends half of each object.
    Cutting,
    /// It takes connections, and says nothing for as long as the mood lasts.
    Silent,
    /// With this status, and this code of S3's.
    Refusing(u16, &'static str),
}

#[derive(Default)]
struct State {
    mood: Mood,
    objects: HashMap<String, Vec<u8>>,
    requests: usize,
}

#[derive(Clone)]
pub struct Bucket {
    pub address: String,
    state: Arc<Mutex<State>>,
}

impl Bucket {
    pub fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let this =
            Self { address: listener.local_addr().unwrap().to_string(), state: Arc::default() };
        let server = this.clone();
        std::thread::spawn(move || {
            for socket in listener.incoming().flatten() {
                let server = server.clone();
                std::thread::spawn(move || server.answer(socket));
            }
        });
        this
    }

    /// `target` is as the first line of a request has it.
    pub fn put_at(&self, target: &str, bytes: impl Into<Vec<u8>>) {
        self.state.lock().unwrap().objects.insert(target.into(), bytes.into());
    }

    /// Returns the URL, which is in the bucket `lab`.
    pub fn put(&self, key: &str, bytes: impl Into<Vec<u8>>) -> String {
        self.put_at(&format!("/lab/{key}"), bytes);
        format!("s3://lab/{key}")
    }

    pub fn set(&self, mood: Mood) {
        self.state.lock().unwrap().mood = mood;
    }

    pub fn requests(&self) -> usize {
        self.state.lock().unwrap().requests
    }

    /// Lets a node read the bucket `lab` here.
    pub fn read_by(&self, mut node: Command) -> Command {
        node.args(["--allow-url", "s3://lab"])
            .env("AWS_ENDPOINT_URL", format!("http://{}", self.address));
        node.envs([("AWS_ACCESS_KEY_ID", "key"), ("AWS_SECRET_ACCESS_KEY", "secret")]);
        node
    }

    fn answer(&self, mut socket: TcpStream) -> Option<()> {
        let lines = BufReader::new(&socket).lines().map_while(Result::ok);
        let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
        let target = head.first()?.split(' ').nth(1)?;
        self.state.lock().unwrap().requests += 1;
        while self.state.lock().unwrap().mood == Mood::Silent {
            std::thread::sleep(Duration::from_millis(20));
        }
        let state = self.state.lock().unwrap();
        let (mood, object) = (state.mood, state.objects.get(target).cloned());
        drop(state);
        let error =
            |code| format!("<Error><Code>{code}</Code><Host>{}</Host></Error>", self.address);
        let (status, body) = match (mood, object) {
            (Mood::Dropping, _) => return None,
            (Mood::Refusing(status, code), _) => (status, error(code).into_bytes()),
            (_, None) => (404, error("NoSuchKey").into_bytes()),
            (_, Some(object)) => (200, object),
        };
        let head = format!(
            "HTTP/1.1 {status} -\r\ncontent-length: {}\r\nconnection: close\r\n\r\n",
            body.len()
        );
        let sent = if mood == Mood::Cutting { body.len() / 2 } else { body.len() };
        socket.write_all(&[head.as_bytes(), &body[..sent]].concat()).ok()
    }
}
