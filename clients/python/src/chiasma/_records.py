"""The parts of a result, as plain values."""

from collections.abc import Mapping
from dataclasses import dataclass

from ._enums import spell
from .v1 import chiasma_pb2 as pb


@dataclass(frozen=True, kw_only=True, slots=True)
class BlockFigures:
    """How many blocks the sides share, at a resolution of `min_block` bases.

    The last two fields are the share of each side's bases that lie in a block, from 0 to 1.
    """

    count: int
    min_block: int
    initial_covered: float
    target_covered: float


@dataclass(frozen=True, kw_only=True, slots=True)
class EventCounts:
    """How many rearrangements there are of each kind. A reciprocal translocation is one."""

    translocation: int
    inversion: int
    transposition: int
    duplication: int
    fusion: int
    fission: int
    complex: int


@dataclass(frozen=True, kw_only=True, slots=True)
class SetApart:
    """How many events have each filter, deletions and insertions too."""

    tip: int
    mobile: int
    gap: int
    assembly: int
    stray: int = 0


@dataclass(frozen=True, kw_only=True, slots=True)
class VariantCounts:
    """The records of the VCF that are no events."""

    snps: int
    insertions: int
    deletions: int
    replacements: int


@dataclass(frozen=True, kw_only=True, slots=True)
class BaseCounts:
    """What became of the bases of one genome. The three add up to its size."""

    aligned: int
    set_apart: int
    unshared: int


@dataclass(frozen=True, kw_only=True, slots=True)
class MarkerCounts:
    """The markers that each genome has just once, and those of both that lie in blocks."""

    reference: int
    sample: int
    shared: int


@dataclass(frozen=True, kw_only=True, slots=True)
class Compared:
    """What a comparison of assemblies adds to its summary.

    `deletions` and `insertions` count those that pass. `identity` is the share of the aligned
    bases that are equal. `draft` tells whether the sample was taken for one, and `assumed` says in
    sentences what was worked out from the files. Only gene orders and their like have `markers`.
    """

    reference: str
    sample: str
    deletions: int
    insertions: int
    set_apart: SetApart
    identity: float
    draft: bool
    assumed: tuple[str, ...]
    variants: VariantCounts
    reference_bases: BaseCounts
    sample_bases: BaseCounts
    markers: MarkerCounts | None = None


@dataclass(frozen=True, kw_only=True, slots=True)
class Traced:
    """What a history adds to its summary. The proto file's `Traced` describes the fields."""

    reference: str
    hub: str
    left_out: tuple[str, ...]
    dcj_lower_bound: int
    recurrent: int
    uncertain: int
    set_apart: SetApart
    blocks: int
    least_covered: float
    most_covered: float
    tree: str
    assumed: tuple[str, ...]


@dataclass(frozen=True, kw_only=True, slots=True)
class Summary:
    """The distance lies between `lower_bound` and `steps`.

    The fields are the JSON summary's, without `bound`, `passes` and `options`.
    """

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
    circles: int = 0
    dcj: int | None = None
    blocks: BlockFigures | None = None
    events: EventCounts | None = None
    largest_events: tuple[str, ...] = ()
    comparison: Compared | None = None
    genomes: int | None = None
    types: int | None = None
    history: Traced | None = None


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
class NewMarker:
    """The marker at a `position` of a `record` of the targets, both counted from 1.

    With `reverse`, it has the other sign.
    """

    record: int
    position: int
    reverse: bool


@dataclass(frozen=True, kw_only=True, slots=True)
class InitialString:
    """A string, such as "a1", that is available before the first step.

    It is a `record` of the initial set (counted from 1), that record's reverse complement, or
    something that only the targets have: a `symbol`, which is an ambiguity code, or a `marker`.
    A record that is a circle is opened after `start` symbols, before any reversal.
    """

    string: str
    name: str
    record: int | None
    reverse_complement: bool
    symbol: str | None
    marker: NewMarker | None = None
    start: int = 0


@dataclass(frozen=True, kw_only=True, slots=True)
class Part:
    """The `length` symbols of a record after its first `start`; in a circle they may wrap round.

    A string holds them after `offset` symbols of its own, and with `reverse` on the other strand.
    """

    start: int
    length: int
    reverse: bool
    offset: int


@dataclass(frozen=True, kw_only=True, slots=True)
class Target:
    """The `string` that spells a `record` of the targets (counted from 1), or a `part` of it."""

    string: str
    name: str
    record: int
    part: Part | None = None


@dataclass(frozen=True, kw_only=True, slots=True)
class Verdict:
    """Whether a script `holds`, with a `message` on what was checked or what is wrong.

    `freedoms` are those that it takes, allowed or not. `bound_scope` says what `lower_bound` is
    proved for: the "input", the strings as "prepared", or the "blocks". The fields are those of
    `verify --json`.
    """

    holds: bool
    message: str
    steps: int
    lower_bound: int | None
    freedoms: tuple[str, ...]
    initial_genome: str | None
    target_genome: str | None
    warnings: tuple[str, ...]
    bound_scope: str | None = None
    block_check: str | None = None


