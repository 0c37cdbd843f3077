"""Progress, closed pipes and exit codes."""

import os
import pty
import re
import select
import termios
from pathlib import Path

import pytest

from command import DEMO, PATIENCE, ROOT, chiasma, started


class Terminal:
    def __init__(self):
        self.screen, self.device = pty.openpty()
        termios.tcsetwinsize(self.device, (24, 100))
        self.shown = b""

    def wait_for(self, pattern):
        while not re.search(pattern, self.shown):
            assert select.select([self.screen], [], [], PATIENCE / 4)[0], self.shown
            self.shown += os.read(self.screen, 1 << 16)


@pytest.fixture
def terminal(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    terminal = Terminal()
    yield terminal
    os.close(terminal.screen)
    os.close(terminal.device)


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


def test_solve_shows_its_phase_and_clears_it_before_the_result(terminal):
    with started("solve", DEMO[0], "-", stdout=terminal.device, stderr=terminal.device) as process:
        terminal.wait_for(b"reading")
        process.communicate(DEMO[1].read_text())
        terminal.wait_for(rb"\x1b\[2KTranslocation distance: exactly 1")
        assert process.returncode == 0


def test_a_wait_for_a_job_shows_its_state(terminal, idle_server):
    with started("submit", *DEMO, "--wait", "--server", idle_server, stderr=terminal.device):
        terminal.wait_for(b"queued")


def test_matrix_counts_its_pairs(terminal, idle_server):
    with started("matrix", *DEMO, "--server", idle_server, stderr=terminal.device):
        terminal.wait_for(b"0/2 pairs")


def test_there_is_no_progress_unless_standard_error_is_the_terminal(terminal, server):
    assert chiasma("solve", *DEMO, "--html=out.html", stdout=terminal.device).stderr == ""
    assert chiasma("matrix", *DEMO, stdout=terminal.device).stderr == ""
    done = chiasma("submit", *DEMO, "--wait", "--server", server, stdout=terminal.device)
    assert re.fullmatch(r"job [-\w]+\n", done.stderr)


def test_a_file_on_standard_output_sends_the_summary_to_standard_error():
    summary = chiasma("solve", *DEMO, "--paf=out.paf").stdout
    done = chiasma("solve", *DEMO, "--paf=-")
    assert (done.stdout, done.stderr) == (Path("out.paf").read_text(), summary)


@pytest.mark.parametrize(
    "words",
    [
        ["solve", *DEMO],
        ["solve", *DEMO, "--json"],
        ["solve", *DEMO, "--html=-"],
        ["verify", *DEMO, "script.tsv"],
        ["explain", "script.tsv"],
        ["matrix", *DEMO],
        ["completions", "bash"],
        ["demo"],
        ["--help"],
    ],
    ids=lambda words: " ".join(word for word in words if word not in DEMO),
)
def test_a_closed_pipe_is_no_error(closed_pipe, words):
    chiasma("solve", *DEMO, "--script=script.tsv")
    assert not re.search("panic|error", chiasma(*words, stdout=closed_pipe).stderr)


def test_a_closed_pipe_costs_no_file(closed_pipe):
    chiasma("solve", *DEMO, "--script=-", "--paf=out.paf", stdout=closed_pipe, stderr=closed_pipe)
    chiasma("matrix", *DEMO, "--phylip=out.phy", stdout=closed_pipe)
    assert sorted(path.name for path in Path().iterdir()) == ["out.paf", "out.phy"]


def test_a_closed_pipe_hides_no_failure(closed_pipe):
    Path("full.fa").write_text(">chr\nACGTACGT\n")
    Path("poor.fa").write_text(">chr\nACGACG\n")
    chiasma("matrix", "full.fa", "poor.fa", "--phylip=out.phy", stdout=closed_pipe, code=1)


def test_a_full_disk_is_an_error():
    with open("/dev/full", "w") as full:
        assert "No space" in chiasma("solve", *DEMO, "--paf=-", stdout=full, code=1).stderr


def test_each_exit_code(server):
    script = chiasma("solve", *DEMO, "--script=-").stdout
    Path("right.tsv").write_text(script)
    Path("wrong.tsv").write_text(script.replace("\t18000\t", "\t17000\t"))
    remote = ["--server", server]
    cases = {
        0: [["verify", *DEMO, "right.tsv"], ["verify", *DEMO, "right.tsv", *remote]],
        1: [
            ["solve", DEMO[0], "absent.fa"],
            ["verify", *DEMO, DEMO[0]],
            ["submit", "--strings", "a", "b", "--wait", *remote],
        ],
        2: [["solve", DEMO[0]], ["solve", *DEMO, "--min-block=0"], ["matrix", DEMO[0]], []],
        3: [["verify", *DEMO, "wrong.tsv"], ["verify", *DEMO, "wrong.tsv", *remote]],
    }
    for code, commands in cases.items():
        for words in commands:
            assert bool(chiasma(*words, code=code).stderr) == (code > 0)

    in_help = chiasma("--help").stdout.split("Exit codes:")[1]
    in_docs = (ROOT / "docs/reports.md").read_text("utf-8").split("# Exit codes")[1]
    assert [int(code) for code in re.findall(r"\d+", in_help)] == list(cases)
    assert [int(code) for code in re.findall(r"^\| (\d+) \|", in_docs, re.MULTILINE)] == list(cases)
