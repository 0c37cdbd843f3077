"""What a server tells of itself and of the caller's uploads, as plain values."""

from dataclasses import dataclass
from datetime import datetime

from ._status import moment, seconds
from .v1 import chiasma_pb2 as pb


@dataclass(frozen=True, kw_only=True, slots=True)
class Limits:
    """`input_bytes` and `records` are for one side, and the three spans are in seconds.

    `url_prefixes` are what the caller's URLs may start with. `running_jobs` and `open_pairs` are
    None unless the operator has set them.
    """

    request_bytes: int
    input_bytes: int
    records: int
    name_bytes: int
    open_jobs: int
    stored_bytes: int
    memory_bytes: int
    time_limit: float
    keep_jobs: float
    keep_uploads: float
    url_prefixes: tuple[str, ...]
    running_jobs: int | None = None
    open_pairs: int | None = None


@dataclass(frozen=True, kw_only=True, slots=True)
class Info:
    """A server's `limits`, and what the caller uses of them. Without tokens there is no `owner`."""

    version: str
    owner: str | None
    open_jobs: int
    stored_bytes: int
    limits: Limits


@dataclass(frozen=True, kw_only=True, slots=True)
class Upload:
    """A file of `size` bytes, of which `stored` have come. If `complete`, `digest` is an input."""

    digest: str
    size: int
    stored: int
    complete: bool
    use_time: datetime


@dataclass(frozen=True, kw_only=True, slots=True)
class OwnerUsage:
    """What an `owner` uses. The work of a server without tokens has an empty name."""

    owner: str
    open_jobs: int
    open_pairs: int
    stored_bytes: int


def owner(message: pb.OwnerUsage) -> OwnerUsage:
    return OwnerUsage(
        owner=message.owner,
        open_jobs=message.open_jobs,
        open_pairs=message.open_pairs,
        stored_bytes=message.stored_bytes,
    )


def info(message: pb.InfoResponse) -> Info:
    limits = message.limits
    return Info(
        version=message.version,
        owner=message.owner or None,
        open_jobs=message.open_jobs,
        stored_bytes=message.stored_bytes,
        limits=Limits(
            request_bytes=limits.request_bytes,
            input_bytes=limits.input_bytes,
            records=limits.records,
            name_bytes=limits.name_bytes,
            open_jobs=limits.open_jobs,
            stored_bytes=limits.stored_bytes,
            memory_bytes=limits.memory_bytes,
            time_limit=seconds(limits.time_limit),
            keep_jobs=seconds(limits.keep_jobs),
            keep_uploads=seconds(limits.keep_uploads),
            url_prefixes=tuple(limits.url_prefixes),
            running_jobs=limits.running_jobs if limits.HasField("running_jobs") else None,
            open_pairs=limits.open_pairs if limits.HasField("open_pairs") else None,
        ),
    )


def upload(message: pb.UploadedFile) -> Upload:
    return Upload(
        digest=message.digest,
        size=message.size,
        stored=message.stored,
        complete=message.complete,
        use_time=moment(message.use_time),
    )
