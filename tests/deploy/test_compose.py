"""The compose files' services, run as processes."""

import os
import secrets
import subprocess
import time

import pytest
import yaml

import dockerfile
from client import Client
from container import Node, Postgres


def resolve(name, **env):
    """Has a real implementation of Compose fill in the variables and the anchors."""
    command = ["podman-compose", "--dry-run", "--env-file", os.devnull]
    command += ["--file", dockerfile.ROOT / name, "config"]
    env["PATH"] = os.environ["PATH"]
    return subprocess.run(command, env=env, capture_output=True, text=True)


def services(name, **env):
    result = resolve(name, **env)
    assert result.returncode == 0, result.stderr
    return yaml.safe_load(result.stdout)["services"]


@pytest.fixture
def up(scratch, managed, binary):
    def up(service, **hosts):
        node = managed(Node(scratch, hosts, binary, service["environment"], service.get("command")))
        for volume in service.get("volumes", []):
            name, target = volume.split(":")
            node.mount(target, scratch / name)
        assert node.needs_seconds_to_stop() < int(service["stop_grace_period"].removesuffix("s"))
        node.start()
        node.wait_until(node.is_healthy)
        return node

    return up


def connect(binary, service, node):
    [(host, _, port)] = [ports.split(":") for ports in service["ports"]]
    # The process listens on loopback, and so would start without this.
    assert node.env["CHIASMA_ALLOW_ANONYMOUS"] == "true"
    assert host == "127.0.0.1"
    return Client(binary, CHIASMA_SERVER=f"http://{node.reach(int(port))}")


def test_the_image_is_neither_root_nor_anonymous():
    assert dockerfile.UID != 0
    assert "CHIASMA_ALLOW_ANONYMOUS" not in dockerfile.ENV
    assert "--allow-anonymous" not in dockerfile.ENTRYPOINT + dockerfile.CMD


def test_a_result_on_sqlite_outlives_its_container(binary, up):
    [service] = services("docker-compose.yml").values()
    first = up(service)
    client = connect(binary, service, first)
    job = client.submit()
    client.assert_solved(job)
    assert first.stop() == 0
    assert not first.is_healthy()

    connect(binary, service, up(service)).assert_solved(job)


def test_postgres_has_no_built_in_password():
    result = resolve("docker-compose.postgres.yml")
    assert result.returncode != 0
    assert "choose a password" in result.stderr


def test_workers_on_postgres_run_the_jobs(scratch, managed, binary, up):
    password = f"@/%#{secrets.token_hex()}"
    stack = services("docker-compose.postgres.yml", POSTGRES_PASSWORD=password)
    postgres = managed(Postgres(scratch, stack["postgres"]["environment"]))
    postgres.healthcheck = stack["postgres"]["healthcheck"]["test"][1:]
    assert not postgres.is_healthy()
    postgres.start()
    assert postgres.is_healthy()

    client = connect(binary, stack["api"], up(stack["api"], postgres=postgres))
    job = client.submit()
    time.sleep(1)
    assert client.state(job) == "queued", "the API node runs no job"

    assert "ports" not in stack["worker"], "a published port would stop --scale"
    first, _ = [up(stack["worker"], postgres=postgres) for _ in range(2)]
    client.assert_solved(job)
    assert first.stop() == 0
    # Other options, or the first result would be reused.
    client.assert_solved(client.submit("--both-strands"))
