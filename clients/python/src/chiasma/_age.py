"""An older server passes over options that it does not know, and solves another problem."""

from collections.abc import Set

from ._connection import Connection
from ._errors import OldServerError
from .v1 import chiasma_pb2 as pb

_FIRST_RELEASE = "0.1.0"
_FIRST_OPTIONS = {
    "strategy",
    "model",
    "both_strands",
    "skip_passes",
    "alphabet",
    "refuse_ambiguity",
}


def later_options(options: pb.Options) -> frozenset[str]:
    """Those that are set, and that the first release does not have."""
    return frozenset(field.name for field, _ in options.ListFields()) - _FIRST_OPTIONS


def check_version(connection: Connection, asked: Set[str]) -> None:
    """Before a job, for a server whose version shows that it is too old."""
    if asked:
        stub, metadata = connection.stub, connection.metadata
        info = connection.call(lambda: stub.Info(pb.InfoRequest(), metadata=metadata))
        if info.version == _FIRST_RELEASE:
            raise OldServerError(_message(info.version, asked))


def check_echo(job: pb.Job, asked: Set[str]) -> None:
    """After a job, for a server of any age: a summary has the options that were in force."""
    if ignored := asked - later_options(job.summary.options):
        raise OldServerError(_message(job.summary.version, ignored), job_id=job.id)


def _message(version: str, options: Set[str]) -> str:
    names = ", ".join(sorted(options))
    return f"the server is chiasma {version}, which does not know {names}; upgrade it"
