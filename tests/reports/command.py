"""Runs the binary and the outside tools, each with a time limit."""

import json
import os
import subprocess
import threading
from contextlib import contextmanager
from pathlib import Path
from subprocess import DEVNULL, PIPE

BINARY = Path(os.environ["CHIASMA_BIN"]).resolve()
ROOT = Path(__file__).resolve().parents[2]
DEMO = [ROOT / "examples/demo/reference.fa", ROOT / "examples/demo/sample.fa"]
PATIENCE = 120


def run(*words, code=0, **options):
    options = {"stdout": PIPE, "stderr": PIPE, "input": "", "encoding": "utf-8"} | options
    done = subprocess.run([str(word) for word in words], timeout=PATIENCE, **options)
    assert done.returncode == code, done.stderr
    return done


def chiasma(*words, **options):
    return run(BINARY, *words, **options)


def as_json(*words):
    return json.loads(chiasma(*words, "--json").stdout)


def explain(*words):
    script = chiasma("solve", *words, "--script", "-").stdout
    return chiasma("explain", "-", input=script).stdout


@contextmanager
def started(*words, patience=PATIENCE, **options):
    """The running command. It is killed in the end, so no read from it waits for ever."""
    options = {"stdin": PIPE, "stdout": PIPE, "stderr": PIPE, "encoding": "utf-8"} | options
    with subprocess.Popen([BINARY, *words], **options) as process:
        watchdog = threading.Timer(patience, process.kill)
        watchdog.start()
        try:
            yield process
        finally:
            watchdog.cancel()
            process.kill()


@contextmanager
def serving(directory, workers):
    """The URL of a new server on a free loopback port."""
    flags = ["--listen=127.0.0.1:0", f"--workers={workers}", "--log-level=warn"]
    with started("serve", *flags, cwd=directory, stdin=DEVNULL, stderr=None, patience=3600) as node:
        line = node.stdout.readline()
        assert line.startswith("listening on http://127.0.0.1:")
        yield line.split()[-1]
        node.terminate()
        node.wait(PATIENCE)
