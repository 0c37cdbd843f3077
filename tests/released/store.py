"""Fills a database with jobs and batches in every state, and with uploads, for several owners."""

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from binary import Binary, Server
from owner import Owner, token
from problems import FILLER, LARGE, MAX_STORED, PROBLEMS

# Each node's own directory, so that a URL names the same file wherever the database is opened.
FOLDER = "file:///proc/self/cwd/"
# Batches stop at half of an owner's open jobs, which is two more than ben has of his own.
LIMITS = f"--max-open-jobs {2 * (len(PROBLEMS) + 4)} --max-stored {MAX_STORED}"
GENOMES = "genome.fa rearranged.fa draft.fa --blocks --min-block 500"


def freeze_solver(server: Server) -> int:
    """Stops the idle solver process, so that the next job runs until it is ended from outside."""
    lists = Path(f"/proc/{server.process.pid}/task").glob("*/children")
    [solver] = [int(pid) for children in lists for pid in children.read_text().split()]
    os.kill(solver, signal.SIGSTOP)
    return solver


@contextmanager
def stalled(server: Server) -> Iterator[None]:
    """The server's next job runs on, and keeps its lease when the server crashes at the end."""
    solver = freeze_solver(server)
    try:
        yield
    finally:
        server.process.kill()
        server.process.wait()
        os.kill(solver, signal.SIGKILL)


def add_ended_jobs(server: Server, ada: Owner, ben: Owner, anonymous: Owner) -> None:
    for number, problem in enumerate(PROBLEMS):
        ada.expect(ada.solve(problem, f"--label batch={number % 2}"), "succeeded")
    cached = ada.solve("swap", "--label batch=0 --label note=é\"'\\N --priority -3")
    ada.expect(cached, "succeeded")
    ada.expect(ada.verify("mutations", script="mutations"), "succeeded")
    ada.expect(ada.verify("swap", script="both-strands"), "succeeded")
    ada.expect(ada.submit("reference.fa gapped.fa --refuse-ambiguity --label batch=1"), "failed")
    ada.expect(ada.submit("reference.fa headless.txt"), "failed")
    ada.expect(ada.verify("blocks", script="blocks", min_block=500), "succeeded")
    ada.expect(ada.submit(f"{FOLDER}reference.fa {FOLDER}swapped.fa", "swap"), "succeeded")
    missing = ada.submit(f"{FOLDER}absent.fa swapped.fa")
    ada.expect(missing, "failed")
    ada.expect(ada.retry(missing), "failed")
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


def add_ended_batches(cy: Owner) -> None:
    cy.expect_pairs(cy.batch(f"{GENOMES} --label batch=0 --threads 1"), succeeded=6)
    by_url = f"{FOLDER}reference.fa {FOLDER}swapped.fa --priority 2 --time-limit 1h"
    cy.expect_pairs(cy.batch(by_url), succeeded=2)

    # Of its rows, one fails, one fails again in a retry, and one is deleted.
    mixed = cy.batch("reference.fa swapped.fa inverted.fa headless.txt --pairs pairs.tsv")
    cy.expect_pairs(mixed, succeeded=2, failed=2)
    _, deleted, retried, _ = (job["id"] for job in cy.jobs_of(mixed))
    cy.expect(cy.retry(retried), "failed")
    cy.run(f"delete {deleted}")


def add_open_batches(ben: Owner, cy: Owner, dot: Owner) -> None:
    """No worker is free, so nothing starts."""
    cy.expect_pairs(cy.batch(f"{FOLDER}genome.fa {FOLDER}circles.fa --blocks"), queued=2)
    cy.until("info", lambda info: info["open_jobs"] == 4)

    # These two have more pairs than ben has room for.
    for has_to_stay in (False, True):
        batch = ben.batch(f"{GENOMES} --label batch=1")
        ben.until(f"list --batch {batch}", lambda jobs: len(jobs) == 2)
        if not has_to_stay:
            ben.run(f"cancel --batch {batch}")

    dot.run(f"upload {FILLER}")
    paused = dot.batch("orders.txt --alphabet markers --both-strands --target-genome plain")
    dot.until(f"status --batch {paused}", lambda batch: batch["waits_for"])


def add_open_jobs(ada: Owner, ben: Owner, anonymous: Owner) -> None:
    """No worker is free, so they stay queued."""
    for number, problem in enumerate(PROBLEMS):
        ben.solve(problem, f"--label batch=1 --priority {number % 3 - 1}")
    ben.verify("markers", script="markers")
    uploaded = ada.upload("reference.fa")
    ada.submit(f"{uploaded} mutated.fa.gz", "mutations")
    ada.submit(
        f"{FOLDER}reference.fa {FOLDER}inverted.fa {PROBLEMS['both-strands'].options}",
        "both-strands",
    )
    anonymous.solve("text-search")
    ben.run(f"cancel {ben.solve('swap', '--label batch=1')}")


def fill(binary: Binary, database: str) -> list[dict[str, Any]]:
    """Returns what each owner then sees."""
    names = ("ada", "ben", "cy", "dot")
    (binary.directory / "tokens").write_text("".join(f"{it} {token(it)}\n" for it in names))
    flags = f"--database {database} --allow-url {FOLDER} {LIMITS}"
    working = f"{flags} --workers 1 --tokens tokens"
    # The outer server stops last and cleanly, which leaves a SQLite file whole.
    with binary.serve(f"{flags} --workers 0") as without_tokens, binary.serve(working) as server:
        ada, ben, cy, dot = (Owner(name, binary, server.url) for name in names)
        anonymous = Owner("", binary, without_tokens.url)
        ada.upload(LARGE)
        ben.upload(LARGE, cut_at=1 << 20)
        add_ended_batches(cy)
        add_ended_jobs(server, ada, ben, anonymous)
        with stalled(server):
            ben.expect(ben.solve("mutations", "--label batch=0 --time-limit 1h"), "running")
            with binary.serve(working) as second:
                # A node has a solver process to freeze once it has run a job.
                cy.expect(cy.submit("--strings ab ba"), "succeeded")
                with stalled(second):
                    cy.expect_pairs(cy.batch("reference.fa inverted.fa --both-strands"), running=1)
                    add_open_jobs(ada, ben, anonymous)
                    add_open_batches(ben, cy, dot)
                    return [owner.record() for owner in (ada, ben, cy, dot, anonymous)]
