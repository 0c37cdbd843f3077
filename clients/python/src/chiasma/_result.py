"""What a job that has succeeded gives."""

import os
from collections.abc import AsyncGenerator, Callable, Generator, Sequence
from contextlib import aclosing
from pathlib import Path
from typing import Literal

from . import _blocks, _rearrangements, _records
from ._blocking import iterate, run
from ._blocks import Block
from ._connection import Connection
from ._enums import parse
from ._errors import ChiasmaError
from ._picture import picture
from ._rearrangements import Rearrangement
from ._records import InitialString, Step, Summary, Target
from ._save import save
from ._transport import T
from .v1 import chiasma_pb2 as pb

Format = Literal[
    "paf",
    "bedpe",
    "html",
    "svg",
    "events",
    "vcf",
    "orders",
    "vcf-gz",
    "records",
    "agp",
    "chain",
    "unaligned",
    "tree",
    "genotypes",
    "types",
    "blocks",
]


class _Outcome:
    """What a result has without waiting."""

    def __init__(self, connection: Connection, job_id: str, summary: Summary) -> None:
        self._connection = connection
        self._job_id = job_id
        self._summary = summary

    def __repr__(self) -> str:
        return f"<chiasma.{type(self).__name__} of job {self._job_id}: {self._summary.steps} steps>"

    def _repr_svg_(self) -> str | None:
        return picture(self._connection.endpoint, self._job_id)

    @property
    def job_id(self) -> str:
        """What `Client.job` takes."""
        return self._job_id

    @property
    def summary(self) -> Summary:
        """The script's length, the lower bound, and any blocks and events."""
        return self._summary


class Result(_Outcome):
    """Comes from `Job.wait`, or a call such as `Client.compare`. A notebook shows its picture.

    Its methods fetch from the server each time, so they work while the client is open.
    """

    def __init__(self, connection: Connection, job_id: str, summary: Summary) -> None:
        super().__init__(connection, job_id, summary)
        self._inner = AsyncResult(connection, job_id, summary)

    def rearrangements(self) -> list[Rearrangement]:
        """The rows of the event table. It needs a comparison, a history, `blocks` or markers."""
        return run(self._inner.rearrangements())

    def steps(self) -> Generator[Step, None, None]:
        """Streams the script in order. A broken stream is resumed where it stopped."""
        for steps in iterate(self._inner._runs_of_steps()):
            yield from map(_records.step, steps)

    def initial(self) -> list[InitialString]:
        """The strings that the steps start from."""
        return run(self._inner.initial())

    def targets(self) -> list[Target]:
        """Which string spells each non-empty target record, or with `free_joins` each part."""
        return run(self._inner.targets())

    def blocks(self) -> list[Block]:
        """The blocks of a solve with `blocks`, and else none.

        That solve's strings are rows of these, so its cuts and parts count blocks, and not bases.
        """
        return run(self._inner.blocks())

    def save_script(self, path: str | os.PathLike[str]) -> None:
        """Writes the script file to `path`, whole or not at all. `Client.verify` takes it."""
        run(self._inner.save_script(path))

    def save_report(
        self,
        path: str | os.PathLike[str],
        *,
        format: Format | None = None,
        min_block: int | None = None,
    ) -> None:
        """Writes a report to `path`, whole or not at all.

        By default the path's suffix gives the `format`, and the server chooses `min_block`.
        "vcf" needs a solve with `blocks`, and "events" and "orders" need that or gene orders.
        A comparison has them all, and "records", "agp", "chain" and "unaligned" besides.
        A history has "html", "svg", "events", "vcf" and "orders", and "tree", "genotypes", "types"
        and "blocks" besides. "vcf-gz" is for tabix.
        """
        run(self._inner.save_report(path, format=format, min_block=min_block))


class AsyncResult(_Outcome):
    """The `Result` of an `AsyncClient`. That class describes the methods."""

    async def rearrangements(self) -> list[Rearrangement]:
        return await _rearrangements.of_job(self._connection, self._job_id)

    async def steps(self) -> AsyncGenerator[Step, None]:
        async with aclosing(self._runs_of_steps()) as runs:
            async for steps in runs:
                for step in steps:
                    yield _records.step(step)

    async def initial(self) -> list[InitialString]:
        parts = await self._around_steps(lambda it: [it] if it.openings or it.initial else [])
        starts = {opening.record: opening.start for part in parts for opening in part.openings}
        return [_records.initial_string(it, starts) for part in parts for it in part.initial]

    async def targets(self) -> list[Target]:
        return [*map(_records.target, await self._around_steps(lambda part: part.targets))]

    async def blocks(self) -> list[Block]:
        table = pb.BlockTable()
        if self._summary.blocks:
            for part in await self._around_steps(lambda part: [part.table]):
                table.MergeFrom(part)
        return _blocks.blocks(table)

    async def save_script(self, path: str | os.PathLike[str]) -> None:
        connection, request = self._connection, pb.FetchScriptRequest(job_id=self._job_id)
        await save(connection, connection.stub.FetchScript, request, Path(path), self._job_id)

    async def save_report(
        self,
        path: str | os.PathLike[str],
        *,
        format: Format | None = None,
        min_block: int | None = None,
    ) -> None:
        connection, path = self._connection, Path(path)
        request = pb.ReportRequest(
            job_id=self._job_id,
            format=parse(pb.ReportFormat.DESCRIPTOR, format or _format_of(path)),
            min_block=min_block or 0,
        )
        await save(connection, connection.stub.Report, request, path, self._job_id)

    def _fetch_request(self, step_offset: int) -> pb.FetchRequest:
        if self._summary.history:
            message = "a history has a script for each branch, which save_script writes"
            raise ChiasmaError(message, job_id=self._job_id)
        return pb.FetchRequest(job_id=self._job_id, step_offset=step_offset)

    async def _runs_of_steps(self) -> AsyncGenerator[Sequence[pb.Step], None]:
        connection, job_id = self._connection, self._job_id
        request = self._fetch_request(0)
        async with connection.stream(
            connection.stub.Fetch, request, job_id, lambda it: it.steps
        ) as parts:
            async for part in parts:
                request.step_offset += len(part.steps)
                yield part.steps
                if request.step_offset == self._summary.steps:
                    return
        raise ChiasmaError("the server sent only part of the script", job_id=job_id)

    async def _around_steps(self, pick: Callable[[pb.FetchResponse], Sequence[T]]) -> list[T]:
        transport = self._connection.transport
        request = self._fetch_request(self._summary.steps)

        async def attempt() -> list[T]:
            items: list[T] = []
            async with aclosing(transport.stream(transport.stub.Fetch, request)) as parts:
                async for part in parts:
                    items += pick(part)
                    # The bound's words come last, and may be many.
                    if part.words or part.closed_words:
                        break
            return items

        return await self._connection.repeat(attempt, self._job_id)


def _format_of(path: Path) -> str:
    suffix = "vcf-gz" if path.name.lower().endswith(".vcf.gz") else path.suffix[1:].lower()
    return "tree" if suffix == "nwk" else suffix
