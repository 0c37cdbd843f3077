"""Plain processes that stand in for containers. Only addresses and mount paths are changed."""

import os
import pwd
import re
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import dockerfile


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Container:
    """`hosts` holds the containers that this one reaches by name."""

    stop_signal = signal.SIGTERM

    def __init__(self, scratch, hosts, uid, path):
        self.root = Path(tempfile.mkdtemp(dir=scratch))
        self.hosts = hosts
        self.path = path
        self.ports = defaultdict(free_port)
        self.mounts = {}
        self.process = None
        self.user = {"user": uid, "group": uid, "extra_groups": []} if os.geteuid() == 0 else {}
        self.own(self.root)

    def own(self, path):
        if self.user:
            os.chown(path, self.user["user"], self.user["group"])

    def mount(self, target, directory):
        directory.mkdir(exist_ok=True)
        self.own(directory)
        self.mounts[target] = directory

    def localize(self, text):
        def address(match):
            owner = self if match[1] in ("0.0.0.0", "127.0.0.1") else self.hosts[match[1]]
            return f"127.0.0.1:{owner.ports[int(match[2])]}"

        for target, directory in self.mounts.items():
            if Path(text).is_relative_to(target):
                return str(directory / Path(text).relative_to(target))
        assert not text.startswith("/"), f"{text} is on no volume"
        return re.sub(r"(?:^|(?<=[@=]))([\w.-]+):(\d+)(?=/|$)", address, text)

    def spawn(self, command, **options):
        env = {name: self.localize(value) for name, value in self.env.items()}
        command = [self.localize(word) for word in command]
        env["PATH"] = self.path
        return subprocess.Popen(command, env=env, cwd=self.root, **self.user, **options)

    def is_healthy(self):
        return self.spawn(self.healthcheck).wait(timeout=30) == 0

    def wait_until(self, condition):
        deadline = time.monotonic() + 30
        while not condition():
            assert self.process.poll() is None, f"{self.process.args} has exited"
            assert time.monotonic() < deadline, f"timed out on {self.process.args}"
            time.sleep(0.1)

    def stop(self):
        self.process.send_signal(self.stop_signal)
        return self.process.wait(timeout=30)

    def __enter__(self):
        return self

    def __exit__(self, *error):
        if self.process:
            try:
                self.stop()
            finally:
                self.process.kill()


class Node(Container):
    """The Dockerfile's image."""

    healthcheck = dockerfile.HEALTHCHECK

    def __init__(self, scratch, hosts, binary, env, args):
        super().__init__(scratch, hosts, dockerfile.UID, str(binary.parent))
        self.env = dockerfile.ENV | env
        self.command = dockerfile.ENTRYPOINT + (args or dockerfile.CMD)

    def start(self):
        self.process = self.spawn(self.command)

    def reach(self, port):
        """The address for a caller outside the container."""
        assert f"0.0.0.0:{port}" in self.env.values(), f"port {port} is closed to the outside"
        return f"127.0.0.1:{self.ports[port]}"

    def needs_seconds_to_stop(self):
        return int(self.env["CHIASMA_GRACE"].removesuffix("s")) + 2


class Postgres(Container):
    """The official postgres image, as its POSTGRES_* variables would set it up."""

    stop_signal = signal.SIGINT

    def __init__(self, scratch, env):
        # Debian keeps the server's programs off the PATH, and they refuse to run as root.
        path = os.pathsep.join([*map(str, Path("/usr/lib/postgresql").glob("*/bin")), os.defpath])
        assert shutil.which("initdb", path=path), "PostgreSQL is not installed"
        super().__init__(scratch, {}, pwd.getpwnam("nobody").pw_uid, path)
        self.env = {"PGDATA": "data"}
        (self.root / "password").write_text(env["POSTGRES_PASSWORD"])
        self.own(self.root / "password")
        login = ["--username", env["POSTGRES_USER"], "--pwfile=password", "--auth=scram-sha-256"]
        self.set_up(["initdb", "--no-sync", "--encoding=UTF8", *login])
        self.set_up(["postgres", "--single", "postgres"], f'CREATE DATABASE "{env["POSTGRES_DB"]}"')

    def set_up(self, command, text=""):
        process = self.spawn(command, stdin=subprocess.PIPE, text=True)
        process.communicate(text, timeout=60)
        assert process.returncode == 0

    def start(self):
        self.process = self.spawn(
            ["postgres", "-h", "127.0.0.1", "-p", str(self.ports[5432]), "-k", ""]
        )
        self.wait_until(self.accepts_connections)

    def accepts_connections(self):
        ready = self.spawn(["pg_isready", "-h", "127.0.0.1", "-p", str(self.ports[5432])])
        return ready.wait(timeout=30) == 0