def verdict(message: pb.Verdict) -> Verdict:
    scope, check = message.bound_scope, message.block_check
    return Verdict(
        holds=message.holds,
        message=message.message,
        steps=message.steps,
        lower_bound=message.lower_bound if message.HasField("lower_bound") else None,
        freedoms=tuple(spell(pb.Freedom.DESCRIPTOR, it) for it in message.freedoms),
        initial_genome=message.initial_genome or None,
        target_genome=message.target_genome or None,
        warnings=tuple(message.warnings),
        bound_scope=spell(pb.BoundScope.DESCRIPTOR, scope) if scope else None,
        block_check=spell(pb.BlockCheck.DESCRIPTOR, check) if check else None,
    )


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
        circles=message.circles,
        dcj=message.dcj if message.HasField("dcj") else None,
        blocks=_block_figures(message.blocks) if message.HasField("blocks") else None,
        events=_event_counts(message.events) if message.HasField("events") else None,
        largest_events=tuple(message.largest_events),
        comparison=_compared(message.comparison) if message.HasField("comparison") else None,
        genomes=message.genomes if message.HasField("genomes") else None,
        types=message.types if message.HasField("types") else None,
        history=_traced(message.history) if message.HasField("history") else None,
    )


def step(message: pb.Step) -> Step:
    x, y = _string(message.x), _string(message.y)
    return Step(number=message.number, x=x, i=message.i, y=y, j=message.j)


def initial_string(message: pb.InitialString, starts: Mapping[int, int]) -> InitialString:
    """`starts` tells where the records that are circles are opened."""
    record = message.record or message.reverse_complement
    return InitialString(
        string=f"a{message.number}",
        name=message.name,
        record=record or None,
        reverse_complement=message.HasField("reverse_complement"),
        symbol=message.symbol or None,
        marker=_marker(message.marker) if message.HasField("marker") else None,
        start=starts.get(record, 0),
    )


def target(message: pb.Target) -> Target:
    return Target(
        string=_string(message.string),
        name=message.name,
        record=message.record,
        part=_part(message.part) if message.HasField("part") else None,
    )


def _block_figures(message: pb.BlockFigures) -> BlockFigures:
    return BlockFigures(
        count=message.count,
        min_block=message.min_block,
        initial_covered=message.initial_covered,
        target_covered=message.target_covered,
    )


def _compared(message: pb.Compared) -> Compared:
    small, markers = message.variants, message.markers
    return Compared(
        reference=message.reference,
        sample=message.sample,
        deletions=message.deletions,
        insertions=message.insertions,
        set_apart=_set_apart(message.set_apart),
        identity=message.identity,
        draft=message.draft,
        assumed=tuple(message.assumed),
        variants=VariantCounts(
            snps=small.snps,
            insertions=small.insertions,
            deletions=small.deletions,
            replacements=small.replacements,
        ),
        reference_bases=_base_counts(message.reference_bases),
        sample_bases=_base_counts(message.sample_bases),
        markers=MarkerCounts(
            reference=markers.reference, sample=markers.sample, shared=markers.shared
        )
        if message.HasField("markers")
        else None,
    )


def _traced(message: pb.Traced) -> Traced:
    return Traced(
        reference=message.reference,
        hub=message.hub,
        left_out=tuple(message.left_out),
        dcj_lower_bound=message.dcj_lower_bound,
        recurrent=message.recurrent,
        uncertain=message.uncertain,
        set_apart=_set_apart(message.set_apart),
        blocks=message.blocks,
        least_covered=message.least_covered,
        most_covered=message.most_covered,
        tree=message.tree,
        assumed=tuple(message.assumed),
    )


def _set_apart(message: pb.SetApart) -> SetApart:
    return SetApart(
        tip=message.tip,
        mobile=message.mobile,
        gap=message.gap,
        assembly=message.assembly,
        stray=message.stray,
    )


def _base_counts(message: pb.BaseCounts) -> BaseCounts:
    return BaseCounts(
        aligned=message.aligned, set_apart=message.set_apart, unshared=message.unshared
    )


def _event_counts(message: pb.EventCounts) -> EventCounts:
    return EventCounts(
        translocation=message.translocation,
        inversion=message.inversion,
        transposition=message.transposition,
        duplication=message.duplication,
        fusion=message.fusion,
        fission=message.fission,
        complex=message.complex,
    )


def _marker(message: pb.NewMarker) -> NewMarker:
    return NewMarker(record=message.record, position=message.position, reverse=message.reverse)


def _part(message: pb.Part) -> Part:
    return Part(
        start=message.start, length=message.length, reverse=message.reverse, offset=message.offset
    )


def _string(message: pb.StringId) -> str:
    if message.u:
        return f"u{message.u}"
    if message.v:
        return f"v{message.v}"
    return f"a{message.initial}" if message.initial else "unknown"
