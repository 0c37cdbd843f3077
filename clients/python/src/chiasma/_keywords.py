"""The keywords of the calls that queue work. Each is the request's field of that name."""

import uuid
from collections.abc import Iterable, Mapping
from datetime import timedelta
from numbers import Real
from typing import Any, Literal, TypedDict, TypeVar, cast

from google.protobuf.message import Message

from ._enums import parse, spell
from .v1 import chiasma_pb2 as pb

M = TypeVar("M", bound=Message)

Alphabet = Literal["auto", "dna", "protein", "text", "markers"]
Strategy = Literal["best", "paper"]
Model = Literal["two-output", "one-output"]
Pass = Literal["cycles", "ends", "edits", "exact", "copies"]
Freedom = Literal[
    "both-strands",
    "either-strand",
    "blocks",
    "circular",
    "free-ends",
    "free-joins",
    "shared-markers",
    "ambiguity-codes",
    "added-markers",
]


class _Queueing(TypedDict, total=False):
    labels: Mapping[str, str] | None
    priority: int
    time_limit: float | None
    request_id: str | None


class _Picks(TypedDict, total=False):
    initial_genome: str | None
    target_genome: str | None


class _Solving(TypedDict, total=False):
    blocks: bool
    min_block: int | None
    both_strands: bool
    alphabet: Alphabet
    strategy: Strategy
    model: Model
    refuse_ambiguity: bool
    skip_passes: Iterable[Pass]
    either_strand: bool
    circular: bool
    free_ends: bool
    free_joins: bool
    shared_markers: bool
    refuse_new_markers: bool
    add_new_markers: bool
    threads: int | None
    compare: bool
    linear: bool
    finished: bool
    ploidy: int | None
    reference_ploidy: int | None
    no_small_variants: bool


class _Names(TypedDict, total=False):
    reference_name: str | None
    sample_name: str | None


class Options(_Solving, _Picks, _Names, total=False):
    """The options of a job. `Client.submit` takes them for keywords, but for the last three."""

    history: bool
    names: Iterable[str]
    outgroup: str


class Conditions(_Picks, total=False):
    """What a script is held to, as `Client.verify` takes it for keywords."""

    allow: Iterable[Freedom] | None
    alphabet: Alphabet
    default_alphabet: Alphabet
    model: Model | None
    min_block: int | None


class SolveKeywords(_Solving, _Picks, _Names, _Queueing, total=False):
    pass


class HistoryKeywords(_Queueing, total=False):
    reference_name: str | None
    outgroup: str | None
    alphabet: Literal["auto", "dna", "markers"]
    circular: bool
    linear: bool
    finished: bool
    threads: int | None


class BatchKeywords(_Solving, _Queueing, total=False):
    pass


class VerifyKeywords(Conditions, _Queueing, total=False):
    pass


_DEFAULTS = {"alphabet": "auto", "strategy": "best", "model": "two-output"}
# The server would take a 0 or an empty name for none, and so hide a caller's mistake.
_NOT_EMPTY = {
    "initial_genome": "is empty; give None to take the whole file",
    "target_genome": "is empty; give None to take the whole file",
    "min_block": "must be above 0; give None to let the genomes' size decide",
    "ploidy": "must be above 0; give None to let the file decide",
    "reference_ploidy": "must be above 0; give None to let the file decide",
    "outgroup": "is empty; give None to root the tree at its midpoint",
    "threads": "must be above 0; give None to leave it to the worker",
}


def submit_request(keywords: SolveKeywords) -> pb.SubmitRequest:
    queueing, options = _split(keywords, SolveKeywords.__optional_keys__)
    return _build(pb.SubmitRequest, queueing | {"options": _build(pb.Options, _DEFAULTS | options)})


def history_request(keywords: HistoryKeywords) -> pb.SubmitRequest:
    queueing, options = _split(keywords, HistoryKeywords.__optional_keys__)
    options = _DEFAULTS | options | {"history": True}
    return _build(pb.SubmitRequest, queueing | {"options": _build(pb.Options, options)})


