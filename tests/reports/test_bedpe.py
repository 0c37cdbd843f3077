"""BEDPE of planted events, against the letters that bedtools cuts out of the input."""

import pytest

from bedpe import read
from command import DEMO, chiasma, run
from genomes import Random, rearranged, reverse, write_pair

# The shortest piece at the size of these genomes.
FLANK = 14
# A break can slide over letters that are alike on both of its sides, or that match by chance.
SLACK = 20

rng = Random(1)
A, B = rng.dna(30_000), rng.dna(20_000)


def cut(fasta, name, start, end, strand="+"):
    bed = f"{name}\t{start}\t{end}\t.\t.\t{strand}\n"
    cutting = ["bedtools", "getfasta", "-s", "-tab", "-fi", fasta, "-bed", "stdin"]
    return run(*cutting, input=bed).stdout.split()[1]


def flank(row, end):
    """The letters that the target keeps at one end of a junction, read towards the break."""
    name, start, stop = row[f"chrom{end}"], int(row[f"start{end}"]), int(row[f"end{end}"])
    assert stop == start + 1
    if row[f"strand{end}"] == "+":
        return cut("initial.fa", name, stop - FLANK, stop)
    return cut("initial.fa", name, start, start + FLANK, "-")


def junctions(targets, *flags, initial=None):
    inputs = write_pair(initial or {"a": A, "b": B}, targets)
    chiasma("solve", *inputs, "--both-strands", "--bedpe", "out.bedpe", *flags)
    rows = read()
    assert [row["name"] for row in rows] == [f"J{number + 1}" for number in range(len(rows))]
    for row in rows:
        target, start, end = row["target"], int(row["target_start"]), int(row["target_end"])
        assert cut("targets.fa", target, start - FLANK, start) == flank(row, 1)
        assert cut("targets.fa", target, end, end + FLANK, "-") == flank(row, 2)
    return rows


def summary(row):
    ends = [row[f"chrom{end}"] + row[f"strand{end}"] for end in (1, 2)]
    return row["kind"], *ends, row["reciprocal"]


EVENTS = {
    "reciprocal translocation": (
        [A[:18_000] + B[7_000:], B[:7_000] + A[18_000:]],
        [("translocation", "a+", "b-", "J2"), ("translocation", "b+", "a-", "J1")],
        [18_000, 7_000, 7_000, 18_000],
    ),
    "reciprocal translocation across strands": (
        [A[:18_000] + reverse(B[:7_000]), reverse(A[18_000:]) + B[7_000:]],
        [("translocation", "a+", "b+", "J2"), ("translocation", "a-", "b-", "J1")],
        [18_000, 7_000, 18_000, 7_000],
    ),
    "non-reciprocal translocation": (
        [A[:18_000] + B[7_000:], B],
        [("translocation", "a+", "b-", ".")],
        [18_000, 7_000],
    ),
    "two translocations that share one break": (
        [A[:18_000] + B[7_000:], B[:7_000] + A[24_000:]],
        [("translocation", "a+", "b-", "."), ("translocation", "b+", "a-", ".")],
        [18_000, 7_000, 7_000, 24_000],
    ),
    "inversion": (
        [A[:8_000] + reverse(A[8_000:14_000]) + A[14_000:]],
        [("inversion", "a+", "a+", "J2"), ("inversion", "a-", "a-", "J1")],
        [8_000, 14_000, 8_000, 14_000],
    ),
    "deletion": (
        [A[:8_000] + A[14_000:]],
        [("jump-forward", "a+", "a-", ".")],
        [8_000, 14_000],
    ),
    "deletion on the reverse strand": (
        [reverse(A[:8_000] + A[14_000:])],
        [("jump-forward", "a-", "a+", ".")],
        [14_000, 8_000],
    ),
    "tandem duplication": (
        [A[:14_000] + A[8_000:]],
        [("jump-back", "a+", "a-", ".")],
        [14_000, 8_000],
    ),
    "insertion": (
        [A[:8_000] + rng.dna(1_000) + A[8_000:]],
        [("insertion", "a+", "a-", ".")],
        [8_000, 8_000],
    ),
    "nothing": ([A, reverse(B)], [], []),
}


@pytest.mark.parametrize(("targets", "expected", "breaks"), EVENTS.values(), ids=EVENTS)
def test_a_planted_event(targets, expected, breaks):
    rows = junctions({f"t{number}": letters for number, letters in enumerate(targets)})
    assert [summary(row) for row in rows] == expected
    found = [int(row[f"start{end}"]) for row in rows for end in (1, 2)]
    assert found == pytest.approx(breaks, abs=SLACK)


def test_small_mutations_add_no_junction():
    initial, targets = rearranged(2)
    assert [summary(row) for row in junctions(targets, initial=initial)] == [
        ("translocation", "a+", "b-", "J2"),
        ("translocation", "b+", "a-", "J1"),
        ("inversion", "c+", "c+", "J4"),
        ("inversion", "c-", "c-", "J3"),
    ]


def test_min_block_sets_what_is_large():
    targets = {"t": A[:8_000] + A[8_060:20_000] + A[21_000:]}
    counts = [len(junctions(targets, f"--min-block={size}")) for size in (50, 500, 2_000)]
    assert counts == [2, 1, 0]
    assert len(junctions(targets)) == 1


def test_bedtools_finds_the_junctions_in_a_region():
    chiasma("solve", *DEMO, "--bedpe", "out.bedpe")
    overlap = ["bedtools", "pairtobed", "-a", "out.bedpe", "-b", "stdin"]
    found = run(*overlap, input="chr1\t17990\t18010\n").stdout.splitlines()
    assert [line.split("\t")[6] for line in found] == ["J1", "J2"]
    assert run(*overlap, input="chr1\t100\t200\n").stdout == ""


def test_a_name_cannot_turn_a_row_into_a_comment():
    inputs = write_pair({"#a": A, "b": B}, {"#t": A[:18_000] + B[7_000:]})
    chiasma("solve", *inputs, "--bedpe", "out.bedpe")
    found = run("bedtools", "pairtobed", "-a", "out.bedpe", "-b", "stdin", input="b\t0\t20000\n")
    assert found.stdout.startswith("%23a\t")
