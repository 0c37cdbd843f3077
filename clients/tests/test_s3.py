"""Inputs in the buckets of a real S3 server."""

import gzip
import random

import pytest

from chiasma import Client, Inline, InputFacts, JobFailedError, RefusedError
from genomes import digest
from relay import Relay
from server import DEMO, Server, free_ports

ALLOWED = "s3://inputs/allowed/"
REFERENCE = DEMO[0].read_bytes()


@pytest.fixture(scope="module")
def client(s3, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("reader")) as server:
        server.variables = s3.variables()
        with Client(server.start(f"--allow-url={ALLOWED}", lease=60).address) as client:
            yield client


@pytest.mark.parametrize(
    "name", ["a.fa", "a b.fa", "100%.fa", "a%20b.fa", "a+b.fa", "a#1.fa", "a?b=c.fa", "żółw 龜.fa"]
)
def test_a_key_is_taken_as_it_is(s3, client, name):
    # Each has content of its own, so that no key can pass for another.
    data = f">{name}\nAAAACCCC\n".encode()
    url = s3.put(ALLOWED + name, data)
    for given in (url, f"{url}#{digest(data)}"):
        result = client.solve(given, Inline("CCCCAAAA"))
        facts = InputFacts(name=name, digest=digest(data), size=len(data), url=url)
        assert client.job(result.job_id).status().initial == (facts,)


def test_a_missing_object_fails_the_job_with_its_name(s3, client):
    s3.put(f"{ALLOWED}present.fa", REFERENCE)
    job = client.submit(f"{ALLOWED}late.fa", DEMO[1])
    with pytest.raises(JobFailedError, match=r"late\.fa") as caught:
        job.wait()
    assert (caught.value.reason, job.status().attempts) == ("invalid-input", 1)
    s3.put(f"{ALLOWED}late.fa", REFERENCE)
    assert job.retry().wait().summary.steps == 1


@pytest.mark.parametrize(
    ("stored", "given"),
    [
        ("s3://other/allowed/a.fa", "s3://other/allowed/a.fa"),
        ("s3://inputs/allowed-not/a.fa", "s3://inputs/allowed-not/a.fa"),
        ("s3://inputs/a.fa", "s3://inputs/allowed/../a.fa"),
        ("s3://inputs/a.fa", "s3://inputs/allowed/..\\a.fa"),
    ],
)
def test_a_url_outside_the_prefix_is_refused(s3, client, stored, given):
    s3.put(stored, REFERENCE)
    labels = {"url": given}
    with pytest.raises(RefusedError, match=r"URL|url"):
        client.submit(given, DEMO[1], labels=labels)
    with pytest.raises(RefusedError, match=r"URL|url"):
        client.submit_batch([DEMO[1], given], labels=labels)
    assert [*client.list(labels=labels), *client.batches(labels=labels)] == []


def test_other_content_than_the_digest_says_fails_the_job(s3, client):
    url = s3.put(f"{ALLOWED}pinned.fa", REFERENCE)
    with pytest.raises(JobFailedError, match=r"pinned\.fa") as caught:
        client.solve(f"{url}#{digest(b'other')}", DEMO[1])
    assert caught.value.reason == "invalid-input"


def test_a_large_object_is_read_whole(s3, client):
    letters = random.Random(3).randbytes(40_000_000).translate(b"ACGT" * 64)
    data = b">large\n" + letters + b"\n"
    assert len(gzip.compress(data, 1)) > 8 << 20
    url = s3.put(f"{ALLOWED}large.fa", data)
    result = client.solve(url, Inline(letters[-60:].decode()))
    [facts] = client.job(result.job_id).status().initial
    assert (facts.digest, facts.size, result.summary.steps) == (digest(data), len(data), 1)


def test_a_job_outlasts_the_absence_of_s3(s3, own_server):
    url, [port] = s3.put(f"{ALLOWED}away.fa", REFERENCE), free_ports(1)
    own_server.variables = s3.variables(port)
    own_server.start(f"--allow-url={ALLOWED}", "--max-attempts=1")
    with Client(own_server.address) as client:
        job = client.submit(url, DEMO[1])
        assert next(it for it in job.watch() if it.waits_for).end_time is None
        with Relay(s3, port):
            assert job.wait().summary.steps == 1
        assert job.status().attempts == 1
