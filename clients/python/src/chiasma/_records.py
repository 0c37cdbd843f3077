"""The parts of a result, as plain values."""

from dataclasses import dataclass

from ._enums import spell
from .v1 import chiasma_pb2 as pb


@dataclass(frozen=True, kw_only=True, slots=True)
class Summary:
    """The distance lies between `lower_bound` and `steps`. The fields are the JSON summary's."""

    steps: int
    lower_bound: int
    ratio: float
    optimal: bool
    worst_case_factor: int
    factors: int
    verified: bool
    alphabet: str
    version: str
    warnings: tuple[str, ...]


@dataclass(frozen=True, kw_only=True, slots=True)
class Step:
    """Cuts string `x` after `i` symbols and `y` after `j`, and swaps the prefixes.

    Strings are named as in a script file: "a1" is initial string 1, and step 7 makes
    "u7" = y[:j] + x[i:] and "v7" = x[:i] + y[j:].
    """

    number: int
    x: str
    i: int
    y: str
    j: int


@dataclass(frozen=True, kw_only=True, slots=True)
class InitialString:
    """A string, such as "a1", that is available before the first step.

    It is a `record` of the initial set (counted from 1), that record's reverse complement, or a
    `symbol`: an ambiguity code that only the targets have.
    """

    string: str
    name: str
    record: int | None
    reverse_complement: bool
    symbol: str | None


@dataclass(frozen=True, kw_only=True, slots=True)
class Target:
    """The `string` that spells a `record` of the targets (counted from 1)."""

    string: str
    name: str
    record: int


def summary(message: pb.Summary) -> Summary:
    return Summary(
        steps=message.steps,
        lower_bound=message.lower_bound,
        ratio=message.ratio,
        optimal=message.optimal,
        worst_case_factor=message.worst_case_factor,
        factors=message.factors,
        verified=message.verified,
        alphabet=spell(pb.Alphabet.DESCRIPTOR, message.alphabet),
        version=message.version,
        warnings=tuple(message.warnings),
    )


def step(message: pb.Step) -> Step:
    x, y = _string(message.x), _string(message.y)
    return Step(number=message.number, x=x, i=message.i, y=y, j=message.j)


def initial_string(message: pb.InitialString) -> InitialString:
    return InitialString(
        string=f"a{message.number}",
        name=message.name,
        record=message.record or message.reverse_complement or None,
        reverse_complement=message.HasField("reverse_complement"),
        symbol=message.symbol or None,
    )


def target(message: pb.Target) -> Target:
    return Target(string=_string(message.string), name=message.name, record=message.record)


def _string(message: pb.StringId) -> str:
    if message.u:
        return f"u{message.u}"
    if message.v:
        return f"v{message.v}"
    return f"a{message.initial}" if message.initial else "unknown"
