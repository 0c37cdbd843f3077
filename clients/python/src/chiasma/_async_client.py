"""The entry point for asyncio. `Client` runs these same methods on a transport that blocks."""

import os
from collections.abc import AsyncGenerator, Mapping
from pathlib import Path
from typing import ClassVar, Literal, Self, Unpack

from . import _age, _events, _history, _info, _inputs, _keywords, _plan, _status
from ._aio import AioTransport
from ._batch import AsyncBatch
from ._blocking import BlockingTransport
from ._connection import Connection
from ._endpoint import Endpoint
from ._enums import parse
from ._history import Collection
from ._info import Info, OwnerUsage, Upload
from ._inputs import Input, Side
from ._job import AsyncJob
from ._keywords import BatchKeywords, HistoryKeywords, SolveKeywords, VerifyKeywords
from ._plan import Genome, Genomes, Pairs
from ._records import Verdict
from ._result import AsyncResult
from ._status import BatchStatus, Ending, JobStatus
from ._upload import upload
from .v1 import chiasma_pb2 as pb

State = Literal["queued", "running", "succeeded", "failed", "cancelled"]


class AsyncClient:
    """A `Client` for the tasks of one event loop. That class describes the methods.

    Await those that call the server, and read streams with `async for`. To cancel a task ends its
    call, and leaves the job or the batch running. A wait takes no thread, files are read and
    written in the loop's executor, and at most eight uploads run at once.

    >>> async with AsyncClient() as client:
    ...     results = await asyncio.gather(*(client.solve("ref.fa", it) for it in samples))
    """

    _TRANSPORT: ClassVar[type[AioTransport | BlockingTransport]] = AioTransport

    def __init__(
        self,
        server: str | None = None,
        *,
        token: str | None = None,
        ca: str | os.PathLike[str] | None = None,
        patience: float = 60,
        owner: str | None = None,
    ) -> None:
        endpoint = Endpoint(server, token, ca, owner)
        self._connection = Connection(endpoint, patience, self._TRANSPORT)

    def __repr__(self) -> str:
        return f"<chiasma.AsyncClient {self._connection.endpoint.url}>"

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        await self._connection.transport.close()

    async def info(self) -> Info:
        connection = self._connection
        return _info.info(await connection.call(connection.stub.Info, pb.InfoRequest()))

    async def owners(self) -> AsyncGenerator[OwnerUsage, None]:
        connection = self._connection
        async for page in connection.pages(connection.stub.ListOwners, pb.ListOwnersRequest()):
            for owner in page.owners:
                yield _info.owner(owner)

    async def compare(
        self,
        reference: Side,
        sample: Side,
        *,
        annotation: Input | None = None,
        **keywords: Unpack[SolveKeywords],
    ) -> AsyncResult:
        keywords["compare"] = True
        job = await self.submit(reference, sample, annotation=annotation, **keywords)
        return await job.wait()

    async def history(
        self,
        genomes: Collection,
        *,
        tree: Input | None = None,
        annotation: Input | None = None,
        **keywords: Unpack[HistoryKeywords],
    ) -> AsyncResult:
        job = await self.submit_history(genomes, tree=tree, annotation=annotation, **keywords)
        return await job.wait()

    async def submit_history(
        self,
        genomes: Collection,
        *,
        tree: Input | None = None,
        annotation: Input | None = None,
        **keywords: Unpack[HistoryKeywords],
    ) -> AsyncJob:
        connection, request = self._connection, _keywords.history_request(keywords)
        await _history.fill(connection, request, genomes, tree, annotation)
        response = await connection.call(connection.stub.Submit, request)
        return AsyncJob(connection, response.job_id, {"history"})

    async def solve(
        self, initial: Side, target: Side, **keywords: Unpack[SolveKeywords]
    ) -> AsyncResult:
        job = await self.submit(initial, target, **keywords)
        return await job.wait()

    async def submit(
        self,
        initial: Side,
        target: Side,
        *,
        annotation: Input | None = None,
        **keywords: Unpack[SolveKeywords],
    ) -> AsyncJob:
        connection, request = self._connection, _keywords.submit_request(keywords)
        initials, targets = _inputs.side(initial), _inputs.side(target)
        genes = [] if annotation is None else [_inputs.source(annotation)]
        if genes and not request.options.compare:
            raise ValueError("an annotation is for a comparison; give compare=True")
        await _inputs.check(connection, initials + targets + genes)
        asked = _age.later_options(request.options)
        await _age.check_version(connection, asked)
        request.initial.extend(await _inputs.send(connection, initials))
        request.target.extend(await _inputs.send(connection, targets))
        for sent in await _inputs.send(connection, genes):
            request.annotation.CopyFrom(sent)
        response = await connection.call(connection.stub.Submit, request)
        return AsyncJob(connection, response.job_id, asked)

    async def verify(
        self, initial: Side, target: Side, script: Input, **keywords: Unpack[VerifyKeywords]
    ) -> Verdict:
        connection, request = self._connection, _keywords.verify_request(keywords)
        initials, targets, file = (
            _inputs.side(initial),
            _inputs.side(target),
            _inputs.source(script),
        )
        await _inputs.check(connection, [*initials, *targets, file])
        await _age.fit_conditions(connection, request)
        request.initial.extend(await _inputs.send(connection, initials))
        request.target.extend(await _inputs.send(connection, targets))
        request.script.CopyFrom(*await _inputs.send(connection, [file]))
        response = await connection.call(connection.stub.Verify, request)
        return await AsyncJob(connection, response.job_id)._verdict()

    def job(self, job_id: str) -> AsyncJob:
        return AsyncJob(self._connection, job_id)

    async def list(
        self,
        *,
        state: State | None = None,
        labels: Mapping[str, str] | None = None,
        batch_id: str | None = None,
    ) -> AsyncGenerator[JobStatus, None]:
        connection, request = self._connection, pb.ListRequest(labels=labels)
        if state is not None:
            request.state = parse(pb.State.DESCRIPTOR, state)
        if batch_id is not None:
            request.batch_id = _batch_id(batch_id)
            await _age.check_knows(connection, "batches")
        async for page in connection.pages(connection.stub.List, request):
            for job in page.jobs:
                yield _status.job(job)

    def events(
        self, *, labels: Mapping[str, str] | None = None, cursor: str | None = None
    ) -> AsyncGenerator[Ending, None]:
        return _events.endings(self._connection, None, labels, cursor)

    async def cancel(self, *, labels: Mapping[str, str] | None = None, all: bool = False) -> int:
        connection, request = self._connection, pb.CancelRequest(labels=_some(labels, all), all=all)
        await _age.check_knows(connection, "how to cancel by labels")
        await _age.check_owner(connection)
        return (await connection.call(connection.stub.Cancel, request)).count

    async def delete(self, *, labels: Mapping[str, str] | None = None, all: bool = False) -> int:
        connection, request = self._connection, pb.DeleteRequest(labels=_some(labels, all), all=all)
        await _age.check_knows(connection, "how to delete by labels")
        await _age.check_owner(connection)
        return (await connection.call(connection.stub.Delete, request)).count

    async def submit_batch(
        self,
        genomes: Genomes = (),
        *,
        initial: Genome | None = None,
        target: Genome | None = None,
        pairs: Pairs | None = None,
        **keywords: Unpack[BatchKeywords],
    ) -> AsyncBatch:
        connection, request = self._connection, _keywords.batch_request(keywords)
        if request.options.compare:
            await _age.check_version(connection, {"compare"})
        await _plan.fill(connection, request, genomes, pairs, initial, target)
        return self.batch((await connection.call(connection.stub.SubmitBatch, request)).batch_id)

    def batch(self, batch_id: str) -> AsyncBatch:
        return AsyncBatch(self._connection, _batch_id(batch_id))

    async def batches(
        self, *, labels: Mapping[str, str] | None = None
    ) -> AsyncGenerator[BatchStatus, None]:
        connection, request = self._connection, pb.ListBatchesRequest(labels=labels)
        async for page in connection.pages(connection.stub.ListBatches, request):
            for batch in page.batches:
                yield _status.batch(batch)

    async def upload(self, path: str | os.PathLike[str]) -> str:
        file = _inputs.source(path)
        if not isinstance(file, Path):
            raise ValueError("only a local file is uploaded; any other input is given as it is")
        return await upload(self._connection, file)

    async def uploads(self) -> AsyncGenerator[Upload, None]:
        connection = self._connection
        async for page in connection.pages(connection.stub.ListUploads, pb.ListUploadsRequest()):
            for file in page.uploads:
                yield _info.upload(file)

    async def delete_upload(self, digest: str) -> None:
        connection = self._connection
        await _age.check_owner(connection)
        await connection.remove(connection.stub.DeleteUpload, pb.DeleteUploadRequest(digest=digest))


def _batch_id(given: str) -> str:
    # As a filter, an empty one would match every job.
    if not given:
        raise ValueError("the batch's id is empty")
    return given


def _some(labels: Mapping[str, str] | None, is_all: bool) -> Mapping[str, str] | None:
    if is_all and labels is not None:
        raise ValueError("give labels or all=True, and not both")
    if not is_all and not labels:
        raise ValueError("labels is empty; give at least one, or all=True")
    return labels
