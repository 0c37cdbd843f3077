"""Histories of many genomes."""

import asyncio
import dataclasses
import json
import random
import subprocess

import pytest

from chiasma import AsyncClient, ChiasmaError, JobFailedError
from server import BINARY

COMPLEMENT = str.maketrans("ACGT", "TGCA")


def inverted(bases, start, end):
    return bases[:start] + bases[start:end].translate(COMPLEMENT)[::-1] + bases[end:]


@pytest.fixture
def strains(tmp_path):
    """Each is called genome.fa, in a folder of its name. Two share an inversion."""
    wild = "".join(random.Random(1).choices("ACGT", k=80_000))
    shared = inverted(wild, 10_000, 30_000)
    genomes = {"wild": wild, "kin": wild, "left": shared, "right": inverted(shared, 50_000, 60_000)}
    for name, bases in genomes.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / "genome.fa").write_text(f">chr\n{bases}\n")
    (tmp_path / "given.nwk").write_text("(wild:1,(kin:1,(left:1,right:1)pair:1):1);\n")
    return {name: tmp_path / name / "genome.fa" for name in genomes}


def test_each_event_has_its_branch_and_the_files_are_the_commands(client, strains, tmp_path):
    tree, out = tmp_path / "given.nwk", tmp_path / "out"
    result = client.history(strains, tree=tree, outgroup="wild")
    found = [(it.kind, it.lineage.branch, it.lineage.carriers) for it in result.rearrangements()]
    assert found == [("inversion", "pair", ("left", "right")), ("inversion", "right", ("right",))]
    status = client.job(result.job_id).status()
    assert (status.tree.name, status.options["names"]) == ("given.nwk", tuple(strains))

    (tmp_path / "list.tsv").write_text("".join(f"{it}\t{name}\n" for name, it in strains.items()))
    flags = ["--list", tmp_path / "list.tsv", "--tree", tree, "--outgroup=wild", "--out", out]
    printed = json.loads(subprocess.check_output([BINARY, "history", "--json", *flags]))
    summary = json.loads(json.dumps(dataclasses.asdict(result.summary)))
    assert summary == {key: printed[key] for key in summary}
    for name, format in [("tree.nwk", None), ("genotypes.tsv", "genotypes"), ("figure.svg", None)]:
        result.save_report(tmp_path / name, format=format)
        assert (tmp_path / name).read_text() == (out / name).read_text()
    result.save_script(tmp_path / "script.tsv")
    assert (tmp_path / "script.tsv").read_text() == (out / "script.tsv").read_text()
    with pytest.raises(ChiasmaError, match="save_script"):
        next(result.steps())


def test_files_of_one_name_are_told_apart_by_their_folders(server, strains):
    async def trace():
        async with AsyncClient(server.address) as client:
            return (await client.history(strains.values())).summary

    summary = asyncio.run(trace())
    assert (summary.genomes, summary.types, summary.dcj) == (4, 3, 2)
    assert summary.history.reference.startswith("wild")


def test_a_tree_that_lacks_a_genome_fails_the_job(client, strains, tmp_path):
    (tmp_path / "short.nwk").write_text("(wild,kin,left);")
    with pytest.raises(JobFailedError, match="right"):
        client.history(strains, tree=tmp_path / "short.nwk")
