"""The Python package while its server is away."""

import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from chiasma import Client, UnavailableError
from chiasma.v1 import chiasma_pb2 as pb
from relay import Relay
from server import DEMO


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_a_wait_outlasts_a_restart(own_server, caplog, how):
    with ThreadPoolExecutor() as pool, Client(own_server.start("--workers=0").address) as client:
        waiting = pool.submit(client.submit(*DEMO).wait)
        time.sleep(0.5)
        assert not waiting.done()
        own_server.stop(how)
        time.sleep(0.5)
        own_server.start()
        assert waiting.result(30).summary.verified
    assert "waiting for http://127.0.0.1" in caplog.text


def test_each_outage_gets_the_whole_patience(own_server):
    own_server.start("--workers=0")
    with ThreadPoolExecutor() as pool, Client(own_server.address, patience=4) as client:
        waiting = pool.submit(client.submit(*DEMO).wait)
        for pause, workers in ((0.5, 0), (5, 1)):
            time.sleep(pause)
            own_server.stop()
            own_server.start(f"--workers={workers}")
        assert waiting.result(30).summary.verified


def test_steps_resume_after_a_kill(own_server, large):
    half_read = threading.Event()

    def restart():
        # gRPC drops what it has buffered of a broken stream, and that may be megabytes.
        half_read.wait(30)
        own_server.stop()
        own_server.start()

    with Relay(own_server.start()) as relay, Client(relay.address) as client:
        result = client.solve(*large.files)
        relay.passed = 0
        relay.cut_after(large.size * 3 // 4, restart)
        lines = []
        for s in result.steps():
            lines.append(f"S\t{s.number}\t{s.x}\t{s.i}\t{s.y}\t{s.j}")
            if s.number == len(large.lines) // 2:
                half_read.set()
        assert relay.cuts == 1
        assert lines == large.lines
        # Starting over would take 1.75 times the size.
        assert relay.passed < large.size * 1.6


def test_a_submit_whose_answer_is_lost_makes_one_job(server):
    labels = {"answer": "lost"}

    def jobs():
        return [job.id for job in server.stub().List(pb.ListRequest(labels=labels)).jobs]

    with Relay(server) as relay, Client(relay.address) as client:
        relay.cut_answer_when(jobs)
        job = client.submit(*DEMO, labels=labels)
        assert relay.cuts == 1
    assert jobs() == [job.id]


def test_patience_ends_and_names_the_job(own_server):
    with Client(own_server.start("--workers=0").address, patience=1) as client:
        job = client.submit(*DEMO)
        own_server.stop()
        start = time.monotonic()
        with pytest.raises(UnavailableError, match=own_server.address) as caught:
            job.wait()
    assert 1 <= time.monotonic() - start < 10
    assert caught.value.job_id == job.id


def test_a_timeout_holds_while_the_server_is_away(own_server):
    with Client(own_server.start("--workers=0").address) as client:
        job = client.submit(*DEMO)
        own_server.stop()
        start = time.monotonic()
        with pytest.raises(TimeoutError):
            job.wait(timeout=0.5)
    assert 0.5 <= time.monotonic() - start < 10
