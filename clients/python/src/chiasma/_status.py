"""How jobs and batches stand, as plain values. Times are in UTC, and spans in seconds."""

from dataclasses import dataclass
from datetime import UTC, datetime

from google.protobuf.duration_pb2 import Duration
from google.protobuf.timestamp_pb2 import Timestamp

from . import _keywords, _records
from ._enums import spell
from ._keywords import Conditions, Options
from ._records import Summary, Verdict
from .v1 import chiasma_pb2 as pb


@dataclass(frozen=True, kw_only=True, slots=True)
class InputFacts:
    """What a job knows of an input. For a `url`, the `digest` and `size` come once it is read."""

    name: str
    digest: str | None
    size: int | None
    url: str | None


@dataclass(frozen=True, kw_only=True, slots=True)
class Failure:
    """Why a job failed, with a `reason` such as "invalid-input" or "time-limit".

    `unrelated` says that the genomes are sound, but share too little to be compared.
    """

    reason: str
    message: str
    unrelated: bool = False


@dataclass(frozen=True, kw_only=True, slots=True)
class JobStatus:
    """A job at one moment. What does not apply to it, or not yet, is None.

    A solve has `options`, and ends with a `summary`. A job of `Client.verify` has a `script` and
    `conditions`, and ends with a `verdict`. Either may end with an `error`. Each side lists up to
    50 inputs, and `further_inputs` counts the rest. `row` is its place in its batch's table.
    """

    id: str
    state: str
    phase: str | None
    waits_for: str | None
    create_time: datetime
    start_time: datetime | None
    end_time: datetime | None
    attempts: int
    last_fault: str | None
    cached: bool
    initial: tuple[InputFacts, ...]
    target: tuple[InputFacts, ...]
    script: InputFacts | None
    further_inputs: int
    options: Options | None
    conditions: Conditions | None
    labels: dict[str, str]
    priority: int
    time_limit: float | None
    request_id: str | None
    batch_id: str | None
    row: int | None
    summary: Summary | None
    verdict: Verdict | None
    error: Failure | None
    annotation: InputFacts | None = None
    tree: InputFacts | None = None


@dataclass(frozen=True, kw_only=True, slots=True)
class Ending:
    """A `job` that has ended. Give `cursor` to `events` to go on after it."""

    job: JobStatus
    cursor: str


@dataclass(frozen=True, kw_only=True, slots=True)
class BatchStatus:
    """A batch at one moment. `pairs` is the sum of the six counts after it.

    `end_time` is set while no pair is queued or running.
    """

    id: str
    genomes: int
    pairs: int
    queued: int
    running: int
    succeeded: int
    failed: int
    cancelled: int
    deleted: int
    waits_for: str | None
    create_time: datetime
    end_time: datetime | None
    options: Options
    labels: dict[str, str]
    priority: int
    time_limit: float | None
    request_id: str | None


def job(message: pb.Job) -> JobStatus:
    has = message.HasField
    return JobStatus(
        id=message.id,
        state=spell(pb.State.DESCRIPTOR, message.state),
        phase=spell(pb.Phase.DESCRIPTOR, message.phase) if message.phase else None,
        waits_for=message.waits_for or None,
        create_time=moment(message.create_time),
        start_time=moment(message.start_time) if has("start_time") else None,
        end_time=moment(message.end_time) if has("end_time") else None,
        attempts=message.attempts,
        last_fault=message.last_fault or None,
        cached=message.cached,
        initial=tuple(map(_facts, message.initial)),
        target=tuple(map(_facts, message.target)),
        script=_facts(message.script) if has("script") else None,
        further_inputs=message.further_inputs,
        options=_keywords.options(message.options) if has("options") else None,
        conditions=_keywords.conditions(message.conditions) if has("conditions") else None,
        labels=dict(message.labels),
        priority=message.priority,
        time_limit=seconds(message.time_limit) or None,
        request_id=message.request_id or None,
        batch_id=message.batch_id or None,
        row=message.row if has("row") else None,
        summary=_records.summary(message.summary) if has("summary") else None,
        verdict=_records.verdict(message.verdict) if has("verdict") else None,
        error=failure(message.error) if has("error") else None,
        annotation=_facts(message.annotation) if has("annotation") else None,
        tree=_facts(message.tree) if has("tree") else None,
    )


def batch(message: pb.Batch) -> BatchStatus:
    return BatchStatus(
        id=message.id,
        genomes=message.genomes,
        pairs=message.pairs,
        queued=message.queued,
        running=message.running,
        succeeded=message.succeeded,
        failed=message.failed,
        cancelled=message.cancelled,
        deleted=message.deleted,
        waits_for=message.waits_for or None,
        create_time=moment(message.create_time),
        end_time=moment(message.end_time) if message.HasField("end_time") else None,
        options=_keywords.options(message.options),
        labels=dict(message.labels),
        priority=message.priority,
        time_limit=seconds(message.time_limit) or None,
        request_id=message.request_id or None,
    )


def failure(message: pb.JobError) -> Failure:
    reason = spell(pb.ErrorReason.DESCRIPTOR, message.reason)
    return Failure(reason=reason, message=message.message, unrelated=message.unrelated)


def moment(message: Timestamp) -> datetime:
    return message.ToDatetime(UTC)


def seconds(message: Duration) -> float:
    return message.seconds + message.nanos / 1e9


def _facts(message: pb.InputFacts) -> InputFacts:
    return InputFacts(
        name=message.name,
        digest=message.digest or None,
        size=message.size if message.HasField("size") else None,
        url=message.url or None,
    )
