"""Runs a chiasma binary: its commands and its servers."""

import json
import shlex
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass
class Server:
    process: subprocess.Popen[str]
    url: str


@dataclass
class Binary:
    """Its commands run in `directory` with no environment, so no CHIASMA_ variable reaches them."""

    path: Path
    directory: Path

    def attempt(self, arguments: str) -> subprocess.CompletedProcess[str]:
        command = [str(self.path), *shlex.split(arguments)]
        return subprocess.run(
            command, cwd=self.directory, env={}, capture_output=True, text=True, timeout=120
        )

    def run(self, arguments: str) -> str:
        done = self.attempt(arguments)
        if done.returncode:
            raise RuntimeError(f"chiasma {arguments}: {done.stderr}")
        return done.stdout.strip()

    def json(self, arguments: str) -> Any:
        return json.loads(self.run(f"{arguments} --json"))

    @contextmanager
    def serve(self, flags: str) -> Iterator[Server]:
        arguments = shlex.split(f"serve --listen 127.0.0.1:0 --log-level error {flags}")
        with subprocess.Popen(
            [str(self.path), *arguments],
            cwd=self.directory,
            env={},
            stdout=subprocess.PIPE,
            text=True,
        ) as process:
            try:
                line = process.stdout.readline() if process.stdout else ""
                if not line.startswith("listening on "):
                    raise RuntimeError(f"chiasma serve {flags} did not say where it listens")
                yield Server(process, line.split()[-1])
            finally:
                process.terminate()
