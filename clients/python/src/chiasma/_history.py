"""The inputs of a history."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from . import _age, _inputs
from ._connection import Connection
from ._inputs import Inline, Input
from ._plan import file_names
from .v1 import chiasma_pb2 as pb

# One input will do if it is a gene-order file of several genomes.
Collection = Input | Iterable[Input] | Mapping[str, Input]


async def fill(
    connection: Connection,
    request: pb.SubmitRequest,
    genomes: Collection,
    tree: Input | None,
    annotation: Input | None,
) -> None:
    """Uploads the local files, and puts all into `request`."""
    if isinstance(genomes, Mapping):
        request.options.names.extend(genomes)
        genomes = genomes.values()
    given = [genomes] if isinstance(genomes, Inline | str | os.PathLike) else list(genomes)
    if not given:
        raise ValueError("genomes is empty")
    sources = _inputs.side(given)
    companions = [(request.tree, tree), (request.annotation, annotation)]
    further = [(field, _inputs.source(it)) for field, it in companions if it is not None]
    await _inputs.check(connection, sources + [source for _, source in further])
    await _age.check_version(connection, {"history"})

    names = file_names(it for it in sources if isinstance(it, Path))
    for source, sent in zip(sources, await _inputs.send(connection, sources), strict=True):
        if isinstance(source, Path):
            sent.name = names[source]
        request.initial.append(sent)
    for field, source in further:
        field.CopyFrom(*await _inputs.send(connection, [source]))
