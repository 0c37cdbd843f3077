//! A throwaway PostgreSQL server on a loopback port, with a password of its own.

use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering};

/// The user `nobody`, as PostgreSQL refuses to run as root.
const NOBODY: u32 = 65534;

/// Stopped and removed when dropped.
pub struct Cluster {
    directory: tempfile::TempDir,
    pub user: u32,
    pub password: String,
    pub url: String,
}

/// Debian keeps the server's programs off the PATH.
fn program(name: &str) -> PathBuf {
    let versions = std::fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    let found = versions.map(|version| version.path().join("bin").join(name));
    found.filter(|path| path.exists()).max().unwrap_or(name.into())
}

fn random() -> u64 {
    uuid::Uuid::now_v7().as_u64_pair().1
}

/// Below the ports that the system hands out, so that it stays free over a restart. They are given in turn,
/// since a test binds its port only later, and another must not find it free meanwhile.
pub fn free_port() -> u16 {
    static NEXT: LazyLock<AtomicU32> = LazyLock::new(|| AtomicU32::new(random() as u32));
    let next = || 10_000 + (NEXT.fetch_add(1, Ordering::Relaxed) % 20_000) as u16;
    let is_free = |&port: &u16| std::net::TcpListener::bind(("127.0.0.1", port)).is_ok();
    std::iter::repeat_with(next).find(is_free).unwrap()
}

impl Cluster {
    pub fn new() -> Self {
        let directory = tempfile::tempdir().unwrap();
        let owner = directory.path().metadata().unwrap().uid();
        let user = if owner == 0 { NOBODY } else { owner };
        chown(&directory, Some(user), None).unwrap();
        let (port, password) = (free_port(), format!("{:x}", random()));
        let url = format!("postgres://chiasma:{password}@127.0.0.1:{port}/postgres");
        let this = Self { directory, user, password, url };

        this.write("password", &this.password);
        let init =
            "data -U chiasma --pwfile password -A scram-sha-256 -E UTF8 --no-locale --no-sync";
        this.run("initdb", init);
        this.set(&format!("port = {port}\nlisten_addresses = '127.0.0.1'"));
        this.set("unix_socket_directories = ''\nmax_connections = 200");
        this.start();
        this
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.directory.path().join(name)
    }

    /// A file that only the server can read.
    pub fn write(&self, name: &str, text: &str) {
        use std::os::unix::fs::PermissionsExt;
        std::fs::write(self.path(name), text).unwrap();
        std::fs::set_permissions(self.path(name), PermissionsExt::from_mode(0o600)).unwrap();
        chown(self.path(name), Some(self.user), None).unwrap();
    }

    /// Adds settings, which hold from the next start.
    pub fn set(&self, lines: &str) {
        let old = std::fs::read_to_string(self.path("data/postgresql.conf")).unwrap();
        self.write("data/postgresql.conf", &format!("{old}{lines}\n"));
    }

    pub fn start(&self) {
        self.run("pg_ctl", "start -D data -l log");
    }

    /// With no checkpoint, so that the next start recovers as from a crash.
    pub fn stop(&self) {
        self.run("pg_ctl", "stop -D data -m immediate");
    }

    pub fn log(&self) -> String {
        std::fs::read_to_string(self.path("log")).unwrap_or_default()
    }

    fn command(&self, name: &str, args: &str) -> Command {
        let mut command = Command::new(program(name));
        command.args(args.split(' ')).current_dir(&self.directory).uid(self.user);
        command
    }

    fn run(&self, name: &str, args: &str) {
        let output = self.command(name, args).output().expect("PostgreSQL should be installed");
        let error = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{name} {args}: {error}{}", self.log());
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        self.command("pg_ctl", "stop -D data -m immediate").output().ok();
    }
}
