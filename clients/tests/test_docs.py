"""Runs the Python and the grpcurl calls that docs/clients.md shows."""

import gzip
import re
import shutil
import subprocess
import sys

import pytest

from genomes import family
from server import REARRANGED, ROOT


def block(language, word, server):
    blocks = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/clients.md").read_text(), re.DOTALL)
    [text] = [text for kind, text in blocks if kind == language and word in text]
    assert "127.0.0.1:50051" in text
    return text.replace("127.0.0.1:50051", server.address)


def test_the_python_example(server, tmp_path):
    (tmp_path / "ref.fa.gz").write_bytes(gzip.compress(REARRANGED[0].read_bytes()))
    shutil.copy(REARRANGED[1], tmp_path / "sample.fa")
    command = [sys.executable, "-c", block("python", "client.compare(", server)]
    printed = subprocess.check_output(command, cwd=tmp_path, text=True, timeout=60)
    assert printed == "3 3\nE1 translocation None\nE2 inversion 11997\n"
    assert (tmp_path / "sample.vcf").read_text().startswith("##fileformat=VCF")
    assert "<html" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize(
    ("word", "shown"),
    [
        (
            "submit_batch",
            r"6 of 6\ntarget +a +b +c\n.*\na +NaN +1.0 .*\na +b +translocation +1\n.*",
        ),
        ("client.history(", r"(E\d translocation \w+ \(.*\)\n)+"),
        ("asyncio", r"1 1\n(\d) \1\n"),
    ],
)
def test_the_examples_on_many_genomes(server, tmp_path, word, shown):
    family(tmp_path, ["a.fa", "b.fa", "c.fa"], length=10_000)
    command = [sys.executable, "-c", block("python", word, server)]
    printed = subprocess.check_output(command, cwd=tmp_path, text=True, timeout=120)
    assert re.fullmatch(shown, printed, re.DOTALL)


def test_the_grpcurl_calls(server):
    command = ["bash", "-euo", "pipefail", "-c", block("sh", "grpcurl", server)]
    printed = subprocess.check_output(command, text=True, timeout=60)
    assert '"state": "STATE_SUCCEEDED"' in printed
    assert re.search(r'"steps": \[\s*{\s*"number": 1,', printed)
