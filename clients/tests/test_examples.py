"""The Node and Go examples, as .ci/clients has built them."""

import subprocess

import pytest

from server import ROOT

BUILT = ROOT / "target/clients/examples"
COMMANDS = {"node": ["node", BUILT / "node/solve.mjs"], "go": [BUILT / "go/solve"]}


@pytest.fixture(params=COMMANDS)
def example(request, server):
    def run(*files):
        command = [*COMMANDS[request.param], server.address, *files]
        return subprocess.run(command, capture_output=True, text=True, timeout=120)

    return run


def test_a_result_over_4_mib_is_the_one_that_the_cli_gets(example, large):
    run = example(*large.files)
    assert (run.returncode, run.stderr) == (0, "")
    first, *steps = run.stdout.splitlines()
    assert first == f"distance between {large.lower_bound} and {len(large.lines)}"
    assert steps == large.lines


def test_a_failed_job_is_an_error(example, unsolvable):
    run = example(*unsolvable)
    assert (run.returncode, run.stdout) == (1, "")
    assert run.stderr.startswith("ERROR_REASON_MISSING_SYMBOL: ")