def batch_request(keywords: BatchKeywords) -> pb.SubmitBatchRequest:
    if _Picks.__optional_keys__ & keywords.keys():
        raise TypeError("a batch takes no initial_genome or target_genome; give a Pick as a genome")
    queueing, options = _split(keywords, BatchKeywords.__optional_keys__)
    return _build(
        pb.SubmitBatchRequest, queueing | {"options": _build(pb.Options, _DEFAULTS | options)}
    )


def verify_request(keywords: VerifyKeywords) -> pb.VerifyRequest:
    queueing, conditions = _split(keywords, VerifyKeywords.__optional_keys__)
    if "allow" in conditions:
        conditions["allow"] = _build(pb.Freedoms, {"freedoms": conditions["allow"]})
    return _build(pb.VerifyRequest, queueing | conditions)


def request_id(given: str | None) -> str:
    """Every request has one, which makes it safe to repeat."""
    return given or str(uuid.uuid4())


def options(message: pb.Options) -> Options:
    """Those that are not the defaults."""
    given = _read(message).items()
    return cast(Options, {key: value for key, value in given if _DEFAULTS.get(key) != value})


def conditions(message: pb.VerifyRequest) -> Conditions:
    """Those that are not the defaults."""
    given = {
        key: value for key, value in _read(message).items() if key in Conditions.__optional_keys__
    }
    if message.HasField("allow"):
        given["allow"] = _read(message.allow).get("freedoms", ())
    for key in ("alphabet", "default_alphabet"):
        if given.get(key) == "auto":
            del given[key]
    return cast(Conditions, given)


def _split(
    keywords: Mapping[str, Any], known: frozenset[str]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The fields for the queue, and the other keywords that are set."""
    if unknown := keywords.keys() - known:
        names = ", ".join(sorted(known))
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}; this call takes {names}")
    given = {key: value for key, value in keywords.items() if value is not None}
    for key in _NOT_EMPTY.keys() & given.keys():
        if not given[key] or (isinstance(given[key], int) and given[key] < 0):
            raise ValueError(f"{key} {_NOT_EMPTY[key]}")
    queueing = {key: given.pop(key) for key in _Queueing.__optional_keys__ & given.keys()}
    queueing["request_id"] = request_id(queueing.get("request_id"))
    if isinstance(seconds := queueing.get("time_limit"), Real):
        queueing["time_limit"] = timedelta(seconds=float(seconds))
    elif not isinstance(seconds, timedelta | None):
        raise TypeError(f"time_limit cannot be {seconds!r}: it is a number of seconds")
    return queueing, given


def _build(kind: type[M], values: Mapping[str, Any]) -> M:
    """A message of this kind, from values in which enums are spelled out."""
    fields = {}
    for key, value in values.items():
        field: Any = kind.DESCRIPTOR.fields_by_name[key]
        if field.enum_type and field.is_repeated:
            if isinstance(value, str):
                raise ValueError(f"give a list such as [{value!r}], and not one string")
            value = [parse(field.enum_type, it) for it in value]
        elif field.enum_type:
            value = parse(field.enum_type, value)
        fields[key] = value
    try:
        return kind(**fields)
    except TypeError:
        # Protobuf's message does not say which field is wrong.
        for key, value in fields.items():
            try:
                kind(**{key: value})
            except TypeError as error:
                raise TypeError(f"{key} cannot be {value!r}: {error}") from None
        raise


def _read(message: Message) -> dict[str, Any]:
    """The reverse of `_build`, for the fields that are set."""
    values = {}
    for field, value in message.ListFields():
        if field.enum_type and field.is_repeated:
            value = tuple(spell(field.enum_type, it) for it in value)
        elif field.enum_type:
            value = spell(field.enum_type, value)
        elif field.is_repeated:
            value = tuple(value)
        values[field.name] = value
    return values
