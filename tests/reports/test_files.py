"""An output file appears whole or not at all."""

import os
import re
import resource
import signal
from pathlib import Path

import pytest

from command import DEMO, as_json, chiasma, started

OUTPUTS = ["--html=old", "--script=new.tsv", "--svg=new.svg", "--paf=new.paf", "--bedpe=new.bedpe"]
UNTOUCHED = {"old": "an older result"}
SIGNALS = [signal.SIGINT, signal.SIGTERM, signal.SIGHUP]


@pytest.fixture(autouse=True)
def _old_file(_directory):
    Path("old").write_text(UNTOUCHED["old"])


def files():
    return {path.name: path.read_text("utf-8") for path in Path().iterdir()}


def with_signal(number, action=signal.SIG_DFL):
    """Whatever started the tests may have had the signal ignored."""
    return {"preexec_fn": lambda: signal.signal(number, action)}


def start_reading(process):
    """No pipe holds this much, so the command has opened its outputs by the time it returns."""
    process.stdin.write(DEMO[1].read_text() + "\n" * (2 << 20))
    process.stdin.flush()


def interrupt(process, number):
    process.send_signal(number)
    assert process.wait() == -number


@pytest.mark.parametrize("number", SIGNALS, ids=lambda it: it.name)
def test_an_interrupted_solve_changes_nothing(number):
    with started("solve", DEMO[0], "-", *OUTPUTS, **with_signal(number)) as process:
        start_reading(process)
        interrupt(process, number)
    assert files() == UNTOUCHED


@pytest.mark.parametrize("number", SIGNALS, ids=lambda it: it.name)
def test_an_interrupted_wait_changes_nothing_and_leaves_the_job(idle_server, number):
    words = ["submit", *DEMO, "--wait", *OUTPUTS, "--server", idle_server]
    with started(*words, **with_signal(number)) as process:
        _, job = process.stderr.readline().split()
        interrupt(process, number)
    assert files() == UNTOUCHED
    assert as_json("status", job, "--server", idle_server)["state"] == "queued"


def test_an_interrupted_matrix_changes_nothing(idle_server):
    words = ["matrix", *DEMO, "--tsv=old", "--phylip=new.phy", "--server", idle_server]
    with started(*words, **with_signal(signal.SIGINT)) as process:
        assert "matrix=" in process.stderr.readline()
        interrupt(process, signal.SIGINT)
    assert files() == UNTOUCHED


def test_a_signal_that_is_ignored_stays_so():
    nohup = with_signal(signal.SIGHUP, signal.SIG_IGN)
    with started("solve", DEMO[0], "-", "--paf=old", **nohup) as process:
        start_reading(process)
        process.send_signal(signal.SIGHUP)
        process.communicate()
        assert process.returncode == 0
    assert files() == {"old": chiasma("solve", *DEMO, "--paf=-").stdout}


def test_a_write_that_fails_halfway_changes_nothing():
    def limit_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (1_000, 1_000))

    done = chiasma("solve", *DEMO, "--html=old", preexec_fn=limit_files, code=1)
    assert re.match('error: cannot write ".*old"', done.stderr)
    assert files() == UNTOUCHED


def test_a_failed_solve_changes_nothing():
    chiasma("solve", "--strings", "a", "b", *OUTPUTS, code=1)
    assert files() == UNTOUCHED


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("--paf=absent/new", "cannot write"),
        ("--paf=.", "directory"),
        ("--paf=./old", "two outputs"),
    ],
)
def test_a_wrong_path_is_refused_before_the_input_is_read(flag, message):
    with started("solve", DEMO[0], "-", "--html=old", flag) as process:
        assert process.wait() == 1
        assert message in process.stderr.read()
    assert files() == UNTOUCHED


def test_a_link_keeps_pointing_at_its_file():
    os.symlink("old", "link")
    chiasma("solve", *DEMO, "--paf=link")
    assert Path("link").is_symlink()
    assert files()["old"].startswith("der1\t")


def test_a_private_file_stays_private():
    Path("old").chmod(0o600)
    chiasma("solve", *DEMO, "--paf=old", "--bedpe=new", umask=0o022)
    assert [Path(name).stat().st_mode & 0o777 for name in ("old", "new")] == [0o600, 0o644]
