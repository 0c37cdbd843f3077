"""The rows of the event table, as plain values."""

from collections import Counter
from collections.abc import AsyncGenerator
from dataclasses import dataclass

from ._connection import LOG, Connection
from ._enums import spell
from .v1 import chiasma_pb2 as pb


@dataclass(frozen=True, kw_only=True, slots=True)
class Breakpoint:
    """A break in the `record` of this name, after one of the positions from `start` to `end`."""

    record: str
    start: int
    end: int


@dataclass(frozen=True, kw_only=True, slots=True)
class Lineage:
    """In a history: the `branch` of an event, named after the node below it, and its `carriers`.

    The event's target positions are those of the `witness`. It is `recurrent` if it is on another
    branch too, a `reversal` if it undoes that, and `uncertain` if another branch would do as well.
    """

    branch: str
    carriers: tuple[str, ...]
    witness: str
    recurrent: bool
    reversal: bool
    uncertain: bool


@dataclass(frozen=True, kw_only=True, slots=True)
class Rearrangement:
    """An event, or a "deletion" or an "insertion". `pandas.DataFrame` takes a list of them.

    Positions count from 1, and an end is included. An end below its start runs over the end of a
    circle. The record, start and end of each side are those of the stretch that was inverted,
    moved, copied, lost or gained; an event such as a translocation has only its breakpoints.

    `initial` and `target` are the genomes' names in a batch, and else None. Events that count have
    the `filter` "pass", and only a comparison or a history sets any apart. The fields after it are
    described in the proto file's `Rearrangement`.
    """

    initial: str | None
    target: str | None
    id: str
    kind: str
    length: int | None
    initial_record: str | None
    initial_start: int | None
    initial_end: int | None
    target_record: str | None
    target_start: int | None
    target_end: int | None
    inverted: bool
    tandem: bool
    repeat: bool
    initial_breakpoints: tuple[Breakpoint, ...]
    target_breakpoints: tuple[Breakpoint, ...]
    job_id: str
    filter: str = "pass"
    detail: str | None = None
    parent: str | None = None
    otherwise: str | None = None
    haplotypes: tuple[int, ...] = ()
    arms: tuple[int, ...] = ()
    layouts: tuple[str, ...] = ()
    steps: tuple[str, ...] = ()
    inserted: tuple[str, ...] = ()
    genes: tuple[str, ...] = ()
    whole_genes: tuple[str, ...] = ()
    repeats: tuple[str, ...] = ()
    lineage: Lineage | None = None


async def of_job(connection: Connection, job_id: str) -> list[Rearrangement]:
    return await _fetch(connection, pb.FetchRearrangementsRequest(job_id=job_id))


async def of_batch(connection: Connection, batch_id: str) -> list[Rearrangement]:
    return await _fetch(connection, pb.FetchRearrangementsRequest(batch_id=batch_id))


async def _fetch(
    connection: Connection, request: pb.FetchRearrangementsRequest
) -> list[Rearrangement]:
    transport = connection.transport
    # One message for each pair, into which its later ones are merged.
    pairs: list[pb.FetchRearrangementsResponse] = []

    def attempt() -> AsyncGenerator[pb.FetchRearrangementsResponse, None]:
        # The last pair may have come only in part.
        if pairs and pairs[-1].row >= request.row_offset:
            request.row_offset = pairs.pop().row
        return transport.stream(transport.stub.FetchRearrangements, request)

    def is_progress(part: pb.FetchRearrangementsResponse) -> bool:
        return part.row > request.row_offset

    async with connection.resume(attempt, request.job_id or None, is_progress) as parts:
        async for part in parts:
            if not pairs or pairs[-1].row != part.row:
                pairs.append(part)
                continue
            own = pairs[-1].rearrangements
            own[-1].initial_breakpoints.extend(part.further_initial_breakpoints)
            own[-1].target_breakpoints.extend(part.further_target_breakpoints)
            own.extend(part.rearrangements)

    _warn_of_missing(pairs)
    return [_rearrangement(message, pair) for pair in pairs for message in pair.rearrangements]


def _warn_of_missing(pairs: list[pb.FetchRearrangementsResponse]) -> None:
    """A pair with no result must not pass for one with no rearrangement."""
    states = Counter(pair.state for pair in pairs if pair.state != pb.STATE_SUCCEEDED)
    names = {state: spell(pb.State.DESCRIPTOR, state) if state else "deleted" for state in states}
    if states:
        counts = ", ".join(f"{count} {names[state]}" for state, count in states.items())
        LOG.warning("pairs that have no result are left out: %s; table() names them", counts)


def _rearrangement(
    message: pb.Rearrangement, pair: pb.FetchRearrangementsResponse
) -> Rearrangement:
    initial = message.initial_stretch if message.HasField("initial_stretch") else None
    target = message.target_stretch if message.HasField("target_stretch") else None
    return Rearrangement(
        initial=pair.initial or None,
        target=pair.target or None,
        id=message.id,
        kind=spell(pb.RearrangementKind.DESCRIPTOR, message.kind),
        length=message.length if message.HasField("length") else None,
        initial_record=initial.record if initial else None,
        initial_start=initial.start if initial else None,
        initial_end=initial.end if initial else None,
        target_record=target.record if target else None,
        target_start=target.start if target else None,
        target_end=target.end if target else None,
        inverted=message.inverted,
        tandem=message.tandem,
        repeat=message.repeat,
        initial_breakpoints=tuple(map(_breakpoint, message.initial_breakpoints)),
        target_breakpoints=tuple(map(_breakpoint, message.target_breakpoints)),
        job_id=pair.job_id,
        # An older server sets none apart, and leaves the field out.
        filter=spell(
            pb.RearrangementFilter.DESCRIPTOR, message.filter or pb.REARRANGEMENT_FILTER_PASS
        ),
        detail=spell(pb.RearrangementDetail.DESCRIPTOR, message.detail) if message.detail else None,
        parent=message.parent or None,
        otherwise=message.otherwise or None,
        haplotypes=tuple(message.haplotypes),
        arms=tuple(message.arms),
        layouts=tuple(message.layouts),
        steps=tuple(message.steps),
        inserted=tuple(message.inserted),
        genes=tuple(message.genes),
        whole_genes=tuple(message.whole_genes),
        repeats=tuple(message.repeats),
        lineage=_lineage(message.lineage) if message.HasField("lineage") else None,
    )


def _lineage(message: pb.Lineage) -> Lineage:
    return Lineage(
        branch=message.branch,
        carriers=tuple(message.carriers),
        witness=message.witness,
        recurrent=message.recurrent,
        reversal=message.reversal,
        uncertain=message.uncertain,
    )


def _breakpoint(message: pb.Location) -> Breakpoint:
    return Breakpoint(record=message.record, start=message.start, end=message.end)
