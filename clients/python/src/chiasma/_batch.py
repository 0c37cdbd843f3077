"""A batch on the server."""

from collections.abc import AsyncGenerator, Generator

from . import _age, _events, _rearrangements, _status, _table
from ._blocking import iterate, run
from ._connection import LOG
from ._handle import Handle
from ._rearrangements import Rearrangement
from ._status import BatchStatus, Ending
from ._table import Row
from .v1 import chiasma_pb2 as pb


class Batch(Handle):
    """Comes from `Client.submit_batch` or `Client.batch`, and works while that client is open."""

    def __init__(self, inner: "AsyncBatch") -> None:
        super().__init__(inner._connection, inner.id)
        self._inner = inner

    def status(self) -> BatchStatus:
        """How many pairs are in each state, and what was asked for."""
        return run(self._inner.status())

    def wait(self, *, timeout: float | None = None) -> BatchStatus:
        """Waits until no pair is queued or running. Pairs that failed raise nothing.

        After `timeout` seconds it raises `TimeoutError`, and the batch goes on.
        """
        return run(self._inner.wait(timeout=timeout))

    def events(self, *, cursor: str | None = None) -> Generator[Ending, None, None]:
        """Streams the batch's jobs as they end, until it has ended. See `Client.events`."""
        return iterate(self._inner.events(cursor=cursor))

    def table(self) -> list[Row]:
        """A dict for each pair, ended or not, which `pandas.DataFrame` takes as they are.

        The first keys are the columns of `chiasma matrix`. Then come `state` ("deleted" once the
        job is), `job_id`, `error` and `reason`; for blocks and gene orders `dcj` and a count for
        each kind of event; `warnings`, one a line; and whether it failed as `unrelated`. What a
        pair lacks so far is None.
        """
        return run(self._inner.table())

    def rearrangements(self, *, partial: bool = False) -> list[Rearrangement]:
        """Those of all pairs, in the order of the table. It needs `blocks`, or gene orders.

        It waits for the batch to end, unless `partial`. Pairs with no result give a warning.
        """
        return run(self._inner.rearrangements(partial=partial))

    def retry(self) -> int:
        """Queues the failed and cancelled pairs again, but for the unrelated ones. Counts them.

        It resumes a batch that was cancelled, and is safe to repeat.
        """
        return run(self._inner.retry())

    def cancel(self) -> int:
        """Ends the pairs that are queued or running, and gives their number."""
        return run(self._inner.cancel())

    def delete(self) -> int:
        """Removes the batch, which must have ended, and its jobs. Gives their number."""
        return run(self._inner.delete())


class AsyncBatch(Handle):
    """The `Batch` of an `AsyncClient`. That class describes the methods."""

    async def status(self) -> BatchStatus:
        connection, request = self._connection, pb.BatchStatusRequest(batch_id=self._id)
        return _status.batch((await connection.ask(connection.stub.BatchStatus, request)).batch)

    async def wait(self, *, timeout: float | None = None) -> BatchStatus:
        connection, request = self._connection, pb.BatchStatusRequest(batch_id=self._id)
        told = ""
        async with connection.polls(connection.stub.BatchStatus, request, timeout) as answers:
            async for answer in answers:
                if answer.batch.HasField("end_time"):
                    return _status.batch(answer.batch)
                if answer.batch.waits_for not in ("", told):
                    told = answer.batch.waits_for
                    LOG.warning("batch %s awaits %s", self._id, told)
        raise TimeoutError(f"batch {self._id} was not seen to end within {timeout} s")

    def events(self, *, cursor: str | None = None) -> AsyncGenerator[Ending, None]:
        return _events.endings(self._connection, self._id, None, cursor)

    async def table(self) -> list[Row]:
        return await _table.fetch(self._connection, self._id)

    async def rearrangements(self, *, partial: bool = False) -> list[Rearrangement]:
        if not partial:
            await self.wait()
        return await _rearrangements.of_batch(self._connection, self._id)

    async def retry(self) -> int:
        connection, request = self._connection, pb.RetryBatchRequest(batch_id=self._id)
        return (await connection.call(connection.stub.RetryBatch, request)).count

    async def cancel(self) -> int:
        connection, request = self._connection, pb.CancelRequest(batch_id=self._id)
        await _age.check_knows(connection, "batches")
        return (await connection.call(connection.stub.Cancel, request)).count

    async def delete(self) -> int:
        connection, request = self._connection, pb.DeleteRequest(batch_id=self._id)
        await _age.check_knows(connection, "batches")
        response = await connection.remove(connection.stub.Delete, request)
        return response.count if response else 0
