"""The block table, as plain values."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from .v1 import chiasma_pb2 as pb


@dataclass(frozen=True, kw_only=True, slots=True)
class Segment:
    """The `length` bases after the first `start` of a `record` (counted from 1), called `name`.

    In a circle they may wrap round.
    """

    record: int
    name: str
    start: int
    length: int


@dataclass(frozen=True, kw_only=True, slots=True)
class BlockCopy:
    """A `segment` of the targets that is related to a block, with `reverse` on the other strand.

    `identity` is about the share of its aligned bases that match, from 0 to 1.
    """

    segment: Segment
    reverse: bool
    identity: float


@dataclass(frozen=True, kw_only=True, slots=True)
class Block:
    """A `segment` of the initial set, of which the targets have one or more `copies`."""

    number: int
    segment: Segment
    copies: tuple[BlockCopy, ...]


def blocks(table: pb.BlockTable) -> list[Block]:
    initial = {record.number: record.name for record in table.initial_records}
    targets = {record.number: record.name for record in table.target_records}
    copies = defaultdict(list)
    for copy in table.copies:
        segment, identity = _segment(copy.segment, targets), copy.identity / 10_000
        copies[copy.block].append(
            BlockCopy(segment=segment, reverse=copy.reverse, identity=identity)
        )
    return [
        Block(
            number=block.number,
            segment=_segment(block.segment, initial),
            copies=tuple(copies[block.number]),
        )
        for block in table.blocks
    ]


def _segment(message: pb.Segment, names: Mapping[int, str]) -> Segment:
    name = names.get(message.record, "")
    return Segment(record=message.record, name=name, start=message.start, length=message.length)
