"""Fills a database with jobs in every state, and with uploads, for three owners."""

import os
import signal
from pathlib import Path
from typing import Any

from binary import Binary, Server
from owner import Owner, token
from problems import LARGE, PROBLEMS


def freeze_solver(server: Server) -> int:
    """Stops the idle solver process, so that the next job runs until it is ended from outside."""
    lists = Path(f"/proc/{server.process.pid}/task").glob("*/children")
    [solver] = [int(pid) for children in lists for pid in children.read_text().split()]
    os.kill(solver, signal.SIGSTOP)
    return solver


def add_ended_jobs(server: Server, ada: Owner, ben: Owner, anonymous: Owner) -> None:
    for number, problem in enumerate(PROBLEMS):
        ada.expect(ada.solve(problem, f"--label batch={number % 2}"), "succeeded")
    cached = ada.solve("swap", "--label batch=0 --label note=é\"'\\N --priority -3")
    ada.expect(cached, "succeeded")
    ada.expect(ada.verify("mutations", script="mutations"), "succeeded")
    ada.expect(ada.verify("swap", script="both-strands"), "succeeded")
    ada.expect(ada.submit("reference.fa gapped.fa --refuse-ambiguity --label batch=1"), "failed")
    ada.expect(ada.submit("reference.fa headless.txt"), "failed")
    uploaded = anonymous.upload("reference.fa")
    anonymous.expect(anonymous.submit(f"{uploaded} swapped.fa", "swap"), "succeeded")

    solver = freeze_solver(server)
    retried = anonymous.solve("protein", "--label batch=0")
    anonymous.expect(retried, "running")
    os.kill(solver, signal.SIGKILL)
    anonymous.expect(retried, "succeeded")

    freeze_solver(server)
    ben.expect(ben.solve("paper", "--time-limit 500ms"), "failed")
    # This leaves a gap in the keys, and starts a new solver process.
    deleted = ben.submit("--strings a aa")
    ben.expect(deleted, "succeeded")
    ben.run(f"delete {deleted}")


def add_open_jobs(ada: Owner, ben: Owner, anonymous: Owner) -> None:
    """The first job holds the only worker, so that the others stay queued."""
    ben.expect(ben.solve("mutations", "--label batch=0 --time-limit 1h"), "running")
    for number, problem in enumerate(PROBLEMS):
        ben.solve(problem, f"--label batch=1 --priority {number % 3 - 1}")
    ben.verify("markers", script="markers")
    uploaded = ada.upload("reference.fa")
    ada.submit(f"{uploaded} mutated.fa.gz", "mutations")
    anonymous.solve("text-search")
    ben.run(f"cancel {ben.solve('swap', '--label batch=1')}")


def fill(binary: Binary, database: str) -> list[dict[str, Any]]:
    """Returns what each owner then sees."""
    tokens = "".join(f"{name} {token(name)}\n" for name in ("ada", "ben"))
    (binary.directory / "tokens").write_text(tokens)
    # The outer server stops last and cleanly, which leaves a SQLite file whole.
    with (
        binary.serve(f"--database {database} --workers 0") as without_tokens,
        binary.serve(f"--database {database} --workers 1 --tokens tokens") as server,
    ):
        ada, ben = (Owner(name, binary, server.url) for name in ("ada", "ben"))
        anonymous = Owner("", binary, without_tokens.url)
        ada.upload(LARGE)
        ben.upload(LARGE, cut_at=1 << 20)
        add_ended_jobs(server, ada, ben, anonymous)
        solver = freeze_solver(server)
        try:
            add_open_jobs(ada, ben, anonymous)
            return [owner.record() for owner in (ada, ben, anonymous)]
        finally:
            # A crash, so that the running job keeps its lease.
            server.process.kill()
            server.process.wait()
            os.kill(solver, signal.SIGKILL)
