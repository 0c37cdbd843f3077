"""How the Python package reads and sends files."""

import os
import random
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import pytest

from chiasma import Client, FileError
from relay import Relay
from server import DEMO

MIB = 1 << 20


@pytest.fixture
def big_file(tmp_path):
    path = tmp_path / "big"
    path.write_bytes(random.Random(2).randbytes(48 * MIB + 5))
    return path


def test_an_upload_resumes_after_a_kill_and_is_sent_once(own_server, big_file):
    def restart():
        own_server.stop()
        own_server.start("--workers=0")

    with Relay(own_server.start("--workers=0")) as relay, Client(relay.address) as client:
        relay.cut_after(40 * MIB, restart)
        client.submit(DEMO[0], big_file)
        assert relay.cuts == 1
        # Starting over would take 88 MiB.
        assert 48 * MIB < relay.passed < 72 * MIB

        relay.passed = 0
        client.submit(DEMO[0], big_file)
        assert relay.passed < 10_000


def test_threads_may_send_the_same_file_at_once(own_server, big_file):
    with Client(own_server.start("--workers=0").address) as client, ThreadPoolExecutor(4) as pool:
        jobs = pool.map(lambda _: client.submit(big_file, DEMO[1]), range(4))
        assert len({job.id for job in jobs}) == 4


def test_a_file_is_never_whole_in_memory(own_server, big_file):
    with Client(own_server.start("--workers=0").address) as client:
        tracemalloc.start()
        client.submit(DEMO[0], big_file)
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
    assert peak < 8 * MIB


def test_a_file_that_shrinks_is_an_error(server, big_file):
    with Relay(server) as relay, Client(relay.address) as client:
        relay.cut_after(MIB, lambda: os.truncate(big_file, 30 * MIB))
        with pytest.raises(FileError, match="shrank"):
            client.submit(DEMO[0], big_file)


def test_a_pipe_is_read(client, tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    threading.Thread(target=pipe.write_bytes, args=[DEMO[1].read_bytes()], daemon=True).start()
    assert client.solve(DEMO[0], pipe).summary.verified


@pytest.mark.parametrize(
    ("name", "message"),
    [("absent", "absent: No such file"), ("empty", "empty is empty"), (".", "is a directory")],
)
def test_a_wrong_file_shows_before_anything_is_sent(server, tmp_path, name, message):
    (tmp_path / "empty").touch()
    with Relay(server) as relay, Client(relay.address) as client:
        with pytest.raises(FileError, match=message):
            client.solve(DEMO[0], tmp_path / name)
        assert relay.passed == 0
