"""An older server passes over fields that it does not know, and does something else."""

from collections.abc import Set

from ._connection import Connection
from ._errors import OldServerError
from .v1 import chiasma_pb2 as pb

_FIRST_RELEASE = "0.1.0"
_RELEASES_WITHOUT_COMPARE = (_FIRST_RELEASE, "0.2.2")
_FIRST_OPTIONS = {
    "strategy",
    "model",
    "both_strands",
    "skip_passes",
    "alphabet",
    "refuse_ambiguity",
}
_LATER_CONDITIONS = {"model", "allow", "initial_genome", "target_genome", "min_block"}


def later_options(options: pb.Options) -> frozenset[str]:
    """Those that are set, that bear on the result, and that the first release does not have."""
    return frozenset(field.name for field, _ in options.ListFields()) - _FIRST_OPTIONS - {"threads"}


async def check_version(connection: Connection, asked: Set[str]) -> None:
    """Before a job, for a server whose version shows that it is too old."""
    if not asked:
        return
    version = await _version(connection)
    if version == _FIRST_RELEASE:
        raise OldServerError(_message(version, asked))
    if (unknown := asked & {"compare", "history"}) and version in _RELEASES_WITHOUT_COMPARE:
        raise OldServerError(_message(version, unknown))


def check_echo(job: pb.Job, asked: Set[str]) -> None:
    """After a job, for a server of any age: a summary has the options that were in force."""
    if ignored := asked - later_options(job.summary.options):
        raise OldServerError(_message(job.summary.version, ignored), job_id=job.id)


async def fit_conditions(connection: Connection, request: pb.VerifyRequest) -> None:
    asked = _LATER_CONDITIONS & {field.name for field, _ in request.ListFields()}
    await check_version(connection, asked)
    # There, `alphabet` is what `default_alphabet` is here.
    is_open = request.alphabet in (pb.ALPHABET_UNSPECIFIED, pb.ALPHABET_AUTO)
    if request.default_alphabet and is_open and await _version(connection) == _FIRST_RELEASE:
        request.alphabet = request.default_alphabet


async def check_knows(connection: Connection, what: str) -> None:
    """For a field that is as old as batches are: a server has both, or neither."""
    try:
        await connection.call(connection.stub.ListBatches, pb.ListBatchesRequest(page_size=1))
    except OldServerError:
        raise OldServerError(f"the server does not know {what}; upgrade it") from None


async def check_owner(connection: Connection) -> None:
    """Before a call that would else act on the caller's own work."""
    if (owner := connection.endpoint.owner) is None:
        return
    if (await connection.call(connection.stub.Info, pb.InfoRequest())).owner != owner:
        raise OldServerError("the server does not know operators; upgrade it")


async def _version(connection: Connection) -> str:
    return (await connection.call(connection.stub.Info, pb.InfoRequest())).version


def _message(version: str, options: Set[str]) -> str:
    names = ", ".join(sorted(options))
    return f"the server is chiasma {version}, which does not know {names}; upgrade it"
