"""The variants and the chains of `compare`, as outside tools read them."""

from pathlib import Path

import pytest
from pyliftover import LiftOver

from command import chiasma, run
from genomes import Random, rearranged, reverse, write_pair

VCF = "out/variants.vcf.gz"


def compare(initial, targets):
    files = write_pair(initial, targets)
    chiasma("compare", *files, "--out=out")
    chiasma("verify", *files, "out")


def records(*words):
    return [it for it in run("bcftools", *words).stdout.splitlines() if not it.startswith("#")]


def with_repeats(rng):
    """Indels can slide in these, so it matters that they are left-aligned."""
    return "".join(rng.dna(150) + rng.dna(rng.randint(1, 4)) * 12 for _ in range(300))


@pytest.mark.parametrize("count", [10, 300])
def test_consensus_gives_the_sample_back(count):
    rng = Random(count)
    initial = {"a": with_repeats(rng), "b": rng.dna(30_000)}
    a, b = (rng.mutate(it, count) for it in initial.values())
    targets = {"a": a[:9_000] + a[12_000:], "b": b[:7_000] + rng.dna(2_000) + b[7_000:]}
    compare(initial, targets)
    run("bcftools", "index", "--tbi", VCF)
    built = run("bcftools", "consensus", "--fasta-ref=initial.fa", VCF).stdout
    lines = [record.splitlines() for record in built.split(">")[1:]]
    assert {it[0]: "".join(it[1:]) for it in lines} == targets


def test_norm_changes_nothing():
    rng = Random(1)
    a = with_repeats(rng)
    turned = a[:10_000] + reverse(a[10_000:30_000]) + a[30_000:]
    compare({"a": a}, {"a": rng.mutate(turned, 200)})
    written = records("view", VCF)
    assert sum("PARENT=E1" in it for it in written) > 100
    assert records("norm", "--check-ref=e", "--fasta-ref=initial.fa", VCF) == written


def test_the_chains_lift_each_base_to_its_like():
    initial, targets = rearranged(1)
    compare(initial, targets)
    with Path("out/liftover.chain").open("rb") as file:
        chains = LiftOver(file)
    equal = 0
    for name, letters in initial.items():
        for at, letter in enumerate(letters):
            for record, place, strand, _ in chains.convert_coordinate(name, at):
                there = targets[record][place]
                equal += letter == (there if strand == "+" else reverse(there))
    # Each of three records has 10 substitutions, and 10 deletions of up to 12 bases.
    assert 0 <= sum(map(len, initial.values())) - equal <= 3 * (10 + 10 * 12)
