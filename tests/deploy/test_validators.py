"""Each validator passes its file, and fails a copy with one mistake."""

import subprocess

import pytest

from dockerfile import ROOT

COMPOSE = "check-jsonschema --builtin-schema vendor.compose-spec"
# 1.27 is the first version in which gRPC probes are stable.
KUBERNETES = "kubernetes-validate --strict --kubernetes-version"


@pytest.mark.parametrize(
    ("validator", "name", "right", "wrong", "complaint"),
    [
        ("hadolint", "Dockerfile", "USER 10001:10001", "USER root", "DL3002"),
        (COMPOSE, "docker-compose.yml", "restart:", "restarts:", "restarts"),
        (COMPOSE, "docker-compose.postgres.yml", "service_healthy", "well", "depends_on"),
        (f"{KUBERNETES} 1.27", "examples/kubernetes.yaml", "grpc:", "gprc:", "gprc"),
        (f"{KUBERNETES} 1.37", "examples/kubernetes.yaml", "replicas: 2", "replicas: two", "two"),
    ],
)
def test_validator(tmp_path, validator, name, right, wrong, complaint):
    def check(path):
        result = subprocess.run([*validator.split(), path], capture_output=True, text=True)
        return result.returncode, result.stdout + result.stderr

    file = ROOT / name
    status, output = check(file)
    assert status == 0, output
    # kubernetes-validate only warns of a kind or an API version that it does not know.
    assert "WARN" not in output

    broken = tmp_path / file.name
    broken.write_text(file.read_text().replace(right, wrong))
    status, output = check(broken)
    assert status != 0
    assert complaint in output
