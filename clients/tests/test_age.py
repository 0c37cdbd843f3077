"""Neither the package nor the command takes the answer of a server that ignores an option."""

import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import grpc
import pytest

from chiasma import Client, OldServerError
from chiasma.v1 import chiasma_pb2_grpc as pb_grpc
from server import BINARY, DEMO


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


@pytest.mark.parametrize("version", ["0.1.0", "0.1.9"])
@pytest.mark.parametrize("words", [["submit", "--wait"], ["matrix"]], ids=" ".join)
def test_the_command_refuses(server, version, words):
    with older(server, version) as (_, address):
        command = [BINARY, *words, *DEMO, "--server", address]
        done = subprocess.run([*command, "--blocks"], capture_output=True, text=True, timeout=60)
        assert (done.returncode, done.stdout) == (1, "")
        assert "upgrade it" in done.stderr
        subprocess.run(command, check=True, timeout=60)
