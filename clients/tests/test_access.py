"""The Python package with tokens and TLS."""

import asyncio
import secrets
import select
import socket
import subprocess
import traceback

import pytest

from chiasma import (
    AsyncClient,
    Client,
    FileError,
    RefusedError,
    UnauthenticatedError,
    UnavailableError,
)
from server import DEMO, Server

TOKEN = secrets.token_hex(24)


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    directory = tmp_path_factory.mktemp("guarded")
    command = "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out ca.pem -subj /CN=api"
    command += " -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(command.split(), cwd=directory, check=True)
    (directory / "tokens").write_text(f"lab {TOKEN}\n")
    with Server(directory) as server:
        yield server.start("--tokens=tokens", "--tls-cert=ca.pem", "--tls-key=key.pem")


def test_each_call_carries_the_token_over_tls(guarded, tmp_path):
    with Client(guarded.address, token=TOKEN, ca=guarded.directory / "ca.pem") as client:
        job = client.submit(*DEMO)
        result = job.wait()
        job.cancel()
        result.save_report(tmp_path / "blocks.paf")
        assert len(list(result.steps())) == result.summary.steps > 0
        assert TOKEN not in repr([(value, vars(value)) for value in (client, job, result)])


def test_the_environment_gives_the_defaults(guarded, monkeypatch):
    monkeypatch.setenv("CHIASMA_SERVER", f"https://{guarded.address}")
    monkeypatch.setenv("CHIASMA_TOKEN", f"{TOKEN}\n")
    monkeypatch.setenv("CHIASMA_CA", str(guarded.directory / "ca.pem"))
    with Client() as client:
        assert client.solve(*DEMO).summary.verified


@pytest.mark.parametrize("token", [None, f"{TOKEN}0"], ids=["missing", "wrong"])
def test_a_refused_token_is_not_shown(guarded, token):
    client = Client(guarded.address, token=token, ca=guarded.directory / "ca.pem")
    with client, pytest.raises(UnauthenticatedError) as caught:
        client.solve(*DEMO)
    assert caught.value.reason == "TOKEN_REFUSED"
    assert TOKEN not in "".join(traceback.format_exception(caught.value))


def test_a_malformed_token_or_url_is_not_shown():
    with pytest.raises(ValueError, match="the token") as token:
        Client(token=f"{TOKEN}\né")
    with pytest.raises(ValueError, match="a URL") as url:
        Client(f"https://lab:{TOKEN}@127.0.0.1:50051")
    assert TOKEN not in f"{token.value} {url.value}"


def test_an_untrusted_certificate_is_refused(guarded):
    client = Client(f"https://{guarded.address}", token=TOKEN, patience=0)
    with client, pytest.raises(UnavailableError, match="CERTIFICATE_VERIFY_FAILED"):
        client.solve(*DEMO)


def test_a_ca_must_be_a_certificate():
    with pytest.raises(FileError, match="no PEM certificate"):
        Client("127.0.0.1:50051", ca=DEMO[0])


def test_a_ca_is_not_passed_over_for_plain_http(guarded):
    with pytest.raises(ValueError, match="https"):
        Client(f"http://{guarded.address}", token=TOKEN, ca=guarded.directory / "ca.pem")


def test_nor_is_that_of_the_environment(guarded, monkeypatch):
    monkeypatch.setenv("CHIASMA_CA", str(guarded.directory / "ca.pem"))
    with pytest.raises(ValueError, match="CHIASMA_CA, is for TLS"):
        Client(f"http://{guarded.address}", token=TOKEN)


def test_the_async_client_and_a_picture_carry_the_token_over_tls(guarded):
    async def work():
        ca = guarded.directory / "ca.pem"
        async with AsyncClient(guarded.address, token=TOKEN, ca=ca) as client:
            return await client.info(), await client.solve(*DEMO)

    info, result = asyncio.run(work())
    assert info.owner == "lab"
    assert result._repr_svg_().startswith("<svg")


def test_a_loopback_call_does_not_go_to_a_proxy(guarded, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as proxy:
        for name in ("no_proxy", "no_grpc_proxy", "grpc_proxy", "https_proxy"):
            monkeypatch.delenv(name, raising=False)
        monkeypatch.setenv("http_proxy", f"http://127.0.0.1:{proxy.getsockname()[1]}")
        ca = guarded.directory / "ca.pem"
        with Client(f"grpcs://{guarded.address}", token=TOKEN, ca=ca, patience=0) as client:
            assert client.solve(*DEMO).summary.verified
        assert select.select([proxy], [], [], 0)[0] == []


def test_an_operator_acts_on_another_owner(own_server):
    tokens = f"żółw {TOKEN} max-running=2\nroot {TOKEN}0 operator\n"
    (own_server.directory / "tokens").write_text(tokens)
    address = own_server.start("--tokens=tokens", "--workers=0").address
    with (
        Client(address, token=TOKEN) as owner,
        Client(address, token=f"{TOKEN}0", owner="żółw") as operator,
    ):
        job = owner.submit(*DEMO)
        assert [(it.owner, it.open_jobs) for it in operator.owners()] == [("żółw", 1)]
        assert [it.id for it in operator.list()] == [job.id]
        assert operator.info().limits.running_jobs == 2
        with pytest.raises(RefusedError, match="NOT_PERMITTED"):
            operator.submit(*DEMO)
        assert (operator.cancel(all=True), operator.delete(all=True)) == (1, 1)
        with pytest.raises(RefusedError, match="NOT_PERMITTED"):
            list(owner.owners())
