"""A job on the server."""

from collections.abc import AsyncGenerator, Generator, Set

from . import _age, _keywords, _records, _status
from ._blocking import iterate, run
from ._connection import LOG, Connection
from ._errors import ChiasmaError, JobCancelledError, JobFailedError, UnrelatedError
from ._handle import Handle
from ._records import Verdict
from ._result import AsyncResult, Result
from ._status import JobStatus
from .v1 import chiasma_pb2 as pb


class Job(Handle):
    """Comes from `Client.submit` or `Client.job`, and works while that client is open."""

    def __init__(self, inner: "AsyncJob") -> None:
        super().__init__(inner._connection, inner.id)
        self._inner = inner

    def state(self) -> str:
        """One of "queued", "running", "succeeded", "failed" and "cancelled"."""
        return run(self._inner.state())

    def status(self) -> JobStatus:
        """All that the server knows of the job, but for its script."""
        return run(self._inner.status())

    def watch(self) -> Generator[JobStatus, None, None]:
        """Streams the status now, and at each change of state or phase, until the job has ended."""
        return iterate(self._inner.watch())

    def wait(self, *, timeout: float | None = None) -> Result:
        """Waits for the result, or raises `JobFailedError` or `JobCancelledError`.

        After `timeout` seconds it raises `TimeoutError`, and the job goes on.
        """
        return Result(self._connection, self._id, run(self._inner.wait(timeout=timeout)).summary)

    def cancel(self) -> None:
        """Ends the job, unless it has ended."""
        run(self._inner.cancel())

    def retry(self, *, request_id: str | None = None) -> "Job":
        """Queues a new job with the stored inputs of this one, which has failed or was cancelled.

        In a batch, the new job takes this one's row, and a later call gives that same job.
        Elsewhere it does so unless that one has failed too, or was cancelled.
        """
        return Job(run(self._inner.retry(request_id=request_id)))

    def delete(self) -> None:
        """Removes the job, which must have ended, with its inputs and its result."""
        run(self._inner.delete())


class AsyncJob(Handle):
    """The `Job` of an `AsyncClient`. That class describes the methods."""

    def __init__(self, connection: Connection, job_id: str, asked: Set[str] = frozenset()) -> None:
        """`asked` are the options that an older server might have passed over."""
        super().__init__(connection, job_id)
        self._asked = asked

    async def state(self) -> str:
        return (await self.status()).state

    async def status(self) -> JobStatus:
        connection, request = self._connection, pb.StatusRequest(job_id=self._id)
        return _status.job((await connection.ask(connection.stub.Status, request, self._id)).job)

    async def watch(self) -> AsyncGenerator[JobStatus, None]:
        connection, request, last = self._connection, pb.WatchRequest(job_id=self._id), None
        async with connection.stream(connection.stub.Watch, request, self._id) as parts:
            async for part in parts:
                # A resumed stream starts with the job as it stands, which may be no news.
                if part.job != last:
                    last = part.job
                    yield _status.job(part.job)

    async def wait(self, *, timeout: float | None = None) -> AsyncResult:
        job = await self._ended(timeout)
        if not job.HasField("summary"):
            raise failure(job)
        _age.check_echo(job, self._asked)
        return AsyncResult(self._connection, self._id, _records.summary(job.summary))

    async def cancel(self) -> None:
        connection = self._connection
        await connection.call(connection.stub.Cancel, pb.CancelRequest(job_id=self._id), self._id)

    async def retry(self, *, request_id: str | None = None) -> "AsyncJob":
        connection = self._connection
        request = pb.RetryRequest(job_id=self._id, request_id=_keywords.request_id(request_id))
        response = await connection.call(connection.stub.Retry, request, self._id)
        return AsyncJob(connection, response.job_id, self._asked)

    async def delete(self) -> None:
        connection = self._connection
        await connection.remove(connection.stub.Delete, pb.DeleteRequest(job_id=self._id), self._id)

    async def _verdict(self) -> Verdict:
        job = await self._ended(None)
        if not job.HasField("verdict"):
            raise failure(job)
        return _records.verdict(job.verdict)

    async def _ended(self, timeout: float | None) -> pb.Job:
        connection, request = self._connection, pb.StatusRequest(job_id=self._id)
        told = ""
        async with connection.polls(connection.stub.Status, request, timeout, self._id) as answers:
            async for answer in answers:
                if answer.job.HasField("end_time"):
                    return answer.job
                if answer.job.waits_for not in ("", told):
                    told = answer.job.waits_for
                    LOG.warning("job %s awaits %s", self._id, told)
        raise TimeoutError(f"job {self._id} was not seen to end within {timeout} s")


def failure(job: pb.Job) -> ChiasmaError:
    """Why a job that has ended has no summary."""
    if job.state == pb.STATE_CANCELLED:
        return JobCancelledError(f"job {job.id} was cancelled", job_id=job.id)
    if job.state == pb.STATE_SUCCEEDED:
        return ChiasmaError(f"job {job.id} is not a solve, so it has no script", job_id=job.id)
    error = _status.failure(job.error)
    kind = UnrelatedError if error.unrelated else JobFailedError
    return kind(f"{error.message} ({error.reason})", reason=error.reason, job_id=job.id)
