"""A throwaway PostgreSQL server, and its dump."""

import os
import shutil
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


def program(name: str) -> str:
    """Debian keeps the server's programs off the PATH."""
    return str(max(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), default=name))


@contextmanager
def cluster() -> Iterator[str]:
    """Gives its URL."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    # PostgreSQL refuses to run as root.
    user = "nobody" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory() as directory:

        def run(name: str, *arguments: str) -> None:
            command = [program(name), "-D", "data", *arguments]
            subprocess.run(command, cwd=directory, user=user, stdout=subprocess.DEVNULL, check=True)

        if user:
            shutil.chown(directory, user)
        run("initdb", "-U", "chiasma", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync")
        run("pg_ctl", "start", "-l", "log", "-o", f"-h 127.0.0.1 -p {port} -k ''")
        try:
            yield f"postgres://chiasma@127.0.0.1:{port}/postgres"
        finally:
            run("pg_ctl", "stop", "-m", "immediate")


def dump(url: str) -> str:
    """Plain SQL, without psql's own commands and the setting that servers before 17 lack."""
    command = [program("pg_dump"), "--inserts", "--no-owner", "--no-privileges", url]
    lines = subprocess.check_output(command, text=True).splitlines(keepends=True)
    left_out = ("\\restrict", "\\unrestrict", "SET transaction_timeout", "--", "\n")
    return "".join(line for line in lines if not line.startswith(left_out))


def migrations(url: str) -> list[list[str]]:
    query = "SELECT version, description, encode(checksum, 'hex') FROM _sqlx_migrations"
    rows = subprocess.check_output([program("psql"), "-XAtc", query, url], text=True)
    return [row.split("|") for row in rows.splitlines()]
