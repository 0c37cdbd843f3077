"""A job on the server."""

import math
import time
from collections.abc import Iterator, Set
from datetime import timedelta

from . import _age, _records
from ._connection import Connection
from ._enums import spell
from ._errors import ChiasmaError, JobCancelledError, JobFailedError
from ._result import Result
from .v1 import chiasma_pb2 as pb

# In seconds. One long poll is short enough for the proxies that cut idle calls.
_POLL = 30
_ANSWER_WITHIN = 10


class Job:
    """Comes from `Client.submit` or `Client.job`, and works while that client is open."""

    def __init__(self, connection: Connection, job_id: str, asked: Set[str] = frozenset()) -> None:
        self._connection = connection
        self._asked = asked
        self._id = job_id

    def __repr__(self) -> str:
        return f"<chiasma.Job {self._id}>"

    @property
    def id(self) -> str:
        """What `Client.job` takes."""
        return self._id

    def state(self) -> str:
        """One of "queued", "running", "succeeded", "failed" and "cancelled"."""
        job = self._connection.call(lambda: self._status(0), self._id)
        return spell(pb.State.DESCRIPTOR, job.state)

    def cancel(self) -> None:
        """Ends the job, unless it has ended."""
        connection, request = self._connection, pb.CancelRequest(job_id=self._id)
        connection.call(
            lambda: connection.stub.Cancel(request, metadata=connection.metadata), self._id
        )

    def wait(self, *, timeout: float | None = None) -> Result:
        """Waits for the result, or raises `JobFailedError` or `JobCancelledError`.

        After `timeout` seconds it raises `TimeoutError`, and the job goes on.
        """
        deadline = math.inf if timeout is None else time.monotonic() + timeout

        def polls() -> Iterator[pb.Job]:
            # An answer at once shows that the server is back, and renews the patience.
            yield self._status(0)
            while (left := deadline - time.monotonic()) > 0:
                yield self._status(min(left, _POLL))

        for job in self._connection.resume(polls, self._id, deadline):
            if job.HasField("summary"):
                _age.check_echo(job, self._asked)
                return Result(self._connection, self._id, _records.summary(job.summary))
            if job.HasField("end_time"):
                raise failure(job)
        raise TimeoutError(f"job {self._id} was not seen to end within {timeout} s")

    def _status(self, wait: float) -> pb.Job:
        request = pb.StatusRequest(job_id=self._id)
        if wait:
            request.wait.FromTimedelta(timedelta(seconds=wait))
        stub, metadata = self._connection.stub, self._connection.metadata
        return stub.Status(request, timeout=wait + _ANSWER_WITHIN, metadata=metadata).job


def failure(job: pb.Job) -> ChiasmaError:
    """Why a job that has ended has no summary."""
    if job.state == pb.STATE_CANCELLED:
        return JobCancelledError(f"job {job.id} was cancelled", job_id=job.id)
    if job.state == pb.STATE_SUCCEEDED:
        return ChiasmaError(f"job {job.id} is not a solve, so it has no script", job_id=job.id)
    reason = spell(pb.ErrorReason.DESCRIPTOR, job.error.reason)
    return JobFailedError(f"{job.error.message} ({reason})", reason=reason, job_id=job.id)
