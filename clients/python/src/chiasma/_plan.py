"""The genomes and the pairs of a batch, from the ways in which a caller gives them."""

import os
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from . import _inputs
from ._connection import Connection
from ._files import printable, reading
from ._inputs import Inline, Input, Source
from ._upload import upload
from .v1 import chiasma_pb2 as pb

# In bytes. An inline file costs no calls, but the server stores it anew for each of its pairs.
_INLINE_FILE = 4 << 10
# Half of what a request may have.
_INLINE_TOTAL = 64 << 20


@dataclass(frozen=True, slots=True)
class Pick:
    """For a batch: one `genome` of a gene-order `file` that has several.

    >>> mouse, rat = Pick("mammals.txt", "mouse"), Pick("mammals.txt", "rat")
    >>> client.submit_batch([mouse, rat], alphabet="markers")
    """

    file: str | os.PathLike[str]
    genome: str


Genome = Input | Pick
Genomes = Iterable[Genome] | Mapping[str, Genome]
Pairs = Iterable[tuple[Genome, Genome]]


class _Member(NamedTuple):
    name: str
    source: Source
    pick: str


async def fill(
    connection: Connection,
    request: pb.SubmitBatchRequest,
    genomes: Genomes,
    pairs: Pairs | None,
    initial: Genome | None,
    target: Genome | None,
) -> None:
    """Puts the genomes and the pairs into `request`, and uploads the files that are not tiny."""
    if isinstance(genomes, Inline | Pick | str | os.PathLike):
        raise TypeError("genomes must be a list or a mapping; for one against many, give initial=")
    if pairs is not None and (initial is not None or target is not None):
        raise ValueError("give either pairs, or initial and target")
    # The caller's iterators run here, since they may belong to this thread.
    listed = dict(genomes) if isinstance(genomes, Mapping) else list(genomes)
    chosen = None if pairs is None else list(pairs)

    offload = connection.transport.offload
    members = await offload(lambda: _choose(request, _Roster(listed), chosen, initial, target))
    sizes = await _inputs.check(connection, [member.source for member in members])
    large = await offload(lambda: _add_genomes(request, members, sizes))
    for path, inputs in large.items():
        digest = await upload(connection, path)
        for each in inputs:
            each.upload = digest


class _Roster:
    """Numbers the genomes. Those of a mapping go by their names, and others by what they are."""

    def __init__(self, genomes: list[Genome] | dict[str, Genome]) -> None:
        self.members: list[_Member] = []
        self._is_named = isinstance(genomes, dict)
        # By the caller's own values too, which spares 100,000 pairs most of the work.
        self._numbers: dict[Hashable, int] = {}
        if isinstance(genomes, dict):
            for name, genome in genomes.items():
                if not (isinstance(name, str) and name):
                    raise ValueError(f"a genome's name must be a string with letters, not {name!r}")
                self._numbers[name] = len(self.members)
                self.members.append(_member(genome)._replace(name=name))
            return
        for count, genome in enumerate(genomes):
            if self.number(genome) < count:
                shown = repr(genome)[:200]
                raise ValueError(f"{shown} is given twice; to mean that, name each in a mapping")

    def number(self, genome: Genome) -> int:
        """A genome that a list lacks is added."""
        if isinstance(genome, Hashable) and genome in self._numbers:
            return self._numbers[genome]
        if self._is_named:
            names = ", ".join(member.name for member in self.members[:10])
            more = ", …" * (len(self.members) > 10)
            raise ValueError(f"there is no genome {genome!r}; the names are {names}{more}")
        member = same = _member(genome)
        if isinstance(member.source, Path):
            same = member._replace(source=Path(os.path.abspath(member.source)))
        number = self._numbers.setdefault(same, len(self.members))
        if number == len(self.members):
            self.members.append(member)
        if isinstance(genome, Hashable):
            self._numbers[genome] = number
        return number


def _member(genome: Genome) -> _Member:
    if not isinstance(genome, Pick):
        name = genome.name if isinstance(genome, Inline) else ""
        return _Member(name, _inputs.source(genome), pick="")
    if not genome.genome:
        raise ValueError(f"{genome} names no genome")
    return _Member("", _inputs.source(genome.file), genome.genome)


def _choose(
    request: pb.SubmitBatchRequest,
    roster: _Roster,
    pairs: Pairs | None,
    initial: Genome | None,
    target: Genome | None,
) -> list[_Member]:
    if initial is not None:
        request.initial = roster.number(initial)
    if target is not None:
        request.target = roster.number(target)
    for pair in pairs or ():
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise ValueError(f"a pair is a tuple of two genomes, and {pair!r} is not")
        request.pairs.add(initial=roster.number(pair[0]), target=roster.number(pair[1]))
    # To the server, no pairs are all pairs.
    if pairs is not None and not request.pairs:
        raise ValueError("pairs is empty; give None for all against all")
    if pairs is None and len(roster.members) < 2:
        raise ValueError(f"a batch needs two genomes or more, and has {len(roster.members)}")
    return roster.members


def _add_genomes(
    request: pb.SubmitBatchRequest, members: list[_Member], sizes: Mapping[Path, int | None]
) -> dict[Path, list[pb.Input]]:
    """Gives the files to upload, each with the inputs that wait for its digest."""
    names, large, room = file_names(sizes), defaultdict(list), _INLINE_TOTAL
    for name, source, pick in members:
        genome = request.genomes.add(name=name, pick=pick)
        if not isinstance(source, Path):
            genome.input.CopyFrom(_inputs.message(source))
            continue
        genome.input.name = names[source]
        if (size := sizes[source]) and size <= min(_INLINE_FILE, room):
            room -= size
            with reading(source):
                genome.input.file = source.read_bytes()
        else:
            large[source].append(genome.input)
    return large


def file_names(paths: Iterable[Path]) -> dict[Path, str]:
    """The server names genomes after these. Files that start alike keep the folders that differ."""
    alike = defaultdict(list)
    for path in paths:
        alike[path.name.partition(".")[0]].append(path)
    names = {}
    for group in alike.values():
        whole = [os.path.abspath(path) for path in group]
        shared = os.path.commonpath([os.path.dirname(path) for path in whole])
        for path, absolute in zip(group, whole, strict=True):
            names[path] = printable(os.path.relpath(absolute, shared).replace(os.sep, "/"))
    return names
