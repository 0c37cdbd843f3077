"""A batch's table: a dict for each pair, all with the same keys."""

from collections.abc import Sequence
from typing import Any

from . import _status
from ._connection import LOG, Connection
from ._enums import spell
from ._errors import ChiasmaError
from .v1 import chiasma_pb2 as pb

Row = dict[str, Any]

# Each column, with its field of BlockFigures.
_BLOCK_COLUMNS = {
    "blocks": "count",
    "min_block": "min_block",
    "initial_covered": "initial_covered",
    "target_covered": "target_covered",
}
_EVENT_COLUMNS = [field.name for field in pb.EventCounts.DESCRIPTOR.fields]


async def fetch(connection: Connection, batch_id: str) -> list[Row]:
    request = pb.FetchBatchRequest(batch_id=batch_id)
    batch = pb.Batch()
    names: list[str] = []
    rows: list[Row] = []
    stream = connection.stream(connection.stub.FetchBatch, request, None, lambda part: part.rows)
    async with stream as parts:
        async for part in parts:
            # A resumed stream starts with the batch and the names again.
            if part.HasField("batch"):
                batch, names = part.batch, []
            names += part.genomes
            rows += (_row(row, names, batch.options) for row in part.rows)
            request.row_offset = len(rows)
    if len(rows) != batch.pairs:
        raise ChiasmaError(f"the server sent only part of the table of batch {batch_id}")
    _warn_of_resolutions(rows)
    return rows


def _row(message: pb.BatchRow, names: Sequence[str], options: pb.Options) -> Row:
    summary = message.summary if message.HasField("summary") else None
    error = _status.failure(message.error) if message.HasField("error") else None
    row: Row = {
        "initial": names[message.pair.initial],
        "target": names[message.pair.target],
        "lower_bound": summary and summary.lower_bound,
        "steps": summary and summary.steps,
    }
    if options.blocks:
        for column, field in _BLOCK_COLUMNS.items():
            row[column] = summary and getattr(summary.blocks, field)
    row["state"] = spell(pb.State.DESCRIPTOR, message.state) if message.state else "deleted"
    row["job_id"] = message.job_id or None
    row["error"] = error and error.message
    row["reason"] = error and error.reason
    if options.blocks or options.alphabet == pb.ALPHABET_MARKERS:
        row["dcj"] = summary.dcj if summary and summary.HasField("dcj") else None
        events = summary.events if summary and summary.HasField("events") else None
        for column in _EVENT_COLUMNS:
            row[column] = events and getattr(events, column)
    row["warnings"] = "\n".join(message.summary.warnings) or None
    row["unrelated"] = error and error.unrelated
    return row


def _warn_of_resolutions(rows: Sequence[Row]) -> None:
    sizes = {row.get("min_block") or 0 for row in rows} - {0}
    if len(sizes) > 1:
        LOG.warning(
            "the pairs' resolutions range from %d to %d bases, so their distances do not compare; "
            "min_block=%d gives them all the same",
            min(sizes),
            max(sizes),
            max(sizes),
        )
