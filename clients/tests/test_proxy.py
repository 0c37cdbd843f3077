"""The Python package behind a real nginx, with its default limit on a request's size."""

import asyncio
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from chiasma import AsyncClient, ChiasmaError, Client, RefusedError
from server import DEMO, free_ports


@pytest.fixture
def proxy(own_server, tmp_path):
    """Its address. It cuts a stream that is quiet for a moment, and logs that in `nginx.log`."""
    [port] = free_ports(1)
    folders = (
        f"{it}_temp_path tmp;" for it in ("client_body", "proxy", "fastcgi", "scgi", "uwsgi")
    )
    (tmp_path / "nginx.conf").write_text(f"""
        daemon off; master_process off; pid nginx.pid; error_log nginx.log; events {{}}
        http {{ access_log off; {" ".join(folders)}
            server {{ listen 127.0.0.1:{port} http2;
                location / {{ grpc_pass grpc://{own_server.address}; grpc_read_timeout 500ms; }}
            }}
        }}""")
    own_server.start("--workers=0")
    command = ["/usr/sbin/nginx", "-p", tmp_path, "-c", "nginx.conf", "-e", "nginx.log"]
    with subprocess.Popen(command) as nginx:
        try:
            while nginx.poll() is None:
                with suppress(ConnectionError), socket.create_connection(("127.0.0.1", port)):
                    break
                time.sleep(0.02)
            yield f"127.0.0.1:{port}"
        finally:
            nginx.kill()


def test_streams_that_are_cut_resume(proxy, tmp_path):
    async def first_ending():
        async with AsyncClient(proxy, patience=5) as client:
            return await anext(client.events())

    with ThreadPoolExecutor() as pool, Client(proxy, patience=5) as client:
        job = client.submit(*DEMO)
        states = pool.submit(lambda: [it.state for it in job.watch()])
        endings = [pool.submit(next, client.events()), pool.submit(asyncio.run, first_ending())]
        while (tmp_path / "nginx.log").read_text().count("timed out") < 9 and not states.done():
            time.sleep(0.1)
        job.cancel()
        assert states.result(30) == ["queued", "cancelled"]
        assert [it.result(30).job.id for it in endings] == [job.id, job.id]


def test_a_refused_upload_names_the_setting(proxy, tmp_path):
    (tmp_path / "large.fa").write_text(">a\n" + "ACGT" * 2_000_000)

    async def upload():
        async with AsyncClient(proxy, patience=0) as client:
            await client.upload(tmp_path / "large.fa")

    with Client(proxy) as client, pytest.raises(RefusedError, match="client_max_body_size"):
        client.upload(tmp_path / "large.fa")
    with pytest.raises(ChiasmaError, match="client_max_body_size"):
        asyncio.run(upload())
