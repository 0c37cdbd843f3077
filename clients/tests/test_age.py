"""Neither the package nor the command takes the answer of a server that ignores an option."""

import subprocess
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import grpc
import pytest

from chiasma import Client, OldServerError
from chiasma.v1 import chiasma_pb2_grpc as pb_grpc
from server import BINARY, DEMO

BATCH = str(uuid.uuid4())


class Older(pb_grpc.ChiasmaServiceServicer):
    """Stands before a real server, and drops the options of blocks as unknown fields."""

    def __init__(self, stub, version):
        self.stub, self.version, self.jobs = stub, version, 0

    def Info(self, request, _):
        info = self.stub.Info(request)
        info.version = self.version
        return info

    def Submit(self, request, _):
        self.jobs += 1
        request.options.blocks, request.options.min_block = False, 0
        return self.stub.Submit(request)

    def SubmitBatch(self, request, context):
        if self.version == "0.1.0":
            context.abort(grpc.StatusCode.UNIMPLEMENTED, "")
        request.options.blocks, request.options.min_block = False, 0
        return self.stub.SubmitBatch(request)

    def BatchStatus(self, request, _):
        return self.stub.BatchStatus(request)

    def FetchBatch(self, request, _):
        return self.stub.FetchBatch(request)

    def Status(self, request, _):
        return self.stub.Status(request)

    def Fetch(self, request, _):
        return self.stub.Fetch(request)

    def Upload(self, requests, _):
        return self.stub.Upload(requests)

    def UploadStatus(self, request, _):
        return self.stub.UploadStatus(request)


@contextmanager
def older(server, version):
    service, front = Older(server.stub(), version), grpc.server(ThreadPoolExecutor(4))
    pb_grpc.add_ChiasmaServiceServicer_to_server(service, front)
    address = f"127.0.0.1:{front.add_insecure_port('127.0.0.1:0')}"
    front.start()
    try:
        yield service, address
    finally:
        front.stop(None).wait()


# The first release is known by its version, and any other by the options that it echoes.
@pytest.mark.parametrize(("version", "jobs"), [("0.1.0", 0), ("0.1.9", 1)])
def test_the_package_refuses(server, version, jobs):
    with older(server, version) as (service, address), Client(address) as client:
        with pytest.raises(OldServerError, match="does not know blocks; upgrade it"):
            client.solve(*DEMO, blocks=True)
        assert service.jobs == jobs
        assert client.solve(*DEMO, both_strands=True).summary.steps == 1


def test_no_comparison_is_sent_to_the_second_release(server):
    with older(server, "0.2.2") as (service, address), Client(address) as client:
        with pytest.raises(OldServerError, match="does not know compare; upgrade it"):
            client.compare(*DEMO)
        assert service.jobs == 0


@pytest.mark.parametrize("version", ["0.1.0", "0.1.9"])
def test_threads_do_not_bear_on_the_result_and_so_pass(server, version):
    with older(server, version) as (_, address), Client(address) as client:
        assert client.solve(*DEMO, threads=1).summary.steps == 1


@pytest.mark.parametrize(
    ("call", "unknown"),
    [
        (lambda client: client.submit("s3://genomes/a.fa", DEMO[1]), "inputs by URL"),
        (lambda client: client.submit_batch(DEMO), "this call"),
        (lambda client: client.batch(BATCH).cancel(), "batches"),
        (lambda client: client.batch(BATCH).delete(), "batches"),
        (lambda client: next(client.list(batch_id=BATCH)), "batches"),
        (lambda client: next(client.events()), "this call"),
        (lambda client: client.cancel(labels={"a": "b"}), "how to cancel by labels"),
        (lambda client: client.delete(labels={"a": "b"}), "how to delete by labels"),
        (lambda client: client.verify(*DEMO, DEMO[0], allow=[]), "allow"),
    ],
)
def test_what_the_first_release_lacks_is_named(server, call, unknown):
    with older(server, "0.1.0") as (service, address), Client(address) as client:
        with pytest.raises(OldServerError, match=f"does not know {unknown}; upgrade it"):
            call(client)
        assert service.jobs == 0


@pytest.mark.parametrize("version", ["0.1.0", "0.1.9"])
@pytest.mark.parametrize("words", [["submit", "--wait"], ["matrix"]], ids=" ".join)
def test_the_command_refuses(server, version, words):
    with older(server, version) as (_, address):
        command = [BINARY, *words, *DEMO, "--server", address]
        done = subprocess.run([*command, "--blocks"], capture_output=True, text=True, timeout=60)
        assert (done.returncode, done.stdout) == (1, "")
        assert "upgrade it" in done.stderr
        # The first release has no batches at all.
        code = int((version, words) == ("0.1.0", ["matrix"]))
        assert subprocess.run(command, timeout=60).returncode == code
