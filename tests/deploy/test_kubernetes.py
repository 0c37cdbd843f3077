"""The manifest's containers, run as processes with the secrets that the manual describes."""

import secrets
import subprocess

import grpc
import yaml
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse
from grpc_health.v1.health_pb2_grpc import HealthStub

from client import Client
from container import Node, Postgres
from dockerfile import ROOT

SERVICE, API, WORKER = yaml.safe_load_all((ROOT / "examples/kubernetes.yaml").read_text())


class Pod(Node):
    def __init__(self, scratch, hosts, binary, deployment, stored):
        def value(variable):
            if "value" in variable:
                return variable["value"]
            source = variable["valueFrom"]["secretKeyRef"]
            return stored[source["name"]][source["key"]]

        pod = deployment["spec"]["template"]["spec"]
        [self.spec] = pod["containers"]
        env = {variable["name"]: value(variable) for variable in self.spec["env"]}
        super().__init__(scratch, hosts, binary, env, self.spec["args"])
        assert self.needs_seconds_to_stop() < pod["terminationGracePeriodSeconds"]

        volumes = {volume["name"]: volume["secret"] for volume in pod.get("volumes", [])}
        for mount in self.spec.get("volumeMounts", []):
            volume, directory = volumes[mount["name"]], self.root / mount["name"]
            self.mount(mount["mountPath"], directory)
            secret = stored[volume["secretName"]]
            for item in volume.get("items", [{"key": key, "path": key} for key in secret]):
                (directory / item["path"]).write_text(secret[item["key"]])
                self.own(directory / item["path"])

    def passes(self, kind):
        probe = self.spec[f"{kind}Probe"]
        address = self.reach(probe["grpc"]["port"])
        request = HealthCheckRequest(service=probe["grpc"].get("service", ""))
        with grpc.insecure_channel(address, [("grpc.enable_http_proxy", 0)]) as channel:
            try:
                reply = HealthStub(channel).Check(request, timeout=probe.get("timeoutSeconds", 1))
            except grpc.RpcError:
                return False
        return reply.status == HealthCheckResponse.SERVING


def certificate(directory):
    command = "openssl req -x509 -newkey rsa:2048 -nodes -keyout tls.key -out tls.crt -subj /CN=api"
    command += " -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE"
    subprocess.run(command.split(), cwd=directory, check=True)
    return {name: (directory / name).read_text() for name in ("tls.crt", "tls.key")}


def test_pods_run_a_job_and_outlast_the_database(scratch, managed, binary):
    password, token = secrets.token_hex(), secrets.token_hex()
    login = {"POSTGRES_USER": "lab", "POSTGRES_PASSWORD": password, "POSTGRES_DB": "jobs"}
    postgres = managed(Postgres(scratch, login))
    postgres.start()
    stored = {
        "chiasma": {"database": f"postgres://lab:{password}@db:5432/jobs", "tokens": f"a {token}"},
        "chiasma-tls": certificate(scratch),
    }
    pods = [
        managed(Pod(scratch, {"db": postgres}, binary, deployment, stored))
        for deployment in (API, WORKER)
        for _ in range(deployment["spec"]["replicas"])
    ]
    # All at once on an empty database, as a cluster would.
    for pod in pods:
        pod.start()
    for pod in pods:
        pod.wait_until(lambda pod=pod: pod.passes("startup") and pod.passes("readiness"))

    assert SERVICE["spec"]["selector"] == API["spec"]["template"]["metadata"]["labels"]
    [port] = SERVICE["spec"]["ports"]
    one, other = [
        {"CHIASMA_SERVER": f"https://{pod.reach(port['port'])}", "CHIASMA_CA": scratch / "tls.crt"}
        for pod in pods[:2]
    ]
    assert "token" in Client(binary, **one).run("list").stderr
    job = Client(binary, **one, CHIASMA_TOKEN=token).submit()
    Client(binary, **other, CHIASMA_TOKEN=token).assert_solved(job)

    postgres.stop()
    for pod in pods:
        pod.wait_until(lambda pod=pod: not pod.passes("readiness"))
        assert pod.passes("liveness")
    postgres.start()
    for pod in pods:
        pod.wait_until(lambda pod=pod: pod.passes("readiness"))
    assert [pod.stop() for pod in pods] == [0] * len(pods)
