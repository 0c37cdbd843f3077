"""One owner's calls to a server, with a record of what they have stored."""

import base64
import hashlib
import json
import shlex
import subprocess
import time
from collections.abc import Callable
from typing import Any

from binary import Binary
from problems import PROBLEMS


def token(name: str) -> str:
    return f"the-test-token-of-{name}"


def encoded(data: bytes) -> str:
    return base64.b64encode(data).decode()


class Owner:
    """The one with no name is the caller of a server without tokens."""

    def __init__(self, name: str, binary: Binary, url: str) -> None:
        self.name, self.binary, self.url = name, binary, url
        self.connection = f"--server {url}" + (f" --token {token(name)}" if name else "")
        self.requests: dict[str, dict[str, Any]] = {}
        self.uploads: list[dict[str, Any]] = []
        self.batches: dict[str, str] = {}

    def run(self, arguments: str) -> str:
        return self.binary.run(f"{arguments} {self.connection}")

    def json(self, arguments: str) -> Any:
        return self.binary.json(f"{arguments} {self.connection}")

    def call(self, method: str, *messages: object) -> subprocess.CompletedProcess[str]:
        """For what the command line cannot do. A stream that never ends is cut after a while."""
        header = ["-H", f"authorization: Bearer {token(self.name)}"] if self.name else []
        place = [self.url.removeprefix("http://"), f"chiasma.v1.ChiasmaService/{method}"]
        command = ["grpcurl", "-plaintext", "-max-time", "3", *header, "-d", "@", *place]
        text = "\n".join(map(json.dumps, messages))
        return subprocess.run(command, input=text, capture_output=True, text=True)

    def submit(self, arguments: str, problem: str | None = None) -> str:
        """`problem` names the one that has the same answer, if any does."""
        # Every owner counts from 0, so their request ids collide.
        words = [*arguments.split(), "--request-id", f"request-{len(self.requests)}"]
        job = self.run(f"submit {shlex.join(words)}")
        self.requests[job] = {"problem": problem, "submit": " ".join(words)}
        return job

    def solve(self, problem: str, terms: str = "") -> str:
        return self.submit(" ".join([*PROBLEMS[problem], terms]), problem)

    def retry(self, job: str) -> str:
        command = f"retry {job} --request-id request-{len(self.requests)}"
        new = self.run(command)
        self.requests[new] = {"problem": None, "retry": command}
        return new

    def batch(self, arguments: str) -> str:
        command = f"matrix {arguments} --detach --request-id batch-{len(self.batches)}"
        batch = self.run(command)
        self.batches[batch] = command
        return batch

    def jobs_of(self, batch: str) -> list[dict[str, Any]]:
        return sorted(self.json(f"list --batch {batch}"), key=lambda job: job["row"])

    def verify(self, problem: str, script: str, min_block: int = 0) -> str:
        files = [*PROBLEMS[problem].inputs.split(), f"{script}.tsv"]
        initial, target, claimed = (
            {"name": name, "file": encoded((self.binary.directory / name).read_bytes())}
            for name in files
        )
        request = {
            "initial": [initial],
            "target": [target],
            "script": claimed,
            "min_block": min_block,
        }
        answer = self.call("Verify", request | {"request_id": f"request-{len(self.requests)}"})
        job: str = json.loads(answer.stdout)["jobId"]
        self.requests[job] = {"problem": problem, "verify": files, "min_block": min_block}
        return job

    def upload(self, name: str, cut_at: int | None = None) -> str:
        data = (self.binary.directory / name).read_bytes()
        digest = f"sha256:{hashlib.sha256(data).hexdigest()}"
        if cut_at is None:
            self.run(f"upload {name}")
        else:
            start = {"digest": digest, "size": len(data)}
            self.call("Upload", {"start": start}, {"data": encoded(data[:cut_at])})
        stored = int(json.loads(self.call("UploadStatus", {"digest": digest}).stdout)["stored"])
        self.uploads.append({"file": name, "stored": stored, "complete": cut_at is None})
        return digest

    def until(self, subject: str, holds: Callable[[Any], object]) -> None:
        deadline = time.monotonic() + 30
        while not holds(found := self.json(subject)):
            if time.monotonic() > deadline:
                raise RuntimeError(f"{subject} is still {found}")
            time.sleep(0.02)

    def expect(self, job: str, state: str) -> None:
        self.until(f"status {job}", lambda job: job["state"] == state)

    def expect_pairs(self, batch: str, **counts: int) -> None:
        self.until(f"status --batch {batch}", lambda found: counts.items() <= found.items())

    def endings(self) -> list[dict[str, str]]:
        """Oldest first. grpcurl indents all but the braces around each message."""
        parts = json.loads("[" + self.call("Events", {}).stdout.replace("\n}\n{", "},{") + "]")
        endings = [ending for part in parts for ending in part.get("endings", [])]
        return [{"job": it["job"]["id"], "cursor": it["cursor"]} for it in endings]

    def job_record(self, job: dict[str, Any]) -> dict[str, Any]:
        record: dict[str, Any] = self.requests.get(job["id"], {"problem": None}) | {"status": job}
        if job["summary"] and not record["problem"]:
            record["script"] = self.run(f"fetch {job['id']} --script -").splitlines()
        return record

    def batch_record(self, batch: dict[str, Any]) -> dict[str, Any]:
        table = self.run(f"matrix --join {batch['id']} --partial").splitlines()
        return {"matrix": self.batches[batch["id"]], "status": batch, "table": table}

    def record(self) -> dict[str, Any]:
        """The jobs and the batches are newest first."""
        info = self.json("info")
        return {
            "usage": {key: info[key] for key in ("owner", "open_jobs", "stored_bytes")},
            "uploads": self.uploads,
            "jobs": [self.job_record(job) for job in self.json("list")],
            "batches": [self.batch_record(batch) for batch in self.json("batches")],
            "endings": self.endings(),
        }
