"""The installed package, and how it reads messages from a newer server."""

import inspect
import re
import tomllib
from importlib import metadata, resources
from pathlib import Path

from chiasma import JobFailedError, _job, _records
from chiasma.v1 import chiasma_pb2 as pb
from chiasma.v1 import chiasma_pb2_grpc as pb_grpc
from server import ROOT


def test_the_version_is_the_crates():
    crate = tomllib.loads((ROOT / "Cargo.toml").read_text())["workspace"]["package"]
    assert metadata.version("chiasma") == crate["version"]


def test_the_lower_bounds_are_the_generators_and_are_tested():
    bounds = dict(requirement.split(">=") for requirement in metadata.requires("chiasma"))
    assert bounds["grpcio"] == pb_grpc.GRPC_GENERATED_VERSION
    assert bounds["protobuf"] == re.search(r"Python Version: (\S+)", inspect.getsource(pb))[1]
    oldest = Path(__file__).with_name("requirements-oldest.txt").read_text().splitlines()
    assert {f"{name}=={version}" for name, version in bounds.items()} <= set(oldest)


def test_the_types_are_installed():
    for name in ("py.typed", "v1/chiasma_pb2.pyi", "v1/chiasma_pb2_grpc.pyi"):
        assert resources.files("chiasma").joinpath(name).is_file()


def test_values_from_a_newer_server_are_unknown():
    assert _records.summary(pb.Summary(alphabet=99)).alphabet == "unknown"
    assert _records.step(pb.Step()).x == "unknown"
    assert _records.initial_string(pb.InitialString(number=1), {}).record is None
    error = _job.failure(pb.Job(state=99, error=pb.JobError(reason=99, message="new")))
    assert (type(error), error.reason, str(error)) == (JobFailedError, "unknown", "new (unknown)")
