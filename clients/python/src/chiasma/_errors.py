"""The exceptions, and which one a gRPC status becomes."""

from typing import Any

import grpc
from google.rpc import error_details_pb2, status_pb2

# ABORTED is a broken upload, and DEADLINE_EXCEEDED a long poll that got no answer.
_AWAY = {grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.ABORTED, grpc.StatusCode.DEADLINE_EXCEEDED}


class ChiasmaError(Exception):
    """The base of this package's exceptions.

    `reason` is the server's stable name for the cause, and `job_id` the job that it concerns.
    Either may be None.
    """

    def __init__(
        self, message: str, *, reason: str | None = None, job_id: str | None = None
    ) -> None:
        super().__init__(message)
        self.reason = reason
        self.job_id = job_id


class FileError(ChiasmaError):
    """A local file is missing or empty, or cannot be read or written."""


class UnavailableError(ChiasmaError):
    """The server was away for longer than the client's patience. A submitted job goes on."""


class RefusedError(ChiasmaError):
    """The server refused a call, for a `reason` such as "QUEUE_FULL"."""


class UnauthenticatedError(RefusedError):
    """The token is missing or wrong."""


class NotFoundError(RefusedError):
    """The caller has no such job, batch or upload."""


class OldServerError(ChiasmaError):
    """The server does not know a call, or would pass over something that was asked for."""


class JobFailedError(ChiasmaError):
    """The job failed, for a `reason` such as "invalid-input" or "time-limit"."""


class UnrelatedError(JobFailedError):
    """The genomes are sound, but share too little to be compared."""


class JobCancelledError(ChiasmaError):
    """The job was cancelled."""


def is_away(error: grpc.RpcError) -> bool:
    """Whether to call again. The server's INTERNAL has a reason, and a proxy's cut has none."""
    code = error.code()
    return code in _AWAY or (code == grpc.StatusCode.INTERNAL and not reason_of(error))


def refusal(error: grpc.RpcError, job_id: str | None) -> ChiasmaError:
    if error.code() == grpc.StatusCode.UNIMPLEMENTED:
        return OldServerError("the server does not know this call; upgrade it", job_id=job_id)
    if "status: 413" in (error.details() or ""):
        message = "a proxy before the server refuses a request of this size (HTTP 413)"
        return RefusedError(f"{message}; in nginx, set client_max_body_size 0", job_id=job_id)
    kind = {
        grpc.StatusCode.UNAUTHENTICATED: UnauthenticatedError,
        grpc.StatusCode.NOT_FOUND: NotFoundError,
    }.get(error.code(), RefusedError)
    reason = reason_of(error)
    return kind(f"{error.details()} ({reason or error.code().name})", reason=reason, job_id=job_id)


def reason_of(error: grpc.RpcError) -> str | None:
    # Both kinds of channel give pairs, though the type stubs do not say so.
    metadata: Any = error.trailing_metadata()
    for key, value in metadata or ():
        if key == "grpc-status-details-bin":
            info = error_details_pb2.ErrorInfo()
            details = status_pb2.Status.FromString(value).details
            if any(detail.Unpack(info) for detail in details):
                return info.reason
    return None
