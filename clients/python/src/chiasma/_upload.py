"""Gets files to the server, sending only what it lacks."""

import hashlib
import os
import shutil
import stat
import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

import grpc

from ._connection import Connection
from ._errors import FileError
from .v1 import chiasma_pb2 as pb

Files = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]

_CHUNK = 1 << 20


def checked(files: Files) -> list[Path]:
    """Finds a wrong path before time is spent on uploading the others."""
    paths = [Path(files)] if isinstance(files, str | os.PathLike) else [*map(Path, files)]
    if not paths:
        raise ValueError("each side needs at least one file")
    for path in paths:
        with _reading(path):
            status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise FileError(f"{path} is a directory")
        if stat.S_ISREG(status.st_mode) and not status.st_size:
            raise FileError(f"{path} is empty")
    return paths


def upload(connection: Connection, path: Path) -> pb.Input:
    with _reading(path), ExitStack() as stack:
        file: IO[bytes] = stack.enter_context(path.open("rb"))
        if not file.seekable():
            # A pipe can be read only once, and the digest must be known first.
            pipe, file = file, stack.enter_context(tempfile.TemporaryFile())
            shutil.copyfileobj(pipe, file)
        transfer = _Transfer(connection, path, file)
        for _ in connection.resume(transfer.attempt):
            pass
    # Names count in a request, and the way to a file should not make it another.
    return pb.Input(name=os.fsencode(path.name).decode(errors="replace"), upload=transfer.digest)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise FileError(f"cannot read {path}: {error.strerror or error}") from error


class _Transfer:
    def __init__(self, connection: Connection, path: Path, file: IO[bytes]) -> None:
        self._connection = connection
        self._file = file
        # gRPC reads in a thread for each attempt, and that of a broken one may still be running.
        self._lock = threading.Lock()
        self._fault: Exception | None = None
        self._stored = 0
        self._size = file.seek(0, os.SEEK_END)
        if not self._size:
            raise FileError(f"{path} is empty")
        sha256 = hashlib.sha256()
        for chunk in self._chunks(0):
            sha256.update(chunk)
        self.digest = f"sha256:{sha256.hexdigest()}"

    def attempt(self) -> Iterator[None]:
        """Sends the rest of the file. Yields if the attempt before got any further."""
        stub, metadata = self._connection.stub, self._connection.metadata
        known = stub.UploadStatus(pb.UploadStatusRequest(digest=self.digest), metadata=metadata)
        if known.complete:
            return
        if known.stored > self._stored:
            self._stored = known.stored
            yield
        try:
            stub.Upload(self._parts(min(known.stored, self._size)), metadata=metadata)
        except grpc.RpcError:
            if self._fault:
                raise self._fault from None
            raise

    def _parts(self, offset: int) -> Iterator[pb.UploadRequest]:
        start = pb.UploadRequest.Start(digest=self.digest, size=self._size, offset=offset)
        yield pb.UploadRequest(start=start)
        try:
            for chunk in self._chunks(offset):
                yield pb.UploadRequest(data=chunk)
        except (OSError, ValueError) as fault:
            # Raised here, it would only be logged. ValueError is a file that was closed.
            self._fault = fault
        else:
            yield pb.UploadRequest(finish=pb.UploadRequest.Finish())

    def _chunks(self, start: int) -> Iterator[bytes]:
        for offset in range(start, self._size, _CHUNK):
            size = min(_CHUNK, self._size - offset)
            with self._lock:
                self._file.seek(offset)
                chunk = self._file.read(size)
            if len(chunk) < size:
                raise OSError("it shrank while it was read")
            yield chunk
