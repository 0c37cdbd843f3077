"""A server's reports are those of `solve`, byte for byte."""

from pathlib import Path

import grpc
import pytest

from command import DEMO, PATIENCE, as_json, chiasma
from genomes import rearranged, write_pair
from orders import genes, rotate, turn, write_orders

# In the order of ReportFormat.
FORMATS = ["paf", "bedpe", "html", "svg"]


def reports(*words):
    chiasma(*words, *(f"--{format}=out.{format}" for format in FORMATS))
    files = {format: Path(f"out.{format}").read_bytes() for format in FORMATS}
    for format in FORMATS:
        Path(f"out.{format}").unlink()
    assert b"translocation" in files["bedpe"]
    return files


def call_report(server, job, format, min_block):
    """The messages are small enough to code here, so that no stubs are needed."""
    assert min_block < 128
    fields = [0x10, FORMATS.index(format) + 1, 0x18, min_block]
    request = bytes([0x0A, len(job), *job.encode(), *fields])
    options = [("grpc.enable_http_proxy", 0)]
    with grpc.insecure_channel(server.removeprefix("http://"), options) as channel:
        data = b""
        report = channel.unary_stream("/chiasma.v1.ChiasmaService/Report")
        for message in report(request, timeout=PATIENCE):
            last_of_length = next(at for at in range(1, 6) if message[at] < 0x80)
            data += message[last_of_length + 1 :]
        return data


def test_submit_fetch_and_the_cache_agree_with_solve(server):
    initial, targets = rearranged(11)
    inputs = [*write_pair(initial, targets | {"warned": "ACGTN"}), "--both-strands"]
    local = reports("solve", *inputs)
    assert reports("submit", *inputs, "--wait", "--server", server) == local

    job = as_json("submit", *inputs, "--server", server)["id"]
    assert reports("fetch", job, "--wait", "--server", server) == local
    assert as_json("status", job, "--server", server)["cached"]
    assert {format: call_report(server, job, format, 0) for format in FORMATS} == local


def test_min_block_is_chosen_after_the_job(server):
    inputs = [*write_pair(*rearranged(12)), "--both-strands"]
    job = as_json("submit", *inputs, "--server", server)["id"]
    local = reports("solve", *inputs, "--min-block=8")
    assert reports("fetch", job, "--wait", "--min-block=8", "--server", server) == local
    assert {format: call_report(server, job, format, 8) for format in FORMATS} == local
    assert call_report(server, job, "bedpe", 0) != local["bedpe"]


def test_the_cache_does_not_bring_back_old_names(server):
    initial, targets = rearranged(13)
    first = reports("submit", *write_pair(initial, targets), "--wait", "--server", server)
    inputs = write_pair(initial, {f"new-{name}": letters for name, letters in targets.items()})
    second = reports("submit", *inputs, "--wait", "--server", server)
    assert first != second == reports("solve", *inputs)


def test_a_queued_job_has_no_report(idle_server):
    job = as_json("submit", *DEMO, "--server", idle_server)["id"]
    assert "queued" in chiasma("fetch", job, "--paf=a", "--server", idle_server, code=1).stderr
    assert list(Path().iterdir()) == []
    with pytest.raises(grpc.RpcError) as refusal:
        call_report(idle_server, job, "paf", 0)
    assert refusal.value.code() == grpc.StatusCode.FAILED_PRECONDITION


def test_submit_refuses_files_that_it_would_not_write(server):
    assert "--wait" in chiasma("submit", *DEMO, "--paf=a", "--server", server, code=1).stderr


def test_the_report_call_names_the_markers_of_turned_circles(server):
    initial = [genes(1, 400), genes(401, 800)]
    targets = [turn(rotate(genes(1, 400) + genes(501, 520), 70)), [*genes(401, 800), "-new"]]
    inputs = [*write_orders(initial, targets, "@"), "--either-strand"]
    local = reports("solve", *inputs)
    assert b"g520\t-" in local["bedpe"]
    job = as_json("submit", *inputs, "--server", server)["id"]
    assert reports("fetch", job, "--wait", "--server", server) == local
    assert {format: call_report(server, job, format, 0) for format in FORMATS} == local
