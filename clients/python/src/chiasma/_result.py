"""What a job that has succeeded gives."""

import os
import uuid
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Literal, TypeVar

from . import _blocks, _records
from ._blocks import Block
from ._connection import Connection
from ._enums import parse
from ._errors import ChiasmaError, FileError
from ._records import InitialString, Step, Summary, Target
from .v1 import chiasma_pb2 as pb

T = TypeVar("T")


class Result:
    """Comes from `Client.solve` or `Job.wait`.

    Its methods fetch from the server each time, so they work while the client is open.
    """

    def __init__(self, connection: Connection, job_id: str, summary: Summary) -> None:
        self._connection = connection
        self._job_id = job_id
        self._summary = summary

    def __repr__(self) -> str:
        return f"<chiasma.Result of job {self._job_id}: {self._summary.steps} steps>"

    @property
    def job_id(self) -> str:
        """What `Client.job` takes."""
        return self._job_id

    @property
    def summary(self) -> Summary:
        """The script's length, the lower bound, and any blocks and events."""
        return self._summary

    def steps(self) -> Iterator[Step]:
        """Streams the script in order. A broken stream is resumed where it stopped."""
        count = 0

        def attempt() -> Iterator[Sequence[pb.Step]]:
            for part in self._fetch(step_offset=count):
                if part.steps:
                    yield part.steps
                if count == self._summary.steps:
                    return

        for steps in self._connection.resume(attempt, self._job_id):
            count += len(steps)
            yield from map(_records.step, steps)
        if count != self._summary.steps:
            raise ChiasmaError("the server sent only part of the script", job_id=self._job_id)

    def initial(self) -> list[InitialString]:
        """The strings that the steps start from."""
        parts = self._around_steps(lambda part: [part] if part.openings or part.initial else [])
        starts = {opening.record: opening.start for part in parts for opening in part.openings}
        return [_records.initial_string(it, starts) for part in parts for it in part.initial]

    def targets(self) -> list[Target]:
        """Which string spells each non-empty target record, or with `free_joins` each part."""
        return [*map(_records.target, self._around_steps(lambda part: part.targets))]

    def blocks(self) -> list[Block]:
        """The blocks of a solve with `blocks`, and else none.

        That solve's strings are rows of these, so its cuts and parts count blocks, and not bases.
        """
        table = pb.BlockTable()
        if self._summary.blocks:
            for part in self._around_steps(lambda part: [part.table]):
                table.MergeFrom(part)
        return _blocks.blocks(table)

    def save_report(
        self,
        path: str | os.PathLike[str],
        *,
        format: Literal["paf", "bedpe", "html", "svg", "events", "vcf", "orders"] | None = None,
        min_block: int | None = None,
    ) -> None:
        """Writes a report to `path`, whole or not at all.

        By default the path's suffix gives the `format`, and the server chooses `min_block`.
        "vcf" needs a solve with `blocks`, and "events" and "orders" need that or gene orders.
        """
        path = Path(path)
        request = pb.ReportRequest(
            job_id=self._job_id,
            format=parse(pb.ReportFormat.DESCRIPTOR, format or path.suffix[1:].lower()),
            min_block=min_block or 0,
        )
        # The rename would put a file in the place of a link or a device.
        final = Path(os.path.realpath(path))
        if os.path.exists(path) and not os.path.isfile(path):
            raise FileError(f"cannot write {path}: it is not a regular file")
        partial = final.with_name(f".chiasma-{uuid.uuid4().hex}")
        connection = self._connection

        def attempt() -> None:
            with partial.open("wb") as file:
                for part in connection.stub.Report(request, metadata=connection.metadata):
                    file.write(part.data)
                file.flush()
                os.fsync(file.fileno())

        try:
            connection.call(attempt, self._job_id)
            partial.replace(final)
        except OSError as error:
            raise FileError(f"cannot write {path}: {error.strerror}") from error
        finally:
            if os.path.exists(partial):
                partial.unlink()

    def _around_steps(self, pick: Callable[[pb.FetchResponse], Sequence[T]]) -> list[T]:
        def attempt() -> list[T]:
            items: list[T] = []
            for part in self._fetch(step_offset=self._summary.steps):
                items += pick(part)
                # The bound's words come last, and may be many.
                if part.words or part.closed_words:
                    break
            return items

        return self._connection.call(attempt, self._job_id)

    def _fetch(self, step_offset: int) -> Iterator[pb.FetchResponse]:
        request = pb.FetchRequest(job_id=self._job_id, step_offset=step_offset)
        parts = self._connection.stub.Fetch(request, metadata=self._connection.metadata)
        try:
            yield from parts
        finally:
            parts.cancel()
